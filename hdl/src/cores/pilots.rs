//! The DM-RS samples of one word (TS 38.211 clause 7.4.1.1.2).

use super::blocks::PartOf;
use super::jump::{JUMP_STEPS, Jump};
use super::ports::DmrsParameters;
use crate::parts::prelude::*;

pub(super) const PILOT_STEPS: usize = JUMP_STEPS + 2;

/// What Tables 7.4.1.1.2-1 and -2 say of an antenna port.
#[derive(LogicBlock, Default)]
pub(crate) struct AntennaPort {
    /// The port less 1000.
    pub port: Signal<In, Bits<4>>,
    pub type2: Signal<In, Bit>,
    pub exists: Signal<Out, Bit>,
    pub cdm_group: Signal<Out, Bits<2>>,
    /// w_t(1) = -1.
    pub time_cover: Signal<Out, Bit>,
}

impl Logic for AntennaPort {
    #[hdl_gen]
    fn update(&mut self) {
        self.exists.next = !self.port.val().get_bit(3);
        self.cdm_group.next = self.port.val().get_bits::<2>(1) & 1;
        self.time_cover.next = self.port.val().get_bit(2);
        if self.type2.val() {
            self.exists.next = false;
            for half in 0..2 {
                for group in 0..3 {
                    if (self.port.val() >> 1) == 3 * half + group {
                        self.exists.next = true;
                        self.cdm_group.next = group.into();
                        self.time_cover.next = half == 1;
                    }
                }
            }
        }
    }
}

record! {
    struct Cover { part: Bits<4>, port: Bits<4>, type2: Bit, second: Bit, amplitude: Bits<16> }
}

/// A datapath that gives `part` of the block `start` + `block`, zero between the pilots.
#[derive(LogicBlock, Default)]
pub(super) struct Pilots<const S: usize> {
    pub clock: Signal<In, Domain>,
    pub advance: Signal<In, Bit>,
    pub dmrs: Signal<In, DmrsParameters>,
    pub block: Signal<In, Bits<9>>,
    pub part: Signal<In, Bits<4>>,
    pub samples: Signal<Out, Bits<S>>,
    jump: Jump,
    cover: Line<Cover, JUMP_STEPS>,
    port: AntennaPort,
    /// The signs of the block's pilots: the key under the cover codes, two bits for each.
    signs: Signal<Local, Bits<12>>,
    /// For each subcarrier: I is negative, Q is negative, and there is a pilot.
    wanted: Array<Signal<Local, Bits<12>>, 3>,
    in_block: Array<Reg<Bits<12>>, 3>,
    parts: Array<PartOf<S>, 3>,
    in_word: Array<Reg<Bits<12>>, 3>,
    later: Reg<Cover>,
    plus: Reg<Bits<16>>,
    minus: Reg<Bits<16>>,
    axes: Lanes<S, 16>,
}

impl<const S: usize> Logic for Pilots<S> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, jump, cover);
        dff_setup!(self, clock, later, plus, minus);
        self.jump.advance.next = self.advance.val();
        self.jump.c_init.next = self.dmrs.val().c_init;
        self.jump.start.next = self.dmrs.val().start;
        self.jump.block.next = self.block.val();
        self.jump.type2.next = self.dmrs.val().dmrs_type2;
        self.cover.advance.next = self.advance.val();
        self.cover.given.next.part = self.part.val();
        self.cover.given.next.port = self.dmrs.val().port;
        self.cover.given.next.type2 = self.dmrs.val().dmrs_type2;
        self.cover.given.next.second = self.dmrs.val().second;
        self.cover.given.next.amplitude = self.dmrs.val().dmrs_amplitude;

        self.port.port.next = self.cover.delayed.val().port;
        self.port.type2.next = self.cover.delayed.val().type2;
        self.signs.next = self.jump.key.val();
        if self.cover.delayed.val().port.get_bit(0) {
            // w_f(1) = -1 on the odd ports.
            self.signs.next = self.signs.val() ^ 0b1100_1100_1100;
        }
        if self.cover.delayed.val().second & self.port.time_cover.val() {
            self.signs.next = !self.signs.val();
        }

        // Type 1 has r(m) on subcarrier 2m + Δ. Type 2 has r(2n + k') on 6n + k' + Δ.
        for axis in 0..2 {
            self.wanted[axis].next = 0.into();
            if self.port.type2.val() {
                for n in 0..2 {
                    for k in 0..6 {
                        self.wanted[axis].next = self.wanted[axis].val().replace_bit(
                            6 * n + k,
                            self.signs.val().get_bit(2 * (2 * n + (k & 1)) + axis),
                        );
                    }
                }
            } else {
                for k in 0..12 {
                    self.wanted[axis].next = self.wanted[axis]
                        .val()
                        .replace_bit(k, self.signs.val().get_bit(2 * (k >> 1) + axis));
                }
            }
        }
        if self.port.type2.val() {
            self.wanted[2].next =
                bits::<12>(0b0000_1100_0011) << (bit_cast::<3, 2>(self.port.cdm_group.val()) << 1);
        } else {
            self.wanted[2].next = bits::<12>(0b0101_0101_0101) << self.port.cdm_group.val();
        }

        for mask in 0..3 {
            dff_setup!(self, clock, in_block[mask], in_word[mask]);
            self.parts[mask].subcarriers.next = self.in_block[mask].q.val();
            self.parts[mask].part.next = self.later.q.val().part;
            if self.advance.val() {
                self.in_block[mask].d.next = self.wanted[mask].val();
                self.in_word[mask].d.next = self.parts[mask].samples.val();
            }
        }
        if self.advance.val() {
            self.later.d.next = self.cover.delayed.val();
            self.plus.d.next = self.later.q.val().amplitude;
            self.minus.d.next = 0 - self.later.q.val().amplitude;
        }

        for i in 0..(S / 32) {
            for axis in 0..2 {
                if !self.in_word[2].q.val().get_bit(i) {
                    self.axes.lane[2 * i + axis].next = 0.into();
                } else if self.in_word[axis].q.val().get_bit(i) {
                    self.axes.lane[2 * i + axis].next = self.minus.q.val();
                } else {
                    self.axes.lane[2 * i + axis].next = self.plus.q.val();
                }
            }
        }
        self.samples.next = self.axes.all.val();
    }
}
