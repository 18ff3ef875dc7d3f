//! The UE's feedback configuration, and where in the file each part of it stands.

use std::collections::BTreeMap;
use std::sync::Arc;

use goldcast::nr::harq::{
    self, CodebookType, Config, Edition, Enabler, Group, Mode, OneShot, PucchConfigName, Reporting,
    SeveralNacks, Subject, Type1Generation,
};
use goldcast::nr::pucch::{GroupHopping, Link};
use goldcast::nr::{self, Rnti, RntiKind, RuleError};

use super::{cell, is_set, mask, pucch, real};
use crate::document::{Table, Value};
use crate::error::{Error, Result};
use crate::report::feedback::Context;
use crate::scenario::{MAX_CELLS, MAX_DCIS, MAX_GROUPS, Schedule};

const EDITIONS: &[(&str, Edition)] = &[("17.1.0", Edition::V17_1), ("18.9.0", Edition::V18_9)];
const TYPES: &[(&str, CodebookType)] = &[
    ("dynamic", CodebookType::Dynamic),
    ("semiStatic", CodebookType::SemiStatic),
    ("semi-static", CodebookType::SemiStatic),
];
const GENERATIONS: &[(&str, Type1Generation)] =
    &[("mode1", Type1Generation::Split), ("mode2", Type1Generation::Union)];
const ENABLERS: &[(&str, Enabler)] = &[("enabled", Enabler::On), ("dci-enabler", Enabler::ByDci)];
const MODES: &[(&str, Mode)] = &[("ack-nack", Mode::AckNack), ("nack-only", Mode::NackOnly)];
/// Each value of pucch-GroupHopping.
pub const GROUP_HOPPINGS: &[(&str, GroupHopping)] = &[
    ("neither", GroupHopping::Neither),
    ("enable", GroupHopping::Enable),
    ("disable", GroupHopping::Disable),
];
/// The key of each PUCCH configuration, and that of its list by priority.
const PUCCH_KEYS: [(PucchConfigName, &str, &str); 3] = [
    (PucchConfigName::Unicast, "pucch-Config", "pucch-ConfigurationList"),
    (PucchConfigName::Multicast1, "pucch-ConfigMulticast1", "pucch-ConfigurationListMulticast1"),
    (PucchConfigName::Multicast2, "pucch-ConfigMulticast2", "pucch-ConfigurationListMulticast2"),
];

pub struct Setup<'d> {
    pub config: Config,
    /// What the report needs to know of it.
    pub context: Arc<Context>,
    /// The pdsch-AggregationFactor of each G-RNTI that has one.
    pub repetitions: BTreeMap<Rnti, u8>,
    pub root: Table<'d>,
    pub cells: Vec<Table<'d>>,
    pub dcis: Vec<Table<'d>>,
    /// Those of `config.groups`.
    groups: Vec<Table<'d>>,
    pucchs: Vec<(Subject, Table<'d>)>,
}

impl<'d> Setup<'d> {
    pub fn read(root: Table<'d>, schedule: &Schedule) -> Result<Self> {
        let cells = root.tables("cell", MAX_CELLS)?;
        let nr::Cell { numerology, bwp, phys_cell_id, .. } = schedule.uplink;
        let mut config = Config::new(harq::Cell::new(numerology), bwp.size, Default::default());
        let read = cells.iter().zip(&schedule.cells).map(|(&table, own)| cell::read(table, own));
        config.cells = read.collect::<Result<_>>()?;
        let mut context = Context {
            numerologies: schedule.cells.iter().map(|cell| cell.numerology).collect(),
            uplink: numerology,
            bwp,
            n_id: phys_cell_id,
            group_hopping: GroupHopping::Neither,
            names: Vec::new(),
        };
        read_switches(root, &cells, &mut config)?;
        read_common(root, &mut config, &mut context)?;
        let pucchs = read_priorities(root, &mut config, &mut context)?;
        config.one_shots = one_shots(root, cells.len())?;
        let mut setup = Self {
            config,
            context: Arc::new(context),
            repetitions: BTreeMap::new(),
            root,
            cells,
            dcis: root.tables("dci", MAX_DCIS)?,
            groups: Vec::new(),
            pucchs,
        };
        setup.read_groups(schedule)?;
        Ok(setup)
    }

    fn read_groups(&mut self, schedule: &Schedule) -> Result<()> {
        for (table, own) in self.root.tables("group", MAX_GROUPS)?.into_iter().zip(&schedule.groups)
        {
            let factor = cell::repetitions(table)?;
            if factor.is_some() && own.kind == RntiKind::GCs {
                return Err(table.rule(
                    RuleError::new("a G-CS-RNTI has the repetitions of its SPS configuration")
                        .key("pdsch-AggregationFactor")
                        .clause("TS 38.214 clause 5.1.2.1")
                        .remedy("move pdsch-AggregationFactor into sps-ConfigMulticast"),
                ));
            }
            self.repetitions.extend(factor.map(|factor| (own.rnti, factor)));
            let enabler = table.choice("harq-FeedbackEnablerMulticast", ENABLERS)?;
            let mode = table.choice("harq-FeedbackOptionMulticast", MODES)?;
            if own.kind.is_multicast() {
                let mut group = Group::new(own.rnti, mode.unwrap_or_default());
                (group.kind, group.enabler) = (own.kind, enabler.unwrap_or(Enabler::Off));
                self.config.groups.push(group);
                self.groups.push(table);
            } else if enabler.is_some() {
                return Err(table.rule(
                    RuleError::new("only multicast in RRC_CONNECTED has feedback")
                        .key("harq-FeedbackEnablerMulticast")
                        .clause("TS 38.213 clause 18")
                        .remedy("remove harq-FeedbackEnablerMulticast, or service"),
                ));
            }
        }
        Ok(())
    }

    /// Whether the scenario is about the downlink alone: it has no PUCCH of any kind.
    pub fn lacks_pucch(&self) -> bool {
        self.pucchs.is_empty() && self.config.common_row.is_none()
    }

    /// An error about the configuration, at its place.
    pub fn locate(&self, error: harq::Error) -> Error {
        let table = match error.subject {
            Subject::Cell(index) => Some(self.cells[index]),
            Subject::Group(index) => Some(self.groups[index]),
            subject => self.pucchs.iter().find(|(own, _)| *own == subject).map(|&(_, table)| table),
        };
        table.unwrap_or(self.root).rule(error.rule)
    }
}

fn read_switches(root: Table<'_>, cells: &[Table<'_>], config: &mut Config) -> Result<()> {
    config.edition = root.choice("spec-version", EDITIONS)?.unwrap_or_default();
    config.bundling_pucch = is_set(root, "harq-ACK-SpatialBundlingPUCCH")?;
    config.bundling_pusch = is_set(root, "harq-ACK-SpatialBundlingPUSCH")?;
    config.type1_generation =
        root.choice("type1CodebookGenerationMode", GENERATIONS)?.unwrap_or_default();
    // RRC gives these two for each cell, but TS 38.213 asks only whether the UE has them.
    for &cell in cells {
        config.fdmed |= is_set(cell, "fdmed-ReceptionMulticast")?;
        let modes = [("mode2", SeveralNacks::ByResource)];
        let mode = cell.choice("moreThanOneNackOnlyMode", &modes)?;
        config.several_nacks = mode.unwrap_or(config.several_nacks);
    }
    Ok(())
}

/// `pucch-ConfigCommon`, and what the power needs besides.
fn read_common(root: Table<'_>, config: &mut Config, context: &mut Context) -> Result<()> {
    let mut p0_nominal = 0;
    if let Some(common) = root.table("pucch-ConfigCommon")? {
        config.common_row = common.int("pucch-ResourceCommon", 0..=15)?;
        common.refuse("nrofPRBs", pucch::WIDE_FORMATS)?;
        context.n_id = common.int("hoppingId", 0..=1023)?.unwrap_or(context.n_id);
        context.group_hopping =
            common.choice("pucch-GroupHopping", GROUP_HOPPINGS)?.unwrap_or_default();
        p0_nominal = common.int("p0-nominal", -202..=24)?.unwrap_or(0);
    }
    let max_power = real(root, "p-Max", -30.0..=33.0)?;
    config.link = real(root, "pathloss", 0.0..=250.0)?.map(|pathloss| {
        let mut link = Link::new(pathloss, p0_nominal.into());
        link.max_power = max_power.unwrap_or(link.max_power);
        link
    });
    Ok(())
}

/// The entries of a list by priority, or else the one value that it replaces.
fn by_priority<'d>(
    root: Table<'d>,
    single: &'static str,
    list: &'static str,
) -> Result<Vec<Value<'d>>> {
    let single = root.get(single);
    // RRC always has pdsch-HARQ-ACK-Codebook, and ignores it beside the list (TS 38.213 clause 9).
    if let Some(ignored) = single.filter(|single| single.as_table().is_some())
        && root.get(list).is_some()
    {
        let cause = format!("{list} replaces {}, but both are there", ignored.key());
        return Err(ignored.error(cause).help("keep one of the two"));
    }
    root.get(list).map_or(Ok(Vec::from_iter(single)), |list| list.list(2))
}

fn codebook_types(
    root: Table<'_>,
    single: &'static str,
    list: &'static str,
) -> Result<Vec<CodebookType>> {
    let read = |value: Value<'_>| match value.choice(&[("enhancedDynamic", ())]) {
        Ok(()) => {
            Err(value.error("goldcast does not model enhancedDynamic, with its PDSCH groups"))
        }
        Err(_) => value.choice(TYPES),
    };
    by_priority(root, single, list)?.into_iter().map(read).collect()
}

/// Reads the codebook types and the PUCCH configurations, and returns the tables of the latter.
fn read_priorities<'d>(
    root: Table<'d>,
    config: &mut Config,
    context: &mut Context,
) -> Result<Vec<(Subject, Table<'d>)>> {
    let unicast = codebook_types(root, "pdsch-HARQ-ACK-Codebook", "pdsch-HARQ-ACK-CodebookList")?;
    let multicast = codebook_types(
        root,
        "pdsch-HARQ-ACK-CodebookMulticast",
        "pdsch-HARQ-ACK-CodebookListMulticast",
    )?;
    config.priorities.resize(unicast.len().max(multicast.len()).max(1), Reporting::default());
    for (priority, reporting) in config.priorities.iter_mut().enumerate() {
        reporting.unicast = unicast.get(priority).or(unicast.first()).copied().unwrap_or_default();
        reporting.multicast = multicast.get(priority).copied().unwrap_or(reporting.unicast);
    }
    let mut tables = Vec::new();
    for (which, single, list) in PUCCH_KEYS {
        for (priority, value) in (0..).zip(by_priority(root, single, list)?) {
            let table = value.table()?;
            let reporting = config.priorities.get_mut(usize::from(priority)).ok_or_else(|| {
                let cause = "there is a PUCCH configuration for priority 1, but no codebook";
                table.error(cause).help("list two types in pdsch-HARQ-ACK-CodebookList")
            })?;
            let pucch = pucch::read(table)?;
            match which {
                PucchConfigName::Multicast1 => reporting.multicast1 = Some(pucch),
                PucchConfigName::Multicast2 => reporting.multicast2 = Some(pucch),
                _ => reporting.pucch = pucch,
            }
            if root.get(list).is_some() {
                context.names.push((priority, which, format!("{list}[{priority}]")));
            }
            tables.push((Subject::Pucch(priority, which), table));
        }
    }
    Ok(tables)
}

/// The enhanced Type-3 codebooks, or else the plain one.
fn one_shots(root: Table<'_>, cells: usize) -> Result<Vec<OneShot>> {
    let switches = |table, ndi, groups| -> Result<OneShot> {
        let mut codebook = OneShot::default();
        (codebook.ndi, codebook.code_block_groups) = (is_set(table, ndi)?, is_set(table, groups)?);
        Ok(codebook)
    };
    let plain =
        switches(root, "pdsch-HARQ-ACK-OneShotFeedbackNDI", "pdsch-HARQ-ACK-OneShotFeedbackCBG")?;
    let plain = is_set(root, "pdsch-HARQ-ACK-OneShotFeedback")?.then_some(plain);
    let mut codebooks = Vec::new();
    for table in root.tables("pdsch-HARQ-ACK-EnhType3ToAddModList", 8)? {
        let mut codebook =
            switches(table, "pdsch-HARQ-ACK-EnhType3NDI", "pdsch-HARQ-ACK-EnhType3CBG")?;
        codebook.processes = Some(
            match (table.ints("perCC", 0..=cells - 1, cells)?, table.get("perHARQ")) {
                (Some(chosen), None) => {
                    (0..cells).map(|n| if chosen.contains(&n) { !0 } else { 0 }).collect()
                }
                (None, Some(lists)) => {
                    lists.list(cells)?.into_iter().map(mask).collect::<Result<_>>()?
                }
                _ => {
                    let help = "give perCC, a list of cells, or perHARQ, a list of processes for each cell";
                    return Err(table
                        .error("the codebook needs one of perCC and perHARQ")
                        .help(help));
                }
            },
        );
        codebooks.push(codebook);
    }
    Ok(if codebooks.is_empty() { Vec::from_iter(plain) } else { codebooks })
}
