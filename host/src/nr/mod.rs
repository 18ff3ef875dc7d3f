//! The rules of the specification, without I/O.
//!
//! | From | To | Start at |
//! |---|---|---|
//! | a [`Cell`] and a [`Dci`] | the PDCCH's scrambling | [`Cell::pdcch`] |
//! | these and an [`Assignment`](pdsch::Assignment) | the jobs of a PDSCH | [`pdsch`] |
//! | a [`harq::Config`] and what was received | a slot's feedback | [`harq`] |
//! | a [`pucch::Config`] and a payload | a resource, its power and its samples | [`pucch`] |
//!
//! The downlink and the feedback are configured apart, so that each can be used alone: [`Cell`] has
//! the fields of a serving cell that shape its signals, and [`harq::Cell`] those that shape a codebook.

mod blocks;
mod cell;
mod dci;
mod error;
pub mod harq;
mod identity;
pub mod pdcch;
pub mod pdsch;
pub mod pucch;
mod rnti;
mod time;

pub use blocks::{Block, Blocks, Crb, Prb, Vrb};
pub use cell::{BroadcastCfr, Cell, Coreset, MulticastCfr};
pub use dci::{Dci, DciFormat, SearchSpace};
pub use error::{Broken, RuleError};
pub use identity::Identity;
pub use rnti::{Rnti, RntiKind};
pub use time::{MappingType, Numerology, Slot, Symbols};
