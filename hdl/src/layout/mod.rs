//! What the device and its driver agree on: registers, descriptors and completions.
//!
//! Each is stated here once. The RustHDL decoder, the driver and the manual's register page all
//! derive from this statement.
//!
//! ```text
//!  BAR 0                                        host memory
//!  0x0000  registers                            completions: RING_ENTRIES x 16 bytes
//!  0x4000  ring: RING_ENTRIES x 64 bytes        each job's input and output
//!
//!  Job n has entry n mod RING_ENTRIES in both rings. Job numbers wrap at 2^32.
//! ```

mod codes;
mod fields;
mod job;
mod registers;

pub use codes::{Kind, Status};
pub use fields::Field;
pub(crate) use fields::fields;
pub use job::{Completion, Descriptor};
pub use registers::{Access, Control, Register, State};

/// The records of this layout as signals.
pub(crate) mod signals {
    pub(crate) use super::job::{CompletionBits, DescriptorBits};
    pub(crate) use super::registers::{ControlBits, StateBits};
}

/// What [`Register::Identity`] reads: "GOLD" in ASCII.
pub const IDENTITY: u32 = 0x474F_4C44;
/// What [`Register::Layout`] reads. It rises with any change that an older driver cannot follow.
pub const VERSION: u32 = 1;

/// The card's PCI vendor ID: Xilinx's, which its PCIe bridges carry by default.
pub const PCI_VENDOR: u16 = 0x10EE;
/// The card's PCI device ID.
pub const PCI_DEVICE: u16 = 0x601D;
/// The card's PCI class code: a processing accelerator.
pub const PCI_CLASS: u32 = 0x12_0000;
/// The size of BAR 0 in bytes.
pub const BAR_BYTES: u32 = 0x8000;
/// The boards' bridges reach host addresses below this one, untranslated.
pub const DMA_WINDOW_BYTES: u64 = 1 << 31;

/// Where in BAR 0 the ring of descriptors starts. It can be written but not read.
pub const RING_OFFSET: u32 = 0x4000;
/// The entries in each ring, and so the most jobs in flight.
pub const RING_ENTRIES: u32 = 256;

/// The most bytes that a job can read or write.
pub const MAX_JOB_BYTES: u32 = (1 << 24) - 1;
/// The most resource blocks in a bandwidth part (TS 38.211 clause 4.4.2).
pub const MAX_BLOCKS: u32 = 275;
/// One past the highest common resource block: offsetToCarrier is at most 2199.
pub const BLOCK_LIMIT: u32 = 2199 + MAX_BLOCKS;
/// The bytes of one resource block in one symbol: 12 samples of 16-bit I, then Q.
pub const BLOCK_BYTES: u32 = 48;

/// The numbers of this layout that RustHDL code may name.
pub(crate) fn symbols() -> impl Iterator<Item = (String, u128)> {
    let constants = [
        ("IDENTITY", IDENTITY),
        ("VERSION", VERSION),
        ("RING_OFFSET", RING_OFFSET),
        ("RING_ENTRIES", RING_ENTRIES),
        ("MAX_BLOCKS", MAX_BLOCKS),
        ("BLOCK_LIMIT", BLOCK_LIMIT),
    ];
    let constants = constants.into_iter().map(|(name, value)| (name.into(), value.into()));
    constants.chain(Kind::symbols()).chain(Status::symbols()).chain(Register::symbols())
}
