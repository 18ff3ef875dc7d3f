//! Undoes the mapping to layers and resource elements (TS 38.211 clauses 7.3.1.3 and 7.3.1.5).

use super::{Item, Parameters};
use crate::cores::pdsch::{Slice, Slices, Symbols};
use crate::cores::ports::Whole;
use crate::layout::signals::DescriptorBits;
use crate::parts::prelude::*;

record! {
    /// One resource element in all layers.
    struct Element { samples: Bits<128>, bytes: Bits<5>, last: Bit }
}

/// Takes each symbol's rows in VRB order, a layer at a time, and gives one element per clock.
///
/// Each layer has a queue of 2^`ROW` words, which is enough for a row.
#[derive(LogicBlock, Default)]
pub(super) struct Gather<const W: usize, const S: usize, const ROW: usize> {
    pub clock: Signal<In, Domain>,
    pub job: Signal<In, DescriptorBits>,
    pub start: Signal<In, Bit>,
    pub sink: Sink<Whole<S>>,
    pub map: Sink<Bits<32>>,
    pub source: Source<Item<W>>,
    /// A bit for each of the job's layers, and for the one whose row is coming in.
    in_use: Reg<Bits<4>>,
    filling: Reg<Bits<4>>,
    layers: Array<Fifo<Bits<S>, ROW>, 4>,
    has_room: Signal<Local, Bit>,
    has_word: Signal<Local, Bit>,
    parameters: Parameters,
    symbols: Symbols,
    slices: Slices<S, 1>,
    each: Repeat<Slice, 4>,
    /// The element's lowest bit in each layer's word.
    at: Signal<Local, Bits<9>>,
    samples: Lanes<128, 32>,
    elements: Pair<Element>,
    total: Tally<24>,
    adding: Delay<Element, 1>,
    out: Pair<Item<128>>,
    per_word: Quotient<S, 32>,
    word_bits: Log2<S>,
}

impl<const W: usize, const S: usize, const ROW: usize> Logic for Gather<W, S, ROW> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, parameters, symbols, slices, each, elements, total, adding, out);
        dff_setup!(self, clock, in_use, filling);
        self.in_use.d.next = !(bits::<4>(15) << self.job.val().layers);
        self.has_room.next = false;
        self.has_word.next = true;
        for i in 0..4 {
            clock!(self, clock, layers[i]);
            self.layers[i].sink.valid.next =
                self.sink.valid.val() & self.filling.q.val().get_bit(i);
            self.layers[i].sink.word.next = self.sink.word.val().data;
            self.has_room.next = self.has_room.val()
                || (self.layers[i].sink.ready.val() & self.filling.q.val().get_bit(i));
            self.has_word.next = self.has_word.val()
                && (self.layers[i].source.valid.val() | !self.in_use.q.val().get_bit(i));
        }
        self.sink.ready.next = self.has_room.val();
        if self.start.val() {
            self.filling.d.next = 1.into();
        } else if self.sink.valid.val() & self.has_room.val() & self.sink.word.val().last {
            self.filling.d.next = ((self.filling.q.val() << 1) & self.in_use.q.val())
                .replace_bit(0, !((self.filling.q.val() << 1) & self.in_use.q.val()).any());
        }

        self.parameters.job.next = self.job.val();
        // Between jobs the walk is over, and so ready.
        self.symbols.sink.valid.next = self.start.val();
        self.symbols.sink.word.next = self.parameters.pdsch.val();
        Stream::join(&mut self.symbols.source, &mut self.slices.sink);
        Inlet::link(&mut self.map, &mut self.slices.map);
        Stream::join(&mut self.slices.source, &mut self.each.sink);
        self.each.count.next = 1.into();
        if self.slices.source.word.val().data.any() {
            self.each.count.next = self.per_word.val().into();
        }

        self.each.source.ready.next = self.has_word.val() & self.elements.sink.ready.val();
        self.elements.sink.valid.next = self.has_word.val() & self.each.source.valid.val();
        self.at.next =
            (bit_cast::<9, 4>(self.each.index.val()) << 5) & ((1 << self.word_bits.val()) - 1);
        for i in 0..4 {
            self.layers[i].source.ready.next = self.elements.sink.valid.val()
                & self.elements.sink.ready.val()
                & self.each.last.val();
            self.samples.lane[i].next =
                self.layers[i].source.word.val().get_bits::<32>(self.at.val().index());
        }
        self.elements.sink.word.next.samples = self.samples.all.val();
        self.elements.sink.word.next.last = self.each.source.word.val().last & self.each.last.val();
        self.elements.sink.word.next.bytes = 0.into();
        if self.each.source.word.val().data.get_bit(self.each.index.val().index()) {
            self.elements.sink.word.next.bytes = bit_cast::<5, 3>(self.job.val().layers) << 2;
        }

        // Nothing is written past the output's length.
        Stream::join(&mut self.elements.source, &mut self.adding.sink);
        self.total.count.next = self.elements.source.valid.val() & self.out.sink.ready.val();
        self.total.amount.next = bit_cast::<24, 5>(self.elements.source.word.val().bytes);
        self.total.expected.next = self.job.val().output_bytes;
        self.total.last.next = self.elements.source.word.val().last;
        Handshake::join(&mut self.adding.source, &mut self.out.sink);
        self.out.sink.word.next = Zero.into();
        self.out.sink.word.next.data = self.adding.source.word.val().samples;
        self.out.sink.word.next.last = self.adding.source.word.val().last;
        self.out.sink.word.next.wrong_length = self.total.differs.val();
        if !self.total.exceeded.val() {
            self.out.sink.word.next.bytes = bit_cast::<7, 5>(self.adding.source.word.val().bytes);
        }

        Offer::linked(&mut self.source, &mut self.out.source);
        self.source.word.next = Zero.into();
        self.source.word.next.data = bit_cast::<W, 128>(self.out.source.word.val().data);
        self.source.word.next.bytes = self.out.source.word.val().bytes;
        self.source.word.next.last = self.out.source.word.val().last;
        self.source.word.next.wrong_length = self.out.source.word.val().wrong_length;
    }
}
