//! The levels of I and Q (TS 38.211 clause 5.1), with 1.0 = 2^14.

use crate::backend::job::Modulation;

/// `k` / √norm, rounded. The norm is 2 for QPSK, then 10, 42, 170 and 682.
pub(super) const fn scaled(modulation: Modulation, k: u64) -> i16 {
    let norm = 2 * ((1 << modulation.bits()) - 1) / 3;
    (((k * k) << 30) / norm).isqrt().div_ceil(2) as i16
}

/// The real part of the symbol whose first bit is the top one of `bits`. With the bits moved up by
/// one place, it is the imaginary part.
pub(super) const fn level(modulation: Modulation, bits: u16) -> i16 {
    // From the innermost bracket outward: 8 - s(2) (4 - s(4) (2 - s(6))) for 256QAM.
    let (mut k, mut weight, mut bit) = (1, 2, modulation.bits() - 2);
    while bit > 0 {
        k = if bits << bit >> 15 == 1 { weight + k } else { weight - k };
        (weight, bit) = (2 * weight, bit - 2);
    }
    if bits >> 15 == 1 { -scaled(modulation, k) } else { scaled(modulation, k) }
}

/// For each scheme, the [`level`] of every `bits` within `mask`, at the index that vector code
/// finds with one multiplication: the high half of `bits` x `fold`, modulo `N`.
#[cfg(target_arch = "x86_64")]
pub(super) const fn level_tables<const N: usize>(mask: u16, fold: u16) -> [[i16; N]; 5] {
    let mut tables = [[0; N]; 5];
    let (mut entry, mut bits) = (0, 0_u16);
    while entry < 5 * N {
        let index = ((bits as usize * fold as usize) >> 16) % N;
        tables[entry / N][index] = level(Modulation::ALL[entry / N], bits);
        // Counts through the bits of the mask alone, and round to 0.
        (entry, bits) = (entry + 1, bits.wrapping_sub(mask) & mask);
    }
    tables
}
