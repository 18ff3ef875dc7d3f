//! The plain model that the hardware and the vector code are tested against.
//!
//! It follows TS 38.211 bit by bit and element by element, and shares no code with either. Being
//! test code, it panics on parameters that make no sense.

mod bits;
pub mod device;
mod dmrs;
mod interleave;
mod modulation;
mod pdsch;
pub mod random;
mod status;

pub use bits::{descramble_llrs, gold, pack, scramble, unpack};
pub use dmrs::{Dmrs, dmrs_c_init};
pub use interleave::{deinterleave, interleave, prb_of_vrb};
pub use modulation::{Sample, bytes_of, modulate, samples_of};
pub use pdsch::{Allocation, Block, Codeword, Grid};
pub use status::status;
