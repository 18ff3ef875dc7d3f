//! `pdsch-Config` and `pdsch-ConfigMulticast`, and the DCI formats that decide which TDRA rows count.

use std::collections::BTreeSet;

use goldcast::nr::harq::PdschConfig;

use super::serving::{Serving, Span};
use super::{EARLIER, Warnings, rate_match};
use crate::import::output::{Table, Value};
use crate::import::tree::{Node, Result, split_release};

const ROWS: &str = "pdsch-TimeDomainAllocationList";
const DMRS: &[&str] = &[
    "scramblingID0",
    "scramblingID1",
    "dmrs-Type",
    "dmrs-AdditionalPosition",
    "maxLength",
    "dmrs-Downlink",
];

/// The fields of PDCCH-ConfigCommon that name a search space for DCI 1_0.
const COMMON_SPACES: [&str; 4] =
    ["searchSpaceSIB1", "searchSpaceOtherSystemInformation", "pagingSearchSpace", "ra-SearchSpace"];

/// The downlink DCI formats of the active BWP's search spaces.
#[derive(Default)]
pub struct Formats {
    monitored: BTreeSet<&'static str>,
    /// DCI 1_0 is monitored in a common search space of CORESET 0.
    in_coreset0: bool,
}

impl Formats {
    pub fn of(cell: &Serving) -> Result<Self> {
        let bwp = cell.downlink;
        let common = bwp.common.get("pdcch-ConfigCommon");
        let configs = [
            bwp.dedicated.get("pdcch-Config"),
            bwp.dedicated.get("cfr-ConfigMulticast.pdcch-ConfigMulticast"),
        ];
        let lists = configs.into_iter().flat_map(|config| {
            config
                .releases("searchSpacesToAddModList")
                .chain(config.releases("searchSpacesToAddModListExt"))
        });
        // The C-RNTI is monitored in search space 0 too (TS 38.213 clause 10.1).
        let mut formats = Self { in_coreset0: common.has("searchSpaceZero"), ..Self::default() };
        for purpose in COMMON_SPACES {
            formats.in_coreset0 |= common.get(purpose).integer()? == Some(0);
        }
        formats.monitored.extend(formats.in_coreset0.then_some("1_0"));

        let common =
            ["commonSearchSpaceList", "commonSearchSpaceListExt2"].map(|it| common.get(it));
        for space in lists.chain(common).flat_map(|list| &list.children) {
            let (common, own) =
                (space.get("searchSpaceType.common"), space.get("searchSpaceType.ue-Specific"));
            // Each of the later fields replaces dci-Formats.
            let own = ["dci-FormatsSL", "dci-FormatsMC", "dci-FormatsExt"]
                .iter()
                .fold(own.get("dci-Formats"), |earlier, field| own.get(field).or(earlier));
            // Each of these names spells out its formats: `dci-Format4-1-AndFormat4-2`.
            for name in common.children.iter().map(|it| &*it.word).chain([own.value()?]) {
                let name = split_release(name).0.replace('-', "_");
                let all = ["1_0", "1_1", "1_2", "1_3", "4_0", "4_1", "4_2"];
                formats.monitored.extend(all.into_iter().filter(|format| name.contains(format)));
            }
            formats.in_coreset0 |= common.has("dci-Format0-0-AndFormat1-0")
                && space.get("controlResourceSetId").integer()? == Some(0);
        }
        Ok(formats)
    }

    /// Sets `dci-Formats`, unless some search spaces must have come in another message.
    pub fn set(&self, table: &mut Table, cell: &Serving) {
        let dedicated = cell.downlink.dedicated;
        let has_multicast = self.monitored.contains("4_1") || self.monitored.contains("4_2");
        let complete = cell.downlink.common.is_present()
            && dedicated.get("pdcch-Config.searchSpacesToAddModList").is_present()
            && (has_multicast || !dedicated.get("cfr-ConfigMulticast").is_present());
        let known = self.monitored.iter().map(|format| Value::text(format));
        if complete {
            table.set("dci-Formats", known.collect::<Vec<_>>());
        } else {
            let pattern = Value::from(known.chain([Value::Plain("?".into())]).collect::<Vec<_>>());
            table.blank(
                "dci-Formats",
                pattern,
                "those monitored; they shape a semi-static codebook",
            );
        }
    }
}

pub fn unicast(
    cell: &Serving,
    physical: &Node,
    formats: &Formats,
    warnings: &mut Warnings,
) -> Result<Table> {
    let config = cell.downlink.dedicated.get("pdsch-Config");
    let mut table = shared(config, cell.downlink.crbs()?, warnings)?;
    table.copy(
        config,
        &[
            "dataScramblingIdentityPDSCH2",
            "vrb-ToPRB-InterleaverDCI-1-2",
            "pdsch-AggregationFactor",
        ],
    )?;
    if !cell.downlink.dedicated.has("pdsch-Config") {
        let remark = format!("and the rest of pdsch-Config, {EARLIER}");
        table.blank("dataScramblingIdentityPDSCH", "?", remark);
    }
    if formats.monitored.contains("1_2") && !config.has("antennaPortsFieldPresenceDCI-1-2") {
        warnings.add(
            "antennaPortsFieldPresenceDCI-1-2 is absent, so give each DCI 1_2 one layer and \
             cdm-groups-without-data = 1 (TS 38.212 clause 7.3.1.2.3)",
        );
    }
    table.copy(physical, &["downlinkAssignmentIndexDCI-1-2"])?;
    for key in
        ["dmrs-DownlinkForPDSCH-MappingTypeA-DCI-1-2", "dmrs-DownlinkForPDSCH-MappingTypeB-DCI-1-2"]
    {
        set_dmrs(&mut table, config, key)?;
    }

    // A Type-1 codebook takes the union of the rows of the monitored formats (TS 38.213 clause
    // 9.1.2.1), and TS 38.214 Table 5.1.2.1.1-1 says which table each format has.
    let mut lists = vec![config.latest(ROWS)];
    if let Some(own) = config.get("pdsch-TimeDomainAllocationListDCI-1-2").present()
        && formats.monitored.contains("1_2")
    {
        if !["1_0", "1_1", "1_3"].iter().any(|format| formats.monitored.contains(format)) {
            lists.clear();
        }
        lists.push(own);
    }
    lists.extend(multi_pdsch_rows(config));
    set_rows(&mut table, cell, &lists, formats.in_coreset0)?;
    Ok(table)
}

pub fn multicast(
    cell: &Serving,
    config: &Node,
    cfr: Option<Span>,
    warnings: &mut Warnings,
) -> Result<Table> {
    let mut table = shared(config, cfr, warnings)?;
    set_rows(&mut table, cell, &[config.latest(ROWS)], false)?;
    if config.has("pdsch-AggregationFactor") {
        warnings.unmodelled(
            "pdsch-AggregationFactor of pdsch-ConfigMulticast",
            "repetition but by G-RNTI",
        );
    }
    Ok(table)
}

/// The list of allocations in each row of the table for several PDSCHs.
pub fn multi_pdsch_rows<'n>(config: &'n Node) -> impl Iterator<Item = &'n Node<'n>> {
    let rows = &config.get("pdsch-TimeDomainAllocationListForMultiPDSCH").children;
    rows.iter().map(|row| row.get("pdsch-TDRA-List"))
}

fn shared(config: &Node, within: Option<Span>, warnings: &mut Warnings) -> Result<Table> {
    const FIELDS: &[&str] = &[
        "dataScramblingIdentityPDSCH",
        "vrb-ToPRB-Interleaver",
        "resourceAllocation",
        "rbg-Size",
        "maxNrofCodeWordsScheduledByDCI",
    ];
    let mut table = Table::of(config, FIELDS)?;
    table.copy(config.get("dmrs-DownlinkForPDSCH-MappingTypeA"), DMRS)?;
    set_dmrs(&mut table, config, "dmrs-DownlinkForPDSCH-MappingTypeB")?;
    rate_match::of_config(&mut table, config, within, warnings)?;
    Ok(table)
}

/// Even an empty DMRS-DownlinkConfig counts: without it, the scenario takes another one's fields.
fn set_dmrs(table: &mut Table, config: &Node, key: &'static str) -> Result<()> {
    table.set_if_known(key, config.get(key).present().map(|it| Table::of(it, DMRS)).transpose()?);
    Ok(())
}

/// Sets the symbols of the rows of `lists`. The rows of pdsch-ConfigCommon, or else of the default
/// table, join them if `with_common` says so or if the first list is absent.
fn set_rows(table: &mut Table, cell: &Serving, lists: &[&Node], with_common: bool) -> Result<()> {
    let common = cell.downlink.common.get("pdsch-ConfigCommon").get(ROWS);
    let with_common = with_common || !lists[0].is_present();
    if with_common && !cell.downlink.common.is_present() {
        table.blank(
            ROWS,
            format!("[{}]", Value::span("?", "?")),
            "from SIB1; for a semi-static codebook",
        );
        return Ok(());
    }
    let mut rows = Vec::new();
    for row in lists.iter().chain(with_common.then_some(&common)).flat_map(|list| &list.children) {
        rows.extend(Span::decode(row.get("startSymbolAndLength").or(row), 14)?);
    }
    // With no rows at all, the scenario takes the default table itself.
    if with_common && !common.is_present() && !rows.is_empty() {
        let position = cell.common.get("dmrs-TypeA-Position");
        if !position.is_present() {
            let known = rows.into_iter().map(Value::from).chain([Value::span("?", "?")]);
            let remark = "add default table A for dmrs-TypeA-Position; for a semi-static codebook";
            table.blank(ROWS, Value::from(Vec::from_iter(known)), remark);
            return Ok(());
        }
        let default = PdschConfig::default_rows(position.choice().is("pos3")).into_iter();
        rows.extend(default.map(|row| Span { start: row.start.into(), size: row.size.into() }));
    }
    let mut seen = BTreeSet::new();
    rows.retain(|row| seen.insert((row.start, row.size)));
    table.set(ROWS, rows);
    Ok(())
}
