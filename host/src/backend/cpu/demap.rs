//! Hard decisions: from samples back to the bits of TS 38.211 clause 5.1.

use super::constellation::scaled;
use crate::backend::job::{Modulation, SAMPLE_BYTES};

#[inline(always)]
pub(super) fn demap(modulation: Modulation, samples: &[u8], llrs: &mut [i8]) {
    let (samples, llrs) = (samples.as_chunks().0, bytemuck::cast_slice_mut(llrs));
    match modulation {
        Modulation::Qpsk => decide::<1>(samples, llrs),
        Modulation::Qam16 => decide::<2>(samples, llrs),
        Modulation::Qam64 => decide::<3>(samples, llrs),
        Modulation::Qam256 => decide::<4>(samples, llrs),
        Modulation::Qam1024 => decide::<5>(samples, llrs),
    }
}

/// The samples that are decided side by side.
const BATCH: usize = 64;

/// Decides `PAIRS` pairs of bits for each sample, the first of a pair from I and the second from Q.
#[inline(always)]
fn decide<const PAIRS: usize>(samples: &[[u8; SAMPLE_BYTES]], llrs: &mut [[i8; 2]]) {
    for (samples, llrs) in samples.chunks(BATCH).zip(llrs.chunks_mut(BATCH * PAIRS)) {
        let mut pairs = [[0_u16; BATCH]; PAIRS];
        let mut parts = [0; 2 * BATCH];
        for (part, bytes) in parts.iter_mut().zip(samples.as_flattened().as_chunks().0) {
            *part = i16::from_le_bytes(*bytes);
        }
        // Each bit is a sign. Folding the axis about it leaves the constellation of the other bits.
        for (pair, decided) in pairs.iter_mut().enumerate() {
            let middle = scaled(Modulation::ALL[PAIRS - 1], 1 << (PAIRS - 1 - pair));
            for (part, llr) in parts.iter_mut().zip(bytemuck::cast_slice_mut::<_, i8>(decided)) {
                *llr = if *part < 0 { -127 } else { 127 };
                *part = middle - part.saturating_abs();
            }
        }
        for (sample, llrs) in llrs.as_chunks_mut::<PAIRS>().0.iter_mut().enumerate().take(BATCH) {
            for (llrs, decided) in llrs.iter_mut().zip(&pairs) {
                *llrs = bytemuck::cast(decided[sample]);
            }
        }
    }
}
