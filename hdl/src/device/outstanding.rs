//! Counts what was begun and has not finished.

use crate::parts::prelude::*;

/// The count must stay below 512.
#[derive(LogicBlock, Default)]
pub(super) struct Outstanding<const LIMIT: usize> {
    pub clock: Signal<In, Domain>,
    pub starts: Signal<In, Bit>,
    /// How many start.
    pub amount: Signal<In, Bits<5>>,
    /// One finishes.
    pub finishes: Signal<In, Bit>,
    /// Nothing more will begin.
    pub halt: Signal<In, Bit>,
    /// `halt` was high a clock ago, and the count was 0.
    pub halted: Signal<Out, Bit>,
    /// The count was below `LIMIT` two clocks ago.
    pub has_room: Signal<Out, Bit>,
    begun: ResetReg<Bits<9>>,
    finished: ResetReg<Bits<9>>,
    count: ResetReg<Bits<9>>,
    room: ResetReg<Bit>,
    quiet: ResetReg<Bit>,
    limit: Param<LIMIT>,
}

impl<const LIMIT: usize> Logic for Outstanding<LIMIT> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, begun, finished, count, room, quiet);
        if self.starts.val() {
            self.begun.d.next = self.begun.q.val() + bit_cast::<9, 5>(self.amount.val());
        }
        if self.finishes.val() {
            self.finished.d.next = self.finished.q.val() + 1;
        }
        self.count.d.next = self.begun.q.val() - self.finished.q.val();
        self.room.d.next = self.count.q.val() < self.limit.val();
        self.quiet.d.next = self.halt.val() & (self.begun.q.val() == self.finished.q.val());
        self.has_room.next = self.room.q.val();
        self.halted.next = self.quiet.q.val();
    }
}
