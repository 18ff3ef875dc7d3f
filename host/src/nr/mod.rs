//! The rules of the specification, without I/O.

mod blocks;
mod dci;
mod error;
pub mod harq;
pub mod pucch;
mod rnti;
mod time;

pub use blocks::{Block, Blocks, Crb, Prb, Vrb};
pub use dci::{DciFormat, SearchSpace};
pub use error::{Broken, RuleError};
pub use rnti::{Rnti, RntiKind};
pub use time::{MappingType, Numerology, Slot, Symbols};
