//! What else the UE has to send in an uplink slot.

use crate::nr::{Slot, Symbols};

/// An uplink slot, and the transmissions with which the HARQ-ACK may overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Uplink<'a> {
    /// The slot, in the numerology of the uplink BWP.
    pub slot: Slot,
    /// The PUSCHs.
    pub puschs: &'a [Pusch],
    /// Up to 8 SR occasions, by ascending schedulingRequestResourceId.
    pub srs: &'a [Sr],
    /// Up to 8 CSI reports, the most important first (TS 38.214 clause 5.2.5).
    pub csis: &'a [Csi],
}

impl Uplink<'_> {
    /// A slot with nothing else in it.
    pub const fn new(slot: Slot) -> Self {
        Self { slot, puschs: &[], srs: &[], csis: &[] }
    }
}

/// A PUSCH. A DAI is `None` if its grant lacks the field.
///
/// The values are 1 to 4 for a Type-2 codebook, and 0 or 1 for Type-1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pusch {
    /// Its symbols.
    pub symbols: Symbols,
    /// Its priority index.
    pub priority: u8,
    /// The 1st DAI: unicast, and multicast too if they share a Type-1 codebook.
    pub dai: Option<u8>,
    /// The 2nd DAI: the second unicast sub-codebook.
    pub second_dai: Option<u8>,
    /// The 3rd DAI: multicast.
    pub multicast_dai: Option<u8>,
    /// The slot of the grant, on the first cell. Absent: no DCI comes after it.
    pub granted: Option<Slot>,
}

impl Pusch {
    /// A PUSCH of priority 0 without any DAI.
    pub const fn new(symbols: Symbols) -> Self {
        Self {
            symbols,
            priority: 0,
            dai: None,
            second_dai: None,
            multicast_dai: None,
            granted: None,
        }
    }
}

/// An occasion for a scheduling request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sr {
    /// The id of its resource in the pucch-Config of its priority.
    pub resource: u8,
    /// Whether the UE asks for a grant.
    pub positive: bool,
    /// phy-PriorityIndex.
    pub priority: u8,
}

impl Sr {
    /// An occasion of priority 0.
    pub const fn new(resource: u8, positive: bool) -> Self {
        Self { resource, positive, priority: 0 }
    }
}

/// A CSI report in one part. Its priority index is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Csi {
    /// The id of its resource in pucch-Config.
    pub resource: u8,
    /// Its size.
    pub bits: u16,
}

impl Csi {
    /// A report of `bits` bits.
    pub const fn new(resource: u8, bits: u16) -> Self {
        Self { resource, bits }
    }
}
