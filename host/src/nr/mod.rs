//! The rules of the specification, without I/O.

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
