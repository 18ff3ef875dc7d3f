//! A circular buffer in block RAM.

use super::prelude::*;
use super::ram::{Address, Packed};

/// Writes a stream's words one after the other, and holds them until the reader frees them.
///
/// It has room for at least 2^`A` - 8 words. `read` and `loaded` are those of [`Ram`].
#[derive(LogicBlock, Default)]
pub(crate) struct Ring<T: Synth, const A: usize> {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<T>,
    /// At least 20 more words fit. It is for a sender that takes some clocks to stop.
    pub has_room: Signal<Out, Bit>,
    /// Where the next word will go.
    pub written: Signal<Out, Bits<A>>,
    /// Where the oldest word that is still needed lies.
    pub freed: Signal<In, Bits<A>>,
    pub read: Signal<In, Address<A>>,
    pub loaded: Signal<Out, Packed<T>>,
    ram: Ram<T, A>,
    tail: ResetReg<Bits<A>>,
    used: ResetReg<Bits<A>>,
    /// It lags by two clocks, for which the last eight words are the reserve.
    full: ResetReg<Bit>,
    room: ResetReg<Bit>,
}

impl<T: Synth, const A: usize> Logic for Ring<T, A> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ram);
        dff_setup!(self, clock, tail, used, full, room);
        self.used.d.next = self.tail.q.val() - self.freed.val();
        self.full.d.next = (self.used.q.val() | 7).all();
        self.sink.ready.next = !self.full.q.val();
        self.room.d.next = !(self.used.q.val() | 31).all();
        self.has_room.next = self.room.q.val();
        self.written.next = self.tail.q.val();
        if self.sink.valid.val() & !self.full.q.val() {
            self.tail.d.next = self.tail.q.val() + 1;
        }

        // The entry at the tail is always free, so `valid` need not reach the RAM.
        self.ram.write.next.enable = true;
        self.ram.write.next.address = self.tail.q.val();
        self.ram.stored.next.word = self.sink.word.val();
        self.ram.read.next = self.read.val();
        self.loaded.next = self.ram.loaded.val();
    }
}
