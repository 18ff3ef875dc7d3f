//! AVX2: Intel from Haswell on, AMD from Zen on.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::{cast, pod_read_unaligned};

use super::{Block, Isa, LINE_BYTES, Places};
use crate::backend::cpu::constellation::level_tables;
use crate::backend::job::Modulation;

/// Only [`Avx2::detect`] makes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::backend::cpu) struct Avx2(());

impl Avx2 {
    #[inline]
    pub(super) fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }
}

/// One 16-bit lane for each I and each Q of a block, in a vector and a half.
///
/// A byte shuffle cannot reach across the line, so each pair of samples loads 8 bytes of its own.
pub(in crate::backend::cpu) struct Modulator {
    /// Where in the line each pair loads.
    loads: [usize; 6],
    /// The two bytes that hold the lane's bits, the earlier one on top.
    bytes: [__m256i; 2],
    /// The factor that brings its first bit, the sign, to the top.
    factors: [__m256i; 2],
    /// The low and the high bytes of the magnitudes.
    low: __m256i,
    high: __m256i,
}

/// A lane's four bits of magnitude, once its sign is on top.
const MAGNITUDE: u16 = 0x2A80;
/// The high half of the product with this has those bits as its lowest four, in some order.
const FOLD: u16 = 1 << 9 | 1 << 6;
static MAGNITUDES: [[i16; 16]; 5] = level_tables(MAGNITUDE, FOLD);

impl Isa for Avx2 {
    type Vector = __m256i;
    type Modulator = Modulator;

    #[inline(always)]
    fn enter<A, B, C>(self, a: A, b: B, c: &mut [C], kernel: impl FnOnce(A, B, &mut [C])) {
        #[target_feature(enable = "avx2")]
        fn compiled<A, B, C>(a: A, b: B, c: &mut [C], kernel: impl FnOnce(A, B, &mut [C])) {
            kernel(a, b, c);
        }
        // SAFETY: `self` proves that the processor has this feature.
        unsafe { compiled(a, b, c, kernel) }
    }

    #[inline(always)]
    fn xor(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves that the processor has this instruction.
        unsafe { _mm256_xor_si256(a, b) }
    }

    /// Byte i gets every fourth bit from bit i on, so one shift serves each four LLRs.
    #[inline(always)]
    fn arrange(self, bits: [u8; 4]) -> [u8; 4] {
        let every_fourth = |first: u32| {
            let bits = u32::from_be_bytes(bits) >> (3 - first) & 0x1111_1111;
            let bits = (bits | bits >> 3) & 0x0303_0303;
            let bits = (bits | bits >> 6) & 0x000F_000F;
            ((bits | bits >> 12) & 0xFF) << (8 * first)
        };
        (every_fourth(0) | every_fourth(1) | every_fourth(2) | every_fourth(3)).to_le_bytes()
    }

    #[inline(always)]
    fn negate_where(self, llrs: __m256i, bits: &[u8]) -> __m256i {
        // SAFETY: `self` proves that the processor has these instructions.
        unsafe {
            let bits = _mm256_set1_epi32(pod_read_unaligned(&bits[..4]));
            let on_top = _mm256_sllv_epi32(bits, _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
            _mm256_blendv_epi8(llrs, _mm256_subs_epi8(_mm256_setzero_si256(), llrs), on_top)
        }
    }

    #[inline(always)]
    fn modulator(self, modulation: Modulation, places: &Places) -> Modulator {
        let (mut loads, mut bytes, mut factors) = ([0; 6], [[0; 2]; 16], [[0_u16; 2]; 16]);
        for (k, place) in places.iter().enumerate() {
            let load = places[k & !1] / 8;
            // The bound never bites, but spares `modulate` its checks.
            loads[k / 2] = usize::from(load).min(LINE_BYTES - 8);
            bytes[k] = [(place / 8 - load + k as u16 / 2 % 2 * 8) * 0x0101 + 1; 2];
            factors[k] = [1 << (place % 8), 2 << (place % 8)];
        }
        let magnitudes = &MAGNITUDES[modulation.index()];
        let (mut low, mut high) = ([0; 16], [0; 16]);
        for (index, &magnitude) in magnitudes.iter().enumerate() {
            // A lane's high byte of index is 0, so looking up `low` puts `low[0]` there.
            [low[index], high[index]] = (magnitude ^ magnitudes[0] << 8).to_le_bytes();
        }
        let (bytes, factors) = (cast(bytes), cast(factors));
        Modulator { loads, bytes, factors, low: cast([low; 2]), high: cast([high; 2]) }
    }

    #[inline(always)]
    fn modulate(self, modulator: &Modulator, bits: &[u8; LINE_BYTES], block: &mut Block) {
        let pair = |pair: usize| pod_read_unaligned(&bits[modulator.loads[pair]..][..8]);
        for (half, samples) in block.chunks_mut(Self::BYTES).enumerate() {
            // SAFETY: `self` proves that the processor has these instructions.
            let parts = unsafe {
                let pairs = match half {
                    0 => _mm256_setr_epi64x(pair(0), pair(1), pair(2), pair(3)),
                    _ => _mm256_setr_epi64x(pair(4), pair(5), 0, 0),
                };
                let lanes = _mm256_shuffle_epi8(pairs, modulator.bytes[half]);
                let lanes = _mm256_mullo_epi16(lanes, modulator.factors[half]);
                let index = _mm256_and_si256(lanes, _mm256_set1_epi16(MAGNITUDE as i16));
                let index = _mm256_mulhi_epu16(index, _mm256_set1_epi16(FOLD as i16));
                let low = _mm256_shuffle_epi8(modulator.low, index);
                let high = _mm256_slli_epi16::<8>(_mm256_shuffle_epi8(modulator.high, index));
                let sign = _mm256_or_si256(lanes, _mm256_set1_epi16(1));
                _mm256_sign_epi16(_mm256_xor_si256(low, high), sign)
            };
            samples.copy_from_slice(&bytemuck::bytes_of(&parts)[..samples.len()]);
        }
    }
}
