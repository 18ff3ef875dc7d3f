//! The DCIs that schedule a PDSCH: their formats, whom they address and where they are sent.

use std::fmt;

use super::{Rnti, RntiKind, RuleError};

/// A DCI as its PDCCH shows it. What it assigns is an [`Assignment`](super::pdsch::Assignment).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dci {
    /// Its format.
    pub format: DciFormat,
    /// What the RNTI is for.
    pub kind: RntiKind,
    /// The RNTI that masks its CRC.
    pub rnti: Rnti,
    /// The kind of search space that it is sent in.
    pub search_space: SearchSpace,
    /// The id of its CORESET. Without one, the Type0 search space and DCI 1_0 in any common one are
    /// in CORESET 0, and any other DCI in the first CORESET of its CFR or, for unicast, of the cell.
    pub coreset: Option<u8>,
    /// The CORESET of the other candidate, if searchSpaceLinking repeats the DCI.
    pub linked_coreset: Option<u8>,
}

impl Dci {
    /// A DCI in a UE-specific search space if it is for unicast, and else in a common one.
    pub fn new(format: DciFormat, kind: RntiKind, rnti: Rnti) -> Self {
        let search_space = if kind.is_unicast() { SearchSpace::Ue } else { SearchSpace::Common };
        Self { format, kind, rnti, search_space, coreset: None, linked_coreset: None }
    }

    /// Whether it is DCI 1_0 in a common search space, which many rules set apart.
    pub(super) fn is_common_1_0(&self) -> bool {
        self.format == DciFormat::F1_0 && self.search_space.is_common()
    }

    /// Checks that the format goes with the RNTI and with the search space.
    pub(super) fn check(&self) -> Result<(), RuleError> {
        let Self { format, kind, rnti, .. } = *self;
        format.check_addresses(kind, rnti)?;
        let (space, other) = match self.search_space {
            SearchSpace::Ue if !kind.is_unicast() => ("UE-specific", "common"),
            SearchSpace::Common | SearchSpace::Type0
                if kind.is_unicast() && format != DciFormat::F1_0 =>
            {
                ("common", "ue")
            }
            _ => return Ok(()),
        };
        Err(RuleError::new(format!(
            "DCI {format} for {kind} is not sent in a {space} search space"
        ))
        .key("search-space")
        .clause("TS 38.213 clause 10.1")
        .remedy(format!("set search-space = \"{other}\"")))
    }
}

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

    /// Checks that it goes with an RNTI, and that RNTI's value with its kind.
    #[inline]
    pub(super) fn check_addresses(self, kind: RntiKind, rnti: Rnti) -> Result<(), RuleError> {
        use DciFormat::{F1_0, F1_1, F1_2, F1_3, F4_0, F4_1, F4_2};
        let (formats, takes): (&[_], _) = match kind {
            _ if kind.is_unicast() => (&[F1_0, F1_1, F1_2, F1_3], "unicast takes DCI 1_0 to 1_3"),
            _ if kind.is_multicast() => (&[F4_1, F4_2], "multicast takes DCI 4_1 or 4_2"),
            RntiKind::InactiveMulticast => (&[F4_1], "multicast in RRC_INACTIVE takes DCI 4_1"),
            _ if kind.is_mbs() => (&[F4_0], "broadcast and the MCCHs take DCI 4_0"),
            _ => (&[F1_0], "system information, paging and random access take DCI 1_0"),
        };
        if !formats.contains(&self) {
            return Err(RuleError::new(format!("DCI {self} cannot address {kind} {rnti}"))
                .key("format")
                .note(takes)
                .clause("TS 38.212 clause 7.3.1")
                .remedy("change the format, the RNTI or its group's service"));
        }
        let is_fixed =
            matches!(kind, RntiKind::Si | RntiKind::P | RntiKind::Mcch | RntiKind::MulticastMcch);
        let is_assigned = (Rnti(1)..=Rnti::LAST_ASSIGNED).contains(&rnti);
        if rnti.fixed_kind() != Some(kind) && (is_fixed || !is_assigned) {
            let cause = format!("no {kind} has the value {rnti}");
            return Err(RuleError::new(cause).key("rnti").clause("TS 38.321 Table 7.1-1"));
        }
        Ok(())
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
