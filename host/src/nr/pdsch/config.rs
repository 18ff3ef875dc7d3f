//! PDSCH-Config and DMRS-DownlinkConfig (TS 38.331 clause 6.3.2). Each default is RRC's.

use super::RateMatchPattern;
use crate::backend::job::{Bundle, DmrsType};
use crate::nr::{DciFormat, MappingType};

/// A PDSCH-Config, for unicast or for a CFR.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PdschConfig {
    /// dataScramblingIdentityPDSCH, up to 1023.
    pub data_scrambling_id: Option<u16>,
    /// dataScramblingIdentityPDSCH2, for the second CORESET pool.
    pub data_scrambling_id2: Option<u16>,
    /// vrb-ToPRB-Interleaver.
    pub interleaver: Option<Bundle>,
    /// vrb-ToPRB-InterleaverDCI-1-2.
    pub interleaver_1_2: Option<Bundle>,
    /// maxNrofCodeWordsScheduledByDCI is n2.
    pub two_codewords: bool,
    /// resourceAllocation, for DCI 1_1 and 4_2. `None` is dynamicSwitch, which allows both types.
    pub allocation_type: Option<AllocationType>,
    /// rbg-Size is config2.
    pub rbg_config2: bool,
    /// dmrs-DownlinkForPDSCH-MappingTypeA. It also stands in for each absent one of the next three.
    pub dmrs: DmrsConfig,
    /// dmrs-DownlinkForPDSCH-MappingTypeB. The two types share their identities and dmrs-Downlink.
    pub dmrs_b: Option<DmrsConfig>,
    /// dmrs-DownlinkForPDSCH-MappingTypeA-DCI-1-2.
    pub dmrs_a_1_2: Option<DmrsConfig>,
    /// dmrs-DownlinkForPDSCH-MappingTypeB-DCI-1-2. Without it, `dmrs_b` applies.
    pub dmrs_b_1_2: Option<DmrsConfig>,
    /// rateMatchPatternToAddModList.
    pub rate_match_patterns: Vec<RateMatchPattern>,
}

impl PdschConfig {
    /// The DMRS-DownlinkConfig that applies (TS 38.214 clause 5.1.6.2).
    ///
    /// The identities and dmrs-Downlink are the same for both mapping types, so each has what it
    /// lacks from the other (TS 38.331, dmrs-DownlinkForPDSCH-MappingTypeB).
    pub(super) fn dmrs_for(&self, format: DciFormat, mapping: MappingType) -> DmrsConfig {
        let (a, b) = match (format, self.dmrs_a_1_2, self.dmrs_b_1_2) {
            (DciFormat::F1_2, Some(a), b) => (a, b),
            (DciFormat::F1_2, None, b) => (self.dmrs, b.or(self.dmrs_b)),
            _ => (self.dmrs, self.dmrs_b),
        };
        let (mut own, other) = match mapping {
            MappingType::A => (a, b.unwrap_or(a)),
            MappingType::B => (b.or(self.dmrs_b).unwrap_or(self.dmrs), a),
        };
        own.scrambling_ids = [0, 1].map(|n| own.scrambling_ids[n].or(other.scrambling_ids[n]));
        own.low_papr |= other.low_papr;
        own
    }
}

/// A way to allocate blocks (TS 38.214 clause 5.1.2.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AllocationType {
    /// A bitmap of resource block groups.
    Type0 = 0,
    /// A run of VRBs.
    Type1 = 1,
}

/// A DMRS-DownlinkConfig.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DmrsConfig {
    /// dmrs-Type.
    pub kind: DmrsType,
    /// dmrs-AdditionalPosition.
    pub additional_position: AdditionalPosition,
    /// maxLength is len2, so a DCI may ask for double-symbol DM-RS.
    pub max_length2: bool,
    /// scramblingID0 and scramblingID1.
    pub scrambling_ids: [Option<u16>; 2],
    /// dmrs-Downlink, which gives each CDM group a sequence of its own.
    pub low_papr: bool,
}

/// How many DM-RS positions may follow the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum AdditionalPosition {
    /// None.
    Pos0 = 0,
    /// One.
    Pos1 = 1,
    /// Two.
    #[default]
    Pos2 = 2,
    /// Three.
    Pos3 = 3,
}
