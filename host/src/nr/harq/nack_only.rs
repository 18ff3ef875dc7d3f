//! The second reporting mode, NACK-only (TS 38.213 clause 18).

use arrayvec::ArrayVec;

use super::codebook::{Codebook, Window};
use super::entry::{Counter, Entry};
use super::error::{About, Result};
use super::selector::{self, Last, Selector};
use super::{Bit, Config, Group, Mode, PucchConfigName, Reason, SeveralNacks, Subject, Topic};
use crate::nr::RuleError;
use crate::nr::pucch::{self, Resource};

const CLAUSE: &str = "TS 38.213 clause 18";
/// The rows of Table 18-1.
pub(super) const ROWS: usize = 15;

/// The resources that stand for the rows of Table 18-1. One bit has one row.
pub(super) struct Rows<'a> {
    pub config: PucchConfigName,
    /// The first. For overlaps it stands for all, and is taken as sent even if every bit is ACK.
    pub first: Resource,
    ids: ArrayVec<u8, ROWS>,
    /// The field that lists them.
    key: &'static str,
    /// The last reception that has a bit. A later DCI of a disabled process may pick the resource.
    last: &'a Entry,
}

/// Whether every bit of the window is one of a NACK-only group.
pub(super) fn is_alone(window: Window<'_>) -> bool {
    let mut reporting = window.entries.iter().filter(|entry| entry.reports());
    window.one_shot().is_none() && reporting.all(|entry| entry.mode == Mode::NackOnly)
}

/// The rows for a codebook, or `None` if it is sent as ACK/NACK whatever it overlaps.
pub(super) fn rows<'a>(window: Window<'a>, book: &mut Codebook) -> Result<Option<Rows<'a>>> {
    let reasons = &mut book.reasons;
    let by_resource = window.config.several_nacks == SeveralNacks::ByResource;
    let reporting = || window.entries.iter().filter(|entry| entry.reports());
    let of_nack_only_group = |entry: &Entry| match entry.counter {
        Counter::Group(index) => window.config.groups[usize::from(index)].is_nack_only(),
        _ => false,
    };
    let converted = if !reporting().any(of_nack_only_group) {
        Some("ACK/NACK, as no bit is of a NACK-only group")
    } else if reporting().all(|entry| entry.mode == Mode::AckNack) {
        Some("ACK/NACK, as NACK-only applies neither to the first SPS PDSCH nor to a release")
    } else if !is_alone(window) {
        Some("ACK/NACK, as NACK-only bits are multiplexed with ACK/NACK bits")
    } else if book.bits.len() > 1 && !by_resource {
        Some("ACK/NACK, as there are several NACK-only bits and no moreThanOneNackOnlyMode")
    } else {
        None
    };
    let (None, Some(entry)) = (converted, reporting().next_back()) else {
        reasons.extend(converted.map(|text| Topic::Mode.by("18", text)));
        return Ok(None);
    };
    reasons.push(Topic::Mode.by("18", "NACK-only, as every bit is of a NACK-only group"));
    let own = window.reporting().for_multicast(Mode::NackOnly);
    let (selector, text) = match Last::of(window).nack_only_dci {
        Some(dci) => {
            (Selector::Dci(own, dci), "NACK-only: pucch-ConfigMulticast2, or else pucch-Config")
        }
        None => (
            Selector::multicast_list(window, Mode::NackOnly)
                .unwrap_or(Selector::Single(own, entry)),
            "NACK-only SPS: sps-PUCCH-AN-ListMulticast, or else n1PUCCH-AN",
        ),
    };
    reasons.push(Topic::Configuration.by("18", text));
    let sets = &window.reporting().config(own).sets;
    let (config, ids, key): (_, ArrayVec<u8, ROWS>, _) = match selector {
        Selector::Dci(config, _) if by_resource && !sets.is_empty() => {
            (config, sets[0].resources.iter().copied().take(ROWS).collect(), "resourceSets")
        }
        Selector::List(config, list, key) if by_resource => {
            (config, list.iter().take(3).map(|entry| entry.resources[0]).collect(), key)
        }
        Selector::Single(config, sps) if by_resource => {
            let id = selector::single(window, config, sps, 1)?.id;
            (config, ArrayVec::from_iter([id]), "n1PUCCH-AN")
        }
        _ => {
            let (config, first) = selector.resource(window, 1, reasons)?;
            let ids = ArrayVec::from_iter([first.id]);
            return Ok(Some(Rows { config, first, ids, key: "resourceSets", last: entry }));
        }
    };
    let first = window.reporting().config(config).resource(ids[0]);
    let first = first.about(Subject::Pucch(window.priority, config))?;
    Ok(Some(Rows { config, first, ids, key, last: entry }))
}

/// The row of Table 18-1 (0 is the first) that signals these bits, or `None` if all are ACK.
///
/// The table counts in binary with the first bit least significant, so {NACK, ACK} is row 2.
fn row(bits: &[Bit]) -> Option<usize> {
    let row = bits.iter().rev().fold(0, |row, bit| 2 * row + usize::from(bit.value));
    (row != (1 << bits.len()) - 1).then_some(row)
}

impl Rows<'_> {
    /// The ids of the resources on which `bits` bits may be signalled, by row.
    pub fn ids(&self, window: Window<'_>, bits: usize) -> Result<&[u8]> {
        let (kind, rnti) = (self.last.reception.kind, self.last.reception.rnti);
        let refuse = |subject: Subject, rule: RuleError, remedy: &str| {
            let remedy = format!(
                "{remedy}, or remove moreThanOneNackOnlyMode to report the bits as ACK/NACK"
            );
            Err(subject.breaks(rule.clause("TS 38.213 clause 18, Table 18-1").remedy(remedy)))
        };
        let last = Subject::Reception(self.last.reception.id);
        let mut reporting = window.entries.iter().filter(|entry| entry.reports());
        if let Some(other) = reporting.find(|entry| entry.reception.rnti != rnti) {
            let other = other.reception.rnti;
            let rule =
                RuleError::new(format!("NACK-only bits of {other} and {rnti} meet in one slot"))
                    .key("k1")
                    .note("moreThanOneNackOnlyMode serves one G-RNTI or G-CS-RNTI");
            return refuse(last, rule, "point them at different slots");
        }
        if bits > 4 {
            let rule =
                RuleError::new(format!("{kind} {rnti} has {bits} NACK-only bits in one slot"))
                    .key("k1")
                    .note("with moreThanOneNackOnlyMode, the resource signals up to 4 bits");
            return refuse(last, rule, "spread them over more slots");
        }
        let (need, have) = ((1 << bits) - 1, self.ids.len());
        let table = Subject::Pucch(window.priority, self.config);
        // Which entries of an SPS list serve NACK-only shows only now.
        if self.key != "resourceSets" {
            let ids = self.ids.iter().copied().take(need);
            check_alike(window.reporting().config(self.config), ids).about(table)?;
        }
        self.ids.get(..need).map(Ok).unwrap_or_else(|| {
            let list = if self.key == "resourceSets" { "resourceList" } else { self.key };
            let cause = format!(
                "{bits} NACK-only bits for {kind} {rnti} need {need} PUCCH resources, \
                 but {list} has {have}"
            );
            let rule = RuleError::new(cause).key(self.key).note(
                "with moreThanOneNackOnlyMode, every pattern but all-ACK has a resource of its own",
            );
            let list = if list == "n1PUCCH-AN" { "sps-PUCCH-AN-ListMulticast" } else { list };
            refuse(table, rule, &format!("list {need} resources in {list}"))
        })
    }

    /// The resource that signals the bits, or `None` if the UE stays silent.
    pub fn signal(
        &self,
        window: Window<'_>,
        bits: &[Bit],
        reasons: &mut Vec<Reason>,
    ) -> Result<Option<Resource>> {
        let ids = self.ids(window, bits.len())?;
        let Some(row) = row(bits) else {
            reasons.push(Topic::Resource.by("18", "every bit is ACK, so the UE sends nothing"));
            return Ok(None);
        };
        if window.config.several_nacks == SeveralNacks::ByResource {
            let text = "Table 18-1 maps the bits to position {} of the list, resource {}";
            reasons.push(Topic::Resource.by("18", text).with([row, ids[row].into()]));
        }
        if row == 0 {
            return Ok(Some(self.first));
        }
        let resource = window.reporting().config(self.config).resource(ids[row]);
        resource.map(Some).about(Subject::Pucch(window.priority, self.config))
    }
}

/// Refuses resources for Table 18-1 that are not on the same symbols and on adjacent PRBs.
pub(super) fn check(config: &Config, priority: u8) -> Result<()> {
    if config.several_nacks != SeveralNacks::ByResource
        || !config.groups.iter().any(Group::is_nack_only)
    {
        return Ok(());
    }
    let reporting = &config.priorities[usize::from(priority)];
    let which = reporting.for_multicast(Mode::NackOnly);
    let (pucch, subject) = (reporting.config(which), Subject::Pucch(priority, which));
    let dynamic = pucch.sets.iter().take(1).flat_map(|set| &set.resources).take(ROWS);
    let sps = pucch.sps_multicast.iter().take(3).flat_map(|entry| &entry.resources);
    // The SPS list of pucch-Config also serves ACK/NACK, where later entries are larger formats.
    let sps = sps.take(if which == PucchConfigName::Multicast2 { 3 } else { 0 });
    check_alike(pucch, dynamic.chain(sps).copied()).about(subject)
}

fn check_alike(config: &pucch::Config, ids: impl Iterator<Item = u8>) -> Result<(), RuleError> {
    let resources = ids.map(|id| config.resource(id));
    let mut resources = resources.collect::<Result<ArrayVec<_, { ROWS + 3 }>, _>>()?;
    resources.sort_by_key(|resource| resource.prb);
    for pair in resources.windows(2) {
        let [a, b] = [pair[0], pair[1]];
        let (fault, rule) = if a.symbols != b.symbols {
            (format!("take {} and {}", a.symbols, b.symbols), "have the same symbols")
        } else if b.prb.0 - a.prb.0 > 1 {
            (
                format!("are in PRBs {} and {}, with none between", a.prb.0, b.prb.0),
                "lie in adjacent PRBs",
            )
        } else {
            continue;
        };
        return Err(RuleError::new(format!("NACK-only resources {} and {} {fault}", a.id, b.id))
            .key("resources")
            .note(format!("with moreThanOneNackOnlyMode, all NACK-only resources {rule}"))
            .clause(CLAUSE)
            .remedy("move the resource, or remove moreThanOneNackOnlyMode"));
    }
    Ok(())
}
