//! The downlink keys of `[[dci]]`.

use goldcast::backend::job::Modulation;
use goldcast::nr::pdcch::{BITS_PER_CCE, Pdcch};
use goldcast::nr::pdsch::{Allocation, Assignment};
use goldcast::nr::{self, Cell, DciFormat, MappingType, SearchSpace, Slot};

use super::codeword::{Codeword, Codewords};
use super::rntis::Rntis;
use super::{LAST_SLOT, blocks, symbols};
use crate::document::{Table, Value};
use crate::error::Result;

/// Each modulation's name in scenarios and reports.
pub const MODULATIONS: &[(&str, Modulation)] = &[
    ("QPSK", Modulation::Qpsk),
    ("16QAM", Modulation::Qam16),
    ("64QAM", Modulation::Qam64),
    ("256QAM", Modulation::Qam256),
    ("1024QAM", Modulation::Qam1024),
];
/// Each kind of search space's name in scenarios and reports.
pub const SEARCH_SPACES: &[(&str, SearchSpace)] =
    &[("ue", SearchSpace::Ue), ("common", SearchSpace::Common), ("type0", SearchSpace::Type0)];
const MAPPINGS: &[(&str, MappingType)] = &[("typeA", MappingType::A), ("typeB", MappingType::B)];
const AGGREGATION_LEVELS: &[(&str, usize)] = &[("1", 1), ("2", 2), ("4", 4), ("8", 8), ("16", 16)];

/// One entry of `[[dci]]`.
#[derive(Clone, Debug)]
pub struct Dci {
    /// The slot of its PDCCH, in its cell's numerology.
    pub slot: Slot,
    pub cell: usize,
    /// Its format, RNTI and search space.
    pub header: nr::Dci,
    pub pdcch: Pdcch,
    pub pdcch_bits: usize,
    pub pdcch_codeword: Codeword,
    /// A DCI without an allocation, such as an SPS release, has none.
    pub pdsch: Option<ScheduledPdsch>,
}

/// The PDSCH that a DCI schedules.
#[derive(Clone, Debug)]
pub struct ScheduledPdsch {
    pub slot: Slot,
    pub assignment: Assignment,
    pub codewords: [Codeword; 2],
}

/// What reading a DCI depends on.
pub struct Reader<'r> {
    pub rntis: &'r Rntis<'r>,
    pub cells: &'r [Cell],
    pub codewords: Codewords<'r>,
}

impl Reader<'_> {
    pub fn read(&mut self, table: Table<'_>) -> Result<Dci> {
        let slot = Slot(table.require("slot")?.int(0..=LAST_SLOT)?);
        let cell = table.int("cell", 0..=self.cells.len() - 1)?.unwrap_or(0);
        let header = self.header(table)?;
        let pdcch_bits =
            BITS_PER_CCE * table.choice("aggregation-level", AGGREGATION_LEVELS)?.unwrap_or(4);
        let pdcch_codeword = table.get("pdcch-codeword").map(|value| self.codewords.read(value));
        let pdcch_codeword = pdcch_codeword.transpose()?.unwrap_or_default();
        let pdsch = self.pdsch(table, slot)?;

        pdcch_codeword.check(pdcch_bits, || "the PDCCH".into())?;
        let rule = |rule| table.rule(rule);
        let pdcch = self.cells[cell].pdcch(&header, self.rntis.c_rnti).map_err(rule)?;
        if let Some(pdsch) = &pdsch {
            self.cells[cell].pdsch(&header, &pdsch.assignment, pdsch.slot).map_err(rule)?;
        }
        Ok(Dci { slot, cell, header, pdcch, pdcch_bits, pdcch_codeword, pdsch })
    }

    fn header(&self, table: Table<'_>) -> Result<nr::Dci> {
        let formats: Vec<_> =
            DciFormat::ALL.iter().map(|&format| (format.name(), format)).collect();
        let format = table.require("format")?.choice(&formats)?;
        let (rnti, kind) = self.rntis.resolve(table.require("rnti")?)?;
        let mut dci = nr::Dci::new(format, kind, rnti);
        dci.search_space = table.choice("search-space", SEARCH_SPACES)?.unwrap_or(dci.search_space);
        let coresets = table.ints("coreset", 0..=15, 2)?.unwrap_or_default();
        (dci.coreset, dci.linked_coreset) = (coresets.first().copied(), coresets.get(1).copied());
        Ok(dci)
    }

    fn pdsch(&mut self, table: Table<'_>, slot: Slot) -> Result<Option<ScheduledPdsch>> {
        let Some(allocation) = allocation(table)? else {
            return match PDSCH_KEYS.iter().find_map(|key| table.get(key)) {
                None => Ok(None),
                Some(value) => Err(value
                    .error(format!("the DCI has {}, but allocates no blocks", value.key()))
                    .help("add rbs = { start = 0, size = 10 }, or riv, or rbg-bitmap")),
            };
        };
        let mut assignment = assignment(table, allocation)?;
        let count = assignment.codewords();
        if let Some(value) = table.get("modulation") {
            assignment.modulation = per_codeword(value, count, |value| value.choice(MODULATIONS))?;
        }
        let read = |value| per_codeword(value, count, |value| self.codewords.read(value));
        let codewords = table.get("codeword").map(read).transpose()?.unwrap_or_default();
        let slot = Slot(slot.0 + table.int("k0", 0..=128)?.unwrap_or(0));
        Ok(Some(ScheduledPdsch { slot, assignment, codewords }))
    }
}

/// The keys whose presence shows that a DCI was meant to schedule a PDSCH.
const PDSCH_KEYS: &[&str] = &[
    "cdm-groups-without-data",
    "codeword",
    "front-load-symbols",
    "interleaved",
    "k0",
    "layers",
    "mapping-type",
    "modulation",
    "n-scid",
    "ports",
    "rate-match-groups",
    "symbols",
];

fn allocation(table: Table<'_>) -> Result<Option<Allocation>> {
    Ok(Some(match (table.get("rbs"), table.get("riv"), table.get("rbg-bitmap")) {
        (None, None, None) => return Ok(None),
        (Some(rbs), None, None) => Allocation::Vrbs(blocks(rbs)?),
        (None, Some(riv), None) => Allocation::Riv(riv.int(0..=37949)?),
        (None, None, Some(value)) => {
            let bits = value.bits(&Vec::from_iter(1..=19))?;
            let bitmap = bits.iter().fold(0, |bitmap, &bit| bitmap << 1 | u32::from(bit));
            Allocation::Rbgs { bitmap, bits: bits.len() as u8 }
        }
        _ => {
            return Err(table
                .error("the DCI allocates its blocks in more than one way")
                .help("keep one of rbs, riv and rbg-bitmap"));
        }
    }))
}

fn assignment(table: Table<'_>, allocation: Allocation) -> Result<Assignment> {
    let mut assignment = Assignment::new(allocation);
    assignment.interleaved = table.flag("interleaved")?.unwrap_or(false);
    assignment.symbols = table.get("symbols").map_or(Ok(assignment.symbols), symbols)?;
    assignment.mapping = table.choice("mapping-type", MAPPINGS)?.unwrap_or_default();
    let ports = table.ints("ports", 1000..=1011_u16, 8)?.unwrap_or_default();
    assignment.set_ports(&ports).map_err(|rule| table.rule(rule))?;
    assignment.layers = table.int("layers", 1..=8)?.unwrap_or(ports.len().max(1) as u8);
    assignment.cdm_groups = table.int("cdm-groups-without-data", 1..=3)?;
    assignment.double_symbol = table.int("front-load-symbols", 1..=2)?.map(|symbols| symbols == 2);
    assignment.n_scid = table.int("n-scid", 0..=1)? == Some(1);
    let groups = table.ints("rate-match-groups", 1..=2, 2)?.unwrap_or_default();
    assignment.rate_match_groups = [1, 2].map(|group| groups.contains(&group));
    Ok(assignment)
}

/// One value for all codewords, or a list with one for each.
fn per_codeword<T: Clone>(
    value: Value<'_>,
    codewords: usize,
    mut read: impl FnMut(Value<'_>) -> Result<T>,
) -> Result<[T; 2]> {
    match value.list(2)?[..] {
        [both] => read(both).map(|both| [both.clone(), both]),
        [first, second] if codewords == 2 => Ok([read(first)?, read(second)?]),
        _ => Err(value.must_be("one value, or a list of two for a PDSCH of 5 to 8 layers")),
    }
}
