//! Blocks that are not available for the PDSCH in some symbols (TS 38.214 clause 5.1.4.1).

use crate::nr::{Blocks, Crb, DciFormat, Numerology, RuleError, Slot};

/// A RateMatchPattern of the kind with bitmaps.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RateMatchPattern {
    /// resourceBlocks.
    pub rbs: Vec<Blocks<Crb>>,
    /// The reserved symbols of slot after slot, from slot 0 on and then over again. Bit l is symbol
    /// l. This is symbolsInResourceBlock, spread out by periodicityAndPattern.
    pub symbols: Vec<u16>,
    /// Whether it is in rateMatchPatternGroup1, and in group 2. A DCI that has a rate matching
    /// indicator switches these on; for any other, every pattern applies.
    pub groups: [bool; 2],
}

impl RateMatchPattern {
    /// The pattern in no group.
    pub fn new(rbs: Vec<Blocks<Crb>>, symbols: Vec<u16>) -> Self {
        Self { rbs, symbols, groups: [false; 2] }
    }

    pub(in crate::nr) fn check(&self, numerology: Numerology) -> Result<(), RuleError> {
        let (slots, cycle) = (self.symbols.len(), 4 * usize::from(numerology.slots_per_frame()));
        if cycle.is_multiple_of(slots) {
            return Ok(());
        }
        Err(RuleError::new(format!("a rate-match pattern of {slots} slots does not go into 40 ms"))
            .key("periodicityAndPattern")
            .note(format!(
                "a pattern starts afresh with every fourth frame, so every {cycle} slots"
            ))
            .clause("TS 38.214 clause 5.1.4.1")
            .remedy("choose a length that divides that"))
    }

    /// The symbols that it reserves in a slot, given the DCI's indicator if that has one.
    pub(super) fn symbols_in(&self, slot: Slot, indicator: Option<[bool; 2]>) -> u16 {
        let [first, second] = self.groups;
        let applies =
            indicator.is_none_or(|on| !(first || second) || first && on[0] || second && on[1]);
        let index = slot.0.checked_rem(self.symbols.len() as u64).filter(|_| applies);
        index.map_or(0, |index| self.symbols[index as usize])
    }
}

/// Whether a DCI can switch the groups. DCI 1_2 would have groups of its own.
pub(super) fn has_indicator(format: DciFormat) -> bool {
    matches!(format, DciFormat::F1_1 | DciFormat::F1_3 | DciFormat::F4_2)
}

pub(super) fn check_indicator(format: DciFormat, indicator: [bool; 2]) -> Result<(), RuleError> {
    if has_indicator(format) || !indicator.contains(&true) {
        return Ok(());
    }
    Err(RuleError::new(format!("DCI {format} cannot switch rateMatchPatternGroup1 or 2"))
        .key("rate-match-groups")
        .note("every pattern applies to its PDSCH")
        .clause("TS 38.214 clause 5.1.4.1")
        .remedy("remove rate-match-groups, or use DCI 1_1 or 4_2"))
}
