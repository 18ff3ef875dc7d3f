//! The rules of the specification, without I/O.

pub mod harq;
pub mod pucch;
