//! Plays the events in time order to a gNB and a UE, and collects each uplink slot's feedback.

use std::collections::BTreeMap;

use goldcast::nr::harq::{self, Gnb, Reception, Subject, Ue, Uplink};
use goldcast::nr::{RntiKind, RuleError, Slot};

use super::config::Setup;
use super::dci::Event;
use super::duplex;
use super::uplink::{UplinkSlot, Uplinks};
use crate::error::{Error, Result};
use crate::report::feedback::{Feedback, Pointer};
use crate::scenario::{Schedule, Tick};

pub fn play(
    setup: &Setup<'_>,
    schedule: &Schedule,
    events: &mut Vec<Event>,
    uplinks: Uplinks<'_>,
) -> Result<Vec<Feedback>> {
    let config = &setup.config;
    let start = |event: &Event| {
        let Reception { cell, pdcch_slot, pdcch_symbol, .. } = event.reception;
        let in_symbols = Slot(14 * pdcch_slot.0 + u64::from(pdcch_symbol));
        Tick::of(in_symbols, config.cells[usize::from(cell)].numerology)
    };
    events.retain(|event| {
        let Reception { kind, k1, .. } = event.reception;
        let has_feedback = kind.is_unicast() || kind.is_multicast() || kind == RntiKind::Tc;
        has_feedback && (k1.is_some() || !setup.lacks_pucch())
    });
    events.sort_by_key(|event| (start(event), event.reception.cell));
    events.iter_mut().enumerate().for_each(|(id, event)| event.reception.id = id);
    let mut player = Player {
        setup,
        schedule,
        events,
        gnb: Gnb::new(config.clone()).map_err(|error| setup.locate(error))?,
        ue: Ue::new(config.clone()).map_err(|error| setup.locate(error))?,
        processes: vec![Processes::default(); config.cells.len()],
        uplinks,
        pointers: BTreeMap::new(),
        report: Vec::new(),
    };
    for occasion in events.chunk_by(|a, b| start(a) == start(b)) {
        let now = Slot(start(&occasion[0]).slot(config.numerology).0 / 14);
        player.transmit_before(now)?;
        player.send(occasion, now)?;
    }
    player.transmit_before(Slot(u64::MAX))?;
    Ok(player.report)
}

/// The gNB's HARQ processes on one cell.
#[derive(Clone, Default)]
struct Processes {
    /// The first uplink slot in which each is free again.
    free_from: [Slot; 32],
    ndi: [bool; 32],
    next: u8,
}

struct Player<'a> {
    setup: &'a Setup<'a>,
    schedule: &'a Schedule,
    /// By id.
    events: &'a [Event],
    gnb: Gnb,
    ue: Ue,
    processes: Vec<Processes>,
    /// The slots to come in which something may be sent.
    uplinks: Uplinks<'a>,
    pointers: BTreeMap<Slot, Vec<Pointer>>,
    report: Vec<Feedback>,
}

impl Player<'_> {
    /// Sends the events of one monitoring occasion, which lies in uplink slot `now`.
    fn send(&mut self, occasion: &[Event], now: Slot) -> Result<()> {
        let (mut sent, mut slots) = (Vec::new(), Vec::new());
        for event in occasion {
            let (reception, slot) = self.assign(event, now)?;
            sent.extend(event.sent.then_some(reception));
            slots.push(slot);
        }
        self.gnb.schedule(&mut sent).map_err(|error| self.locate(error, None))?;
        let mut sent = sent.into_iter();
        for (event, slot) in occasion.iter().zip(slots) {
            let mut reception =
                if event.sent { sent.next() } else { None }.unwrap_or(event.reception);
            reception.displaced = event.displaced_for_ue;
            if event.seen {
                self.ue.receive(&reception).map_err(|error| self.locate(error, None))?;
            }
            // Even without feedback, a slot must pass for both sides to forget the reception.
            self.uplinks.entry(slot.unwrap_or(now)).or_default();
            if let Some(slot) = slot {
                let pointer =
                    Pointer { dci: event.dci, reception, sent: event.sent, seen: event.seen };
                self.pointers.entry(slot).or_default().push(pointer);
            }
        }
        Ok(())
    }

    /// Gives an event its HARQ process and NDI, and finds the slot of its feedback.
    fn assign(&mut self, event: &Event, now: Slot) -> Result<(Reception, Option<Slot>)> {
        let mut reception = event.reception;
        let index = usize::from(reception.cell);
        let cell = &self.setup.config.cells[index];
        let (usual, all) = (cell.processes.unwrap_or(8), self.setup.config.processes(cell));
        let taken = |first: u8| (first..first + event.processes).map(move |n| n % all);
        if event.takes_free {
            let state = &self.processes[index];
            let of_sps = |n| {
                cell.sps.iter().any(|sps| (0..sps.processes).any(|m| n == sps.first_process + m))
            };
            let is_free = |n: u8| state.free_from[usize::from(n)] <= now;
            let in_turn = (0..usual).map(|n| (state.next + n) % usual).chain(usual..all);
            let free = in_turn.filter(|&first| taken(first).all(is_free));
            reception.process = free.min_by_key(|&n| of_sps(n)).ok_or_else(|| {
                let cause = format!("all {all} HARQ processes still wait for their feedback");
                let remedy = "shorten k1, or raise nrofHARQ-ProcessesForPDSCH";
                self.setup.dcis[event.dci].rule(RuleError::new(cause).remedy(remedy))
            })?;
            self.processes[index].next = reception.process + event.processes;
        }
        let slot = self.ue.feedback_slot(&reception).map_err(|error| self.locate(error, None))?;
        if event.sent && reception.content.has_pdsch() {
            let state = &mut self.processes[index];
            let waits = slot.filter(|_| cell.disabled >> reception.process & 1 == 0);
            for (process, ndi) in taken(reception.process).map(usize::from).zip(&mut reception.ndi)
            {
                if event.toggles {
                    *ndi = [!state.ndi[process]; 2];
                }
                state.free_from[process] = Slot(waits.unwrap_or(now).0 + 1);
                state.ndi[process] = ndi[0];
            }
        }
        Ok((reception, slot))
    }

    fn transmit_before(&mut self, end: Slot) -> Result<()> {
        while let Some(first) = self.uplinks.first_entry().filter(|first| *first.key() < end) {
            let (slot, mut own) = first.remove_entry();
            own.complete(slot, &self.gnb)?;
            let mut uplink = Uplink::new(slot);
            (uplink.puschs, uplink.srs, uplink.csis) = (&own.puschs, &own.srs, &own.csis);
            let pointers = self.pointers.remove(&slot).unwrap_or_default();
            // What the UE sends is defined even if it would not be, had it detected every DCI.
            let expected = self.gnb.expect(&uplink);
            match self.ue.transmit(&uplink) {
                Ok(sent) => {
                    duplex::check(self.setup, self.schedule, &uplink, sent)?;
                    let (context, expected) = (&self.setup.context, expected.as_ref().copied());
                    let energy = own.energy(expected.ok())?;
                    self.report
                        .extend(Feedback::new(context, slot, sent, expected, &pointers, &energy));
                }
                Err(error) => {
                    let error = self.locate(error, Some(&own));
                    return Err(error.note(format!("this concerns the feedback in slot {slot}")));
                }
            }
        }
        Ok(())
    }

    fn locate(&self, error: harq::Error, uplink: Option<&UplinkSlot<'_>>) -> Error {
        if let Subject::Reception(id) = error.subject {
            return self.setup.dcis[self.events[id].dci].rule(error.rule);
        }
        match uplink.and_then(|uplink| uplink.table(error.subject)) {
            Some(table) => table.rule(error.rule),
            None => self.setup.locate(error),
        }
    }
}
