//! The feedback keys of `[[cell]]`.

use goldcast::nr::harq::{Cell, PdschConfig, Sps, Tdd, TddPattern};
use goldcast::nr::{self, DciFormat, Numerology, Symbols};

use super::{count, is_set, mask};
use crate::document::{Table, Value};
use crate::error::Result;
use crate::scenario::cell::SPACINGS;
use crate::scenario::symbols;

/// dl-UL-TransmissionPeriodicity, in eighths of a millisecond.
const TDD_PERIODS: &[(&str, u16)] = &[
    ("ms0p5", 4),
    ("ms0p625", 5),
    ("ms1", 8),
    ("ms1p25", 10),
    ("ms2", 16),
    ("ms2p5", 20),
    ("ms3", 24),
    ("ms4", 32),
    ("ms5", 40),
    ("ms10", 80),
];
const SPS_PERIODS: &[(&str, u32)] = &[
    ("ms10", 10),
    ("ms20", 20),
    ("ms32", 32),
    ("ms40", 40),
    ("ms64", 64),
    ("ms80", 80),
    ("ms128", 128),
    ("ms160", 160),
    ("ms320", 320),
    ("ms640", 640),
];

pub fn read(table: Table<'_>, downlink: &nr::Cell) -> Result<Cell> {
    let mut cell = Cell::new(downlink.numerology);
    if let Some(formats) = table.get("dci-Formats") {
        let names: Vec<_> = DciFormat::ALL.iter().map(|&format| (format.name(), format)).collect();
        let formats = formats.list(names.len())?.into_iter().map(|format| format.choice(&names));
        cell.formats = formats.collect::<Result<_>>()?;
    }
    cell.processes = count(table, "nrofHARQ-ProcessesForPDSCH", &[2, 4, 6, 8, 10, 12, 16, 32])?;
    cell.disabled = table.get("downlinkHARQ-FeedbackDisabled").map_or(Ok(0), mask)?;
    cell.first_sps_enabled = is_set(table, "harq-feedbackEnablingforSPSactive")?;
    cell.several_per_slot = is_set(table, "multiPDSCH-perSlotType1-CB")?;
    cell.multi_pdsch = table.int("max-pdschs-per-dci", 2..=8)?;
    cell.bundling_groups = count(table, "nrofHARQ-BundlingGroups", &[1, 2, 4])?;
    if let Some(groups) = table.table("codeBlockGroupTransmission")? {
        let key = "maxCodeBlockGroupsPerTransportBlock";
        groups.require(key)?;
        groups.flag("codeBlockGroupFlushIndicator")?;
        cell.code_block_groups = count(groups, key, &[2, 4, 6, 8])?;
    }
    cell.tdd =
        table.table("tdd-UL-DL-ConfigurationCommon")?.map(|t| tdd(t, downlink)).transpose()?;

    let unicast = table.table("pdsch-Config")?;
    cell.unicast = pdsch(unicast, &downlink.pdsch, downlink)?;
    if let Some(unicast) = unicast {
        cell.repetitions = repetitions(unicast)?.unwrap_or(1);
        cell.dai_bits_1_2 =
            count(unicast, "downlinkAssignmentIndexDCI-1-2", &[1, 2, 4])?.unwrap_or(2);
    }
    for config in table.tables("sps-Config", 8)? {
        cell.sps.push(sps(config, downlink.numerology, false)?);
    }
    if let Some((cfr, read)) = table.table("cfr-ConfigMulticast")?.zip(downlink.multicast.as_ref())
    {
        cell.multicast = Some(pdsch(cfr.table("pdsch-ConfigMulticast")?, &read.pdsch, downlink)?);
        for config in cfr.tables("sps-ConfigMulticast", 8)? {
            cell.sps.push(sps(config, downlink.numerology, true)?);
        }
    }
    Ok(cell)
}

/// The pdsch-AggregationFactor of a table.
pub fn repetitions(table: Table<'_>) -> Result<Option<u8>> {
    count(table, "pdsch-AggregationFactor", &[1, 2, 4, 8])
}

fn pdsch(
    table: Option<Table<'_>>,
    read: &nr::pdsch::PdschConfig,
    cell: &nr::Cell,
) -> Result<PdschConfig> {
    let rows = |list: Value<'_>| list.list(64)?.into_iter().map(symbols).collect();
    let rows: Option<Result<Vec<Symbols>>> =
        table.and_then(|table| table.get("pdsch-TimeDomainAllocationList")).map(rows);
    let mut pdsch = PdschConfig::default();
    pdsch.two_codewords = read.two_codewords;
    pdsch.rows = rows.unwrap_or_else(|| Ok(PdschConfig::default_rows(cell.dmrs_type_a_pos3)))?;
    Ok(pdsch)
}

fn tdd(table: Table<'_>, cell: &nr::Cell) -> Result<Tdd> {
    let reference =
        table.choice("referenceSubcarrierSpacing", SPACINGS)?.unwrap_or(cell.numerology);
    let patterns = [Some(table.require("pattern1")?), table.get("pattern2")].into_iter().flatten();
    let patterns = patterns.map(|value| pattern(value.table()?, reference));
    Tdd::new(reference, &patterns.collect::<Result<Vec<_>>>()?).map_err(|rule| table.rule(rule))
}

fn pattern(table: Table<'_>, reference: Numerology) -> Result<TddPattern> {
    let period = table.require("dl-UL-TransmissionPeriodicity")?;
    let eighths = period.choice(TDD_PERIODS)? << reference.mu();
    if !eighths.is_multiple_of(8) {
        return Err(period.must_be(format!("a whole number of slots at {} kHz", reference.khz())));
    }
    let symbols = |slots, symbols| -> Result<u16> {
        Ok(14 * table.int(slots, 0..=640)?.unwrap_or(0) + table.int(symbols, 0..=13)?.unwrap_or(0))
    };
    Ok(TddPattern {
        slots: eighths / 8,
        downlink: symbols("nrofDownlinkSlots", "nrofDownlinkSymbols")?,
        uplink: symbols("nrofUplinkSlots", "nrofUplinkSymbols")?,
    })
}

fn sps(table: Table<'_>, numerology: Numerology, multicast: bool) -> Result<Sps> {
    let milliseconds = table.choice("periodicity", SPS_PERIODS)?;
    let slots = table.int("periodicityExt", 1..=640 << numerology.mu())?;
    let period =
        slots.or(milliseconds.map(|period| period << numerology.mu())).ok_or_else(|| {
            let help = "add periodicity, such as \"ms10\", or periodicityExt in slots";
            table.error("the SPS configuration has no period").help(help)
        })?;
    let mut sps = Sps::new(table.int("sps-ConfigIndex", 0..=7)?.unwrap_or(0), period);
    sps.multicast = multicast;
    sps.processes = table.int("nrofHARQ-Processes", 1..=32)?.unwrap_or(1);
    sps.first_process = table.int("harq-ProcID-Offset", 0..=31)?.unwrap_or(0);
    sps.resource = table.int("n1PUCCH-AN", 0..=127)?;
    sps.priority = table.int("harq-CodebookID", 1..=2)?.map_or(0, |id: u8| id - 1);
    sps.repetitions = repetitions(table)?;
    Ok(sps)
}
