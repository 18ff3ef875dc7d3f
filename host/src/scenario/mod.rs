//! The scenario file: one UE's configuration, and what the gNB sends it.
//!
//! Reading it checks every rule, so a scenario that was read runs to its end.

mod cell;
mod codeword;
mod dci;
mod feedback;
mod pdsch_config;
mod rntis;
mod schedule;
mod unmodelled;

use std::path::Path;

use goldcast::nr::{Block, Blocks, Slot, Symbols};

use crate::document::{Document, Table, Value};
use crate::error::Result;
use crate::report::Feedback;
pub use codeword::Codeword;
pub use dci::{Dci, MODULATIONS, SEARCH_SPACES};
pub use feedback::GROUP_HOPPINGS;
pub use rntis::Group;
pub use schedule::{Occasion, Schedule, Tick};
pub use unmodelled::FIELDS as UNMODELLED;

/// The most serving cells (maxNrofServingCells).
pub const MAX_CELLS: usize = 32;
/// The most entries of `[[group]]`.
pub const MAX_GROUPS: usize = 1024;
/// The most entries of `[[dci]]`. Longer runs use `repeat`.
pub const MAX_DCIS: usize = 1_000_000;
/// The highest slot that a scenario names, and the most that its passes add.
pub const LAST_SLOT: u64 = (1 << 40) - 1;

/// All that a run needs.
pub struct Scenario {
    pub schedule: Schedule,
    /// That of the first pass, in order of slots.
    pub feedback: Vec<Feedback>,
}

impl Scenario {
    /// Reads the text of `file`. Codeword files are looked for from `directory`; without one, no
    /// file is opened.
    pub fn parse(file: &str, text: &str, directory: Option<&Path>) -> Result<Self> {
        Document::parse(file, text)?.read(|root| Self::read(root, directory))
    }

    fn read(root: Table<'_>, directory: Option<&Path>) -> Result<Self> {
        let mut schedule = Schedule::read(root, directory)?;
        // The feedback adds PDSCHs, so it is read first. But a fault below it is told first.
        let feedback = feedback::read(root, &mut schedule);
        unmodelled::refuse(root)?;
        schedule.check(root)?;
        let feedback = feedback?;
        if let (Some(first), Some(last)) = (feedback.first(), feedback.last()) {
            let span = Slot(last.slot().0 - first.slot().0 + 1);
            let pcell_slot = Tick::of(Slot(1), schedule.cells[0].numerology).0;
            let span = Tick::of(span, schedule.uplink.numerology).0.div_ceil(pcell_slot);
            schedule.check_period(root, "the feedback", span)?;
        }
        Ok(Self { schedule, feedback })
    }
}

fn range(value: Value<'_>) -> Result<Table<'_>> {
    value.as_table().ok_or_else(|| value.must_be("a range, such as { start = 2, size = 10 }"))
}

/// A run of blocks: `{ start, size }`.
fn blocks<B: Block>(value: Value<'_>) -> Result<Blocks<B>> {
    let table = range(value)?;
    let start = table.require("start")?.int(0..=2473)?;
    Ok(Blocks::new(start, table.require("size")?.int(1..=275)?))
}

/// A run of symbols: `{ start, size }`.
fn symbols(value: Value<'_>) -> Result<Symbols> {
    let table = range(value)?;
    let start = table.require("start")?.int(0..=13)?;
    Ok(Symbols::new(start, table.require("size")?.int(1..=14)?))
}

fn optional_blocks<B: Block>(table: Table<'_>, key: &'static str) -> Result<Option<Blocks<B>>> {
    table.get(key).map(blocks).transpose()
}
