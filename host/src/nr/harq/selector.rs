//! Which configuration and which DCI give the resource for ACK/NACK (TS 38.213 clauses 18, 9.2.3).

use super::codebook::Window;
use super::entry::{Entry, Role};
use super::error::{About, Result};
use super::{Content, Mode, PucchConfigName, Reason, Subject, Topic};
use crate::nr::RuleError;
use crate::nr::pucch::{self, Resource, ResourceSet};

/// The rule that gives a resource once the payload is known.
#[derive(Clone, Copy)]
pub(super) enum Selector<'a> {
    /// The indicator of this DCI, in this configuration.
    Dci(PucchConfigName, &'a Entry),
    /// An SPS list of this configuration, with its name.
    List(PucchConfigName, &'a [ResourceSet], &'static str),
    /// n1PUCCH-AN of this SPS PDSCH, in this configuration.
    Single(PucchConfigName, &'a Entry),
}

/// The last DCI or SPS PDSCH of each kind in a window.
#[derive(Default)]
pub(super) struct Last<'a> {
    unicast_dci: Option<&'a Entry>,
    ack_nack_dci: Option<&'a Entry>,
    pub nack_only_dci: Option<&'a Entry>,
    unicast_sps: Option<&'a Entry>,
    ack_nack_sps: Option<&'a Entry>,
    nack_only_sps: Option<&'a Entry>,
}

impl<'a> Last<'a> {
    /// A DCI counts even if its process is disabled, but not if its group's feedback is off. An
    /// activation counts as SPS.
    pub fn of(window: Window<'a>) -> Self {
        let mut last = Self::default();
        for entry in window.entries {
            let sps = entry.reception.content.is_sps();
            if entry.role == Role::Off || sps && !entry.reports() {
                continue;
            }
            *match (entry.is_multicast(), entry.mode, sps) {
                (false, _, false) => &mut last.unicast_dci,
                (false, _, true) => &mut last.unicast_sps,
                (true, Mode::AckNack, false) => &mut last.ack_nack_dci,
                (true, Mode::AckNack, true) => &mut last.ack_nack_sps,
                (true, Mode::NackOnly, false) => &mut last.nack_only_dci,
                (true, Mode::NackOnly, true) => &mut last.nack_only_sps,
            } = Some(entry);
        }
        last
    }
}

impl<'a> Selector<'a> {
    /// The selector for a window's bits as ACK/NACK, or `None` if nothing in it has a say.
    pub fn choose(window: Window<'a>, reasons: &mut Vec<Reason>) -> Option<Self> {
        let (reporting, last) = (window.reporting(), Last::of(window));
        let multicast1 = reporting.for_multicast(Mode::AckNack);
        let multicast_dci = last.ack_nack_dci.or(last.nack_only_dci);
        let (selector, text) = if let Some(dci) = last.unicast_dci {
            let text = "a unicast DCI is among them, so pucch-Config and the last such DCI apply";
            (Self::Dci(PucchConfigName::Unicast, dci), text)
        } else if let Some(sps) = last.unicast_sps {
            match (Self::unicast_list(window), multicast_dci) {
                (Some(list), _) => (list, "unicast SPS and no unicast DCI: sps-PUCCH-AN-List"),
                (None, Some(dci)) => (
                    Self::Dci(multicast1, dci),
                    "unicast SPS without sps-PUCCH-AN-List, and a multicast DCI: \
                     pucch-ConfigMulticast1, or else pucch-Config",
                ),
                (None, None) => (
                    Self::Single(PucchConfigName::Unicast, sps),
                    "SPS alone, without sps-PUCCH-AN-List: n1PUCCH-AN",
                ),
            }
        } else if let Some(dci) = last.ack_nack_dci {
            let text = "multicast alone: pucch-ConfigMulticast1, or else pucch-Config, and the \
                        last DCI of an ACK/NACK group";
            (Self::Dci(multicast1, dci), text)
        } else if let (None, Some(dci)) = (last.ack_nack_sps, last.nack_only_dci) {
            let text = "NACK-only bits as ACK/NACK: pucch-ConfigMulticast1, or else pucch-Config";
            (Self::Dci(multicast1, dci), text)
        } else {
            let sps = last.ack_nack_sps.or(last.nack_only_sps)?;
            let list = Self::multicast_list(window, Mode::AckNack).or(Self::unicast_list(window));
            let text = "multicast SPS and no ACK/NACK DCI: sps-PUCCH-AN-ListMulticast, or else \
                        sps-PUCCH-AN-List, or else n1PUCCH-AN";
            (list.unwrap_or(Self::Single(multicast1, sps)), text)
        };
        reasons.push(Topic::Configuration.by("18", text));
        Some(selector)
    }

    fn unicast_list(window: Window<'a>) -> Option<Self> {
        let list = &window.reporting().pucch.sps;
        (!list.is_empty()).then_some(Self::List(
            PucchConfigName::Unicast,
            list,
            "sps-PUCCH-AN-List",
        ))
    }

    /// sps-PUCCH-AN-ListMulticast of the mode's own configuration, or else of pucch-Config.
    pub fn multicast_list(window: Window<'a>, mode: Mode) -> Option<Self> {
        let reporting = window.reporting();
        [reporting.for_multicast(mode), PucchConfigName::Unicast].into_iter().find_map(|which| {
            let list = &reporting.config(which).sps_multicast;
            (!list.is_empty()).then_some(Self::List(which, list, "sps-PUCCH-AN-ListMulticast"))
        })
    }

    /// The resource for `bits` bits of UCI, and the configuration that holds it.
    pub fn resource(
        self,
        window: Window<'_>,
        bits: usize,
        reasons: &mut Vec<Reason>,
    ) -> Result<(PucchConfigName, Resource)> {
        let (Self::Dci(which, _) | Self::List(which, ..) | Self::Single(which, _)) = self;
        let (config, table) =
            (window.reporting().config(which), Subject::Pucch(window.priority, which));
        let id = match self {
            Self::Dci(PucchConfigName::Unicast, dci) if config.sets.is_empty() => {
                return Ok((PucchConfigName::Common, common(window, dci, bits, reasons)?));
            }
            Self::Dci(_, dci) => {
                let set = pucch::set_for(&config.sets, bits);
                let set = set.map_err(|rule| table.breaks(rule.key("resourceSets")))?;
                let (list, indicator) = (&config.sets[set].resources, dci.reception.indicator);
                let position = indicator.position(list.len());
                let position = position.about(Subject::Reception(dci.reception.id))?;
                let text = if list.len() > 8 {
                    "PRI {} and the first CCE pick position {} of the set, resource {}"
                } else {
                    "PRI {} picks position {} of the set, resource {}"
                };
                let numbers = [indicator.pri.into(), position, list[position].into()];
                reasons
                    .push(Topic::Resource.by("9.2.1", "O_UCI = {} takes set {}").with([bits, set]));
                reasons.push(Topic::Resource.by("9.2.3", text).with(numbers).of(dci.source()));
                list[position]
            }
            Self::List(_, list, key) => {
                let entry =
                    pucch::set_for(list, bits).map_err(|rule| table.breaks(rule.key(key)))?;
                let (id, text) =
                    (list[entry].resources[0], "O_UCI = {} takes entry {}, resource {}");
                reasons.push(Topic::Resource.by("9.2.1", text).with([bits, entry, id.into()]));
                id
            }
            Self::Single(_, sps) => {
                let resource = single(window, which, sps, bits)?;
                let reason = Topic::Resource.by("9.2.3", "n1PUCCH-AN is resource {}");
                reasons.push(reason.with([resource.id.into()]).of(sps.source()));
                return Ok((which, resource));
            }
        };
        Ok((which, config.resource(id).about(table)?))
    }
}

/// The resource of Table 9.2.1-1, for a UE without resource sets.
fn common(
    window: Window<'_>,
    dci: &Entry,
    bits: usize,
    reasons: &mut Vec<Reason>,
) -> Result<Resource> {
    let subject = Subject::Reception(dci.reception.id);
    let refuse = |cause: String, remedy| {
        subject
            .breaks(RuleError::new(cause).key("k1").clause("TS 38.213 clause 9.2.1").remedy(remedy))
    };
    let row = window.config.common_row.ok_or_else(|| {
        let remedy =
            "add resourceSets to pucch-Config, or pucch-ResourceCommon to pucch-ConfigCommon";
        refuse("the DCI has feedback, but there is no PUCCH resource for it".into(), remedy)
    })?;
    if bits > 2 {
        let cause = format!("{bits} bits of UCI are due, but a common PUCCH resource carries 2");
        return Err(refuse(cause, "add resourceSets to pucch-Config"));
    }
    let index = pucch::common_index(dci.reception.indicator).about(subject)?;
    let text = "without resource sets, PRI {} and the first CCE pick r_PUCCH = {} in row {}";
    let numbers = [dci.reception.indicator.pri, index, row].map(usize::from);
    reasons.push(Topic::Resource.by("9.2.1", text).with(numbers).of(dci.source()));
    pucch::common_resource(row, index, window.config.prbs).about(Subject::Config)
}

/// The resource that n1PUCCH-AN of an SPS PDSCH names.
pub(super) fn single(
    window: Window<'_>,
    which: PucchConfigName,
    entry: &Entry,
    bits: usize,
) -> Result<Resource> {
    let cell = usize::from(entry.reception.cell);
    let configs = window.config.cells[cell].sps.iter();
    let is_own =
        |own| matches!(entry.reception.content, Content::Sps { index, .. } if index == own);
    let id = configs.filter(|sps| is_own(sps.index)).find_map(|sps| sps.resource);
    let resource = match id {
        Some(id) if bits <= 2 => window.reporting().config(which).resource(id).map_err(|rule| {
            rule.note(format!("n1PUCCH-AN of this SPS configuration refers to {which}"))
        }),
        _ => Err(RuleError::new(format!("no PUCCH resource carries the {bits} bits of SPS"))
            .note("without a DCI, they need an SPS list, or n1PUCCH-AN for up to 2 bits")
            .clause("TS 38.213 clause 9.2.3")
            .remedy(if entry.is_multicast() {
                format!("add sps-PUCCH-AN-ListMulticast to {which}, or n1PUCCH-AN")
            } else {
                "add sps-PUCCH-AN-List to pucch-Config".into()
            })),
    };
    resource.about(Subject::Reception(entry.reception.id))
}
