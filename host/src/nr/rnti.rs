//! Radio network temporary identifiers (TS 38.321 clause 7.1).

use std::fmt;

/// The value of an RNTI. What it is for is a [`RntiKind`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rnti(pub u16);

impl Rnti {
    /// The highest value that a network may assign; the lowest is 1.
    pub const LAST_ASSIGNED: Self = Self(0xFFF2);
    /// The Multicast MCCH-RNTI.
    pub const MULTICAST_MCCH: Self = Self(0xFFFB);
    /// The MCCH-RNTI.
    pub const MCCH: Self = Self(0xFFFD);
    /// The P-RNTI.
    pub const P: Self = Self(0xFFFE);
    /// The SI-RNTI.
    pub const SI: Self = Self(0xFFFF);

    /// The kind, if Table 7.1-1 fixes one for this value.
    pub fn fixed_kind(self) -> Option<RntiKind> {
        match self {
            Self::MULTICAST_MCCH => Some(RntiKind::MulticastMcch),
            Self::MCCH => Some(RntiKind::Mcch),
            Self::P => Some(RntiKind::P),
            Self::SI => Some(RntiKind::Si),
            _ => None,
        }
    }
}

impl fmt::Display for Rnti {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#06X}", self.0)
    }
}

/// What an RNTI is for. A G-RNTI's value does not tell its service, so each service is a kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RntiKind {
    /// The C-RNTI.
    C,
    /// The MCS-C-RNTI.
    McsC,
    /// The CS-RNTI, for unicast SPS.
    Cs,
    /// The SI-RNTI.
    Si,
    /// The P-RNTI.
    P,
    /// An RA-RNTI.
    Ra,
    /// A TC-RNTI.
    Tc,
    /// A G-RNTI for multicast in RRC_CONNECTED.
    Multicast,
    /// A G-CS-RNTI, for multicast SPS.
    GCs,
    /// A G-RNTI for broadcast.
    Broadcast,
    /// The MCCH-RNTI.
    Mcch,
    /// The Multicast MCCH-RNTI (Release 18).
    MulticastMcch,
    /// A G-RNTI for multicast in RRC_INACTIVE (Release 18).
    InactiveMulticast,
}

impl RntiKind {
    /// Whether it is the C-, MCS-C- or CS-RNTI, to which the UE's own PDSCH-Config applies.
    pub fn is_unicast(self) -> bool {
        matches!(self, Self::C | Self::McsC | Self::Cs)
    }

    /// Whether it is a G-RNTI or G-CS-RNTI of multicast in RRC_CONNECTED.
    pub fn is_multicast(self) -> bool {
        matches!(self, Self::Multicast | Self::GCs)
    }

    /// Whether its PDCCH and PDSCH lie in a common MBS frequency resource.
    pub fn is_mbs(self) -> bool {
        use RntiKind::{Broadcast, InactiveMulticast, Mcch, MulticastMcch};
        self.is_multicast() || matches!(self, Broadcast | Mcch | MulticastMcch | InactiveMulticast)
    }

    /// Its name in the specification, such as "G-CS-RNTI".
    pub fn name(self) -> &'static str {
        match self {
            Self::C => "C-RNTI",
            Self::McsC => "MCS-C-RNTI",
            Self::Cs => "CS-RNTI",
            Self::Si => "SI-RNTI",
            Self::P => "P-RNTI",
            Self::Ra => "RA-RNTI",
            Self::Tc => "TC-RNTI",
            Self::Multicast | Self::Broadcast | Self::InactiveMulticast => "G-RNTI",
            Self::GCs => "G-CS-RNTI",
            Self::Mcch => "MCCH-RNTI",
            Self::MulticastMcch => "Multicast MCCH-RNTI",
        }
    }
}

impl fmt::Display for RntiKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
