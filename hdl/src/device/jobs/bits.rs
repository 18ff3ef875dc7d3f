//! The jobs on bits and LLRs.

use super::Item;
use crate::cores::ports::Whole;
use crate::cores::{LlrDescrambler, Scrambler};
use crate::device::check::Kinds;
use crate::layout::signals::DescriptorBits;
use crate::parts::prelude::*;

/// Reverses each byte. In memory the earliest bit is a byte's highest; in a core it is the lowest.
#[derive(LogicBlock, Default)]
pub(crate) struct MsbFirst<const W: usize> {
    pub given: Signal<In, Bits<W>>,
    pub reversed: Signal<Out, Bits<W>>,
}

impl<const W: usize> Logic for MsbFirst<W> {
    #[hdl_gen]
    fn update(&mut self) {
        self.reversed.next = 0.into();
        for bit in 0..W {
            self.reversed.next =
                self.reversed.val().replace_bit(bit, self.given.val().get_bit(bit ^ 7));
        }
    }
}

/// `Gold`, which is the scrambling of zeros, `Scramble` and `DescrambleLlr`.
#[derive(LogicBlock, Default)]
pub(crate) struct BitJobs<const W: usize, const B: usize> {
    pub clock: Signal<In, Domain>,
    pub job: Signal<In, DescriptorBits>,
    pub kind: Signal<In, Kinds>,
    pub sink: Sink<Whole<W>>,
    pub source: Source<Item<W>>,
    unpacked: MsbFirst<W>,
    scrambler: Scrambler<W, 1>,
    packed: MsbFirst<W>,
    llrs: LlrDescrambler<W, B>,
    /// The bytes of the last word that lie past the end.
    spare: Reg<Bits<7>>,
    last_bytes: Reg<Bits<7>>,
    last_bits: Reg<Bits<W>>,
    last: Signal<Local, Bit>,
    word_bytes: Param<B>,
}

impl<const W: usize, const B: usize> Logic for BitJobs<W, B> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, scrambler, llrs);
        dff_setup!(self, clock, spare, last_bytes, last_bits);
        self.spare.d.next =
            (0 - bit_cast::<7, 24>(self.job.val().output_bytes)) & (self.word_bytes.val() - 1);
        self.last_bytes.d.next = self.word_bytes.val() - self.spare.q.val();
        self.last_bits.d.next = !bits::<W>(0)
            >> ((bit_cast::<10, 7>(self.spare.q.val()) << 3)
                | bit_cast::<10, 3>(self.job.val().pad_bits));

        self.unpacked.given.next = self.sink.word.val().data;
        self.scrambler.s_axis.valid.next = self.sink.valid.val() & !self.kind.val().llr;
        self.scrambler.s_axis.word.next.data = self.unpacked.reversed.val();
        if self.kind.val().gold {
            self.scrambler.s_axis.word.next.data = 0.into();
        }
        self.scrambler.s_axis.word.next.keep = 0.into();
        self.scrambler.s_axis.word.next.last = self.sink.word.val().last;
        self.scrambler.s_axis.word.next.user = self.job.val().c_init;
        self.scrambler.m_axis.ready.next = self.source.ready.val();
        self.packed.given.next = self.scrambler.m_axis.word.val().data;
        if self.scrambler.m_axis.word.val().last {
            self.packed.given.next = self.scrambler.m_axis.word.val().data & self.last_bits.q.val();
        }

        self.llrs.s_axis.valid.next = self.sink.valid.val() & self.kind.val().llr;
        self.llrs.s_axis.word.next.data = self.sink.word.val().data;
        self.llrs.s_axis.word.next.keep = 0.into();
        self.llrs.s_axis.word.next.last = self.sink.word.val().last;
        self.llrs.s_axis.word.next.user = self.job.val().c_init;
        self.llrs.m_axis.ready.next = self.source.ready.val();

        // The core that is not in use is empty, and so ready.
        self.sink.ready.next = self.scrambler.s_axis.ready.val() & self.llrs.s_axis.ready.val();
        self.source.valid.next = self.scrambler.m_axis.valid.val() | self.llrs.m_axis.valid.val();
        self.source.word.next = Zero.into();
        if self.kind.val().llr {
            self.source.word.next.data = self.llrs.m_axis.word.val().data;
            self.last.next = self.llrs.m_axis.word.val().last;
        } else {
            self.source.word.next.data = self.packed.reversed.val();
            self.last.next = self.scrambler.m_axis.word.val().last;
        }
        self.source.word.next.last = self.last.val();
        self.source.word.next.bytes = self.word_bytes.val().into();
        if self.last.val() {
            self.source.word.next.bytes = self.last_bytes.q.val();
        }
    }
}
