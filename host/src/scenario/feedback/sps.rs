//! The PDSCHs that follow an SPS activation, as the gNB sends them and as the UE expects them.

use std::collections::BTreeMap;

use goldcast::nr::harq::{Cell, Content, Decoding};
use goldcast::nr::{RuleError, Slot};

use super::config::Setup;
use super::dci::{self, Event};
use super::uplink::Uplinks;
use crate::error::Result;
use crate::scenario::{MAX_DCIS, Schedule, Tick};

/// Adds each SPS PDSCH after the first to the events and to the schedule.
///
/// A configuration runs until the next DCI about it. The UE goes on if it misses that DCI. Without
/// one, it runs to the last slot that the scenario names, and through all its `sps-outcomes`.
pub fn expand(
    setup: &Setup<'_>,
    schedule: &mut Schedule,
    uplinks: &Uplinks<'_>,
    events: &mut Vec<Event>,
) -> Result<()> {
    let cells = &setup.config.cells;
    let cell_of = |event: &Event| &cells[usize::from(event.reception.cell)];
    let downlink =
        events.iter().map(|event| Tick::of(event.reception.slot, cell_of(event).numerology));
    let uplink = uplinks.keys().map(|&slot| Tick::of(slot, setup.config.numerology));
    let horizon = downlink.chain(uplink).max().unwrap_or(Tick(0));

    let mut by_config = BTreeMap::<_, Vec<usize>>::new();
    for (index, event) in events.iter().enumerate() {
        if let Some(sps) = dci::sps_of(cell_of(event), event.reception.content) {
            by_config.entry((event.reception.cell, sps.index)).or_default().push(index);
        }
    }
    let mut later =
        Later { setup, horizon, events: Vec::new(), taken: BTreeMap::new(), occasions: 0 };
    // The lowest index comes first, and so wins where two overlap (TS 38.214 clause 5.1).
    for mut dcis in by_config.into_values() {
        dcis.sort_by_key(|&index| events[index].reception.pdcch_slot);
        let mut symbols = None;
        for &index in &dcis {
            let reception = &mut events[index].reception;
            if reception.content.has_pdsch() {
                symbols = Some(reception.symbols);
            }
            reception.symbols = symbols.unwrap_or(reception.symbols);
        }
        let (mut next, mut next_seen) = (None, None);
        for event in dcis.iter().rev().map(|&index| &events[index]) {
            if event.reception.content.has_pdsch() {
                later.follow(event, [next, next_seen], schedule)?;
            }
            next = Some(event.reception.pdcch_slot);
            next_seen = if event.seen { next } else { next_seen };
        }
    }
    events.append(&mut later.events);
    Ok(())
}

struct Later<'a> {
    setup: &'a Setup<'a>,
    horizon: Tick,
    events: Vec<Event>,
    /// The events in each slot of each cell, as indices.
    taken: BTreeMap<(u8, Slot), Vec<usize>>,
    /// How many have been looked at.
    occasions: usize,
}

impl Later<'_> {
    /// Adds the PDSCHs of one activation, given the slots of the next DCI that is sent about its
    /// configuration and of the next one that is detected.
    fn follow(
        &mut self,
        activation: &Event,
        ends: [Option<Slot>; 2],
        schedule: &mut Schedule,
    ) -> Result<()> {
        let table = self.setup.dcis[activation.dci];
        let cell = &self.setup.config.cells[usize::from(activation.reception.cell)];
        let sps = dci::sps_of(cell, activation.reception.content);
        let (Some(sps), Some(pdsch)) = (sps, &schedule.dcis[activation.dci].pdsch) else {
            return Ok(());
        };
        let (first, period) = (pdsch.slot.0, u64::from(sps.period));
        let repetitions = activation.reception.slot.0 - first + 1;
        let outcomes = dci::sps_outcomes(table, MAX_DCIS)?;
        let refuse = |cause: String, remedy| {
            Err(table.rule(RuleError::new(cause).key("action").remedy(remedy)))
        };
        if repetitions > period {
            let cause =
                format!("{repetitions} repetitions do not fit in an SPS period of {period}");
            return refuse(cause, "lower pdsch-AggregationFactor");
        }
        if ends[1].is_none() && schedule.repeat.times > 1 {
            let cause = "this SPS is still active when the schedule repeats".into();
            return refuse(cause, "add a release that the UE detects");
        }
        let last = self.horizon.slot(cell.numerology).0.max(first + period * outcomes.len() as u64);
        let [gnb_end, ue_end] = ends.map(|end| end.map_or(last + 1, |slot| slot.0));
        let ue_end = if activation.seen { ue_end } else { 0 };
        let starts = (first + period..gnb_end.max(ue_end)).step_by(period as usize);
        for (start, ack) in starts.zip(outcomes.into_iter().chain(std::iter::repeat(true))) {
            self.occasions += 1;
            if self.occasions > MAX_DCIS {
                return refuse(
                    format!("SPS has more than {MAX_DCIS} PDSCHs"),
                    "release it sooner, and use repeat",
                );
            }
            let mut event = Event { sent: start < gnb_end, seen: start < ue_end, ..*activation };
            let reception = &mut event.reception;
            reception.content = Content::Sps { index: sps.index, first: false };
            (reception.pdcch_slot, reception.slot) = (Slot(start), Slot(start + repetitions - 1));
            reception.process = sps.process(cell.numerology, Slot(start));
            reception.decoding = Decoding::block(ack && event.sent);
            (reception.tpc, reception.one_shot) = (0, None);
            let mut slots =
                dci::usable(cell, Slot(start), repetitions as u8, reception.symbols).peekable();
            if slots.peek().is_some() && self.takes_its_slot(cell, &event) {
                slots
                    .filter(|_| event.sent)
                    .for_each(|slot| schedule.send_again(event.dci, slot, None));
                self.events.push(event);
            }
        }
        Ok(())
    }

    /// Whether the UE can receive it beside the SPS PDSCHs of lower indices in its slot.
    fn takes_its_slot(&mut self, cell: &Cell, event: &Event) -> bool {
        let own = &event.reception;
        let taken = self.taken.entry((own.cell, own.pdcch_slot)).or_default();
        let blocks = |&other: &usize| {
            let other = &self.events[other].reception;
            let beside =
                self.setup.config.fdmed && other.kind.is_multicast() != own.kind.is_multicast();
            let after = cell.several_per_slot && !other.symbols.overlaps(own.symbols);
            other.content != own.content && !beside && !after
        };
        let free = !taken.iter().any(blocks);
        taken.extend(free.then_some(self.events.len()));
        free
    }
}
