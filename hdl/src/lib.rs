//! goldcast's hardware: stream cores for 5G NR, the device that joins them, and their Verilog.

mod board;
mod cores;
mod design;
mod device;
pub mod layout;
mod package;
mod parts;
mod record;
mod verilog;

pub use board::Board;
pub use cores::{Core, NoSuchWidth};
pub use design::{Design, Direction, Port};
pub use device::device;
pub use package::File;
