//! The physical layer of 5G NR Multicast Broadcast Services.

pub mod backend;
pub mod nr;
