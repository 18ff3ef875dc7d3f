//! What RRC tells the UE about its feedback (TS 38.331).

use std::fmt;

use super::{Cell, PdschConfig};
use crate::nr::{DciFormat, Numerology, Rnti, RntiKind, pucch};

/// One UE's configuration, for one PUCCH group. The PUCCH is on the first cell.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Config {
    /// The serving cells, by index.
    pub cells: Vec<Cell>,
    /// The G-RNTIs for multicast and the G-CS-RNTIs, in any order.
    pub groups: Vec<Group>,
    /// The codebooks and PUCCHs of priority 0, and of priority 1 if there are two.
    pub priorities: Vec<Reporting>,
    /// The numerology of the uplink BWP.
    pub numerology: Numerology,
    /// The size of the uplink BWP.
    pub prbs: u16,
    /// pucch-ResourceCommon, which applies while pucch-Config has no resource sets.
    pub common_row: Option<u8>,
    /// harq-ACK-SpatialBundlingPUCCH.
    pub bundling_pucch: bool,
    /// harq-ACK-SpatialBundlingPUSCH.
    pub bundling_pusch: bool,
    /// fdmed-ReceptionMulticast.
    pub fdmed: bool,
    /// type1CodebookGenerationMode.
    pub type1_generation: Type1Generation,
    /// moreThanOneNackOnlyMode.
    pub several_nacks: SeveralNacks,
    /// The Type-3 codebooks: pdsch-HARQ-ACK-EnhType3ToAddModList by index, or else the one of
    /// pdsch-HARQ-ACK-OneShotFeedback.
    pub one_shots: Vec<OneShot>,
    /// What the transmit power needs. Without it, only Δ_TF is worked out.
    pub link: Option<pucch::Link>,
    /// The text to follow.
    pub edition: Edition,
}

impl Config {
    /// A UE with one cell, dynamic codebooks and this pucch-Config. Its uplink BWP has the cell's
    /// numerology and `prbs` PRBs.
    pub fn new(cell: Cell, prbs: u16, pucch: pucch::Config) -> Self {
        Self {
            numerology: cell.numerology,
            cells: vec![cell],
            groups: Vec::new(),
            priorities: vec![Reporting { pucch, ..Reporting::default() }],
            prbs,
            common_row: None,
            bundling_pucch: false,
            bundling_pusch: false,
            fdmed: false,
            type1_generation: Type1Generation::default(),
            several_nacks: SeveralNacks::default(),
            one_shots: Vec::new(),
            link: None,
            edition: Edition::default(),
        }
    }

    /// The cell's multicast configuration, if the UE monitors multicast DCIs there.
    pub(super) fn multicast<'c>(&self, cell: &'c Cell) -> Option<&'c PdschConfig> {
        let monitored = cell.monitors(DciFormat::F4_1) || cell.monitors(DciFormat::F4_2);
        cell.multicast.as_ref().filter(|_| monitored && !self.groups.is_empty())
    }

    /// The HARQ processes that a DCI may name on a cell.
    ///
    /// RRC's default of 8 binds only a Type-3 codebook, since no other answer depends on it.
    pub fn processes(&self, cell: &Cell) -> u8 {
        cell.processes.unwrap_or(if self.one_shots.is_empty() { 16 } else { 8 })
    }
}

/// The codebook types and PUCCH configurations of one priority.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Reporting {
    /// pdsch-HARQ-ACK-Codebook, or its entry in pdsch-HARQ-ACK-CodebookList.
    pub unicast: CodebookType,
    /// The entry in pdsch-HARQ-ACK-CodebookListMulticast.
    pub multicast: CodebookType,
    /// pucch-Config.
    pub pucch: pucch::Config,
    /// pucch-ConfigMulticast1, for ACK/NACK.
    pub multicast1: Option<pucch::Config>,
    /// pucch-ConfigMulticast2, for NACK-only.
    pub multicast2: Option<pucch::Config>,
}

impl Reporting {
    /// The configuration for multicast in this mode, or else pucch-Config (TS 38.213 clause 18).
    pub(super) fn for_multicast(&self, mode: Mode) -> PucchConfigName {
        match mode {
            Mode::AckNack if self.multicast1.is_some() => PucchConfigName::Multicast1,
            Mode::NackOnly if self.multicast2.is_some() => PucchConfigName::Multicast2,
            _ => PucchConfigName::Unicast,
        }
    }

    pub(super) fn config(&self, which: PucchConfigName) -> &pucch::Config {
        let multicast = match which {
            PucchConfigName::Multicast1 => self.multicast1.as_ref(),
            PucchConfigName::Multicast2 => self.multicast2.as_ref(),
            PucchConfigName::Unicast | PucchConfigName::Common => None,
        };
        multicast.unwrap_or(&self.pucch)
    }

    pub(super) fn codebook(&self, multicast: bool) -> CodebookType {
        if multicast { self.multicast } else { self.unicast }
    }
}

/// Which of a UE's PUCCH configurations is meant. It displays as its name in RRC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PucchConfigName {
    /// pucch-Config.
    Unicast,
    /// pucch-ConfigMulticast1.
    Multicast1,
    /// pucch-ConfigMulticast2.
    Multicast2,
    /// pucch-ConfigCommon.
    Common,
}

impl fmt::Display for PucchConfigName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Unicast => "pucch-Config",
            Self::Multicast1 => "pucch-ConfigMulticast1",
            Self::Multicast2 => "pucch-ConfigMulticast2",
            Self::Common => "pucch-ConfigCommon",
        })
    }
}

/// pdsch-HARQ-ACK-Codebook.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CodebookType {
    /// Type-1: a position for each PDSCH that could have been sent.
    SemiStatic,
    /// Type-2: a position for each DCI that the DAI counts.
    #[default]
    Dynamic,
}

/// type1CodebookGenerationMode: how unicast and multicast share a Type-1 codebook.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Type1Generation {
    /// mode1: the timings that both have, then those of unicast, then those of multicast.
    Split,
    /// mode2: the union of the timings.
    #[default]
    Union,
}

/// moreThanOneNackOnlyMode: how more than one NACK-only bit is sent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SeveralNacks {
    /// Absent: as ACK/NACK.
    #[default]
    AsAckNack,
    /// mode2: by the choice of resource, as in Table 18-1 of TS 38.213.
    ByResource,
}

/// A version of TS 38.213. They differ in the fallback of a Type-1 codebook on a PUSCH.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edition {
    /// V17.1.0.
    V17_1,
    /// V18.9.0.
    #[default]
    V18_9,
}

/// A reporting mode (harq-FeedbackOptionMulticast). It displays as its name in RRC.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// The first mode, and that of unicast.
    #[default]
    AckNack,
    /// The second mode: the UE stays silent if all bits are ACK.
    NackOnly,
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::AckNack { "ack-nack" } else { "nack-only" })
    }
}

/// harq-FeedbackEnablerMulticast.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Enabler {
    /// Absent: no feedback.
    Off,
    /// dci-enabler: a bit of DCI 4_2 decides, and DCI 4_1 always has feedback.
    ByDci,
    /// enabled.
    On,
}

/// An MBS-RNTI-SpecificConfig.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// The RNTI.
    pub rnti: Rnti,
    /// [`RntiKind::Multicast`] or [`RntiKind::GCs`].
    pub kind: RntiKind,
    /// Whether there is feedback.
    pub enabler: Enabler,
    /// How it is given.
    pub mode: Mode,
}

impl Group {
    /// A G-RNTI with feedback enabled.
    pub fn new(rnti: Rnti, mode: Mode) -> Self {
        Self { rnti, kind: RntiKind::Multicast, enabler: Enabler::On, mode }
    }

    /// Whether it gives NACK-only feedback.
    pub(super) fn is_nack_only(&self) -> bool {
        self.mode == Mode::NackOnly && self.enabler != Enabler::Off
    }
}

/// A Type-3 codebook.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct OneShot {
    /// Each transport block's NDI follows its result.
    pub ndi: bool,
    /// Results are given by code block group.
    pub code_block_groups: bool,
    /// For each cell, the processes to report: bit n is process n. Absent: all of every cell.
    pub processes: Option<Vec<u32>>,
}
