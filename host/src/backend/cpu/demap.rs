//! Hard decisions: from samples back to the bits of TS 38.211 clause 5.1.

use super::constellation::scaled;
use super::isa::Isa;
use crate::backend::job::{Modulation, SAMPLE_BYTES};

#[inline(always)]
pub(super) fn demap(_: impl Isa, modulation: Modulation, samples: &[u8], llrs: &mut [i8]) {
    let (samples, llrs) = (samples.as_chunks().0, bytemuck::cast_slice_mut(llrs));
    match modulation {
        Modulation::Qpsk => decide::<1>(samples, llrs),
        Modulation::Qam16 => decide::<2>(samples, llrs),
        Modulation::Qam64 => decide::<3>(samples, llrs),
        Modulation::Qam256 => decide::<4>(samples, llrs),
        Modulation::Qam1024 => decide::<5>(samples, llrs),
    }
}

/// Decides `PAIRS` pairs of bits for each sample, the first of a pair from I and the second from Q.
#[inline(always)]
fn decide<const PAIRS: usize>(samples: &[[u8; SAMPLE_BYTES]], llrs: &mut [[u8; 2]]) {
    let outermost = const { scaled(Modulation::ALL[PAIRS - 1], 1 << (PAIRS - 1)) };
    // 0x7F is 127 and 0x81 is -127.
    let llr = |part: i16| 0x7F + ((part >> 15) as u16 & 2);
    for (&[i0, i1, q0, q1], llrs) in samples.iter().zip(llrs.as_chunks_mut::<PAIRS>().0) {
        let (mut i, mut q) = (i16::from_le_bytes([i0, i1]), i16::from_le_bytes([q0, q1]));
        // Each bit is a sign. Folding the axis about it leaves the constellation of the other bits.
        for (pair, llrs) in llrs.iter_mut().enumerate() {
            *llrs = (llr(i) | llr(q) << 8).to_le_bytes();
            let middle = outermost >> pair;
            (i, q) = (middle - i.saturating_abs(), middle - q.saturating_abs());
        }
    }
}
