//! The few operations in which instruction sets differ. Each kernel is written once, over [`Isa`].
//!
//! A kernel and all that it calls are `#[inline(always)]`: [`dispatch`] places them in a function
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
    /// Whether [`Isa::xor_partial`] is as quick as working on a whole vector.
    const HAS_MASKS: bool = false;

    /// Calls `kernel` from a function that is compiled for this instruction set. The arguments
    /// come apart from it so that they stay in registers.
    fn enter<A, B, C>(self, a: A, b: B, c: &mut [C], kernel: impl FnOnce(A, B, &mut [C]));

    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// Reorders the bits for 32 LLRs, packed most significant first, as [`Isa::negate_where`]
    /// takes them most easily.
    fn arrange(self, bits: [u8; 4]) -> [u8; 4];

    /// Negates, with saturation, each signed byte whose bit at the start of `bits` is set.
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
        for ((output, input), c) in output.iter_mut().zip(input).zip(bytemuck::bytes_of(&vector)) {
            *output = input ^ c;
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

    /// The same, but AVX2 in place of AVX-512.
    pub(super) fn narrowed(self) -> Self {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => avx2::Avx2::detect().map_or(self, Self::Avx2),
            _ => self,
        }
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

/// `dispatch!(any, kernel(parameters, input, output))` compiles a kernel for every instruction set,
/// and runs it on the one that an [`AnyIsa`] holds. The kernel takes that set as its first argument.
macro_rules! dispatch {
    ($any:expr, $($kernel:ident)::+($a:expr, $b:expr, $c:expr)) => {{
        use $crate::backend::cpu::isa::{AnyIsa, Isa};
        match $any {
            #[cfg(target_arch = "x86_64")]
            AnyIsa::Avx512(isa) => dispatch!(@enter isa, $($kernel)::+, $a, $b, $c),
            #[cfg(target_arch = "x86_64")]
            AnyIsa::Avx2(isa) => dispatch!(@enter isa, $($kernel)::+, $a, $b, $c),
            AnyIsa::Portable(isa) => dispatch!(@enter isa, $($kernel)::+, $a, $b, $c),
        }
    }};
    (@enter $isa:ident, $kernel:path, $a:expr, $b:expr, $c:expr) => {
        Isa::enter($isa, $a, $b, $c, #[inline(always)] move |a, b, c| $kernel($isa, a, b, c))
    };
}
pub(super) use dispatch;
