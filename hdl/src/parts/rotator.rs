//! A pipelined barrel rotator.

use super::prelude::*;

/// The steps that a [`Rotator`] takes.
pub(crate) const ROTATOR_STEPS: usize = 4;

/// Rotates `W` bits towards the top, by `amount` units of `U` bits. `W / U` is at most 256.
///
/// Each step acts on two bits of the amount, which takes one 6-input LUT for each bit of data.
#[derive(LogicBlock)]
pub(crate) struct Rotator<const W: usize, const U: usize> {
    pub clock: Signal<In, Domain>,
    pub advance: Signal<In, Bit>,
    pub plain: Signal<In, Bits<W>>,
    pub amount: Signal<In, Bits<8>>,
    pub rotated: Signal<Out, Bits<W>>,
    turns: Array<Turn<W>, { 2 * ROTATOR_STEPS }>,
    held: Array<Reg<Bits<W>>, ROTATOR_STEPS>,
    rest: Array<Reg<Bits<8>>, ROTATOR_STEPS>,
    by: Array<Signal<Local, Bits<8>>, ROTATOR_STEPS>,
}

impl<const W: usize, const U: usize> Default for Rotator<W, U> {
    fn default() -> Self {
        let (clock, advance, plain, amount, rotated, held, rest, by) = Default::default();
        let turns = Array::from_fn(|bit| Turn::new((U << bit) % W));
        Self { clock, advance, plain, amount, rotated, turns, held, rest, by }
    }
}

impl<const W: usize, const U: usize> Logic for Rotator<W, U> {
    #[hdl_gen]
    fn update(&mut self) {
        self.turns[0].plain.next = self.plain.val();
        self.by[0].next = self.amount.val();
        for i in 0..(ROTATOR_STEPS - 1) {
            self.turns[2 * i + 2].plain.next = self.held[i].q.val();
            self.by[i + 1].next = self.rest[i].q.val();
        }
        for i in 0..ROTATOR_STEPS {
            dff_setup!(self, clock, held[i], rest[i]);
            self.turns[2 * i].turn.next = self.by[i].val().get_bit(0);
            self.turns[2 * i + 1].turn.next = self.by[i].val().get_bit(1);
            self.turns[2 * i + 1].plain.next = self.turns[2 * i].turned.val();
            if self.advance.val() {
                self.held[i].d.next = self.turns[2 * i + 1].turned.val();
                self.rest[i].d.next = self.by[i].val() >> 2;
            }
            self.rotated.next = self.held[i].q.val();
        }
    }
}

/// Rotates by a fixed number of bits, or not at all.
#[derive(LogicBlock)]
struct Turn<const W: usize> {
    turn: Signal<In, Bit>,
    plain: Signal<In, Bits<W>>,
    turned: Signal<Out, Bits<W>>,
    up: Constant<Bits<16>>,
    down: Constant<Bits<16>>,
}

impl<const W: usize> Turn<W> {
    fn new(by: usize) -> Self {
        let (turn, plain, turned) = Default::default();
        let [up, down] = [by, W - by].map(|bits| Constant::new(bits.to_bits()));
        Self { turn, plain, turned, up, down }
    }
}

impl<const W: usize> Logic for Turn<W> {
    #[hdl_gen]
    fn update(&mut self) {
        self.turned.next = self.plain.val();
        if self.up.val() != 0 && self.turn.val() {
            self.turned.next =
                (self.plain.val() << self.up.val()) | (self.plain.val() >> self.down.val());
        }
    }
}
