//! `pucch-Config`, and the tables of the same shape.

use goldcast::nr::pucch::{Coding, Config, Format, PowerControl, Resource, ResourceSet, Timings};
use goldcast::nr::{Prb, Symbols};

use super::{count, is_set};
use crate::document::Table;
use crate::error::Result;

/// What nrofPRBs switches on outside formats 2 and 3.
pub const WIDE_FORMATS: &str = "PUCCH formats 0, 1 and 4 on several PRBs";
const CODE_RATES: &[(&str, u8)] = &[
    ("zeroDot08", 8),
    ("zeroDot15", 15),
    ("zeroDot25", 25),
    ("zeroDot35", 35),
    ("zeroDot45", 45),
    ("zeroDot60", 60),
    ("zeroDot80", 80),
];
const DELTA_F: [&str; 5] =
    ["deltaF-PUCCH-f0", "deltaF-PUCCH-f1", "deltaF-PUCCH-f2", "deltaF-PUCCH-f3", "deltaF-PUCCH-f4"];

pub fn read(table: Table<'_>) -> Result<Config> {
    let mut config = Config::default();
    config.timings = timings(table, "dl-DataToUL-ACK")?;
    config.timings_1_2 = timings(table, "dl-DataToUL-ACK-DCI-1-2")?;
    config.timings_4_1 = timings(table, "dl-DataToUL-ACK-MulticastDCI-Format4-1")?;
    // Format 1 has only settings for repetition, which are refused by name.
    table.table("format1")?.map(|format| format.flag("interslotFrequencyHopping")).transpose()?;
    for (coding, key) in config.codings.iter_mut().zip(["format2", "format3", "format4"]) {
        *coding = table.table(key)?.map(read_coding).transpose()?.unwrap_or_default();
    }
    config.resources =
        table.tables("resources", 128)?.into_iter().map(resource).collect::<Result<_>>()?;
    config.sets = sets(table, "resourceSets", "resourceList", &config)?;
    config.sps = sets(table, "sps-PUCCH-AN-List", "sps-PUCCH-AN-ResourceID", &config)?;
    config.sps_multicast =
        sets(table, "sps-PUCCH-AN-ListMulticast", "sps-PUCCH-AN-ResourceID", &config)?;
    config.power = table.table("pucch-PowerControl")?.map(power).transpose()?.unwrap_or_default();
    Ok(config)
}

fn timings(table: Table<'_>, key: &'static str) -> Result<Timings> {
    let entries = table.get(key).map_or(Ok(Vec::new()), |list| list.list(16))?;
    if let Some(value) = entries.into_iter().find(|value| value.int(-1..=-1).is_ok()) {
        let cause = "goldcast does not model the inapplicable value -1, which puts off feedback";
        return Err(value.error(cause).help("remove it: it gives a Type-1 codebook no occasion"));
    }
    let values = table.ints(key, 0..=Timings::MAX, 16)?.unwrap_or_default();
    Ok(Timings::new(&values).unwrap_or_default())
}

fn read_coding(table: Table<'_>) -> Result<Coding> {
    let mut coding = Coding::default();
    coding.max_rate = table.choice("maxCodeRate", CODE_RATES)?;
    coding.pi2_bpsk = is_set(table, "pi2BPSK")?;
    coding.additional_dmrs = is_set(table, "additionalDMRS")?;
    coding.simultaneous_csi = is_set(table, "simultaneousHARQ-ACK-CSI")?;
    table.flag("interslotFrequencyHopping")?;
    Ok(coding)
}

fn resource(table: Table<'_>) -> Result<Resource> {
    let id = table.require("id")?.int(0..=127)?;
    let shift = || table.require("initialCyclicShift")?.int(0..=11);
    let prbs = || table.require("nrofPRBs")?.int(1..=16);
    let format = match table.require("format")?.int(0..=4)? {
        0 => Format::F0 { shift: shift()? },
        1 => Format::F1 { shift: shift()?, cover: table.int("timeDomainOCC", 0..=6)?.unwrap_or(0) },
        2 => Format::F2 { prbs: prbs()? },
        3 => Format::F3 { prbs: prbs()? },
        _ => {
            table.require("occ-Length")?;
            count(table, "occ-Index", &[0, 1, 2, 3])?;
            Format::F4 { spreading: count(table, "occ-Length", &[2, 4])?.unwrap_or(2) }
        }
    };
    table.refuse("nrofPRBs", WIDE_FORMATS)?;
    let start = table.require("startingSymbolIndex")?.int(0..=13)?;
    let symbols = Symbols::new(start, table.require("nrofSymbols")?.int(1..=14)?);
    let prb = Prb(table.require("startingPRB")?.int(0..=274)?);
    let mut resource = Resource::new(id, format, symbols, prb);
    // RRC may give a second hop that only hopping between slots would use.
    table.int("secondHopPRB", 0..=274)?;
    if is_set(table, "intraSlotFrequencyHopping")? {
        resource.second_hop = Some(Prb(table.require("secondHopPRB")?.int(0..=274)?));
    }
    resource.check().map_err(|rule| table.rule(rule))?;
    Ok(resource)
}

/// A list of sets, each of which names resources of `config` under the key `ids`.
fn sets(
    holder: Table<'_>,
    key: &'static str,
    ids: &'static str,
    config: &Config,
) -> Result<Vec<ResourceSet>> {
    let set = |table: Table<'_>| {
        let resources = table.require(ids)?.ints(0..=127, 32)?;
        for &id in &resources {
            config.resource(id).map_err(|rule| table.rule(rule.key(ids)))?;
        }
        Ok(ResourceSet { resources, max_payload: table.int("maxPayloadSize", 2..=1706)? })
    };
    holder.tables(key, 4)?.into_iter().map(set).collect()
}

fn power(table: Table<'_>) -> Result<PowerControl> {
    let mut control = PowerControl::default();
    control.p0 = table.int("p0-PUCCH-Value", -16..=15)?.unwrap_or(0);
    for (delta, key) in control.delta_f.iter_mut().zip(DELTA_F) {
        *delta = table.int(key, -16..=15)?.unwrap_or(0);
    }
    Ok(control)
}
