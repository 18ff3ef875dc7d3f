//! Wiring that puts lanes side by side.

use super::prelude::*;

/// Makes a word of `W` bits from lanes of `L` bits, the first lane lowest.
#[derive(LogicBlock, Default)]
pub(crate) struct Lanes<const W: usize, const L: usize> {
    pub lane: Array<Signal<In, Bits<L>>, W, L>,
    pub all: Signal<Out, Bits<W>>,
    width: Param<L>,
}

impl<const W: usize, const L: usize> Logic for Lanes<W, L> {
    #[hdl_gen]
    fn update(&mut self) {
        self.all.next = 0.into();
        for i in 0..self.lane.len() {
            for bit in 0..L {
                self.all.next = self
                    .all
                    .val()
                    .replace_bit(self.width.index() * i + bit, self.lane[i].val().get_bit(bit));
            }
        }
    }
}
