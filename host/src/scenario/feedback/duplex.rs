//! On a TDD carrier, each symbol goes one way (TS 38.213 clause 11.1).

use goldcast::nr::harq::{Channel, Transmission, Uplink};
use goldcast::nr::{RuleError, Slot, Symbols};

use super::config::Setup;
use crate::error::Result;
use crate::scenario::{Schedule, Tick};

/// Refuses a PDSCH of the PCell in flexible symbols in which the UE sends. The clause has one of
/// the two cancelled, by timelines that goldcast does not model.
pub fn check(
    setup: &Setup<'_>,
    schedule: &Schedule,
    uplink: &Uplink<'_>,
    sent: &Transmission,
) -> Result<()> {
    if setup.config.cells[0].tdd.is_none() {
        return Ok(());
    }
    let own = sent.feedback().iter().filter_map(|feedback| match feedback.channel() {
        Channel::Pucch(pucch) => Some(pucch),
        _ => None,
    });
    let pucchs = own.chain(sent.other_pucchs().iter().copied());
    let pucchs = pucchs.map(|pucch| ("PUCCH", pucch.resource.symbols));
    for (channel, symbols) in pucchs.chain(uplink.puschs.iter().map(|it| ("PUSCH", it.symbols))) {
        if let Some(dci) = pdsch_during(schedule, uplink.slot, symbols) {
            let slot = uplink.slot;
            let cause =
                format!("a PDSCH of this DCI meets the {channel} in {symbols} of slot {slot}");
            let rule = RuleError::new(cause)
                .note("goldcast does not model the cancelling of a channel in flexible symbols")
                .clause("TS 38.213 clause 11.1")
                .remedy("give one of the two other symbols, or another slot");
            return Err(setup.dcis[dci].rule(rule));
        }
    }
    Ok(())
}

/// The DCI of a PDSCH of the PCell that overlaps these symbols of an uplink slot.
fn pdsch_during(schedule: &Schedule, slot: Slot, symbols: Symbols) -> Option<usize> {
    let (up, down) = (schedule.uplink.numerology, schedule.cells[0].numerology);
    let [start, end] =
        [symbols.start, symbols.end()].map(|l| Tick::of(Slot(14 * slot.0 + u64::from(l)), up));
    // The downlink's symbols, counted on across slots.
    (start.slot(down).0..=Tick(end.0 - 1).slot(down).0).find_map(|symbol| {
        let mut dcis = schedule.pcell_pdschs(Slot(symbol / 14)).iter().map(|pdsch| pdsch.dci);
        dcis.find(|&dci| {
            let own = schedule.dcis[dci].pdsch.as_ref().map(|it| it.assignment.symbols.range());
            own.is_some_and(|own| own.contains(&((symbol % 14) as u8)))
        })
    })
}
