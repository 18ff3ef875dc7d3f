//! QPSK to 1024QAM (TS 38.211 clause 5.1).

use crate::parts::prelude::*;

pub(super) const MODULATOR_STEPS: usize = 2;

/// 1.0 in a sample.
const ONE: f64 = 16384.0;

/// One axis of a symbol. `code` is that axis's bits, the earliest lowest, below a leading 1.
///
/// With s = 1 - 2b, 64QAM has s0 (4 - s1 (2 - s2)) / √42. Codes 0 and 1 have no bits and give 0.
fn level(code: u32) -> i16 {
    let bits = code.max(1).ilog2();
    let sign = |bit: u32| if code >> bit & 1 == 1 { -1.0 } else { 1.0 };
    let nested = (0..bits)
        .rev()
        .fold(0.0, |inner, bit| sign(bit) * (f64::from(1 << (bits - 1 - bit)) - inner));
    let power = f64::from(2 * ((1 << (2 * bits)) - 1)) / 3.0;
    if bits == 0 { 0 } else { (ONE * nested / power.sqrt()).round() as i16 }
}

/// The levels as a table: one 6-input LUT for each bit.
#[derive(LogicBlock)]
struct Level {
    code: Signal<In, Bits<6>>,
    level: Signal<Out, Bits<16>>,
    columns: Array<Constant<Bits<64>>, 16>,
}

impl Default for Level {
    fn default() -> Self {
        let column =
            |bit| (0..64).map(|code| u64::from(level(code) >> bit & 1 == 1) << code).sum::<u64>();
        let columns = Array::from_fn(|bit| Constant::new(column(bit).into()));
        Self { code: Signal::default(), level: Signal::default(), columns }
    }
}

impl Logic for Level {
    #[hdl_gen]
    fn update(&mut self) {
        self.level.next = 0.into();
        for bit in 0..16 {
            self.level.next = self.level.val().replace_bit(
                bit,
                self.columns[bit].val().get_bits::<64>(0).get_bit(self.code.val().index()),
            );
        }
    }
}

/// A datapath from one symbol's bits, the earliest lowest, to its sample.
#[derive(LogicBlock, Default)]
pub(super) struct Modulator {
    pub clock: Signal<In, Domain>,
    pub advance: Signal<In, Bit>,
    pub bits: Signal<In, Bits<10>>,
    /// Bits per symbol. With 0 the sample is zero.
    pub modulation: Signal<In, Bits<4>>,
    pub sample: Signal<Out, Bits<32>>,
    /// The even bits make I and the odd ones Q.
    of_axis: Array<Signal<Local, Bits<6>>, 2>,
    code: Array<Reg<Bits<6>>, 2>,
    levels: Array<Level, 2>,
    axes: Lanes<32, 16>,
    held: Reg<Bits<32>>,
}

impl Logic for Modulator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held);
        for axis in 0..2 {
            dff_setup!(self, clock, code[axis]);
            self.of_axis[axis].next = 0.into();
            for bit in 0..5 {
                self.of_axis[axis].next = self.of_axis[axis]
                    .val()
                    .replace_bit(bit, self.bits.val().get_bit(2 * bit + axis));
            }
            if self.advance.val() {
                self.code[axis].d.next = (bits::<6>(1) << (self.modulation.val() >> 1))
                    | (self.of_axis[axis].val() & !(bits::<6>(63) << (self.modulation.val() >> 1)));
            }
            self.levels[axis].code.next = self.code[axis].q.val();
            self.axes.lane[axis].next = self.levels[axis].level.val();
        }
        if self.advance.val() {
            self.held.d.next = self.axes.all.val();
        }
        self.sample.next = self.held.q.val();
    }
}
