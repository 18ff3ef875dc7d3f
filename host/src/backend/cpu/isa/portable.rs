//! Plain Rust, on arrays that the compiler maps to the target's baseline, such as SSE2 or NEON.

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

/// For each byte, its bits as bytes, most significant first.
static SPREAD: [[u8; 8]; 256] = {
    let mut spread = [[0; 8]; 256];
    let mut bit = 0;
    while bit < 8 * 256 {
        spread[bit / 8][bit % 8] = (bit / 8) as u8 >> (7 - bit % 8) & 1;
        bit += 1;
    }
    spread
};

/// Negates eight LLRs where a bit is set, with no carry from one to the next.
#[inline(always)]
fn negate_eight(llrs: u64, bits: u8) -> u64 {
    const SIGNS: u64 = 0x8080_8080_8080_8080;
    let ones = u64::from_ne_bytes(SPREAD[usize::from(bits)]);
    // -x is !x + 1, but !(-128) is 127 already.
    let inverted = llrs ^ (ones << 8).wrapping_sub(ones);
    let low_bits = (inverted & !SIGNS) + ones;
    let overflows = low_bits & !inverted & SIGNS;
    (low_bits ^ (inverted & SIGNS)) - (overflows >> 7)
}

impl Isa for Portable {
    type Vector = [u64; 2];
    type Modulator = Modulator;

    #[inline(never)]
    fn enter<A, B, C>(self, a: A, b: B, c: C, kernel: impl FnOnce(A, B, C)) {
        kernel(a, b, c);
    }

    #[inline(always)]
    fn xor(self, a: [u64; 2], b: [u64; 2]) -> [u64; 2] {
        [a[0] ^ b[0], a[1] ^ b[1]]
    }

    #[inline(always)]
    fn arrange(self, bits: [u8; 4]) -> [u8; 4] {
        bits
    }

    #[inline(always)]
    fn negate_where(self, llrs: [u64; 2], bits: &[u8]) -> [u64; 2] {
        [negate_eight(llrs[0], bits[0]), negate_eight(llrs[1], bits[1])]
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
