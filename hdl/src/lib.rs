//! goldcast's hardware: stream cores for 5G NR, the device that joins them, and their Verilog.

mod board;
mod design;
pub mod layout;
mod record;

pub use board::Board;
pub use design::{Design, Direction, Port};
