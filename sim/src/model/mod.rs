//! The specification, one bit at a time: what the CPU path and the Verilog are tested against.
