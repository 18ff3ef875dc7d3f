//! The PDSCHs that follow an SPS activation, as the gNB sends them and as the UE expects them.

use std::collections::BTreeMap;

use goldcast::nr::harq::{Content, Decoding, Reception};
use goldcast::nr::{RuleError, Slot};

use super::config::Setup;
use super::contest::Contest;
use super::dci::{self, Event};
use super::uplink::Uplinks;
use crate::document::Table;
use crate::error::Result;
use crate::scenario::{MAX_DCIS, Schedule, Tick};

/// Adds each SPS PDSCH after the first to the events and to the schedule.
///
/// A configuration runs until the next DCI about it. The UE goes on if it misses that DCI. Without
/// one, it runs to the last slot that the scenario names, in `sps-outcomes` too.
pub fn expand(
    setup: &Setup<'_>,
    schedule: &mut Schedule,
    uplinks: &Uplinks<'_>,
    events: &mut Vec<Event>,
) -> Result<()> {
    let cell_of = |event: &Event| &setup.config.cells[usize::from(event.reception.cell)];
    let mut by_config = BTreeMap::<_, Vec<usize>>::new();
    for (index, event) in events.iter().enumerate() {
        if let Some(sps) = dci::sps_of(cell_of(event), event.reception.content) {
            by_config.entry((event.reception.cell, sps.index)).or_default().push(index);
        }
    }
    if by_config.is_empty() {
        return Ok(());
    }
    let last_uplink = uplinks.keys().next_back().copied().unwrap_or_default();
    let mut horizon = Tick::of(last_uplink, setup.config.numerology);
    for event in events.iter() {
        let (cell, Reception { content, slot, .. }) = (cell_of(event), event.reception);
        let named = match dci::sps_of(cell, content).filter(|_| content.has_pdsch()) {
            Some(sps) => u64::from(sps.period) * outcomes(setup.dcis[event.dci])?.len() as u64,
            None => 0,
        };
        horizon = horizon.max(Tick::of(Slot(slot.0 + named), cell.numerology));
    }
    for dcis in by_config.values_mut() {
        dcis.sort_by_key(|&index| events[index].reception.pdcch_slot);
        for pair in dcis.windows(2) {
            if !events[pair[1]].reception.content.has_pdsch() {
                events[pair[1]].reception.symbols = events[pair[0]].reception.symbols;
            }
        }
    }
    let contest = Contest::new(&setup.config, schedule, events);
    let mut later = Later { setup, horizon, events: Vec::new(), contest, count: 0 };
    for dcis in by_config.into_values() {
        let dcis: Vec<_> = dcis.into_iter().map(|index| events[index]).collect();
        let mut ends = Ends::default();
        for (dci, known_from) in dcis.iter().zip(known_from(setup, schedule, &dcis)).rev() {
            later.follow(&Event { seen: known_from.is_some(), ..*dci }, ends, schedule)?;
            let sent = Some(dci.reception.pdcch_slot);
            ends = Ends { sent, detected: known_from.or(ends.detected) };
        }
    }
    events.extend(later.events);
    Ok(())
}

/// For each DCI of a configuration, in time order, the slot from which the UE acts on it. Missing
/// an activation that only repeats the one it holds costs the UE no more than that DCI's PDSCH.
fn known_from(setup: &Setup<'_>, schedule: &Schedule, dcis: &[Event]) -> Vec<Option<Slot>> {
    let terms = |Event { dci, reception, .. }: &Event| {
        let sps = dci::sps_of(&setup.config.cells[usize::from(reception.cell)], reception.content)?;
        let (header, pdsch) = (schedule.dcis[*dci].header, schedule.dcis[*dci].pdsch.as_ref()?);
        let phase = pdsch.slot.0 % u64::from(sps.period);
        Some((pdsch.slot, (header, &pdsch.assignment, phase, reception.k1, reception.feedback)))
    };
    let mut held = None;
    let known_from = |dci: &Event| {
        if dci.seen {
            held = terms(dci).map(|(_, terms)| terms);
            return Some(dci.reception.pdcch_slot);
        }
        terms(dci).filter(|&(_, terms)| Some(terms) == held).map(|(first, _)| Slot(first.0 + 1))
    };
    dcis.iter().map(known_from).collect()
}

/// The results of an activation's later PDSCHs, as far as they are given.
fn outcomes(table: Table<'_>) -> Result<Vec<bool>> {
    let list = table.get("sps-outcomes").map_or(Ok(Vec::new()), |list| list.list(MAX_DCIS))?;
    list.into_iter().map(|value| value.choice(dci::RESULTS)).collect()
}

/// The slots of the next DCIs about a configuration.
#[derive(Clone, Copy, Default)]
struct Ends {
    sent: Option<Slot>,
    detected: Option<Slot>,
}

struct Later<'a> {
    setup: &'a Setup<'a>,
    horizon: Tick,
    events: Vec<Event>,
    contest: Contest<'a>,
    /// The occasions that were looked at.
    count: usize,
}

impl Later<'_> {
    /// Adds the PDSCHs of a DCI, if it is an activation.
    fn follow(&mut self, dci: &Event, ends: Ends, schedule: &mut Schedule) -> Result<()> {
        let table = self.setup.dcis[dci.dci];
        let cell = &self.setup.config.cells[usize::from(dci.reception.cell)];
        let sps = dci::sps_of(cell, dci.reception.content);
        let (Some(sps), Some(pdsch)) = (sps, &schedule.dcis[dci.dci].pdsch) else { return Ok(()) };
        let (first, period) = (pdsch.slot.0, u64::from(sps.period));
        let repetitions = dci.reception.slot.0 - first + 1;
        let outcomes = outcomes(table)?;
        let refuse = |cause: String, remedy| {
            Err(table.rule(RuleError::new(cause).key("action").remedy(remedy)))
        };
        if repetitions > period {
            let cause =
                format!("{repetitions} repetitions do not fit in an SPS period of {period}");
            return refuse(cause, "lower pdsch-AggregationFactor");
        }
        if ends.detected.is_none() && schedule.repeat.times > 1 {
            let cause = "this SPS is still active when the schedule repeats".into();
            return refuse(cause, "add a release that the UE detects");
        }
        let last = self.horizon.slot(cell.numerology).0;
        let end = |slot: Option<Slot>| slot.map_or(last + 1, |slot| slot.0);
        let (gnb_end, ue_end) = (end(ends.sent), if dci.seen { end(ends.detected) } else { 0 });
        let starts = (first + period..gnb_end.max(ue_end)).step_by(period as usize);
        for (start, ack) in starts.zip(outcomes.into_iter().chain(std::iter::repeat(true))) {
            self.count += 1;
            if self.count > MAX_DCIS {
                let cause = format!("SPS has more than {MAX_DCIS} PDSCHs");
                return refuse(cause, "release it sooner, and use repeat");
            }
            let mut event = Event { sent: start < gnb_end, seen: start < ue_end, ..*dci };
            let reception = &mut event.reception;
            reception.content = Content::Sps { index: sps.index, first: false };
            (reception.pdcch_slot, reception.slot) = (Slot(start), Slot(start + repetitions - 1));
            reception.process = sps.process(cell.numerology, Slot(start));
            reception.decoding = Decoding::block(ack);
            (reception.tpc, reception.one_shot) = (0, None);
            let slots = dci::usable(cell, Slot(start), repetitions as u8, reception.symbols);
            for slot in self.contest.enter(&mut event, &Vec::from_iter(slots), schedule) {
                schedule.send_again(event.dci, slot);
            }
            self.events.extend((event.sent || event.seen).then_some(event));
        }
        Ok(())
    }
}
