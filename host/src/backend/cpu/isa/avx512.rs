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

    const HAS_MASKS: bool = true;

    #[inline(always)]
    fn enter<A, B, C>(self, a: A, b: B, c: &mut [C], kernel: impl FnOnce(A, B, &mut [C])) {
        #[target_feature(enable = "avx512bw,avx512vbmi")]
        fn compiled<A, B, C>(a: A, b: B, c: &mut [C], kernel: impl FnOnce(A, B, &mut [C])) {
            kernel(a, b, c);
        }
        // SAFETY: `self` proves that the processor has these features.
        unsafe { compiled(a, b, c, kernel) }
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

    /// The order of a mask register: least significant first.
    #[inline(always)]
    fn arrange(self, bits: [u8; 4]) -> [u8; 4] {
        u32::from_be_bytes(bits).reverse_bits().to_le_bytes()
    }

    #[inline(always)]
    fn negate_where(self, llrs: __m512i, bits: &[u8]) -> __m512i {
        let set = bytemuck::pod_read_unaligned(&bits[..8]);
        // SAFETY: `self` proves that the processor has these instructions.
        unsafe { _mm512_mask_subs_epi8(llrs, set, _mm512_setzero_si512(), llrs) }
    }

    #[inline(always)]
    fn modulator(self, modulation: Modulation, places: &Places) -> Modulator {
        let mut padded = [0; 16];
        padded[..places.len()].copy_from_slice(places);
        // SAFETY: `self` proves that the processor has these instructions.
        unsafe {
            let places = _mm512_cvtepu16_epi32(cast(padded));
            let places = _mm512_or_si512(places, _mm512_slli_epi32::<16>(places));
            let both =
                _mm512_mullo_epi16(_mm512_srli_epi16::<3>(places), _mm512_set1_epi16(0x0101));
            let within_byte = _mm512_and_si512(places, _mm512_set1_epi16(7));
            Modulator {
                bytes: _mm512_add_epi16(both, _mm512_set1_epi16(1)),
                shifts: _mm512_add_epi16(within_byte, cast([[0_u16, 1]; 16])),
                levels: cast(LEVELS[modulation.index()]),
            }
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
