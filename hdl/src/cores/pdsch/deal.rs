//! Deals a codeword's bits to the words of its allocation.

use super::allocation::Slice;
use crate::cores::blocks::Ones;
use crate::cores::ports::PdschParameters;
use crate::parts::prelude::*;

record! {
    /// The bits of one word's data elements in all layers, from bit 0 up. `D` is enough for four
    /// layers of 1024QAM.
    struct Share[const D: usize][D] { bits: Bits<D>, used: Bit }
}

record! {
    struct Demand {
        /// In pairs of bits.
        units: Bits<9>,
        length: Bits<27>,
        used: Bit,
        symbol_end: Bit,
        last: Bit,
        wrong_length: Bit,
    }
}

/// Cuts each slice's [`Share`] from words of `C` bits.
///
/// `shares` must be ready without waiting for `valid`, and `dealt` always.
#[derive(LogicBlock, Default)]
pub(super) struct Deal<const C: usize, const D: usize> {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<Slice>,
    pub words: Sink<Word<C>>,
    /// The allocation takes its last bits.
    pub ending: Signal<Out, Bit>,
    pub shares: Source<Share<D>>,
    /// A word for each symbol whose shares are all out. In the last symbol it is true if the
    /// codeword had the wrong length.
    pub dealt: Source<Bit>,
    pdsch: Signal<Local, PdschParameters>,
    per_element: Product<9>,
    data: Line<Bits<12>, 1>,
    ones: Ones,
    elements: Line<Bits<4>, 1>,
    per_word: Product<9>,
    multiplying: Delay<Demand, 4>,
    total: Tally<27>,
    adding: Delay<Demand, 1>,
    demands: Pair<Demand>,
    cutter: Cutter<Demand, C, 2>,
    advance: Signal<Local, Bit>,
}

impl<const C: usize, const D: usize> Logic for Deal<C, D> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, per_element, data, elements, per_word, multiplying, total, adding);
        clock!(self, clock, demands, cutter);
        self.pdsch.next = self.sink.word.val().pdsch;
        self.advance.next = self.demands.sink.ready.val();
        Accept::linked(&mut self.sink, &mut self.multiplying.sink);
        self.multiplying.sink.word.next.units = 0.into();
        self.multiplying.sink.word.next.length = self.pdsch.val().length;
        self.multiplying.sink.word.next.used = self.sink.word.val().used;
        self.multiplying.sink.word.next.symbol_end = self.sink.word.val().symbol_end;
        self.multiplying.sink.word.next.last = self.sink.word.val().last;
        self.multiplying.sink.word.next.wrong_length = false;

        self.per_element.advance.next = self.advance.val();
        self.per_element.factor.next = bit_cast::<9, 4>(self.pdsch.val().modulation >> 1);
        self.per_element.times.next = bit_cast::<4, 3>(self.pdsch.val().layers);
        self.data.advance.next = self.advance.val();
        self.data.given.next = self.sink.word.val().data;
        self.ones.samples.next = self.data.delayed.val();
        self.elements.advance.next = self.advance.val();
        self.elements.given.next = self.ones.count.val();
        self.per_word.advance.next = self.advance.val();
        self.per_word.factor.next = self.per_element.product.val();
        self.per_word.times.next = self.elements.delayed.val();

        Stream::join(&mut self.multiplying.source, &mut self.adding.sink);
        self.adding.sink.word.next.units = self.per_word.product.val();
        self.total.count.next = self.advance.val() & self.multiplying.source.valid.val();
        self.total.amount.next = bit_cast::<27, 9>(self.per_word.product.val()) << 1;
        self.total.expected.next = self.multiplying.source.word.val().length;
        self.total.last.next = self.multiplying.source.word.val().last;

        Stream::join(&mut self.adding.source, &mut self.demands.sink);
        self.demands.sink.word.next.wrong_length =
            self.adding.source.word.val().last & self.total.differs.val();

        Stream::join(&mut self.demands.source, &mut self.cutter.sink);
        self.cutter.units.next = self.demands.source.word.val().units;
        self.cutter.last.next = self.demands.source.word.val().last;
        Inlet::link(&mut self.words, &mut self.cutter.words);
        self.ending.next = self.cutter.ending.val();

        Offer::linked(&mut self.shares, &mut self.cutter.source);
        self.shares.word.next.bits = bit_cast::<D, C>(self.cutter.piece.val());
        self.shares.word.next.used = self.cutter.source.word.val().used;
        self.dealt.valid.next = self.cutter.source.valid.val()
            & self.cutter.source.word.val().symbol_end
            & self.shares.ready.val();
        self.dealt.word.next = self.cutter.source.word.val().wrong_length;
    }
}
