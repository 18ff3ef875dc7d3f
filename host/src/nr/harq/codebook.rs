//! The codebook of one slot and priority: which type, and in which order (TS 38.213 clause 18).

use super::bits::Bits;
use super::check::within;
use super::entry::Entry;
use super::error::Result;
use super::type3::History;
use super::{CodebookType, Config, Pusch, Reason, Reporting, Subject, Topic};
use super::{timing, type1, type2, type3};
use crate::nr::{RuleError, Slot};

/// What the feedback of one slot and priority is made from.
#[derive(Clone, Copy)]
pub(super) struct Window<'a> {
    pub config: &'a Config,
    pub slot: Slot,
    pub priority: u8,
    /// The receptions that point at the slot, in the order in which the DAI counts.
    pub entries: &'a [Entry],
    pub history: &'a History,
}

impl<'a> Window<'a> {
    pub fn reporting(self) -> &'a Reporting {
        &self.config.priorities[usize::from(self.priority)]
    }

    /// The receptions of these sides.
    pub fn of(self, sides: Sides) -> impl Iterator<Item = &'a Entry> + Clone {
        self.entries.iter().filter(move |entry| sides.has(entry.is_multicast()))
    }

    /// The last DCI that asks for a Type-3 codebook, and the index of that codebook.
    pub fn one_shot(self) -> Option<(&'a Entry, u8)> {
        self.entries.iter().rev().find_map(|entry| Some((entry, entry.reception.one_shot?)))
    }

    /// Whether spatial bundling is on for this PUSCH, or else for the PUCCH.
    pub fn bundling(self, pusch: Option<&Pusch>) -> bool {
        if pusch.is_some() { self.config.bundling_pusch } else { self.config.bundling_pucch }
    }

    /// Whether the DCI that scheduled or activated it came after the grant of the PUSCH.
    pub fn is_late(self, entry: &Entry, pusch: Option<&Pusch>) -> bool {
        let numerology = self.config.cells[0].numerology;
        let granted = pusch.and_then(|pusch| pusch.granted);
        entry.reports()
            && granted.is_some_and(|slot| entry.announced > timing::instant(numerology, slot, 13))
    }
}

/// Unicast, multicast or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sides {
    Unicast,
    Multicast,
    Both,
}

impl Sides {
    pub fn has(self, multicast: bool) -> bool {
        self != if multicast { Self::Unicast } else { Self::Multicast }
    }
}

/// The bits, with what else comes of building them.
#[derive(Clone, Debug, Default)]
pub(super) struct Codebook {
    pub bits: Bits,
    pub n_harq_ack: usize,
    pub reasons: Vec<Reason>,
}

impl Codebook {
    pub fn clear(&mut self) {
        self.bits.bits.clear();
        self.n_harq_ack = 0;
        self.reasons.clear();
    }

    /// Builds the codebook for this PUSCH, or else for a PUCCH.
    pub fn build(&mut self, window: Window<'_>, pusch: Option<&Pusch>) -> Result<()> {
        self.clear();
        if let Some((entry, index)) = window.one_shot() {
            type3::check_covers(window.config, index, window.entries)?;
            let text = "Type-3, which replaces every other codebook of the slot";
            self.reasons.push(Topic::Codebook.by("9.1.4", text).of(entry.source()));
            window.history.append(window.config, index, window.bundling(pusch), &mut self.bits);
            self.n_harq_ack = self.bits.len();
            return Ok(());
        }
        let Reporting { unicast, multicast, .. } = *window.reporting();
        if unicast == multicast || window.config.groups.is_empty() {
            return self.append(unicast, window, Sides::Both, pusch);
        }
        let text = "the types differ, so each side is built alone, unicast first";
        self.reasons.push(Topic::Codebook.by("18", text));
        self.append(unicast, window, Sides::Unicast, pusch)?;
        self.append(multicast, window, Sides::Multicast, pusch)
    }

    fn append(
        &mut self,
        kind: CodebookType,
        window: Window<'_>,
        sides: Sides,
        pusch: Option<&Pusch>,
    ) -> Result<()> {
        match kind {
            CodebookType::SemiStatic => type1::append(window, sides, pusch, self),
            CodebookType::Dynamic => type2::append(window, sides, pusch, self),
        }
    }
}

/// The codebook type of each DAI field of an uplink grant: unicast, second and multicast. `None`
/// is a field that the grant does not have (TS 38.212 clause 7.3.1.1.2).
pub(super) fn uplink_dai_fields(config: &Config, priority: u8) -> [Option<CodebookType>; 3] {
    let Reporting { unicast, multicast, .. } = config.priorities[usize::from(priority)];
    let second = unicast == CodebookType::Dynamic && type2::second_width(config, false) > 0;
    let third = multicast == CodebookType::Dynamic || config.fdmed;
    [Some(unicast), second.then_some(unicast), third.then_some(multicast)]
}

/// Refuses a PUSCH whose grant could not have been sent.
pub(super) fn check_pusch(config: &Config, index: usize, pusch: &Pusch) -> Result<()> {
    let check = || {
        within("priority", pusch.priority, 0, config.priorities.len() as u64 - 1)?;
        within("grant-slot", pusch.granted.unwrap_or_default().0, 0, timing::LAST_SLOT)?;
        if pusch.symbols.size == 0 || pusch.symbols.end() > 14 {
            let cause = format!("the PUSCH takes {}, but a slot has symbols 0-13", pusch.symbols);
            return Err(RuleError::new(cause).key("symbols"));
        }
        let values = [
            ("dai", pusch.dai, ""),
            ("second-dai", pusch.second_dai, "a second Type-2 sub-codebook"),
            (
                "multicast-dai",
                pusch.multicast_dai,
                "a dynamic codebook or fdmed-ReceptionMulticast",
            ),
        ];
        let fields = uplink_dai_fields(config, pusch.priority);
        for ((key, value, needs), field) in values.into_iter().zip(fields) {
            match (value, field) {
                (None, _) => {}
                (Some(value), Some(CodebookType::Dynamic)) => within(key, value, 1, 4)?,
                (Some(value), Some(CodebookType::SemiStatic)) => within(key, value, 0, 1)?,
                (Some(_), None) => {
                    return Err(RuleError::new(format!("the grant has no field for {key}"))
                        .key(key)
                        .note(format!("that field needs {needs}"))
                        .clause("TS 38.212 clause 7.3.1.1.2")
                        .remedy(format!("remove {key}")));
                }
            }
        }
        Ok(())
    };
    check().map_err(|rule| Subject::Pusch(index).breaks(rule))
}
