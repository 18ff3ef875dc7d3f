//! Runs goldcast's Verilog in Verilator, among models of buses and memory.

mod card;
mod error;
#[doc(hidden)]
pub mod model;
mod verilator;

pub use card::{Card, Fault, HostMemory, Timing, Violation};
pub use error::Error;
pub use verilator::{Options, Pin, Simulator};
