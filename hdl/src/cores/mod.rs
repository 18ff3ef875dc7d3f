//! The stream cores, and the catalogue through which they are emitted.

pub(crate) mod blocks;
mod bundles;
mod catalogue;
mod dmrs;
mod gold;
mod interleaver;
mod jump;
mod key;
mod keyed;
mod lfsr;
mod llr;
pub(crate) mod pdsch;
mod pilots;
pub(crate) mod ports;
mod scrambler;
mod store;

pub use catalogue::{Core, NoSuchWidth};
pub(crate) use dmrs::Dmrs;
pub(crate) use interleaver::Interleaver;
pub(crate) use llr::LlrDescrambler;
pub(crate) use pdsch::Pdsch;
pub(crate) use pilots::AntennaPort;
pub(crate) use scrambler::Scrambler;
