//! The feedback keys of `[[dci]]`.

use goldcast::nr::harq::{Cell, Content, Decoding, Reception, Sps};
use goldcast::nr::pdsch::Assignment;
use goldcast::nr::pucch::Indicator;
use goldcast::nr::{DciFormat, MappingType, RntiKind, RuleError, Slot, Symbols};

use super::config::Setup;
use crate::document::{Table, Value};
use crate::error::{Error, Result};
use crate::scenario::{Dci, Schedule, symbols};

pub const RESULTS: &[(&str, bool)] = &[("ack", true), ("nack", false)];
const OUTCOMES: &[(&str, Option<bool>)] =
    &[("ack", Some(true)), ("nack", Some(false)), ("missed", None)];
const TPC: &[(&str, i8)] = &[("-1", -1), ("0", 0), ("1", 1), ("3", 3)];
const ACTIONS: &[(&str, Action)] = &[
    ("sps-activation", Action::Activation),
    ("sps-release", Action::Release),
    ("tci-update", Action::TciUpdate),
    ("scell-dormancy", Action::Dormancy),
];
/// The most code blocks in a transport block.
const MAX_CODE_BLOCKS: usize = 152;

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

    fn blocks(&self) -> usize {
        self.dci.pdsch.as_ref().map_or(1, |pdsch| pdsch.assignment.codewords())
    }

    /// One value for all transport blocks, or a list with one for each.
    fn per_block<T: Clone>(
        &self,
        value: Value<'_>,
        read: impl Fn(Value<'_>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let items = value.list(2)?.into_iter().map(read).collect::<Result<Vec<_>>>()?;
        match &items[..] {
            [one] => Ok(vec![one.clone(); self.blocks()]),
            _ if items.len() == self.blocks() => Ok(items),
            _ => Err(value
                .must_be("one value for this DCI's one transport block")
                .note("a PDSCH has two with 5 to 8 layers\n(TS 38.211 clause 7.3.1.3)")
                .help("give one value, or set layers")),
        }
    }

    /// The result of each transport block, or `None` if the DCI is missed.
    fn outcomes(&self) -> Result<Option<Vec<bool>>> {
        let Some(value) = self.table.get("outcome") else {
            return Ok(Some(vec![true; self.blocks()]));
        };
        let outcomes = self.per_block(value, |value| value.choice(OUTCOMES))?;
        if outcomes.contains(&None) && outcomes.iter().any(Option::is_some) {
            return Err(value.must_be("\"missed\" for both transport blocks or for neither"));
        }
        if self.dci.pdsch.is_none() && outcomes == [Some(false)] {
            return Err(value.must_be("\"ack\" or \"missed\" for a DCI without a PDSCH"));
        }
        Ok(outcomes.into_iter().collect())
    }

    /// Sets the reception's time and results. Returns the slots in which PDSCHs are sent, and
    /// the number of HARQ processes that they take.
    fn pdschs(
        &self,
        reception: &mut Reception,
        outcomes: Option<&[bool]>,
    ) -> Result<(Vec<Slot>, u8)> {
        let Some(pdsch) = &self.dci.pdsch else { return Ok((Vec::new(), 0)) };
        let (table, symbols) = (self.table, pdsch.assignment.symbols);
        if pdsch.slot == self.dci.slot {
            check_order(reception.pdcch_symbol, &pdsch.assignment)
                .map_err(|rule| table.rule(rule))?;
        }
        let several = table.get("pdschs").map(|list| list.list(8)).transpose()?;
        let count = match &several {
            Some(list) => list.len() as u8,
            None => self.repetitions(reception.content, pdsch.assignment.layers)?,
        };
        let slots: Vec<_> = usable(self.cell, pdsch.slot, count, symbols).collect();
        if count > 0 && slots.is_empty() {
            let cause =
                format!("the PDSCH in {symbols} of slot {} meets uplink symbols", pdsch.slot);
            return Err(table.rule(meets_uplink(cause)));
        }
        let outcomes = outcomes.unwrap_or(&[false; 2][..self.blocks()]);
        reception.decoding = match &several {
            Some(list) => self.several(list, pdsch.slot, &slots, outcomes)?,
            None => self.single(reception, outcomes)?,
        };
        (reception.symbols, reception.slot) = (symbols, Slot(pdsch.slot.0 + u64::from(count) - 1));
        if let Some(sps) = sps_of(self.cell, reception.content) {
            reception.process = sps.process(self.cell.numerology, pdsch.slot);
        }
        let processes = if several.is_some() { slots.len() as u8 } else { 1 };
        Ok((slots, processes))
    }

    /// The pdsch-AggregationFactor that applies (TS 38.214 clause 5.1.2.1).
    fn repetitions(&self, content: Content, layers: u8) -> Result<u8> {
        let header = self.dci.header;
        let own = sps_of(self.cell, content).and_then(|sps| sps.repetitions);
        let factor = match header.kind {
            _ if header.format == DciFormat::F1_0 => None,
            kind if kind.is_unicast() => own.or(Some(self.cell.repetitions)),
            RntiKind::GCs if content == Content::Pdsch => self.resent_repetitions()?,
            RntiKind::GCs => own,
            _ => self.setup.repetitions.get(&header.rnti).copied(),
        };
        if factor > Some(1) && layers > 1 && header.kind.is_unicast() {
            let cause = format!("the PDSCH has {layers} layers, but a repeated one has one");
            let rule = RuleError::new(cause).key("layers").clause("TS 38.214 clause 5.1.2.1");
            return Err(self.table.rule(rule.remedy("remove layers, or pdsch-AggregationFactor")));
        }
        Ok(factor.unwrap_or(1))
    }

    /// A retransmission on a G-CS-RNTI has the factor of its SPS configuration. The DCI need not
    /// name that unless the factors differ.
    fn resent_repetitions(&self) -> Result<Option<u8>> {
        let mut factors = self.cell.sps.iter().filter(|sps| sps.multicast).map(|it| it.repetitions);
        let first = factors.next().flatten();
        if self.table.get("sps-ConfigIndex").is_none() && factors.all(|factor| factor == first) {
            return Ok(first);
        }
        let index = self.sps_index()?;
        Ok(self.cell.sps.iter().find(|sps| sps.index == index).and_then(|sps| sps.repetitions))
    }

    fn single(&self, reception: &Reception, outcomes: &[bool]) -> Result<Decoding> {
        let able = reception.format == DciFormat::F1_1 && reception.content == Content::Pdsch;
        let given = self.table.get("code-blocks");
        let Some(groups) = self.cell.code_block_groups.filter(|_| able) else {
            let help = "it needs DCI 1_1 on a cell with codeBlockGroupTransmission";
            let unfit = |value: Value<'_>| {
                Err(value.error("this PDSCH has no code block groups").help(help))
            };
            return given.map_or(Ok(whole(outcomes)), unfit);
        };
        let results = match given {
            Some(value) => self.per_block(value, code_blocks)?,
            None => outcomes.iter().map(|&ack| vec![ack; groups.into()]).collect(),
        };
        let blocks: Vec<_> =
            results.iter().map(Vec::as_slice).zip(outcomes.iter().copied()).collect();
        Decoding::code_blocks(&blocks, groups)
            .map_err(|rule| self.table.rule(rule.key("code-blocks")))
    }

    /// The results of PDSCHs in consecutive slots from `first`, of which those in `slots` are sent.
    fn several(
        &self,
        list: &[Value<'_>],
        first: Slot,
        slots: &[Slot],
        outcomes: &[bool],
    ) -> Result<Decoding> {
        let mut pdschs = Vec::new();
        for (slot, &value) in (first.0..).zip(list) {
            let results = self.per_block(value, |value| value.choice(RESULTS))?;
            let results: Vec<_> =
                results.iter().zip(outcomes).map(|(own, all)| own & all).collect();
            pdschs.push(slots.contains(&Slot(slot)).then(|| whole(&results)));
        }
        if pdschs.len() > 1 && self.cell.multi_pdsch.is_none() {
            let rule =
                RuleError::new("the cell has no DCIs that schedule several PDSCHs").key("pdschs");
            return Err(self.table.rule(rule.remedy("add max-pdschs-per-dci to the cell")));
        }
        Decoding::pdschs(&pdschs).map_err(|rule| self.table.rule(rule.key("pdschs")))
    }
}

fn meets_uplink(cause: String) -> RuleError {
    let rule = RuleError::new(cause).key("slot").clause("TS 38.213 clause 11.1");
    rule.remedy("choose downlink or flexible symbols of the TDD pattern")
}

/// Refuses a PDCCH that is too late for a PDSCH in its own slot.
fn check_order(pdcch: u8, assignment: &Assignment) -> Result<(), RuleError> {
    let last = if assignment.mapping == MappingType::A { 2 } else { assignment.symbols.start };
    if pdcch <= last {
        return Ok(());
    }
    Err(RuleError::new(format!("the PDCCH starts in symbol {pdcch}, too late for its PDSCH"))
        .key("pdcch-symbol")
        .note("it lies in symbols 0-2 for mapping type A, and starts no later than one of type B")
        .clause("TS 38.214 clause 5.1.2.1")
        .remedy(format!("set pdcch-symbol to {last} at most, or k0 to 1")))
}

fn whole(results: &[bool]) -> Decoding {
    match *results {
        [first, second] => Decoding::blocks(first, second),
        _ => Decoding::block(results == [true]),
    }
}

fn code_blocks(value: Value<'_>) -> Result<Vec<bool>> {
    let length = value.text().map_or(0, |text| text.matches(['0', '1']).count());
    value.bits(&[length.clamp(1, MAX_CODE_BLOCKS)])
}

fn dai_help(error: Error) -> Error {
    error.help("give the DAI's value, which is one more than its field")
}
