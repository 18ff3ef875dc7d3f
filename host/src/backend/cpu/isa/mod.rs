//! The few operations in which instruction sets differ. Each kernel is written once, over [`Isa`].
//!
//! A kernel and all that it calls are `#[inline(always)]`: [`with_isa`] places them in a function
//! that is compiled for one instruction set, where plain loops become its vector code too.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;

use bytemuck::Pod;

use crate::backend::job::{BLOCK_BYTES, Modulation, SUBCARRIERS};

/// The bytes of a cache line, and of the widest vector.
pub(super) const LINE_BYTES: usize = 64;

/// One resource block of one layer in one symbol.
pub(super) type Block = [u8; BLOCK_BYTES];

/// For each subcarrier of a block, the place of its first bit in a line. The places are even and
/// ascending, at most 40 apart, and end below 448.
pub(super) type Places = [u16; SUBCARRIERS];

/// An instruction set. A value of the type proves that this processor has it.
pub(super) trait Isa: Copy {
    /// One register of bytes.
    type Vector: Pod;
    /// What [`Isa::modulate`] works out once for many blocks.
    type Modulator;

    /// The bytes in a vector. They divide a line.
    const BYTES: usize = size_of::<Self::Vector>();

    /// Calls `kernel` from a function that is compiled for this instruction set.
    fn enter(self, kernel: impl FnOnce());

    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// Negates, with saturation, each signed byte whose bit is set. `bits` starts with one bit
    /// for each, most significant first.
    fn negate_where(self, llrs: Self::Vector, bits: &[u8]) -> Self::Vector;

    fn modulator(self, modulation: Modulation, places: &Places) -> Self::Modulator;

    /// Maps the bits at the modulator's places to samples (TS 38.211 clause 5.1).
    fn modulate(self, modulator: &Self::Modulator, bits: &[u8; LINE_BYTES], block: &mut Block);

    /// The vector at the start of `bytes`.
    #[inline(always)]
    fn load(self, bytes: &[u8]) -> Self::Vector {
        bytemuck::pod_read_unaligned(&bytes[..Self::BYTES])
    }

    /// Writes a vector to the start of `bytes`.
    #[inline(always)]
    fn store(self, vector: Self::Vector, bytes: &mut [u8]) {
        bytes[..Self::BYTES].copy_from_slice(bytemuck::bytes_of(&vector));
    }

    /// Writes `input` XOR the start of `vector`. Both slices have one length, less than a vector's.
    #[inline(always)]
    fn xor_partial(self, vector: Self::Vector, input: &[u8], output: &mut [u8]) {
        let (vector, mut at) = (bytemuck::bytes_of(&vector), 0);
        for piece in [16, 8, 4, 2, 1] {
            if piece < Self::BYTES && output.len() & piece != 0 {
                let mut sum = [0; 16];
                sum[..piece].copy_from_slice(&input[at..][..piece]);
                for (sum, byte) in sum.iter_mut().zip(&vector[at..][..piece]) {
                    *sum ^= byte;
                }
                output[at..][..piece].copy_from_slice(&sum[..piece]);
                at += piece;
            }
        }
    }
}

/// One of the instruction sets that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum AnyIsa {
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    Portable(portable::Portable),
}

impl AnyIsa {
    /// All of them, the fastest first.
    #[inline]
    pub(super) fn available() -> impl Iterator<Item = Self> {
        let detected = [
            #[cfg(target_arch = "x86_64")]
            avx512::Avx512::detect().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            avx2::Avx2::detect().map(Self::Avx2),
            Some(Self::Portable(portable::Portable)),
        ];
        detected.into_iter().flatten()
    }

    #[inline]
    pub(super) fn best() -> Self {
        Self::available().next().unwrap_or(Self::Portable(portable::Portable))
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            Self::Portable(_) => "portable",
        }
    }
}

/// `with_isa!(any, |isa| kernel(isa, …))` compiles a kernel for every instruction set, and runs
/// it on the one that an [`AnyIsa`] holds.
macro_rules! with_isa {
    ($any:expr, |$isa:ident| $kernel:expr) => {{
        use $crate::backend::cpu::isa::{AnyIsa, Isa};
        match $any {
            #[cfg(target_arch = "x86_64")]
            AnyIsa::Avx512($isa) => Isa::enter(
                $isa,
                #[inline(always)]
                move || $kernel,
            ),
            #[cfg(target_arch = "x86_64")]
            AnyIsa::Avx2($isa) => Isa::enter(
                $isa,
                #[inline(always)]
                move || $kernel,
            ),
            AnyIsa::Portable($isa) => Isa::enter(
                $isa,
                #[inline(always)]
                move || $kernel,
            ),
        }
    }};
}
pub(super) use with_isa;
