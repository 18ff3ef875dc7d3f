//! A small multiplier made of adders.

use super::prelude::*;

/// `factor` x `times` mod 2^`N`, two steps later.
#[derive(LogicBlock, Default)]
pub(crate) struct Product<const N: usize> {
    pub clock: Signal<In, Domain>,
    pub advance: Signal<In, Bit>,
    pub factor: Signal<In, Bits<N>>,
    pub times: Signal<In, Bits<4>>,
    pub product: Signal<Out, Bits<N>>,
    term: Array<Signal<Local, Bits<N>>, 4>,
    low: Reg<Bits<N>>,
    high: Reg<Bits<N>>,
    sum: Reg<Bits<N>>,
}

impl<const N: usize> Logic for Product<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, low, high, sum);
        for i in 0..4 {
            self.term[i].next = 0.into();
            if self.times.val().get_bit(i) {
                self.term[i].next = self.factor.val();
            }
        }
        if self.advance.val() {
            self.low.d.next = self.term[0].val() + (self.term[1].val() << 1);
            self.high.d.next = self.term[2].val() + (self.term[3].val() << 1);
            self.sum.d.next = self.low.q.val() + (self.high.q.val() << 2);
        }
        self.product.next = self.sum.q.val();
    }
}
