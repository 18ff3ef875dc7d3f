//! The whole device, as emitted Verilog, programmed through its registers alone.

mod manual;
