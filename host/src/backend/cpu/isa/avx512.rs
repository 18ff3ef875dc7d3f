//! AVX-512 with BW and VBMI: Intel from Ice Lake on, AMD from Zen 4 on.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::{Block, Isa, LINE_BYTES, Places};
use crate::backend::cpu::constellation::level_tables;
use crate::backend::job::{BLOCK_BYTES, Modulation};

/// Only [`Avx512::detect`] makes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::backend::cpu) struct Avx512(());

impl Avx512 {
    #[inline]
    pub(super) fn detect() -> Option<Self> {
        let present =
            is_x86_feature_detected!("avx512bw") && is_x86_feature_detected!("avx512vbmi");
        present.then_some(Self(()))
    }
}

/// One 16-bit lane for each I and each Q of a block. The last 8 lanes idle.
pub(in crate::backend::cpu) struct Modulator {
    /// The two bytes that hold the lane's bits, the earlier one on top.
    bytes: __m512i,
    /// The shift that brings its first bit to the top.
    shifts: __m512i,
    levels: __m512i,
}

/// A lane's five bits, once its first is on top.
const PART: u16 = 0xAA80;
/// The high half of the product with this has those bits as its lowest five, in some order.
const FOLD: u16 = 1 << 9 | 1 << 4;
static LEVELS: [[i16; 32]; 5] = level_tables(PART, FOLD);

impl Isa for Avx512 {
    type Vector = __m512i;
    type Modulator = Modulator;

    #[inline(always)]
    fn enter(self, kernel: impl FnOnce()) {
        #[target_feature(enable = "avx512bw,avx512vbmi")]
        fn compiled(kernel: impl FnOnce()) {
            kernel();
        }
        // SAFETY: `self` proves that the processor has these features.
        unsafe { compiled(kernel) }
    }

    #[inline(always)]
    fn xor(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves that the processor has this instruction.
        unsafe { _mm512_xor_si512(a, b) }
    }

    #[inline(always)]
    fn xor_partial(self, vector: __m512i, input: &[u8], output: &mut [u8]) {
        let mask = (1 << (input.len().min(output.len()) % LINE_BYTES)) - 1;
        // SAFETY: `self` proves that the processor has these instructions. They touch only the
        // bytes that the mask selects, which lie inside both slices.
        unsafe {
            let sum =
                _mm512_xor_si512(vector, _mm512_maskz_loadu_epi8(mask, input.as_ptr().cast()));
            _mm512_mask_storeu_epi8(output.as_mut_ptr().cast(), mask, sum);
        }
    }

    #[inline(always)]
    fn negate_where(self, llrs: __m512i, bits: &[u8]) -> __m512i {
        let byte_of_lane =
            cast([0_i64, 1, 2, 3, 4, 5, 6, 7].map(|byte| byte * 0x0101_0101_0101_0101));
        // SAFETY: `self` proves that the processor has these instructions.
        unsafe {
            let bits = _mm512_set1_epi64(bytemuck::pod_read_unaligned(&bits[..8]));
            let bits = _mm512_shuffle_epi8(bits, byte_of_lane);
            let set = _mm512_test_epi8_mask(bits, _mm512_set1_epi64(0x0102_0408_1020_4080));
            _mm512_mask_subs_epi8(llrs, set, _mm512_setzero_si512(), llrs)
        }
    }

    #[inline(always)]
    fn modulator(self, modulation: Modulation, places: &Places) -> Modulator {
        let (mut bytes, mut shifts) = ([[0; 2]; 16], [[0; 2]; 16]);
        for (k, place) in places.iter().enumerate() {
            bytes[k] = [place / 8 * 0x0101 + 1; 2];
            shifts[k] = [place % 8, place % 8 + 1];
        }
        Modulator {
            bytes: cast(bytes),
            shifts: cast(shifts),
            levels: cast(LEVELS[modulation.index()]),
        }
    }

    #[inline(always)]
    fn modulate(self, modulator: &Modulator, bits: &[u8; LINE_BYTES], block: &mut Block) {
        // SAFETY: `self` proves that the processor has these instructions.
        let samples = unsafe {
            let lanes = _mm512_permutexvar_epi8(modulator.bytes, cast(*bits));
            let lanes = _mm512_sllv_epi16(lanes, modulator.shifts);
            let lanes = _mm512_and_si512(lanes, _mm512_set1_epi16(PART as i16));
            let index = _mm512_mulhi_epu16(lanes, _mm512_set1_epi16(FOLD as i16));
            _mm512_permutexvar_epi16(index, modulator.levels)
        };
        block.copy_from_slice(&bytemuck::bytes_of(&samples)[..BLOCK_BYTES]);
    }
}
