//! The `llr-descrambler` core.

use super::keyed::Keyed;
use crate::parts::prelude::*;

/// Negates signed 8-bit LLRs where c(n) = 1, `B` per clock. -128 becomes 127.
///
/// Byte 0 of a word is the earliest. `user` is c_init. `keep` passes through.
#[derive(LogicBlock, Default)]
pub(crate) struct LlrDescrambler<const W: usize, const B: usize> {
    pub clock: Signal<In, Domain>,
    pub s_axis: Sink<Tagged<W, B, Bits<31>>>,
    pub m_axis: Source<Beat<W, B>>,
    keyed: Keyed<Beat<W, B>, B>,
    paired: Stage<Beat<W, B>>,
    key: Reg<Bits<B>>,
    data: Signal<Local, Bits<W>>,
    signs: Array<Negate, B>,
    llrs: Lanes<W, 8>,
    out: Stage<Beat<W, B>>,
}

impl<const W: usize, const B: usize> Logic for LlrDescrambler<W, B> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, keyed, paired, out);
        dff_setup!(self, clock, key);
        Accept::linked(&mut self.s_axis, &mut self.keyed.sink);
        self.keyed.sink.word.next.data = self.s_axis.word.val().data;
        self.keyed.sink.word.next.keep = self.s_axis.word.val().keep;
        self.keyed.sink.word.next.last = self.s_axis.word.val().last;
        self.keyed.last.next = self.s_axis.word.val().last;
        self.keyed.c_init.next = self.s_axis.word.val().user;

        Stream::join(&mut self.keyed.source, &mut self.paired.sink);
        if self.paired.sink.ready.val() {
            self.key.d.next = self.keyed.key.val();
        }

        self.data.next = self.paired.source.word.val().data;
        for i in 0..B {
            self.signs[i].llr.next = self.data.val().get_bits::<8>(8 * i);
            self.signs[i].negate.next = self.key.q.val().get_bit(i);
            self.llrs.lane[i].next = self.signs[i].result.val();
        }
        Stream::join(&mut self.paired.source, &mut self.out.sink);
        self.out.sink.word.next.data = self.llrs.all.val();
        Outlet::link(&mut self.m_axis, &mut self.out.source);
    }
}

/// Saturating negation with no adder: every bit above the lowest 1 flips.
#[derive(LogicBlock, Default)]
struct Negate {
    llr: Signal<In, Bits<8>>,
    negate: Signal<In, Bit>,
    result: Signal<Out, Bits<8>>,
    flips: Signal<Local, Bits<8>>,
}

impl Logic for Negate {
    #[hdl_gen]
    fn update(&mut self) {
        self.flips.next = 0.into();
        for bit in 1..8 {
            self.flips.next =
                self.flips.val().replace_bit(bit, (self.llr.val() & ((1 << bit) - 1)).any());
        }
        if self.llr.val() == 0x80 {
            self.flips.next = 0xFF.into();
        }
        self.result.next = self.llr.val();
        if self.negate.val() {
            self.result.next = self.llr.val() ^ self.flips.val();
        }
    }
}
