//! What the gNB sends, slot by slot, and how often it starts over.

use std::collections::{BTreeMap, btree_map};
use std::path::Path;

use goldcast::nr::pdsch::Pdsch;
use goldcast::nr::{Cell, Numerology, RuleError, Slot};

use super::codeword::Codewords;
use super::rntis::Rntis;
use super::{Dci, Group, LAST_SLOT, MAX_CELLS, MAX_DCIS, cell, dci};
use crate::document::Table;
use crate::error::{Error, Result};

/// The most PDCCHs and PDSCHs in one slot of one cell. Their jobs fit one batch.
const MAX_PER_SLOT: usize = 48;
/// Every rate-match pattern repeats after this many slots, or a divisor of it.
const PATTERN_CYCLE: u64 = 80;

/// The downlink. Its lists are in the order of the file.
pub struct Schedule {
    pub groups: Vec<Group>,
    /// At least one. The first is the PCell.
    pub cells: Vec<Cell>,
    /// The PCell's uplink: only its numerology, carrier and BWP are set.
    pub uplink: Cell,
    pub dcis: Vec<Dci>,
    pub repeat: Repeat,
    /// One pass, by time and cell.
    occasions: BTreeMap<(Tick, usize), Occasion>,
}

/// How often the schedule runs, and the PCell's slots from one pass to the next.
#[derive(Clone, Copy, Debug)]
pub struct Repeat {
    pub times: u64,
    pub period: u64,
}

/// A time that slots of all numerologies share, counted in the shortest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tick(pub u64);

impl Tick {
    pub const NUMEROLOGY: Numerology = Numerology::Khz960;

    /// The start of a slot.
    pub fn of(slot: Slot, numerology: Numerology) -> Self {
        Self(slot.0 << (Self::NUMEROLOGY.mu() - numerology.mu()))
    }

    /// The slot that it falls in.
    pub fn slot(self, numerology: Numerology) -> Slot {
        Slot(self.0 >> (Self::NUMEROLOGY.mu() - numerology.mu()))
    }
}

/// All that one cell sends in one slot of the first pass.
#[derive(Debug, Default)]
pub struct Occasion {
    pub cell: usize,
    pub slot: Slot,
    /// The DCIs, as indices.
    pub pdcchs: Vec<usize>,
    pub pdschs: Vec<Transmission>,
}

/// A PDSCH, by the DCI that scheduled or activated it.
#[derive(Clone, Copy, Debug)]
pub struct Transmission {
    pub dci: usize,
}

impl Schedule {
    pub(super) fn read(root: Table<'_>, directory: Option<&Path>) -> Result<Self> {
        let rntis = Rntis::read(root)?;
        let cells = root.tables("cell", MAX_CELLS)?.into_iter().map(cell::read);
        let cells = cells.collect::<Result<Vec<_>>>()?;
        if cells.is_empty() {
            let help = "add a [[cell]]; `goldcast example` prints a scenario to start from,\n\
                        and `goldcast import` makes one from an RRC dump";
            return Err(root.error("the scenario has no cell").help(help));
        }
        let uplink = cell::uplink(root.tables("cell", MAX_CELLS)?[0], &cells[0])?;
        let mut reader =
            dci::Reader { rntis: &rntis, cells: &cells, codewords: Codewords::new(directory) };
        let dcis = root.tables("dci", MAX_DCIS)?.into_iter().map(|table| reader.read(table));
        let dcis = dcis.collect::<Result<Vec<_>>>()?;

        let groups = rntis.groups;
        let (repeat, occasions) = (Repeat { times: 1, period: 1 }, BTreeMap::new());
        let mut schedule = Self { groups, cells, uplink, dcis, repeat, occasions };
        for index in 0..schedule.dcis.len() {
            let Dci { slot, cell, ref pdsch, .. } = schedule.dcis[index];
            if let Some(slot) = pdsch.as_ref().map(|pdsch| pdsch.slot) {
                schedule.send_again(index, slot);
            }
            schedule.occasion(cell, slot).pdcchs.push(index);
        }
        schedule.repeat = schedule.read_repeat(root)?;
        Ok(schedule)
    }

    /// Sends the PDSCH of a DCI that has one in a further slot of its cell, with no PDCCH.
    pub fn send_again(&mut self, dci: usize, slot: Slot) {
        self.occasion(self.dcis[dci].cell, slot).pdschs.push(Transmission { dci });
    }

    /// Leaves out the PDSCH of a DCI in one slot of its cell.
    pub fn withhold(&mut self, dci: usize, slot: Slot) {
        let cell = self.dcis[dci].cell;
        let occasion = self.occasion(cell, slot);
        occasion.pdschs.retain(|transmission| transmission.dci != dci);
        if occasion.pdschs.is_empty() && occasion.pdcchs.is_empty() {
            self.occasions.remove(&(Tick::of(slot, self.cells[cell].numerology), cell));
        }
    }

    fn occasion(&mut self, cell: usize, slot: Slot) -> &mut Occasion {
        let key = (Tick::of(slot, self.cells[cell].numerology), cell);
        self.occasions.entry(key).or_insert_with(|| Occasion { cell, slot, ..Occasion::default() })
    }

    /// `repeat` is a count, or `{ times, period }`. The period defaults to whole frames.
    fn read_repeat(&self, root: Table<'_>) -> Result<Repeat> {
        let frame = u64::from(self.cells[0].numerology.slots_per_frame());
        let whole_frames = self.span().max(1).next_multiple_of(frame);
        let Some(value) = root.get("repeat") else {
            return Ok(Repeat { times: 1, period: whole_frames });
        };
        let (times, period) = match value.as_table() {
            Some(table) => (table.require("times")?, table.int("period", 1..=LAST_SLOT)?),
            None => (value, None),
        };
        let period = period.unwrap_or(whole_frames);
        Ok(Repeat { times: times.int(1..=(LAST_SLOT / period).max(1))?, period })
    }

    /// The PCell's slots from the start of the first occasion to the end of the last.
    fn span(&self) -> u64 {
        let pcell = |&(tick, _): &(Tick, usize)| tick.slot(self.cells[0].numerology).0;
        let ends = self.occasions.first_key_value().zip(self.occasions.last_key_value());
        ends.map_or(0, |((first, _), (last, _))| pcell(last) - pcell(first) + 1)
    }

    /// The occasions of the first pass, in order of time and then of cell.
    pub fn occasions(&self) -> btree_map::Values<'_, (Tick, usize), Occasion> {
        self.occasions.values()
    }

    /// The PDSCHs in a slot of the PCell, in whichever pass it lies.
    pub(super) fn pcell_pdschs(&self, slot: Slot) -> &[Transmission] {
        let numerology = self.cells[0].numerology;
        let first = self.occasions.keys().next().map_or(0, |(tick, _)| tick.slot(numerology).0);
        let pass = (slot.0.saturating_sub(first) / self.repeat.period).min(self.repeat.times - 1);
        let tick = Tick::of(Slot(slot.0 - pass * self.repeat.period), numerology);
        self.occasions.get(&(tick, 0)).map_or(&[], |occasion| &occasion.pdschs)
    }

    /// The slot of a cell in which something of the first pass recurs in pass `pass`.
    pub fn slot_in_pass(&self, cell: usize, slot: Slot, pass: u64) -> Slot {
        let later = Tick::of(Slot(pass * self.repeat.period), self.cells[0].numerology);
        Slot(slot.0 + later.slot(self.cells[cell].numerology).0)
    }

    /// The uplink's slots from the first pass to pass `pass`.
    pub fn uplink_slots_to(&self, pass: u64) -> u64 {
        let later = Tick::of(Slot(pass * self.repeat.period), self.cells[0].numerology);
        later.slot(self.uplink.numerology).0
    }

    /// The PDSCH as it is sent in `slot`.
    pub fn pdsch(&self, transmission: Transmission, slot: Slot) -> Result<Pdsch, RuleError> {
        let dci = &self.dcis[transmission.dci];
        let scheduled = dci.pdsch.as_ref().ok_or_else(|| RuleError::new("the DCI has no PDSCH"))?;
        self.cells[dci.cell].pdsch(&dci.header, &scheduled.assignment, slot)
    }

    /// Checks what depends on the whole schedule.
    pub(super) fn check(&self, root: Table<'_>) -> Result<()> {
        self.check_period(root, "the downlink", self.span())?;
        let tables = root.tables("dci", MAX_DCIS)?;
        // Only a pattern that varies with the slot can make one pass fail where another does not.
        let patterns =
            self.cells.iter().flat_map(Cell::rate_match_patterns).any(|it| it.symbols.len() > 1);
        for pass in 0..self.repeat.times.min(if patterns { PATTERN_CYCLE } else { 1 }) {
            self.occasions()
                .try_for_each(|occasion| self.check_occasion(occasion, pass, &tables))?;
        }
        Ok(())
    }

    /// Checks that the passes of something that spans `slots` of the PCell's do not overlap.
    pub(super) fn check_period(&self, root: Table<'_>, what: &str, slots: u64) -> Result<()> {
        let Repeat { times, period } = self.repeat;
        let all = self.cells.iter().chain([&self.uplink]);
        let longest = all.map(|cell| cell.numerology.mu()).fold(u8::MAX, u8::min);
        let unit = 1 << (self.cells[0].numerology.mu() - longest);
        let cause = match times {
            1 => return Ok(()),
            _ if slots > period => {
                format!("{what} spans {slots} slots, more than the period of {period}")
            }
            _ if !period.is_multiple_of(unit) => {
                format!("a period of {period} slots splits a slot of an SCell or of the uplink")
            }
            _ => return Ok(()),
        };
        let enough = slots.max(period).next_multiple_of(unit);
        let remedy = format!("set repeat = {{ times = {times}, period = {enough} }}");
        Err(root.rule(RuleError::new(cause).key("repeat").remedy(remedy)))
    }

    fn check_occasion(&self, occasion: &Occasion, pass: u64, tables: &[Table<'_>]) -> Result<()> {
        let slot = self.slot_in_pass(occasion.cell, occasion.slot, pass);
        let sent = occasion.pdschs.iter().map(|transmission| transmission.dci);
        if let Some(dci) =
            sent.clone().nth(MAX_PER_SLOT).or(occasion.pdcchs.get(MAX_PER_SLOT).copied())
        {
            let cause =
                format!("slot {slot} has more than {MAX_PER_SLOT} DCIs or PDSCHs in one cell");
            return Err(tables[dci].error(cause).help("move some to another slot"));
        }
        let mut earlier: Vec<(usize, Pdsch)> = Vec::new();
        for (&transmission, dci) in occasion.pdschs.iter().zip(sent) {
            let pdsch = self.pdsch(transmission, slot).map_err(|rule| tables[dci].rule(rule))?;
            let given = self.dcis[dci].pdsch.iter().flat_map(|scheduled| &scheduled.codewords);
            for (job, codeword) in pdsch.codewords().iter().zip(given) {
                codeword.check(job.codeword_bits(), || format!("the PDSCH in slot {slot}"))?;
            }
            for (other, shared) in earlier.iter().map(|(other, it)| (*other, pdsch.collision(it))) {
                let Some((symbol, crb)) = shared else { continue };
                let [a, b] = [other, dci].map(|dci| self.dcis[dci].header);
                return Err(Error::input(format!(
                    "the PDSCHs of {} {} and {} {} collide in slot {slot}, symbol {symbol}, CRB {}",
                    a.kind, a.rnti, b.kind, b.rnti, crb.0
                ))
                .at(tables[other].place())
                .at(tables[dci].place())
                .note("each DCI counts VRBs in its own BWP or CFR, and interleaving spreads them")
                .help("give one of them other blocks, other symbols or another slot"));
            }
            earlier.push((dci, pdsch));
        }
        Ok(())
    }
}
