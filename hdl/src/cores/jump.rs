//! A pipeline that reaches any block's part of the DM-RS sequence in a fixed time.

use super::key::Key;
use super::lfsr::{self, STATE_BITS, Seed};
use crate::parts::prelude::*;

/// The bits of the distance, in units of 4 bits of the sequence: 3 x 2473 is below 2^13.
const LEVELS: usize = 13;
pub(super) const JUMP_STEPS: usize = LEVELS + 2;

/// The bits of c(n) for the block `start` + `block`: from c(12 b) for DM-RS type 1, and from
/// c(8 b) for type 2 (TS 38.211 clause 7.4.1.1.2).
///
/// Level j moves the state on by 4 x 2^j positions if bit j of the distance is set. Each clock can
/// begin another jump, so the blocks may come in any order.
#[derive(LogicBlock)]
pub(super) struct Jump {
    pub clock: Signal<In, Domain>,
    pub advance: Signal<In, Bit>,
    pub c_init: Signal<In, Bits<31>>,
    pub start: Signal<In, Bits<12>>,
    pub block: Signal<In, Bits<9>>,
    pub type2: Signal<In, Bit>,
    pub key: Signal<Out, Bits<12>>,
    request: Reg<Request>,
    seed: Seed,
    state: Array<Reg<Bits<STATE_BITS>>, { LEVELS + 1 }>,
    distance: Array<Reg<Bits<LEVELS>>, { LEVELS + 1 }>,
    levels: Array<XorMatrix<STATE_BITS, STATE_BITS>, LEVELS>,
    expand: Key<12>,
}

record! {
    struct Request { c_init: Bits<31>, block: Bits<LEVELS>, type2: Bit }
}

impl Default for Jump {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            advance: Signal::default(),
            c_init: Signal::default(),
            start: Signal::default(),
            block: Signal::default(),
            type2: Signal::default(),
            key: Signal::default(),
            request: Reg::default(),
            seed: Seed::default(),
            state: Array::default(),
            distance: Array::default(),
            levels: Array::from_fn(|level| lfsr::ahead(4 << level)),
            expand: Key::default(),
        }
    }
}

impl Logic for Jump {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, request);
        for j in 0..(LEVELS + 1) {
            dff_setup!(self, clock, state[j], distance[j]);
            self.expand.state.next = self.state[j].q.val();
        }
        self.key.next = self.expand.key.val();
        self.seed.c_init.next = self.request.q.val().c_init;
        for j in 0..LEVELS {
            self.levels[j].x.next = self.state[j].q.val();
        }
        if self.advance.val() {
            self.request.d.next.c_init = self.c_init.val();
            self.request.d.next.type2 = self.type2.val();
            self.request.d.next.block =
                bit_cast::<LEVELS, 12>(self.start.val()) + bit_cast::<LEVELS, 9>(self.block.val());

            self.state[0].d.next = self.seed.state.val();
            self.distance[0].d.next = self.request.q.val().block << 1;
            if !self.request.q.val().type2 {
                self.distance[0].d.next =
                    (self.request.q.val().block << 1) + self.request.q.val().block;
            }

            for j in 0..LEVELS {
                self.distance[j + 1].d.next = self.distance[j].q.val();
                self.state[j + 1].d.next = self.state[j].q.val();
                if self.distance[j].q.val().get_bit(j) {
                    self.state[j + 1].d.next = self.levels[j].y.val();
                }
            }
        }
    }
}
