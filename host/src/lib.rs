//! The physical layer of 5G NR Multicast Broadcast Services (3GPP Releases 17 and 18).
//!
//! The host decides and a backend computes:
//!
//! - [`nr`] holds every rule that depends on an RNTI, a DCI format or RRC. It is pure, and turns
//!   a configuration and a DCI into jobs, or the DCIs of a slot into HARQ-ACK feedback.
//! - [`backend`] runs jobs, which are numbers alone: on the CPU, on a card, or on the card's
//!   Verilog in a simulator. All give the same bytes.
//!
//! ```
//! use goldcast::backend::{Backend, Cpu, job::Job};
//! use goldcast::nr::{Rnti, pdsch};
//!
//! let c_init = pdsch::c_init(Rnti(0x1234), false, 500);
//! let mut scrambled = [0; 4];
//! Cpu::new().run(&Job::Scramble { c_init, bits: 32 }, &[0; 4], &mut scrambled)?;
//! assert_eq!(scrambled, [0x47, 0x76, 0x1C, 0xB7]);
//! # Ok::<(), goldcast::backend::Error>(())
//! ```
//!
//! [`nr::pdsch`] shows the way from a DCI to a resource grid, and `examples/slot_loop.rs` the same
//! in a scheduler's slot loop.
//!
//! | Feature | Adds |
//! |---|---|
//! | none (`default-features = false`) | [`nr`] and the CPU backend |
//! | `fpga` | the backend for a card, through Linux's VFIO |
//! | `rtl` | the backend that runs the emitted Verilog in Verilator |
//! | `cli` (the default) | both, and the `goldcast` command |
//!
//! What is documented here keeps working in later releases. Hidden items serve the command and the
//! tests, and may change.

pub mod backend;
pub mod nr;
