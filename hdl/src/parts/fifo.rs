//! A queue in block RAM.

use super::prelude::*;

/// Holds at least 2^`A` - 8 words, and passes one each clock, three clocks late.
#[derive(LogicBlock, Default)]
pub(crate) struct Fifo<T: Synth, const A: usize = 9> {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<T>,
    /// As that of [`Ring`].
    pub has_room: Signal<Out, Bit>,
    pub source: Source<T>,
    ring: Ring<T, A>,
    head: Pair<T>,
    taken: ResetReg<Bits<A>>,
    loaded: ResetReg<Bit>,
}

impl<T: Synth, const A: usize> Logic for Fifo<T, A> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ring, head);
        dff_setup!(self, clock, taken, loaded);
        Inlet::link(&mut self.sink, &mut self.ring.sink);
        self.has_room.next = self.ring.has_room.val();
        self.ring.freed.next = self.taken.q.val();
        self.ring.read.next.enable = self.head.sink.ready.val();
        self.ring.read.next.address = self.taken.q.val();
        if self.head.sink.ready.val() {
            self.loaded.d.next = self.taken.q.val() != self.ring.written.val();
            if self.taken.q.val() != self.ring.written.val() {
                self.taken.d.next = self.taken.q.val() + 1;
            }
        }
        self.head.sink.valid.next = self.loaded.q.val();
        self.head.sink.word.next = self.ring.loaded.val().word;
        Outlet::link(&mut self.source, &mut self.head.source);
    }
}
