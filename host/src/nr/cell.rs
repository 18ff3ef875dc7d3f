//! A serving cell's downlink, as RRC configures it (TS 38.331 clause 6.3.2).

use super::pdsch::{PdschConfig, RateMatchPattern};
use super::{Blocks, Crb, Numerology, RntiKind, RuleError};
use crate::backend::job::{BLOCK_LIMIT, MAX_BLOCKS};

/// A serving cell with one active bandwidth part. Every range in it is in CRBs.
///
/// [`Cell::pdcch`] and [`Cell::pdsch`] apply the rules to it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cell {
    /// physCellId, up to 1007.
    pub phys_cell_id: u16,
    /// subcarrierSpacing.
    pub numerology: Numerology,
    /// offsetToCarrier and carrierBandwidth.
    pub carrier: Blocks<Crb>,
    /// The active bandwidth part.
    pub bwp: Blocks<Crb>,
    /// The initial bandwidth part. Its size stands in for that of an absent CORESET 0.
    pub initial_bwp: Option<Blocks<Crb>>,
    /// CORESET 0.
    pub coreset0: Option<Blocks<Crb>>,
    /// The other CORESETs, but for those that a CFR configures.
    pub coresets: Vec<Coreset>,
    /// dmrs-TypeA-Position is pos3, not pos2.
    pub dmrs_type_a_pos3: bool,
    /// pdsch-Config.
    pub pdsch: PdschConfig,
    /// cfr-ConfigMulticast.
    pub multicast: Option<MulticastCfr>,
    /// cfr-ConfigMCCH-MTCH of SIB20, for broadcast.
    pub broadcast: BroadcastCfr,
    /// cfr-ConfigMCCH-MTCH of SIB24, for multicast in RRC_INACTIVE.
    pub inactive_multicast: BroadcastCfr,
}

/// A ControlResourceSet, as far as scrambling and RB numbering depend on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coreset {
    /// controlResourceSetId.
    pub id: u8,
    /// From its lowest block to its highest.
    pub rbs: Blocks<Crb>,
    /// pdcch-DMRS-ScramblingID.
    pub scrambling_id: Option<u16>,
    /// coresetPoolIndex is 1, not 0 or absent.
    pub second_pool: bool,
}

impl Coreset {
    /// A CORESET of the first pool, without an identity of its own.
    pub fn new(id: u8, rbs: Blocks<Crb>) -> Self {
        Self { id, rbs, scrambling_id: None, second_pool: false }
    }
}

/// The common frequency resource for multicast in RRC_CONNECTED.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MulticastCfr {
    /// locationAndBandwidthMulticast. Without it, the CFR is the BWP.
    pub rbs: Option<Blocks<Crb>>,
    /// The CORESETs of pdcch-ConfigMulticast.
    pub coresets: Vec<Coreset>,
    /// pdsch-ConfigMulticast.
    pub pdsch: PdschConfig,
}

/// The common frequency resource of an MCCH and its MTCHs.
///
/// Of each [`PdschConfig`], only the data identity, the first DM-RS identity and the rate-match
/// patterns apply.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BroadcastCfr {
    /// locationAndBandwidthBroadcast. Without it, the CFR is CORESET 0.
    pub rbs: Option<Blocks<Crb>>,
    /// commonControlResourceSetExt.
    pub coresets: Vec<Coreset>,
    /// pdsch-ConfigMCCH.
    pub mcch: PdschConfig,
    /// pdsch-ConfigMTCH. Without it, the MCCH's applies.
    pub mtch: Option<PdschConfig>,
}

/// The part of a cell's configuration that applies to one kind of RNTI.
#[derive(Clone, Copy)]
pub(super) struct Service<'c> {
    /// The CFR, or the BWP for an RNTI that has none.
    pub rbs: Blocks<Crb>,
    pub coresets: &'c [Coreset],
    pub pdsch: &'c PdschConfig,
    /// The RRC name of `pdsch`.
    pub pdsch_name: &'static str,
}

impl Cell {
    /// A cell whose BWP is the whole carrier, with nothing optional configured.
    pub fn new(phys_cell_id: u16, numerology: Numerology, carrier: Blocks<Crb>) -> Self {
        Self {
            phys_cell_id,
            numerology,
            carrier,
            bwp: carrier,
            initial_bwp: None,
            coreset0: None,
            coresets: Vec::new(),
            dmrs_type_a_pos3: false,
            pdsch: PdschConfig::default(),
            multicast: None,
            broadcast: BroadcastCfr::default(),
            inactive_multicast: BroadcastCfr::default(),
        }
    }

    /// The common MBS frequency resource (TS 38.211 clause 4.4.6) of this kind of RNTI, if the
    /// kind has one and the cell provides it.
    pub fn cfr(&self, kind: RntiKind) -> Option<Blocks<Crb>> {
        self.service(kind).ok().filter(|_| kind.is_mbs()).map(|service| service.rbs)
    }

    /// Checks `physCellId`, the rate-match patterns, and that each range lies where it must.
    pub fn check(&self) -> Result<(), RuleError> {
        let carrier = self.carrier;
        if usize::from(carrier.size) > MAX_BLOCKS
            || usize::from(carrier.start.0) > BLOCK_LIMIT - MAX_BLOCKS
        {
            return Err(RuleError::new(format!("no carrier can have {carrier}"))
                .key("carrierBandwidth")
                .clause("TS 38.211 clause 4.4.2")
                .remedy("keep to 275 blocks and an offsetToCarrier of 2199"));
        }
        if self.phys_cell_id > 1007 {
            let cause = format!("physCellId is {}, but must be at most 1007", self.phys_cell_id);
            return Err(RuleError::new(cause).key("physCellId").clause("TS 38.211 clause 7.4.2.1"));
        }
        let in_carrier =
            |key, rbs| inside(key, rbs, "the carrier", carrier, "TS 38.211 clause 4.4");
        in_carrier("bwp", Some(self.bwp))?;
        in_carrier("initial-bwp", self.initial_bwp)?;
        in_carrier("coreset0", self.coreset0)?;

        let multicast = self.multicast.as_ref().and_then(|cfr| cfr.rbs);
        inside("cfr-ConfigMulticast", multicast, "the BWP", self.bwp, "TS 38.213 clause 18")?;
        for (key, cfr) in [
            ("cfr-ConfigMCCH-MTCH", self.broadcast.rbs),
            ("cfr-ConfigMCCH-MTCH-Inactive", self.inactive_multicast.rbs),
        ] {
            in_carrier(key, cfr)?;
            let clause = "TS 38.331, CFR-ConfigMCCH-MTCH";
            cfr.map_or(Ok(()), |cfr| inside("coreset0", self.coreset0, key, cfr, clause))?;
        }

        for (index, coreset) in self.all_coresets().enumerate() {
            in_carrier("coresets", Some(coreset.rbs))?;
            if self.all_coresets().take(index).any(|earlier| earlier.id == coreset.id) {
                return Err(RuleError::new(format!("CORESET {} is configured twice", coreset.id))
                    .key("coresets")
                    .remedy("give each CORESET of the cell an id of its own"));
            }
        }
        self.rate_match_patterns().try_for_each(|pattern| pattern.check(self.numerology))
    }

    /// The patterns of all its PDSCH configurations.
    pub fn rate_match_patterns(&self) -> impl Iterator<Item = &RateMatchPattern> {
        let broadcast = [&self.broadcast, &self.inactive_multicast].into_iter();
        (broadcast.flat_map(|cfr| cfr.mtch.iter().chain([&cfr.mcch])))
            .chain(self.multicast.iter().map(|cfr| &cfr.pdsch))
            .chain([&self.pdsch])
            .flat_map(|config| &config.rate_match_patterns)
    }

    /// CORESET 0, then the cell's own CORESETs, then those of its CFRs.
    pub(super) fn all_coresets(&self) -> impl Iterator<Item = Coreset> {
        let configured = (self.coresets.iter())
            .chain(self.multicast.iter().flat_map(|cfr| &cfr.coresets))
            .chain(&self.broadcast.coresets)
            .chain(&self.inactive_multicast.coresets);
        self.coreset0.map(|rbs| Coreset::new(0, rbs)).into_iter().chain(configured.copied())
    }

    /// N_BWP,init^size: the size of CORESET 0, or else of the initial BWP.
    pub(super) fn initial_size(&self) -> Result<u16, RuleError> {
        self.coreset0.or(self.initial_bwp).map(|rbs| rbs.size).ok_or_else(|| {
            RuleError::new("this DCI counts blocks by the size of CORESET 0, which the cell lacks")
                .key("format")
                .clause("TS 38.214 clause 5.1.2.2")
                .remedy("add coreset0 to the cell, or initial-bwp if it has no CORESET 0")
        })
    }

    pub(super) fn service(&self, kind: RntiKind) -> Result<Service<'_>, RuleError> {
        let missing = |what: &str, remedy: &str| {
            RuleError::new(format!("the cell has no frequency resource for {what}"))
                .key("rnti")
                .clause("TS 38.213 clause 18")
                .remedy(remedy)
        };
        if kind.is_multicast() {
            let cfr = (self.multicast.as_ref())
                .ok_or_else(|| missing("multicast", "add cfr-ConfigMulticast to the cell"))?;
            let (rbs, pdsch_name) = (cfr.rbs.unwrap_or(self.bwp), "pdsch-ConfigMulticast");
            return Ok(Service { rbs, coresets: &cfr.coresets, pdsch: &cfr.pdsch, pdsch_name });
        }
        let cfr = match kind {
            RntiKind::Broadcast | RntiKind::Mcch => &self.broadcast,
            RntiKind::InactiveMulticast | RntiKind::MulticastMcch => &self.inactive_multicast,
            _ => {
                let (coresets, pdsch) = (&self.coresets, &self.pdsch);
                return Ok(Service { rbs: self.bwp, coresets, pdsch, pdsch_name: "pdsch-Config" });
            }
        };
        let rbs = (cfr.rbs.or(self.coreset0))
            .ok_or_else(|| missing("DCI 4_0", "add coreset0 to the cell, or rbs to its CFR"))?;
        let (pdsch, pdsch_name) = match (kind, &cfr.mtch) {
            (RntiKind::Broadcast | RntiKind::InactiveMulticast, Some(mtch)) => {
                (mtch, "pdsch-ConfigMTCH")
            }
            _ => (&cfr.mcch, "pdsch-ConfigMCCH"),
        };
        Ok(Service { rbs, coresets: &cfr.coresets, pdsch, pdsch_name })
    }
}

fn inside(
    key: &'static str,
    inner: Option<Blocks<Crb>>,
    name: &str,
    outer: Blocks<Crb>,
    clause: &'static str,
) -> Result<(), RuleError> {
    match inner {
        Some(inner) if inner.size == 0 || !outer.contains(inner) => {
            Err(RuleError::new(format!("{key} ({inner}) does not lie inside {name} ({outer})"))
                .key(key)
                .note("every range in a cell is in CRBs, which count from point A")
                .clause(clause)
                .remedy("change the start or the size of either"))
        }
        _ => Ok(()),
    }
}
