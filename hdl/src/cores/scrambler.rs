//! The `scrambler` core.

use super::keyed::Keyed;
use crate::parts::prelude::*;

/// XORs a block's bits with c(n), `W` per clock (TS 38.211 clauses 7.3.1.1 and 7.3.2.3).
///
/// Bit 0 of a word is the earliest. `user` is c_init. The `B` bits of `keep` pass through.
#[derive(LogicBlock, Default)]
pub(crate) struct Scrambler<const W: usize, const B: usize> {
    pub clock: Signal<In, Domain>,
    pub s_axis: Sink<Tagged<W, B, Bits<31>>>,
    pub m_axis: Source<Beat<W, B>>,
    keyed: Keyed<Beat<W, B>, W>,
    out: Stage<Beat<W, B>>,
}

impl<const W: usize, const B: usize> Logic for Scrambler<W, B> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, keyed, out);
        Accept::linked(&mut self.s_axis, &mut self.keyed.sink);
        self.keyed.sink.word.next.data = self.s_axis.word.val().data;
        self.keyed.sink.word.next.keep = self.s_axis.word.val().keep;
        self.keyed.sink.word.next.last = self.s_axis.word.val().last;
        self.keyed.last.next = self.s_axis.word.val().last;
        self.keyed.c_init.next = self.s_axis.word.val().user;

        Stream::join(&mut self.keyed.source, &mut self.out.sink);
        self.out.sink.word.next.data = self.keyed.source.word.val().data ^ self.keyed.key.val();
        Outlet::link(&mut self.m_axis, &mut self.out.source);
    }
}
