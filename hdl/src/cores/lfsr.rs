//! The Gold sequence of TS 38.211 clause 5.2.1 as matrices.
//!
//! The state at position n is x1(n) … x1(n + 30) in bits 0 to 30, and x2(n) … x2(n + 30) above
//! them. Every later term of x1 and x2 is the parity of some of those bits.

use crate::parts::prelude::*;

pub(super) const DEGREE: usize = 31;
pub(super) const STATE_BITS: usize = 2 * DEGREE;
/// N_C: the terms that are discarded before c(0).
const RUN_IN: usize = 1600;
/// The terms that give x(n + 31): x1(n + 3) and x1(n), and x2(n + 3) down to x2(n).
const FEEDBACK: [u64; 2] = [0b1001, 0b1111];

/// The bits of the state that give x1(n + i), for each i. With `register` = 1, those of x2.
pub(super) fn terms(register: usize) -> impl Iterator<Item = u64> {
    let next = move |&term: &u64| {
        let feedback = if term >> (DEGREE - 1) == 1 { FEEDBACK[register] } else { 0 };
        Some(((term << 1) % (1 << DEGREE)) ^ feedback)
    };
    std::iter::successors(Some(1), next).map(move |term| term << (DEGREE * register))
}

/// From a state to the one `steps` positions later.
pub(super) fn ahead(steps: usize) -> XorMatrix<STATE_BITS, STATE_BITS> {
    XorMatrix::new((0..2).flat_map(|register| terms(register).skip(steps).take(DEGREE)))
}

/// The state at c(0). The run-in is one matrix, and half of it folds into constants.
#[derive(LogicBlock)]
pub(super) struct Seed {
    pub c_init: Signal<In, Bits<31>>,
    pub state: Signal<Out, Bits<STATE_BITS>>,
    run_in: XorMatrix<STATE_BITS, STATE_BITS>,
}

impl Default for Seed {
    fn default() -> Self {
        Self { c_init: Signal::default(), state: Signal::default(), run_in: ahead(RUN_IN) }
    }
}

impl Logic for Seed {
    #[hdl_gen]
    fn update(&mut self) {
        self.run_in.x.next = (bit_cast::<STATE_BITS, 31>(self.c_init.val()) << 31) | 1;
        self.state.next = self.run_in.y.val();
    }
}
