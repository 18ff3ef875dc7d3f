//! A running total that is compared with what was expected.

use super::prelude::*;

/// Adds up the amounts of a block's words. The outputs are for the word of one step ago.
#[derive(LogicBlock, Default)]
pub(crate) struct Tally<const N: usize> {
    pub clock: Signal<In, Domain>,
    /// Take a step with a word.
    pub count: Signal<In, Bit>,
    pub amount: Signal<In, Bits<N>>,
    pub expected: Signal<In, Bits<N>>,
    /// The word ends its block.
    pub last: Signal<In, Bit>,
    pub exceeded: Signal<Out, Bit>,
    pub differs: Signal<Out, Bit>,
    earlier: ResetReg<Bits<N>>,
    total: Reg<Bits<N>>,
    limit: Reg<Bits<N>>,
}

impl<const N: usize> Logic for Tally<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, earlier, total, limit);
        if self.count.val() {
            self.total.d.next = self.earlier.q.val() + self.amount.val();
            self.earlier.d.next = self.earlier.q.val() + self.amount.val();
            self.limit.d.next = self.expected.val();
            if self.last.val() {
                self.earlier.d.next = 0.into();
            }
        }
        self.exceeded.next = self.total.q.val() > self.limit.q.val();
        self.differs.next = self.total.q.val() != self.limit.q.val();
    }
}
