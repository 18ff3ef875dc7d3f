//! The steps of a run in order of time, through every pass of the schedule.

use goldcast::nr::Slot;

use crate::report::Feedback;
use crate::scenario::{Occasion, Scenario, Tick};

/// Something of the first pass, and when it recurs.
pub enum Step<'s> {
    /// In this slot of its cell.
    Downlink(&'s Occasion, Slot),
    /// So many of the uplink's slots later.
    Feedback(&'s Feedback, u64),
}

pub fn count(scenario: &Scenario) -> u64 {
    let each_pass = scenario.schedule.occasions().len() + scenario.feedback.len();
    scenario.schedule.repeat.times.saturating_mul(each_pass as u64)
}

/// The feedback of one pass may come during the next, so the two are merged.
pub fn all(scenario: &Scenario) -> impl Iterator<Item = Step<'_>> {
    let Scenario { schedule, feedback } = scenario;
    let passes = |steps: usize| 0..if steps == 0 { 0 } else { schedule.repeat.times };
    let downlink = passes(schedule.occasions().len()).flat_map(move |pass| {
        schedule.occasions().map(move |occasion| {
            let slot = schedule.slot_in_pass(occasion.cell, occasion.slot, pass);
            (
                Tick::of(slot, schedule.cells[occasion.cell].numerology),
                Step::Downlink(occasion, slot),
            )
        })
    });
    let uplink = passes(feedback.len()).flat_map(move |pass| {
        let later = schedule.uplink_slots_to(pass);
        feedback.iter().map(move |feedback| {
            let slot = Slot(feedback.slot().0 + later);
            (Tick::of(slot, schedule.uplink.numerology), Step::Feedback(feedback, later))
        })
    });
    let (mut downlink, mut uplink) = (downlink.peekable(), uplink.peekable());
    std::iter::from_fn(move || {
        let due = uplink.peek().map(|&(time, _)| time);
        let next = downlink.next_if(|&(time, _)| due.is_none_or(|due| time <= due));
        next.or_else(|| uplink.next()).map(|(_, step)| step)
    })
}
