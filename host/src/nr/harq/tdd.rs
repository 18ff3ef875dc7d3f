//! The semi-static directions of symbols (TS 38.213 clause 11.1).

use crate::nr::{Numerology, RuleError, Symbols};

/// A TDD-UL-DL-Pattern: downlink first, uplink last, and flexible symbols between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TddPattern {
    /// The period, in slots of the reference numerology.
    pub slots: u16,
    /// The number of downlink symbols: 14 · nrofDownlinkSlots + nrofDownlinkSymbols.
    pub downlink: u16,
    /// The number of uplink symbols: 14 · nrofUplinkSlots + nrofUplinkSymbols.
    pub uplink: u16,
}

/// A TDD-UL-DL-ConfigCommon.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tdd {
    reference: Numerology,
    /// Each symbol of the period.
    directions: Vec<Direction>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Direction {
    Downlink,
    Flexible,
    Uplink,
}

impl Tdd {
    /// One pattern, or two that alternate, in slots of referenceSubcarrierSpacing.
    pub fn new(reference: Numerology, patterns: &[TddPattern]) -> Result<Self, RuleError> {
        let refuse = |cause: String| Err(RuleError::new(cause).clause("TS 38.213 clause 11.1"));
        if !(1..=2).contains(&patterns.len()) {
            return refuse(format!("there are {} TDD patterns, not 1 or 2", patterns.len()));
        }
        let mut directions = Vec::new();
        for pattern in patterns {
            let [slots, downlink, uplink] =
                [pattern.slots, pattern.downlink, pattern.uplink].map(usize::from);
            let Some(flexible) = (14 * slots).checked_sub(downlink + uplink) else {
                return refuse(format!(
                    "{downlink} downlink and {uplink} uplink symbols do not fit in {slots} slots"
                ));
            };
            directions.extend(std::iter::repeat_n(Direction::Downlink, downlink));
            directions.extend(std::iter::repeat_n(Direction::Flexible, flexible));
            directions.extend(std::iter::repeat_n(Direction::Uplink, uplink));
        }
        let slots = directions.len() / 14;
        if !usize::from(2 * reference.slots_per_frame()).is_multiple_of(slots) {
            return refuse(format!("the TDD period of {slots} slots does not divide 20 ms"));
        }
        Ok(Self { reference, directions })
    }

    /// The numerology in which the patterns count. No BWP of the cell may have a smaller one.
    pub fn reference(&self) -> Numerology {
        self.reference
    }

    /// The period, in slots of the reference numerology.
    pub fn slots(&self) -> usize {
        self.directions.len() / 14
    }

    pub(super) fn any_uplink(&self, numerology: Numerology, slot: i64, symbols: Symbols) -> bool {
        self.any(Direction::Uplink, numerology, slot, symbols)
    }

    pub(super) fn any_downlink(&self, numerology: Numerology, slot: i64, symbols: Symbols) -> bool {
        self.any(Direction::Downlink, numerology, slot, symbols)
    }

    fn any(&self, wanted: Direction, numerology: Numerology, slot: i64, symbols: Symbols) -> bool {
        let finer = numerology.mu().saturating_sub(self.reference.mu());
        let first = 14 * slot.rem_euclid((self.slots() << finer) as i64) as usize;
        let direction = |symbol| self.directions.get((first + usize::from(symbol)) >> finer);
        symbols.range().any(|symbol| direction(symbol) == Some(&wanted))
    }
}
