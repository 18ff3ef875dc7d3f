//! Whether every pass of a repeated schedule has the feedback of the first.

use goldcast::nr::{RuleError, Slot};

use super::config::Setup;
use super::dci::{self, Event};
use crate::error::Result;
use crate::scenario::{Schedule, Tick};

/// Refuses a schedule in which one pass would bear on the feedback of another.
pub fn check(setup: &Setup<'_>, schedule: &Schedule, events: &[Event]) -> Result<()> {
    let (config, period) = (&setup.config, schedule.repeat.period);
    if schedule.repeat.times == 1 {
        return Ok(());
    }
    let refuse = |cause: String, remedy: &str| {
        Err(setup.root.rule(RuleError::new(cause).key("repeat").remedy(remedy)))
    };
    let patterns = config.cells.iter().filter_map(|cell| cell.tdd.as_ref());
    let tdd = patterns.map(|tdd| ("the TDD pattern", tdd.slots() as u64, tdd.reference()));
    let sps = events.iter().filter_map(|event| {
        let cell = &config.cells[usize::from(event.reception.cell)];
        let sps = dci::sps_of(cell, event.reception.content).filter(|sps| sps.processes > 1)?;
        let slots = u64::from(sps.period) * u64::from(sps.processes);
        Some(("the turn of an SPS configuration's HARQ processes", slots, cell.numerology))
    });
    let length = Tick::of(Slot(period), config.cells[0].numerology).0;
    for (what, slots, numerology) in tdd.chain(sps) {
        if !length.is_multiple_of(Tick::of(Slot(slots), numerology).0) {
            let cause = format!("a period of {period} slots splits {what}, which takes {slots}");
            return refuse(cause, "set repeat = { times, period } with a multiple of that");
        }
    }
    let detected = || events.iter().filter(|event| event.seen).map(|event| event.reception);
    if detected().any(|reception| reception.one_shot.is_some()) {
        let cause = "goldcast does not model a Type-3 codebook in a schedule that repeats";
        return refuse(cause.into(), "remove repeat, or one-shot");
    }
    // Even commands that add up to 0 can leave a rest, since some do not count at a power limit.
    if config.link.is_some() && detected().any(|reception| reception.tpc != 0) {
        let cause = "goldcast does not model TPC commands in a schedule that repeats";
        return refuse(cause.into(), "remove repeat, tpc or pathloss");
    }
    Ok(())
}
