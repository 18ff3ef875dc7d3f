//! Rate-match patterns, with their bitmaps of blocks as runs of CRBs (TS 38.214 clause 5.1.4.1).

use super::Warnings;
use super::fields::number_in;
use super::serving::{Serving, Span, khz};
use crate::import::output::{Table, Value};
use crate::import::tree::{Node, Result};

const LIST: &str = "rateMatchPatternToAddModList";
const GROUPS: [&str; 2] = ["rateMatchPatternGroup1", "rateMatchPatternGroup2"];

/// The patterns of the cell, whose bitmaps count CRBs.
pub fn of_cell(table: &mut Table, cell: &Serving, warnings: &mut Warnings) -> Result<()> {
    let config = cell.downlink.dedicated.get("pdsch-Config");
    let mut grouped = members(config.get(GROUPS[0]), "cellLevel")?;
    grouped.extend(members(config.get(GROUPS[1]), "cellLevel")?);
    let mut patterns = Vec::new();
    for pattern in [cell.common, cell.dedicated].iter().flat_map(|part| &part.get(LIST).children) {
        let id = pattern.required("rateMatchPatternId")?;
        let spacings = khz(pattern.get("subcarrierSpacing")).zip(cell.downlink.khz());
        if spacings.is_some_and(|(own, bwp)| own != bwp) {
            // It applies only to PDSCHs of its own numerology.
            continue;
        }
        if grouped.contains(&id) {
            warnings.unmodelled("cellLevel", "a pattern of the cell in a rate-match group");
        } else {
            patterns.extend(bitmaps(pattern, 0, warnings)?);
        }
    }
    table.set(LIST, patterns);
    Ok(())
}

/// The patterns and groups of a PDSCH-Config, whose bitmaps count the blocks of `within`.
pub fn of_config(
    table: &mut Table,
    config: &Node,
    within: Option<Span>,
    warnings: &mut Warnings,
) -> Result<()> {
    let (mut patterns, mut ids) = (Vec::new(), Vec::new());
    for pattern in &config.get(LIST).children {
        if let Some(entry) = bitmaps(pattern, within.map_or(0, |span| span.start), warnings)? {
            patterns.push(entry);
            ids.push(pattern.required("rateMatchPatternId")?);
        }
    }
    if within.is_some() || patterns.is_empty() {
        table.set(LIST, patterns);
    } else {
        table.blank(LIST, Value::from(patterns), "add the BWP's or CFR's first CRB to each start");
    }
    for group in GROUPS {
        let mut members = members(config.get(group), "bwpLevel")?;
        members.retain(|id| ids.contains(id));
        table.set(group, members);
    }
    Ok(())
}

/// The identities of one level in a RateMatchPatternGroup. XER does not wrap a choice in a list.
fn members(group: &Node, level: &str) -> Result<Vec<i64>> {
    let chosen =
        group.children.iter().map(|item| if item.is(level) { item } else { item.get(level) });
    chosen.filter_map(|member| member.integer().transpose()).collect()
}

fn bitmaps(pattern: &Node, origin: i64, warnings: &mut Warnings) -> Result<Option<Table>> {
    let Some(bitmaps) = pattern.get("patternType.bitmaps").present() else {
        warnings.unmodelled("patternType controlResourceSet", "rate matching around a CORESET");
        return Ok(None);
    };
    let mut table = Table::of(pattern, &["rateMatchPatternId"])?;
    let (mut start, mut runs) = (origin, Vec::new());
    for run in bitmaps.get("resourceBlocks").or(bitmaps).bits(275)?.chunk_by(bool::eq) {
        let span = Span { start, size: run.len() as i64 };
        runs.extend(run[0].then_some(span));
        start = span.end();
    }
    table.set("rbs", runs);
    let symbols = bitmaps.get("symbolsInResourceBlock").choice().or(bitmaps);
    let length = if symbols.is("twoSlots") { 28 } else { 14 };
    table.set("symbolsInResourceBlock", Value::bits(&symbols.bits(length)?));
    if let Some(units) = bitmaps.get("periodicityAndPattern").choice().present() {
        let length = number_in(&units.word).and_then(|length| u8::try_from(length).ok());
        let length = length.ok_or_else(|| units.wrong(&units.word, "n2 to n40"))?;
        table.set("periodicityAndPattern", Value::bits(&units.bits(length.into())?));
    }
    Ok(Some(table))
}
