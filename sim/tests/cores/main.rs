//! Every core, at each width, as emitted Verilog against the bit-by-bit model.

mod bench;
mod bits;
mod lint;
mod pdsch;
mod samples;
