//! The one mapping from a CellGroupConfig (TS 38.331 clause 6.3.2) to the scenario.

mod cell;
mod coreset;
mod fields;
mod occasions;
mod pdsch;
mod pucch;
mod rate_match;
mod serving;
mod warnings;

use super::output::{Table, Value};
use super::tree::{Node, Result};
use fields::{by_id, each, ones, single};
use serving::Serving;
pub use warnings::Warnings;

/// Where to find a field that stays as it is unless a message has it.
const EARLIER: &str = "from an earlier message, if the UE has one";
const GROUP_LISTS: [&str; 2] = ["g-RNTI-ConfigToAddModList", "g-CS-RNTI-ConfigToAddModList"];

/// Whether a CellGroupConfig has anything for a scenario. Many only add a radio bearer.
pub fn concerns_us(config: &Node) -> bool {
    let mac = config.get("mac-CellGroupConfig");
    ["spCellConfig", "physicalCellGroupConfig", "sCellToAddModList"].iter().any(|it| config.has(it))
        || GROUP_LISTS.iter().any(|list| mac.has(list))
}

/// The scenario's configuration. `sib1` is the ServingCellConfigCommonSIB that stands in if the
/// PCell has no common part of its own.
pub fn scenario(config: &Node, sib1: &Node, warnings: &mut Warnings) -> Result<Table> {
    let physical = config.get("physicalCellGroupConfig");
    let sync = config.get("spCellConfig.reconfigurationWithSync");
    let common = sync.get("spCellConfigCommon");
    if !common.is_present() && sib1.is_present() {
        warnings.add("the PCell's carrier and initial BWPs were taken from the SIB1 in the file");
    }
    let dedicated = config.get("spCellConfig.spCellConfigDedicated");
    let pcell = Serving::new(common.or(sib1), dedicated, warnings)?;

    let mut root = Table::default();
    let c_rnti = sync.get("newUE-Identity").integer()?.map(Value::rnti);
    root.set_or_blank("c-RNTI", c_rnti, "from the random access response");
    for key in ["cs-RNTI", "mcs-C-RNTI"] {
        root.set_if_known(key, physical.get(key).integer()?.map(Value::rnti));
    }
    codebooks(&mut root, physical, warnings)?;
    root.copy(pcell.common.get("uplinkConfigCommon.frequencyInfoUL"), &["p-Max"])?;
    let groups = GROUP_LISTS.map(|list| &config.get("mac-CellGroupConfig").get(list).children);
    for group in groups.into_iter().flatten() {
        root.entry("group", group_entry(group)?);
    }
    let has_cfr = pcell.downlink.dedicated.get("cfr-ConfigMulticast").is_present();
    if has_cfr && groups.iter().all(|list| list.is_empty()) {
        root.blank("group", "[{ g-RNTI = ? }]", EARLIER);
    }

    root.entry("cell", cell::map(&pcell, physical, true, warnings)?);
    let mut indices = vec![config.get("spCellConfig.servCellIndex").integer()?.unwrap_or(0)];
    for (index, scell) in by_id(config.get("sCellToAddModList"), "sCellIndex")? {
        let (common, dedicated) =
            (scell.get("sCellConfigCommon"), scell.get("sCellConfigDedicated"));
        let mut table =
            cell::map(&Serving::new(common, dedicated, warnings)?, physical, false, warnings)?;
        table.comment(format!("sCellIndex {index}; a DCI names it with cell = {}", indices.len()));
        root.entry("cell", table);
        indices.push(index);
    }
    if !indices.is_sorted() {
        warnings.unmodelled("servCellIndex", "an SCell that comes before the PSCell in a codebook");
    }
    one_shots(&mut root, physical, warnings)?;
    pucch::map(&mut root, &pcell, warnings)?;
    occasions::templates(&mut root, &pcell)?;
    Ok(root)
}

fn codebooks(root: &mut Table, physical: &Node, warnings: &mut Warnings) -> Result<()> {
    const TYPE: &str = "pdsch-HARQ-ACK-Codebook";
    let first = physical.get(TYPE).present().map(single).transpose()?;
    root.set_or_blank(TYPE, first, "\"dynamic\" or \"semiStatic\"; from an earlier message");
    if physical.releases(TYPE).count() > 1 {
        warnings.unmodelled("pdsch-HARQ-ACK-Codebook-r16", "the enhanced Type-2 codebook");
    }
    root.copy_lists(physical, &["pdsch-HARQ-ACK-CodebookList"])?;

    let multicast = physical.get("multicastConfig");
    let types = multicast.get("pdsch-HARQ-ACK-CodebookListMulticast");
    let first = types.choice().present().map(single).transpose()?;
    root.set_if_known("pdsch-HARQ-ACK-CodebookMulticast", first);
    if types.children.len() > 1 {
        root.set("pdsch-HARQ-ACK-CodebookListMulticast", each(types, single)?);
    }
    root.copy(multicast, &["type1CodebookGenerationMode"])?;
    warnings.search(physical, &[]);
    root.copy(
        physical,
        &[
            "harq-ACK-SpatialBundlingPUCCH",
            "harq-ACK-SpatialBundlingPUSCH",
            "pdsch-HARQ-ACK-OneShotFeedback",
            "pdsch-HARQ-ACK-OneShotFeedbackNDI",
            "pdsch-HARQ-ACK-OneShotFeedbackCBG",
        ],
    )
}

/// An MBS-RNTI-SpecificConfig.
fn group_entry(config: &Node) -> Result<Table> {
    let mut group = Table::default();
    let choice = config.get("groupCommon-RNTI").or(config);
    let key = if choice.has("g-CS-RNTI") { "g-CS-RNTI" } else { "g-RNTI" };
    group.set(key, Value::rnti(choice.required(key)?));
    group.copy(
        config,
        &[
            "harq-FeedbackEnablerMulticast",
            "harq-FeedbackOptionMulticast",
            "pdsch-AggregationFactor",
        ],
    )?;
    Ok(group)
}

/// The enhanced Type-3 codebooks.
fn one_shots(root: &mut Table, physical: &Node, warnings: &mut Warnings) -> Result<()> {
    const LIST: &str = "pdsch-HARQ-ACK-EnhType3ToAddModList";
    const INDEX: &str = "pdsch-HARQ-ACK-EnhType3Index";
    for (position, (index, codebook)) in (0..).zip(by_id(physical.get(LIST), INDEX)?) {
        if index != position {
            warnings.add(format!("{INDEX} {index} became {position}: an earlier one is missing"));
        }
        let mut table =
            Table::of(codebook, &["pdsch-HARQ-ACK-EnhType3NDI", "pdsch-HARQ-ACK-EnhType3CBG"])?;
        table.comment(format!("{INDEX} {index}"));
        let cells = each(codebook.get("applicable.perCC"), |cell| Ok(cell.integer()? == Some(1)))?;
        table.set("perCC", ones(&cells));
        let (processes, length) = match codebook.get("perHARQ-Ext").present() {
            Some(extended) => (extended, 32),
            None => (codebook.get("applicable.perHARQ"), 16),
        };
        table.set("perHARQ", each(processes, |cell| Ok(ones(&cell.bits(length)?)))?);
        root.entry(LIST, table);
    }
    Ok(())
}
