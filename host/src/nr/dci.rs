//! The DCI formats that schedule a PDSCH, and where they are sent.

use std::fmt;

/// A downlink DCI format (TS 38.212 clause 7.3.1). It displays as "4_2".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum DciFormat {
    /// The unicast fallback, also for system information, paging and random access.
    F1_0,
    /// Unicast.
    F1_1,
    /// Unicast, with configurable field sizes.
    F1_2,
    /// Unicast, for several cells.
    F1_3,
    /// Broadcast, and both MCCHs.
    F4_0,
    /// Multicast, of the size of 1_0.
    F4_1,
    /// Multicast, with the fields of 1_1.
    F4_2,
}

impl DciFormat {
    /// Every format.
    pub const ALL: &[Self] =
        &[Self::F1_0, Self::F1_1, Self::F1_2, Self::F1_3, Self::F4_0, Self::F4_1, Self::F4_2];

    /// Its name, such as "4_2".
    pub const fn name(self) -> &'static str {
        match self {
            Self::F1_0 => "1_0",
            Self::F1_1 => "1_1",
            Self::F1_2 => "1_2",
            Self::F1_3 => "1_3",
            Self::F4_0 => "4_0",
            Self::F4_1 => "4_1",
            Self::F4_2 => "4_2",
        }
    }

    /// Whether it is 1_0, 4_0 or 4_1, which have no fields for antenna ports or n_SCID.
    pub const fn is_fallback(self) -> bool {
        matches!(self, Self::F1_0 | Self::F4_0 | Self::F4_1)
    }
}

impl fmt::Display for DciFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The kind of search space in which a DCI is sent (TS 38.213 clause 10.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SearchSpace {
    /// A UE-specific search space.
    Ue,
    /// Any common search space but the next.
    Common,
    /// The Type0-PDCCH common search space, which schedules SIB1.
    Type0,
}

impl SearchSpace {
    /// Whether it is a common search space of any type.
    pub const fn is_common(self) -> bool {
        !matches!(self, Self::Ue)
    }
}
