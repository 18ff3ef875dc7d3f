//! The feedback keys of `[[dci]]`.

mod pdschs;

use goldcast::nr::harq::{Cell, Content, Reception, Sps};
use goldcast::nr::pucch::Indicator;
use goldcast::nr::{RntiKind, RuleError, Slot, Symbols};

use super::config::Setup;
use crate::document::Table;
use crate::error::{Error, Result};
use crate::scenario::{Dci, Schedule, symbols};

pub const RESULTS: &[(&str, bool)] = &[("ack", true), ("nack", false)];
const TPC: &[(&str, i8)] = &[("-1", -1), ("0", 0), ("1", 1), ("3", 3)];
const ACTIONS: &[(&str, Action)] = &[
    ("sps-activation", Action::Activation),
    ("sps-release", Action::Release),
    ("tci-update", Action::TciUpdate),
    ("scell-dormancy", Action::Dormancy),
];

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Activation,
    Release,
    TciUpdate,
    Dormancy,
}

/// A DCI or an SPS PDSCH, as the gNB and the UE each have it.
#[derive(Clone, Copy)]
pub struct Event {
    /// The entry of `[[dci]]` that it is, or that activated it.
    pub dci: usize,
    pub reception: Reception,
    /// The gNB sends it. After a missed release, the UE expects PDSCHs that are not sent.
    pub sent: bool,
    /// The UE detects the DCI, or tries to decode the SPS PDSCH.
    pub seen: bool,
    /// The UE's own value of `reception.displaced`, which is the gNB's.
    pub displaced_for_ue: bool,
    /// The number of HARQ processes that it takes.
    pub processes: u8,
    /// Which ones is left to the gNB.
    pub takes_free: bool,
    /// Its NDI is left to the gNB.
    pub toggles: bool,
}

/// The events of the DCIs, in the order of the file. Their further PDSCHs go into the schedule.
pub fn read(setup: &Setup<'_>, schedule: &mut Schedule) -> Result<Vec<Event>> {
    let mut events = Vec::new();
    for (index, &table) in setup.dcis.iter().enumerate() {
        let dci = &schedule.dcis[index];
        let reader = Reader { setup, table, dci, cell: &setup.config.cells[dci.cell] };
        let (event, slots) = reader.event(index)?;
        if let Some(first) = dci.pdsch.as_ref().map(|pdsch| pdsch.slot) {
            if !slots.contains(&first) {
                schedule.withhold(index, first);
            }
            let further = slots.into_iter().filter(|&slot| slot != first);
            further.for_each(|slot| schedule.send_again(index, slot));
        }
        events.push(event);
    }
    Ok(events)
}

/// The slots of a PDSCH's repetitions, but for those on uplink symbols (TS 38.213 clause 11.1).
pub fn usable(cell: &Cell, first: Slot, count: u8, symbols: Symbols) -> impl Iterator<Item = Slot> {
    let slots = (first.0..first.0 + u64::from(count)).map(Slot);
    slots.filter(move |slot| !cell.hits_uplink(slot.0 as i64, symbols))
}

/// The SPS configuration of an activation, a release or an SPS PDSCH.
pub fn sps_of(cell: &Cell, content: Content) -> Option<&Sps> {
    let (Content::Sps { index, .. } | Content::Release { index }) = content else { return None };
    cell.sps.iter().find(|sps| sps.index == index)
}

struct Reader<'a> {
    setup: &'a Setup<'a>,
    table: Table<'a>,
    dci: &'a Dci,
    cell: &'a Cell,
}

impl Reader<'_> {
    /// The event, and the slots in which its PDSCHs are sent.
    fn event(&self, index: usize) -> Result<(Event, Vec<Slot>)> {
        let (table, dci) = (self.table, self.dci);
        let header = dci.header;
        let mut reception = Reception::new(header.rnti, header.kind, header.format, dci.slot, 0);
        reception.cell = dci.cell as u8;
        self.fields(&mut reception)?;
        reception.content = self.content(reception.one_shot.is_some())?;
        if reception.content == Content::TciUpdate {
            reception.symbols = table.get("tdra-row").map_or(Ok(reception.symbols), symbols)?;
        }
        let sps = sps_of(self.cell, reception.content);
        let priority = table.int("priority", 0..=1)?;
        if priority == Some(1) && header.format.is_fallback() && sps.is_none() {
            let cause = format!("DCI {} has no priority indicator", header.format);
            return Err(
                table.rule(RuleError::new(cause).key("priority").clause("TS 38.212 clause 7.3.1"))
            );
        }
        reception.priority = priority.or(sps.map(|sps| sps.priority)).unwrap_or(0);
        self.check_monitored()?;
        self.check_keys(reception.content)?;

        let (process, ndi) = (table.int("harq-process", 0..=31)?, table.ints("ndi", 0..=1, 2)?);
        reception.process = process.unwrap_or(0);
        // On a CS-RNTI or G-CS-RNTI, an NDI of 1 marks a retransmission (TS 38.321 clause 5.3.1).
        let configured = matches!(header.kind, RntiKind::Cs | RntiKind::GCs);
        reception.ndi.fill(match ndi.as_deref() {
            Some([first, .., second]) => [*first == 1, *second == 1],
            Some([both]) => [*both == 1; 2],
            _ => [configured && reception.content == Content::Pdsch; 2],
        });
        let outcomes = self.outcomes()?;
        let (slots, processes) = self.pdschs(&mut reception, outcomes.as_deref())?;
        let dynamic = reception.content == Content::Pdsch;
        let event = Event {
            dci: index,
            reception,
            sent: true,
            seen: outcomes.is_some(),
            displaced_for_ue: false,
            processes,
            takes_free: dynamic && process.is_none(),
            toggles: dynamic && ndi.is_none() && !configured,
        };
        Ok((event, slots))
    }

    fn fields(&self, reception: &mut Reception) -> Result<()> {
        let table = self.table;
        reception.pdcch_symbol = table.int("pdcch-symbol", 0..=13)?.unwrap_or(0);
        if self.cell.hits_uplink(self.dci.slot.0 as i64, Symbols::new(reception.pdcch_symbol, 1)) {
            let cause = format!("the PDCCH in slot {} meets uplink symbols", self.dci.slot);
            return Err(table.rule(meets_uplink(cause)));
        }
        reception.k1 = table.int("k1", 0..=127)?;
        reception.counter_dai = table.int("dai", 1..=4).map_err(dai_help)?;
        reception.total_dai = table.int("total-dai", 1..=4).map_err(dai_help)?;
        reception.indicator = Indicator::new(table.int("pri", 0..=7)?.unwrap_or(0));
        reception.indicator.cces = table.int("coreset-cces", 1..=135)?.unwrap_or(1);
        if let Some(first_cce) = table.int("first-cce", 0..=134)? {
            table.require("coreset-cces")?;
            reception.indicator.first_cce = first_cce;
        }
        reception.tpc = table.choice("tpc", TPC)?.unwrap_or(0);
        reception.feedback = table.flag("feedback")?.unwrap_or(true);
        let requested = table.flag("one-shot")?;
        let index = table.int("one-shot-index", 0..=7)?;
        reception.one_shot = requested.unwrap_or(index.is_some()).then(|| index.unwrap_or(0));
        Ok(())
    }

    fn content(&self, one_shot: bool) -> Result<Content> {
        let table = self.table;
        let action = table.choice("action", ACTIONS)?;
        match (action, self.dci.pdsch.is_some()) {
            (None, true) => Ok(Content::Pdsch),
            (None, false) if one_shot => Ok(Content::Request),
            (Some(Action::Activation), true) => {
                Ok(Content::Sps { index: self.sps_index()?, first: true })
            }
            (Some(Action::Release), false) => Ok(Content::Release { index: self.sps_index()? }),
            (Some(Action::TciUpdate), false) => Ok(Content::TciUpdate),
            (Some(Action::Dormancy), false) => Ok(Content::Dormancy),
            (None | Some(Action::Activation), false) => Err(table
                .error("the DCI allocates no blocks")
                .help("add rbs = { start = 0, size = 10 }, or an action that needs no PDSCH")),
            (Some(_), true) => Err(table.rule(
                RuleError::new("a DCI with this action schedules no PDSCH")
                    .key("action")
                    .remedy("remove its rbs"),
            )),
        }
    }

    /// The index that is given, or else that of the only configuration which the RNTI can activate.
    fn sps_index(&self) -> Result<u8> {
        let given = self.table.int("sps-ConfigIndex", 0..=7)?;
        let multicast = self.dci.header.kind.is_multicast();
        let mut fitting = self.cell.sps.iter().filter(|sps| match given {
            Some(index) => sps.index == index,
            None => sps.multicast == multicast,
        });
        let list = if multicast { "cfr-ConfigMulticast.sps-ConfigMulticast" } else { "sps-Config" };
        let (cause, remedy) = match (fitting.next(), fitting.next()) {
            (Some(sps), None) => return Ok(sps.index),
            (None, _) => ("the cell has no such SPS configuration", format!("add one to {list}")),
            _ => {
                ("the cell has several SPS configurations", "name one with sps-ConfigIndex".into())
            }
        };
        Err(self.table.rule(RuleError::new(cause).key("sps-ConfigIndex").remedy(remedy)))
    }

    /// Without `dci-Formats` any format is taken, since only a Type-1 codebook depends on them.
    fn check_monitored(&self) -> Result<()> {
        let format = self.dci.header.format;
        let has_feedback = self.dci.header.kind.is_unicast() || self.dci.header.kind.is_multicast();
        match self.setup.cells[self.dci.cell].get("dci-Formats") {
            Some(list) if has_feedback && !self.cell.formats.contains(&format) => {
                let cause = format!("the UE does not monitor DCI {format} on this cell");
                let rule = RuleError::new(cause).key("format").remedy("add it to dci-Formats");
                Err(self.table.rule(rule).at(list.place()))
            }
            _ => Ok(()),
        }
    }

    /// Refuses the keys that only other kinds of DCI have.
    fn check_keys(&self, content: Content) -> Result<()> {
        let of_sps = sps_of(self.cell, content).is_some() || self.dci.header.kind == RntiKind::GCs;
        let keys = [
            ("sps-ConfigIndex", of_sps, "an SPS activation or release, or a G-CS-RNTI"),
            ("sps-outcomes", matches!(content, Content::Sps { .. }), "an SPS activation"),
            ("tdra-row", content == Content::TciUpdate, "a TCI state update"),
            ("pdschs", content.has_pdsch(), "a PDSCH"),
            ("code-blocks", content.has_pdsch(), "a PDSCH"),
        ];
        for (key, _, needs) in keys.into_iter().filter(|&(_, applies, _)| !applies) {
            if let Some(value) = self.table.get(key) {
                let cause = format!("{key} does not apply to this DCI: it is for {needs}");
                return Err(value.error(cause).help(format!("remove {key}")));
            }
        }
        Ok(())
    }
}

fn meets_uplink(cause: String) -> RuleError {
    let rule = RuleError::new(cause).key("slot").clause("TS 38.213 clause 11.1");
    rule.remedy("choose downlink or flexible symbols of the TDD pattern")
}

fn dai_help(error: Error) -> Error {
    error.help("give the DAI's value, which is one more than its field")
}
