//! The PUCCH configurations of the PCell's active uplink BWP.

use super::fields::{by_id, each, number_in};
use super::serving::Serving;
use super::{EARLIER, Warnings};
use crate::import::output::Table;
use crate::import::tree::{Node, Result};

/// Each configuration, and the list by priority that replaces it.
pub const CONFIGS: [(&str, &str); 3] = [
    ("pucch-Config", "pucch-ConfigurationList"),
    ("pucch-ConfigMulticast1", "pucch-ConfigurationListMulticast1"),
    ("pucch-ConfigMulticast2", "pucch-ConfigurationListMulticast2"),
];

pub fn map(root: &mut Table, pcell: &Serving, warnings: &mut Warnings) -> Result<()> {
    let bwp = pcell.uplink;
    let fields = ["pucch-ResourceCommon", "pucch-GroupHopping", "hoppingId", "p0-nominal"];
    root.section("pucch-ConfigCommon", Table::of(bwp.common.get("pucch-ConfigCommon"), &fields)?);
    if bwp.common.get("pucch-ConfigCommon").has("nrofPRBs") {
        warnings.unmodelled("nrofPRBs of pucch-ConfigCommon", "formats 0 and 1 on several PRBs");
    }
    if !bwp.common.is_present() {
        let pattern = "{ pucch-GroupHopping = ?, hoppingId = ?, p0-nominal = ? }";
        root.blank("pucch-ConfigCommon", pattern, "from SIB1; for waveforms and power");
    }
    let (unicast, unicast_list) = CONFIGS[0];
    if !bwp.dedicated.has(unicast) && !bwp.dedicated.has(unicast_list) {
        root.blank(unicast, "?", EARLIER);
    }
    for (single, list) in CONFIGS {
        let listed = &bwp.dedicated.get(list).children;
        for config in listed {
            root.entry(list, one(config, warnings)?);
        }
        if listed.is_empty() {
            root.section(single, one(bwp.dedicated.get(single), warnings)?);
        }
    }
    Ok(())
}

/// A PUCCH-Config.
fn one(config: &Node, warnings: &mut Warnings) -> Result<Table> {
    let mut table = Table::default();
    for key in
        ["dl-DataToUL-ACK", "dl-DataToUL-ACK-DCI-1-2", "dl-DataToUL-ACK-MulticastDCI-Format4-1"]
    {
        let mut timings: Vec<_> =
            each(config.latest(key), |it| it.integer())?.into_iter().flatten().collect();
        if timings.contains(&-1) {
            warnings.unmodelled(&format!("the value -1 of {key}"), "feedback that is put off");
            timings.retain(|&timing| timing != -1);
        }
        table.set(key, timings);
    }
    for key in ["format2", "format3", "format4"] {
        table.inline(
            config,
            key,
            &["maxCodeRate", "pi2BPSK", "additionalDMRS", "simultaneousHARQ-ACK-CSI"],
        )?;
    }
    let power = power(config)?;
    table.set_if_known("pucch-PowerControl", (!power.is_empty()).then_some(power));

    let resources = by_id(config.get("resourceToAddModList"), "pucch-ResourceId")?;
    table.set("resources", resources.into_iter().map(resource).collect::<Result<Vec<_>>>()?);
    let mut sets = Vec::new();
    for (id, set) in by_id(config.get("resourceSetToAddModList"), "pucch-ResourceSetId")? {
        if id != sets.len() as i64 {
            warnings.add(format!(
                "pucch-ResourceSetId {id} became {}: an earlier set is missing",
                sets.len()
            ));
        }
        let mut entry = Table::default();
        entry.copy_lists(set, &["resourceList"])?;
        entry.copy(set, &["maxPayloadSize"])?;
        sets.push(entry);
    }
    table.set("resourceSets", sets);
    for key in ["sps-PUCCH-AN-List", "sps-PUCCH-AN-ListMulticast"] {
        let fields = ["sps-PUCCH-AN-ResourceID", "maxPayloadSize"];
        table.set(key, each(config.get(key), |entry| Table::of(entry, &fields))?);
    }
    Ok(table)
}

fn resource((id, resource): (i64, &Node)) -> Result<Table> {
    const FIELDS: &[&str] = &[
        "startingSymbolIndex",
        "nrofSymbols",
        "initialCyclicShift",
        "timeDomainOCC",
        "nrofPRBs",
        "occ-Length",
        "occ-Index",
    ];
    let format = resource.get("format").choice().or(resource);
    let number =
        number_in(&format.word).ok_or_else(|| format.wrong(&format.word, "format0 to format4"))?;
    let mut table = Table::default();
    table.set("id", id);
    table.set("format", number);
    table.copy(resource, &["startingPRB"])?;
    table.copy(format, FIELDS)?;
    table.copy(resource, &["intraSlotFrequencyHopping", "secondHopPRB"])?;
    Ok(table)
}

fn power(config: &Node) -> Result<Table> {
    let control = config.get("pucch-PowerControl");
    // Without a spatial relation, the lowest p0-PUCCH-Id applies (TS 38.213 clause 7.2.1).
    let p0_set = by_id(control.get("p0-Set"), "p0-PUCCH-Id")?;
    let mut table = Table::default();
    if let Some((_, lowest)) = p0_set.first() {
        table.copy(lowest, &["p0-PUCCH-Value"])?;
    }
    let deltas = [
        "deltaF-PUCCH-f0",
        "deltaF-PUCCH-f1",
        "deltaF-PUCCH-f2",
        "deltaF-PUCCH-f3",
        "deltaF-PUCCH-f4",
    ];
    table.copy(control, &deltas)?;
    Ok(table)
}
