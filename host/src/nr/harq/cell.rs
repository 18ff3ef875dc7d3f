//! What shapes the feedback for one serving cell (TS 38.331).

use super::{Sps, Tdd};
use crate::nr::{DciFormat, Numerology, Symbols};

/// A serving cell and its active downlink BWP.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cell {
    /// The numerology of the BWP.
    pub numerology: Numerology,
    /// The DCI formats that the UE monitors. They give a Type-1 codebook its timings.
    pub formats: Vec<DciFormat>,
    /// pdsch-Config.
    pub unicast: PdschConfig,
    /// pdsch-ConfigMulticast, if the cell has a multicast CFR.
    pub multicast: Option<PdschConfig>,
    /// tdd-UL-DL-ConfigurationCommon. Without it, every symbol is available.
    pub tdd: Option<Tdd>,
    /// The SPS configurations, for unicast and multicast.
    pub sps: Vec<Sps>,
    /// nrofHARQ-ProcessesForPDSCH.
    pub processes: Option<u8>,
    /// downlinkHARQ-FeedbackDisabled: bit n, from the least significant, disables process n.
    pub disabled: u32,
    /// harq-feedbackEnablingforSPSactive.
    pub first_sps_enabled: bool,
    /// maxCodeBlockGroupsPerTransportBlock, for DCI 1_1.
    pub code_block_groups: Option<u8>,
    /// The most SLIVs in a row of pdsch-TimeDomainAllocationListForMultiPDSCH, for DCI 1_1.
    pub multi_pdsch: Option<u8>,
    /// nrofHARQ-BundlingGroups.
    pub bundling_groups: Option<u8>,
    /// multiPDSCH-perSlotType1-CB: the UE receives more than one PDSCH in a slot.
    pub several_per_slot: bool,
    /// pdsch-AggregationFactor of pdsch-Config, or 1.
    pub repetitions: u8,
    /// downlinkAssignmentIndexDCI-1-2: 1 or 2 bits of counter DAI, or 4 with a total DAI.
    pub dai_bits_1_2: u8,
}

impl Cell {
    /// A unicast cell on which the UE monitors DCI 1_0 and 1_1, and with a CFR 4_1 and 4_2.
    pub fn new(numerology: Numerology) -> Self {
        Self {
            numerology,
            formats: vec![DciFormat::F1_0, DciFormat::F1_1, DciFormat::F4_1, DciFormat::F4_2],
            unicast: PdschConfig::default(),
            multicast: None,
            tdd: None,
            sps: Vec::new(),
            processes: None,
            disabled: 0,
            first_sps_enabled: false,
            code_block_groups: None,
            multi_pdsch: None,
            bundling_groups: None,
            several_per_slot: false,
            repetitions: 1,
            dai_bits_1_2: 2,
        }
    }

    pub(super) fn monitors(&self, format: DciFormat) -> bool {
        self.formats.contains(&format)
    }

    pub(super) fn is_disabled(&self, process: u8) -> bool {
        self.disabled >> process & 1 == 1
    }

    /// Whether one of these symbols is a semi-static uplink symbol.
    pub fn hits_uplink(&self, slot: i64, symbols: Symbols) -> bool {
        self.tdd.as_ref().is_some_and(|tdd| tdd.any_uplink(self.numerology, slot, symbols))
    }
}

/// The fields of a PDSCH-Config that shape a codebook.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PdschConfig {
    /// maxNrofCodeWordsScheduledByDCI is 2.
    pub two_codewords: bool,
    /// The symbols of the TDRA rows of every monitored format.
    pub rows: Vec<Symbols>,
}

impl PdschConfig {
    /// The rows of default table A, with dmrs-TypeA-Position pos2 or pos3
    /// (TS 38.214 Table 5.1.2.1.1-2).
    pub fn default_rows(pos3: bool) -> Vec<Symbols> {
        let first = if pos3 {
            [(3, 11), (3, 9), (3, 8), (3, 6), (3, 4), (10, 4), (6, 4)]
        } else {
            [(2, 12), (2, 10), (2, 9), (2, 7), (2, 5), (9, 4), (4, 4)]
        };
        let rest = [(5, 7), (5, 2), (9, 2), (12, 2), (1, 13), (1, 6), (2, 4), (4, 7), (8, 4)];
        first.into_iter().chain(rest).map(|(start, size)| Symbols::new(start, size)).collect()
    }

    pub(super) fn blocks(&self) -> u8 {
        1 + u8::from(self.two_codewords)
    }
}

impl Default for PdschConfig {
    fn default() -> Self {
        Self { two_codewords: false, rows: Self::default_rows(false) }
    }
}
