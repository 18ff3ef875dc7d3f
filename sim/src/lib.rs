//! Runs goldcast's Verilog in Verilator, among models of buses and memory.

#[doc(hidden)]
pub mod model;
