//! A `[[cell]]`.

use super::fields::{field, ones};
use super::serving::Serving;
use super::{Warnings, coreset, pdsch, rate_match};
use crate::import::output::{Table, Value};
use crate::import::tree::{ABSENT, Node, Result};

const FROM_MIB: &str = "from the MIB";
const FROM_SIB1: &str = "from SIB1";

pub fn map(
    cell: &Serving,
    physical: &Node,
    is_pcell: bool,
    warnings: &mut Warnings,
) -> Result<Table> {
    let mut table = Table::default();
    if cell.dedicated.is_present() && !cell.dedicated.has("tag-Id") {
        warnings.add("the mandatory tag-Id is missing, so the dump may be cut short");
    }
    frequencies(&mut table, cell, warnings)?;
    if is_pcell {
        uplink(&mut table, cell)?;
    }
    let formats = pdsch::Formats::of(cell)?;
    if has_semi_static_codebook(physical) {
        formats.set(&mut table, cell);
    }
    feedback(&mut table, cell)?;
    tdd(&mut table, cell)?;
    rate_match::of_cell(&mut table, cell, warnings)?;

    let dedicated = cell.downlink.dedicated;
    let sps = dedicated.get("sps-Config").present().into_iter();
    table.set(
        "sps-Config",
        sps_configs(sps.chain(&dedicated.get("sps-ConfigToAddModList").children))?,
    );
    let multi_pdsch = pdsch::multi_pdsch_rows(dedicated.get("pdsch-Config"));
    let most = multi_pdsch.map(|row| row.children.len() as i64).max();
    table.set_if_known("max-pdschs-per-dci", most.filter(|&most| most > 1));
    table.section("pdsch-Config", pdsch::unicast(cell, physical, &formats, warnings)?);
    if let Some(cfr) = dedicated.get("cfr-ConfigMulticast").present() {
        table.section_even_if_empty("cfr-ConfigMulticast", multicast(cell, cfr, warnings)?);
    }
    warnings.search_cell(cell);
    Ok(table)
}

/// Only such a codebook depends on the monitored formats; with others, any DCI may be tried.
fn has_semi_static_codebook(physical: &Node) -> bool {
    let lists =
        ["pdsch-HARQ-ACK-CodebookList", "multicastConfig.pdsch-HARQ-ACK-CodebookListMulticast"];
    let listed = lists.into_iter().flat_map(|list| &physical.get(list).children);
    let mut types = listed.chain([physical.get("pdsch-HARQ-ACK-Codebook")]);
    types.any(|it| !it.value().is_ok_and(|name| name.eq_ignore_ascii_case("dynamic")))
}

/// The cell's identity, carrier, BWPs and CORESETs.
fn frequencies(table: &mut Table, cell: &Serving, warnings: &mut Warnings) -> Result<()> {
    let (bwp, initial) = (cell.downlink, cell.downlink.to_initial());
    for (key, node, source) in [
        ("physCellId", cell.common, "from the SS/PBCH block"),
        ("subcarrierSpacing", bwp.parameters(), "such as \"kHz30\"; from SIB1"),
        ("carrierBandwidth", bwp.carrier(), FROM_SIB1),
        ("offsetToCarrier", bwp.carrier(), FROM_SIB1),
    ] {
        table.set_or_blank(key, field(node, key)?, source);
    }
    bwp.set_crbs(table, "bwp", bwp.location())?;
    let common = initial.common.get("pdcch-ConfigCommon");
    // Only ServingCellConfigCommon, which has physCellId, says whether there is a CORESET 0.
    let may_have_zero = common.has("controlResourceSetZero") || !cell.common.has("physCellId");
    // It would stand in for a CORESET 0 that is only unknown.
    if initial.khz() == bwp.khz() && (!may_have_zero || coreset::zero(cell).is_some()) {
        table.set_if_known("initial-bwp", initial.crbs()?);
    }
    match coreset::zero(cell) {
        Some(rbs) => table.set("coreset0", rbs),
        None if may_have_zero => table.blank(
            "coreset0",
            Value::span("?", "?"),
            "in CRBs; from the MIB, if a DCI needs it",
        ),
        None => {}
    }
    table.set_or_blank("dmrs-TypeA-Position", field(cell.common, "dmrs-TypeA-Position")?, FROM_MIB);
    let common = bwp.common.get("pdcch-ConfigCommon.commonControlResourceSet");
    coreset::list(
        table,
        bwp.dedicated.get("pdcch-Config"),
        common,
        bwp.crbs()?,
        bwp.crbs()?,
        warnings,
    )
}

/// The uplink BWP, which the scenario takes for the downlink's unless it is given.
fn uplink(table: &mut Table, cell: &Serving) -> Result<()> {
    let (downlink, uplink) = (cell.downlink, cell.uplink);
    let own = uplink.khz().filter(|&up| downlink.khz().is_some_and(|down| down != up));
    table
        .set_if_known("uplink-subcarrierSpacing", own.map(|khz| Value::text(&format!("kHz{khz}"))));
    if own.is_some() || uplink.crbs()?.is_none() || uplink.crbs()? != downlink.crbs()? {
        uplink.set_crbs(table, "uplink-bwp", uplink.location())?;
    }
    Ok(())
}

fn feedback(table: &mut Table, cell: &Serving) -> Result<()> {
    let switches = [
        "moreThanOneNackOnlyMode",
        "fdmed-ReceptionMulticast",
        "multiPDSCH-perSlotType1-CB",
        "nrofHARQ-BundlingGroups",
    ];
    table.copy(cell.dedicated, &switches)?;
    table.copy(cell.downlink.dedicated, &["harq-feedbackEnablingforSPSactive"])?;
    let serving = cell.dedicated.get("pdsch-ServingCellConfig");
    table.copy(serving, &["nrofHARQ-ProcessesForPDSCH"])?;
    if let Some(disabled) = serving.get("downlinkHARQ-FeedbackDisabled").present() {
        table.set("downlinkHARQ-FeedbackDisabled", ones(&disabled.bits(32)?));
    }
    table.inline(serving, "codeBlockGroupTransmission", &["maxCodeBlockGroupsPerTransportBlock"])
}

fn tdd(table: &mut Table, cell: &Serving) -> Result<()> {
    const KEY: &str = "tdd-UL-DL-ConfigurationCommon";
    const PATTERN: &[&str] = &[
        "dl-UL-TransmissionPeriodicity",
        "nrofDownlinkSlots",
        "nrofDownlinkSymbols",
        "nrofUplinkSlots",
        "nrofUplinkSymbols",
    ];
    if !cell.common.is_present() {
        table.blank(KEY, "{ pattern1 = ? }", "from SIB1, if the cell is TDD");
    }
    let config = cell.common.get(KEY);
    let mut tdd = Table::of(config, &["referenceSubcarrierSpacing"])?;
    tdd.inline(config, "pattern1", PATTERN)?;
    tdd.inline(config, "pattern2", PATTERN)?;
    table.section(KEY, tdd);
    Ok(())
}

fn sps_configs<'n>(configs: impl Iterator<Item = &'n Node<'n>>) -> Result<Vec<Table>> {
    const FIELDS: &[&str] = &[
        "sps-ConfigIndex",
        "periodicity",
        "periodicityExt",
        "nrofHARQ-Processes",
        "harq-ProcID-Offset",
        "n1PUCCH-AN",
        "harq-CodebookID",
        "pdsch-AggregationFactor",
    ];
    configs.map(|config| Table::of(config, FIELDS)).collect()
}

/// A CFR-ConfigMulticast. Its location counts from the carrier, as that of a BWP does.
fn multicast(cell: &Serving, cfr: &Node, warnings: &mut Warnings) -> Result<Table> {
    let mut table = Table::default();
    let bwp = cell.downlink;
    let location = cfr.get("locationAndBandwidthMulticast");
    let rbs = bwp.crbs_of(location.or(bwp.location()))?;
    if location.is_present() || rbs.is_some() {
        bwp.set_crbs(&mut table, "rbs", location.or(bwp.location()))?;
    }
    coreset::list(
        &mut table,
        cfr.get("pdcch-ConfigMulticast"),
        &ABSENT,
        rbs,
        bwp.crbs()?,
        warnings,
    )?;
    let sps = &cfr.get("sps-ConfigMulticastToAddModList").children;
    table.set("sps-ConfigMulticast", sps_configs(sps.iter())?);
    let config = cfr.get("pdsch-ConfigMulticast");
    table.section("pdsch-ConfigMulticast", pdsch::multicast(cell, config, rbs, warnings)?);
    Ok(table)
}
