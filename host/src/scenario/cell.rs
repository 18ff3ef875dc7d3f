//! The keys of `[[cell]]` that lay out its downlink and its uplink.

use goldcast::nr::{Blocks, BroadcastCfr, Cell, Coreset, MulticastCfr, Numerology, RuleError};

use super::{blocks, optional_blocks, pdsch_config};
use crate::document::Table;
use crate::error::Result;

pub const SPACINGS: &[(&str, Numerology)] = &[
    ("kHz15", Numerology::Khz15),
    ("kHz30", Numerology::Khz30),
    ("kHz60", Numerology::Khz60),
    ("kHz120", Numerology::Khz120),
    ("kHz480", Numerology::Khz480),
    ("kHz960", Numerology::Khz960),
];

pub fn read(table: Table<'_>) -> Result<Cell> {
    let phys_cell_id = table.require("physCellId")?.int(0..=1007)?;
    let numerology = table.require("subcarrierSpacing")?.choice(SPACINGS)?;
    let bandwidth = table.require("carrierBandwidth")?.int(1..=275)?;
    let offset = table.int("offsetToCarrier", 0..=2199)?.unwrap_or(0);
    let mut cell = Cell::new(phys_cell_id, numerology, Blocks::new(offset, bandwidth));
    cell.bwp = optional_blocks(table, "bwp")?.unwrap_or(cell.carrier);
    cell.initial_bwp = optional_blocks(table, "initial-bwp")?;
    cell.coreset0 = optional_blocks(table, "coreset0")?;
    cell.coresets = coresets(table)?;
    let positions = [("pos2", false), ("pos3", true)];
    cell.dmrs_type_a_pos3 = table.choice("dmrs-TypeA-Position", &positions)?.unwrap_or(false);

    if let Some(config) = table.table("pdsch-Config")? {
        cell.pdsch = pdsch_config::unicast(config)?;
    }
    // With one active BWP, a pattern of the cell is one of the BWP.
    cell.pdsch.rate_match_patterns.extend(pdsch_config::rate_match_patterns(table)?);
    cell.multicast = table.table("cfr-ConfigMulticast")?.map(multicast).transpose()?;
    cell.broadcast = broadcast(table.table("cfr-ConfigMCCH-MTCH")?)?;
    cell.inactive_multicast = broadcast(table.table("cfr-ConfigMCCH-MTCH-Inactive")?)?;
    cell.check().map_err(|rule| table.rule(rule))?;
    Ok(cell)
}

/// The PCell's uplink: its numerology, its BWP, and the blocks that its recording spans.
pub fn uplink(table: Table<'_>, pcell: &Cell) -> Result<Cell> {
    let spacing = table.choice("uplink-subcarrierSpacing", SPACINGS)?.unwrap_or(pcell.numerology);
    let (bwp, carrier) = if spacing == pcell.numerology {
        (optional_blocks(table, "uplink-bwp")?.unwrap_or(pcell.bwp), pcell.carrier)
    } else {
        // The carrier's blocks are of another width, so they say nothing about this BWP.
        let bwp = blocks(table.require("uplink-bwp")?)?;
        (bwp, bwp)
    };
    if !carrier.contains(bwp) {
        let cause = format!("uplink-bwp ({bwp}) does not lie inside the carrier ({carrier})");
        return Err(table.rule(RuleError::new(cause).key("uplink-bwp")));
    }
    let mut uplink = Cell::new(pcell.phys_cell_id, spacing, carrier);
    uplink.bwp = bwp;
    Ok(uplink)
}

fn coresets(holder: Table<'_>) -> Result<Vec<Coreset>> {
    let coreset = |table: Table<'_>| {
        let id = table.require("id")?.int(1..=15)?;
        let mut coreset = Coreset::new(id, blocks(table.require("rbs")?)?);
        coreset.scrambling_id = table.int("pdcch-DMRS-ScramblingID", 0..=u16::MAX)?;
        coreset.second_pool = table.int("coresetPoolIndex", 0..=1)? == Some(1);
        Ok(coreset)
    };
    holder.tables("coresets", 15)?.into_iter().map(coreset).collect()
}

fn multicast(table: Table<'_>) -> Result<MulticastCfr> {
    let mut cfr = MulticastCfr::default();
    cfr.rbs = optional_blocks(table, "rbs")?;
    cfr.coresets = coresets(table)?;
    if let Some(config) = table.table("pdsch-ConfigMulticast")? {
        cfr.pdsch = pdsch_config::multicast(config)?;
    }
    Ok(cfr)
}

fn broadcast(table: Option<Table<'_>>) -> Result<BroadcastCfr> {
    let mut cfr = BroadcastCfr::default();
    let Some(table) = table else { return Ok(cfr) };
    cfr.rbs = optional_blocks(table, "rbs")?;
    cfr.coresets = coresets(table)?;
    let (mcch, mtch) = (table.table("pdsch-ConfigMCCH")?, table.table("pdsch-ConfigMTCH")?);
    cfr.mcch = mcch.map(pdsch_config::broadcast).transpose()?.unwrap_or_default();
    cfr.mtch = mtch.map(pdsch_config::broadcast).transpose()?;
    Ok(cfr)
}
