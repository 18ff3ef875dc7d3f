//! The whole device as emitted Verilog, programmed through its registers alone and compared with
//! the plain model. Every test runs at both widths, with random stalls and latency.

mod bench;
mod errors;
mod jobs;
mod manual;
mod registers;
mod stopping;
