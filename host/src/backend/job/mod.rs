//! The work that a backend does, in numbers alone.
//!
//! A job reads one buffer and writes another. Bits are packed most significant first. An LLR is a
//! signed byte, positive for a 0. A sample is 16-bit I, then Q, little-endian, with 1.0 = 2^14.

mod check;
mod dmrs;
mod map;
mod modulation;
mod placement;
#[cfg(feature = "cli")]
mod random;
mod region;

pub use check::JobError;
pub use dmrs::{DmrsPattern, DmrsSymbol, DmrsType, Pilots};
pub use map::VrbMap;
pub use modulation::Modulation;
pub use placement::{GridLayout, Pdsch, Placement};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use random::{KINDS, random, random_of_kind};
pub use region::{Bundle, Interleave, Region};

/// The bytes of one sample.
pub const SAMPLE_BYTES: usize = 4;
/// The bytes of one resource block in one symbol.
pub const BLOCK_BYTES: usize = SUBCARRIERS * SAMPLE_BYTES;
/// The most bytes that a job reads or writes. A grid counts from its origin.
pub const MAX_JOB_BYTES: usize = (1 << 24) - 1;

/// The greatest c_init (TS 38.211 clause 5.2.1).
pub(crate) const MAX_C_INIT: u32 = (1 << 31) - 1;
/// The subcarriers of a resource block.
pub(crate) const SUBCARRIERS: usize = 12;
/// The most symbols in a slot.
pub(crate) const SLOT_SYMBOLS: usize = 14;
/// The most blocks in a bandwidth part (TS 38.211 clause 4.4.2).
pub(crate) const MAX_BLOCKS: usize = 275;
/// One past the highest common resource block: offsetToCarrier is at most 2199.
pub(crate) const BLOCK_LIMIT: usize = 2199 + MAX_BLOCKS;
/// The most layers that carry one codeword (TS 38.211 clause 7.3.1.3).
pub(crate) const MAX_LAYERS: usize = 4;

/// One piece of work. Every backend gives the same bytes for it.
///
/// A string of bits or LLRs may be empty. The bits that pad its last byte are ignored in the input
/// and written as zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Job {
    /// Writes c(0), c(1), … of TS 38.211 clause 5.2.1. It has no input.
    Gold {
        /// The sequence, below 2^31.
        c_init: u32,
        /// The bits to write.
        bits: usize,
    },
    /// XORs bits with c(n), which both scrambles and descrambles.
    Scramble {
        /// The sequence, below 2^31.
        c_init: u32,
        /// The bits in the input and in the output.
        bits: usize,
    },
    /// Negates LLRs where c(n) = 1; -128 becomes 127.
    DescrambleLlr {
        /// The sequence, below 2^31.
        c_init: u32,
        /// The LLRs in the input and in the output.
        llrs: usize,
    },
    /// Writes one symbol of one DM-RS port. It has no input.
    Dmrs(DmrsSymbol),
    /// Moves blocks of samples from VRB to PRB order, or back.
    Interleave(Interleave),
    /// Scrambles, modulates and maps one codeword, with its DM-RS. The output is the grid.
    ///
    /// It writes its own blocks whole, with zeros where a CDM group without data holds no pilot
    /// of the layer's port, and leaves every other byte as it was.
    Pdsch(Pdsch),
    /// Collects one codeword's data samples, in codeword order. The input is the grid.
    Gather(Placement),
}

impl Job {
    /// The length of the input. A grid may be longer.
    pub fn input_bytes(&self) -> usize {
        match self {
            Self::Gold { .. } | Self::Dmrs(_) => 0,
            Self::Scramble { .. } | Self::DescrambleLlr { .. } | Self::Interleave(_) => {
                self.output_bytes()
            }
            Self::Pdsch(pdsch) => pdsch.codeword_bits().div_ceil(8),
            Self::Gather(placement) => placement.grid_bytes(),
        }
    }

    /// The length of the output. A grid may be longer.
    pub fn output_bytes(&self) -> usize {
        match self {
            Self::Gold { bits, .. } | Self::Scramble { bits, .. } => bits.div_ceil(8),
            Self::DescrambleLlr { llrs, .. } => *llrs,
            Self::Dmrs(dmrs) => dmrs.region.row_bytes(),
            Self::Interleave(rows) => rows.region.row_bytes() * usize::from(rows.symbols),
            Self::Pdsch(pdsch) => pdsch.placement.grid_bytes(),
            Self::Gather(placement) => placement.data_elements() * SAMPLE_BYTES,
        }
    }
}
