//! The vectors that every processor of the target has, such as SSE2 or NEON, and tables.

use wide::i8x16;

use super::{Block, Isa, LINE_BYTES, Places};
use crate::backend::cpu::constellation::level;
use crate::backend::job::{Modulation, SAMPLE_BYTES};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::backend::cpu) struct Portable;

pub(in crate::backend::cpu) struct Modulator {
    places: Places,
    points: &'static Points,
}

/// The sample for each 10 bits, of which a scheme heeds the first Q_m.
type Points = [[u8; SAMPLE_BYTES]; 1024];

static POINTS: [Points; 5] = {
    let mut points = [[[0; SAMPLE_BYTES]; 1024]; 5];
    let mut entry = 0;
    while entry < 5 * 1024 {
        let (modulation, bits) = (Modulation::ALL[entry / 1024], (entry as u16) << 6);
        let (i, q) = (level(modulation, bits), level(modulation, bits << 1));
        points[entry / 1024][entry % 1024] = [i as u8, (i >> 8) as u8, q as u8, (q >> 8) as u8];
        entry += 1;
    }
    points
};

/// For each byte, its bits as 0 or -1, most significant first.
static SPREAD: [[i8; 8]; 256] = {
    let mut spread = [[0; 8]; 256];
    let mut bit = 0;
    while bit < 8 * 256 {
        spread[bit / 8][bit % 8] = ((bit / 8) << (bit % 8)) as i8 >> 7;
        bit += 1;
    }
    spread
};

impl Isa for Portable {
    type Vector = i8x16;
    type Modulator = Modulator;

    #[inline(never)]
    fn enter<A, B, C>(self, a: A, b: B, c: &mut [C], kernel: impl FnOnce(A, B, &mut [C])) {
        kernel(a, b, c);
    }

    #[inline(always)]
    fn xor(self, a: i8x16, b: i8x16) -> i8x16 {
        a ^ b
    }

    #[inline(always)]
    fn arrange(self, bits: [u8; 4]) -> [u8; 4] {
        bits
    }

    #[inline(always)]
    fn negate_where(self, llrs: i8x16, bits: &[u8]) -> i8x16 {
        let set: i8x16 =
            bytemuck::cast([SPREAD[usize::from(bits[0])], SPREAD[usize::from(bits[1])]]);
        // -x is !x - (-1).
        (llrs ^ set).saturating_sub(set)
    }

    #[inline(always)]
    fn modulator(self, modulation: Modulation, places: &Places) -> Modulator {
        Modulator { places: *places, points: &POINTS[modulation.index()] }
    }

    #[inline(always)]
    fn modulate(self, modulator: &Modulator, bits: &[u8; LINE_BYTES], block: &mut Block) {
        for (sample, place) in block.as_chunks_mut().0.iter_mut().zip(modulator.places) {
            let byte = usize::from(place / 8).min(LINE_BYTES - 2);
            let bits = u16::from_be_bytes([bits[byte], bits[byte + 1]]) << (place % 8);
            *sample = modulator.points[usize::from(bits >> 6)];
        }
    }
}
