//! The configurations that the specification forbids, or that goldcast does not model.

use super::error::{About, Result};
use super::{
    Cell, CodebookType, Config, Enabler, Group, Mode, PucchConfigName, Reporting, Subject,
};
use super::{nack_only, timing};
use crate::nr::RuleError;

/// Refuses a configuration for which no feedback can be given.
pub(super) fn config(config: &Config) -> Result<()> {
    counts(config).about(Subject::Config)?;
    for (index, cell) in config.cells.iter().enumerate() {
        ranges(cell).and_then(|()| features(config, cell)).about(Subject::Cell(index))?;
    }
    for (priority, reporting) in (0..).zip(&config.priorities) {
        for (index, group) in config.groups.iter().enumerate() {
            group_fits(config, reporting, index, group).about(Subject::Group(index))?;
        }
        for which in
            [PucchConfigName::Unicast, PucchConfigName::Multicast1, PucchConfigName::Multicast2]
        {
            reporting.config(which).check().about(Subject::Pucch(priority, which))?;
        }
        nack_only::check(config, priority)?;
        timing::check(config, reporting)
            .about(Subject::Pucch(priority, PucchConfigName::Unicast))?;
    }
    Ok(())
}

/// Refuses a number outside `least..=most`.
#[inline]
pub(super) fn within(
    key: &'static str,
    value: impl Into<u64>,
    least: u64,
    most: u64,
) -> Result<(), RuleError> {
    let value = value.into();
    if (least..=most).contains(&value) { Ok(()) } else { Err(outside(key, value, least, most)) }
}

#[cold]
fn outside(key: &'static str, value: u64, least: u64, most: u64) -> RuleError {
    RuleError::new(format!("{key} is {value}, but must be from {least} to {most}")).key(key)
}

fn counts(config: &Config) -> Result<(), RuleError> {
    within("the number of cells", config.cells.len() as u64, 1, 32)?;
    within("the number of groups", config.groups.len() as u64, 0, 1024)?;
    within("the number of priorities", config.priorities.len() as u64, 1, 2)?;
    let mut terms =
        config.link.iter().flat_map(|it| [it.pathloss, it.p0_nominal, it.max_power, it.min_power]);
    if !terms.all(f64::is_finite) {
        return Err(RuleError::new("a term of the power is not a finite number").key("pathloss"));
    }
    within("pucch-ResourceCommon", config.common_row.unwrap_or(0), 0, 15)
}

fn ranges(cell: &Cell) -> Result<(), RuleError> {
    within("nrofHARQ-ProcessesForPDSCH", cell.processes.unwrap_or(1), 1, 32)?;
    within("maxCodeBlockGroupsPerTransportBlock", cell.code_block_groups.unwrap_or(2), 2, 8)?;
    within("max-pdschs-per-dci", cell.multi_pdsch.unwrap_or(2), 2, 8)?;
    within("nrofHARQ-BundlingGroups", cell.bundling_groups.unwrap_or(1), 1, 4)?;
    within("pdsch-AggregationFactor", cell.repetitions, 1, 8)?;
    if !matches!(cell.dai_bits_1_2, 1 | 2 | 4) {
        let (key, bits) = ("downlinkAssignmentIndexDCI-1-2", cell.dai_bits_1_2);
        return Err(RuleError::new(format!("{key} is {bits}, but must be 1, 2 or 4")).key(key));
    }
    for row in cell.multicast.iter().chain([&cell.unicast]).flat_map(|pdsch| &pdsch.rows) {
        if row.size == 0 || row.end() > 14 {
            let cause = format!("a TDRA row takes {row}, but a slot has symbols 0-13");
            return Err(RuleError::new(cause).key("pdsch-TimeDomainAllocationList"));
        }
    }
    for (position, sps) in cell.sps.iter().enumerate() {
        within("pdsch-AggregationFactor", sps.repetitions.unwrap_or(1), 1, 8)?;
        within("periodicity", sps.period, 1, u32::MAX.into())?;
        within("nrofHARQ-Processes", sps.processes, 1, 32)?;
        if cell.sps[..position].iter().any(|earlier| earlier.index == sps.index) {
            return Err(RuleError::new(format!("two SPS configurations have index {}", sps.index))
                .key("sps-Config")
                .note("unicast and multicast share the indices of a cell")
                .remedy("give each its own sps-ConfigIndex"));
        }
    }
    Ok(())
}

fn features(config: &Config, cell: &Cell) -> Result<(), RuleError> {
    let is_first = std::ptr::eq(cell, &config.cells[0]);
    let smallest = if is_first { cell.numerology.min(config.numerology) } else { cell.numerology };
    if cell.tdd.as_ref().is_some_and(|tdd| tdd.reference() > smallest) {
        return Err(RuleError::new("referenceSubcarrierSpacing is wider than the BWP's spacing")
            .key("referenceSubcarrierSpacing")
            .clause("TS 38.213 clause 11.1"));
    }
    if cell.code_block_groups > Some(4) && cell.unicast.two_codewords {
        return Err(RuleError::new("with two codewords, a transport block has at most 4 CBGs")
            .key("maxCodeBlockGroupsPerTransportBlock")
            .clause("TS 38.214 clause 5.1.7.1"));
    }
    if cell.multi_pdsch.is_none() {
        return cell.bundling_groups.map_or(Ok(()), |_| {
            Err(RuleError::new("nrofHARQ-BundlingGroups needs DCIs that schedule several PDSCHs")
                .key("nrofHARQ-BundlingGroups")
                .remedy("add max-pdschs-per-dci"))
        });
    }
    let semi_static = |reporting: &Reporting| reporting.unicast == CodebookType::SemiStatic;
    let clashes = [
        (config.priorities.iter().any(semi_static), "a Type-1 codebook"),
        (config.cells.iter().any(|cell| cell.code_block_groups.is_some()), "code block groups"),
        (cell.disabled != 0, "disabled HARQ processes"),
        (cell.repetitions > 1, "pdsch-AggregationFactor"),
    ];
    clashes.into_iter().find(|&(clashes, _)| clashes).map_or(Ok(()), |(_, other)| {
        let cause = format!("goldcast does not model multi-PDSCH scheduling together with {other}");
        Err(RuleError::new(cause).key("max-pdschs-per-dci").remedy("remove one of the two"))
    })
}

fn group_fits(
    config: &Config,
    reporting: &Reporting,
    index: usize,
    group: &Group,
) -> Result<(), RuleError> {
    let Group { rnti, kind, .. } = *group;
    if !kind.is_multicast() || config.groups[..index].iter().any(|other| other.rnti == rnti) {
        let cause = format!("{kind} {rnti} is listed twice, or is not for connected multicast");
        return Err(RuleError::new(cause));
    }
    let (key, value, other) = match reporting.multicast {
        CodebookType::SemiStatic if group.mode == Mode::NackOnly => {
            ("harq-FeedbackOptionMulticast", "nack-only", "ack-nack")
        }
        CodebookType::SemiStatic if group.enabler == Enabler::ByDci => {
            ("harq-FeedbackEnablerMulticast", "dci-enabler", "enabled")
        }
        _ => return Ok(()),
    };
    Err(RuleError::new(format!("{kind} {rnti} has {value}, but its codebook is semi-static"))
        .key(key)
        .note(format!("{value} needs a dynamic codebook for multicast"))
        .clause("TS 38.213 clause 18")
        .remedy(format!(
            "set pdsch-HARQ-ACK-CodebookMulticast to \"dynamic\", or {key} to \"{other}\""
        )))
}
