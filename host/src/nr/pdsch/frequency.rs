//! Which blocks a PDSCH has: its VRBs (TS 38.214 clause 5.1.2.2), and the PRBs that they map to
//! (TS 38.211 clause 7.3.1.6).

use super::{Allocation, AllocationType, Assignment};
use crate::backend::job::{Bundle, Region};
use crate::nr::cell::Service;
use crate::nr::{Blocks, Cell, Crb, Dci, DciFormat, RntiKind, RuleError, SearchSpace, Vrb};

/// The blocks in which a DCI numbers its VRBs. Each case of clause 7.3.1.6 is one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// The active BWP.
    Bwp(Blocks<Crb>),
    /// The CFR, which replaces the BWP in both start and size for DCI 4_0, 4_1 and 4_2.
    Cfr(Blocks<Crb>),
    /// For DCI 1_0 in a common search space: as many blocks as CORESET 0 has, from the lowest of
    /// the DCI's own CORESET on.
    CommonSearchSpace(Blocks<Crb>),
    /// CORESET 0, for the SI-RNTI in the Type0 search space. The UE does not know point A yet, so
    /// bundles and DM-RS count from its lowest block.
    Coreset0(Blocks<Crb>),
}

impl Scope {
    /// Its blocks.
    pub fn rbs(self) -> Blocks<Crb> {
        let (Self::Bwp(rbs) | Self::Cfr(rbs) | Self::CommonSearchSpace(rbs) | Self::Coreset0(rbs)) =
            self;
        rbs
    }

    /// What to call it, such as "the CFR".
    pub fn name(self) -> &'static str {
        match self {
            Self::Bwp(_) => "the BWP",
            Self::Cfr(_) => "the CFR",
            Self::CommonSearchSpace(_) => "the common search space's range",
            Self::Coreset0(_) => "CORESET 0",
        }
    }

    /// The CRB that a VRB maps to, interleaved if there is a bundle size.
    ///
    /// ```
    /// use goldcast::{backend::job::Bundle, nr::{Blocks, Crb, Vrb, pdsch::Scope}};
    ///
    /// // The first bundle is CRB 5 alone, so VRB 1 opens the second, which moves.
    /// let cfr = Scope::Cfr(Blocks::new(5, 10));
    /// assert_eq!(cfr.crb_of(Vrb(1), Some(Bundle::N2)), Crb(10));
    /// ```
    pub fn crb_of(self, vrb: Vrb, bundle: Option<Bundle>) -> Crb {
        Crb(self.rbs().start.0.saturating_add(self.region().prb_of_vrb(bundle, vrb.0)))
    }

    /// The same blocks as a job takes them: counted from the reference point.
    pub fn region(self) -> Region {
        let Blocks { start, size } = self.rbs();
        Region { start: if matches!(self, Self::Coreset0(_)) { 0 } else { start.0 }, size }
    }

    pub(super) fn of(cell: &Cell, dci: &Dci, service: Service<'_>) -> Result<Self, RuleError> {
        let linked = dci.linked_coreset.map(|id| cell.coreset(id)).transpose()?;
        let own = cell.coreset_of(dci)?;
        let Some(own) = own.filter(|_| dci.is_common_1_0()) else {
            return Ok(if dci.kind.is_mbs() { Self::Cfr } else { Self::Bwp }(service.rbs));
        };
        // Of two linked CORESETs, the one with the lower id counts, wherever it lies.
        let coreset = linked.filter(|linked| linked.id < own.id).unwrap_or(own);
        let rbs = Blocks { start: coreset.rbs.start, size: cell.initial_size()? };
        if !cell.carrier.contains(rbs) {
            let (id, carrier) = (coreset.id, cell.carrier);
            let cause = format!("DCI 1_0 in CORESET {id} addresses {rbs}, beyond {carrier}");
            return Err(RuleError::new(cause)
                .key("coreset")
                .note("it addresses as many blocks as CORESET 0 has, from its own CORESET on")
                .clause("TS 38.211 clause 7.3.1.6")
                .remedy("send it in a CORESET that starts lower in the carrier"));
        }
        let sib1 =
            (dci.kind, dci.search_space, coreset.id) == (RntiKind::Si, SearchSpace::Type0, 0);
        Ok(if sib1 { Self::Coreset0 } else { Self::CommonSearchSpace }(rbs))
    }
}

/// The start and length that a resource indication value stands for among `blocks` blocks
/// (TS 38.214 clause 5.1.2.2.2), if it stands for any.
///
/// ```
/// assert_eq!(goldcast::nr::pdsch::decode_riv(917, 48), Some((5, 20)));
/// ```
pub fn decode_riv(riv: u16, blocks: u16) -> Option<(u16, u16)> {
    if u32::from(riv) >= u32::from(blocks) * (u32::from(blocks) + 1) / 2 {
        return None;
    }
    let (a, b) = (riv / blocks, riv % blocks);
    Some(if a + b < blocks { (b, a + 1) } else { (blocks - 1 - b, blocks - a + 1) })
}

/// A set of VRBs: a span, and for type 0 the groups in it.
#[derive(Clone, Copy)]
pub(super) struct Vrbs {
    pub span: Blocks<Vrb>,
    pub groups: Option<Groups>,
}

/// Resource block groups, which align to multiples of their size in CRBs.
#[derive(Clone, Copy)]
pub(super) struct Groups {
    /// Bit g is group g.
    allocated: u32,
    size: u16,
    /// The blocks that the first group lacks.
    missing: u16,
}

impl Groups {
    pub fn contains(self, vrb: u16) -> bool {
        self.allocated >> ((vrb + self.missing) / self.size) & 1 == 1
    }
}

/// One DCI's frequency domain fields, with what they are read against.
pub(super) struct Frequency<'a> {
    pub cell: &'a Cell,
    pub service: Service<'a>,
    pub scope: Scope,
    pub dci: &'a Dci,
    pub assignment: &'a Assignment,
}

impl Frequency<'_> {
    /// The bundle size L, if the mapping is interleaved.
    pub fn bundle(&self) -> Result<Option<Bundle>, RuleError> {
        if !self.assignment.interleaved {
            return Ok(None);
        }
        if matches!(self.assignment.allocation, Allocation::Rbgs { .. }) {
            return Err(RuleError::new("an allocation of type 0 cannot be interleaved")
                .key("interleaved")
                .clause("TS 38.212 clause 7.3.1.2.2")
                .remedy("remove interleaved, or allocate with rbs"));
        }
        let Service { pdsch, pdsch_name, .. } = self.service;
        // The broadcast configurations have no bundle size, also when they serve DCI 4_1.
        let broadcast = self.dci.kind.is_mbs() && !self.dci.kind.is_multicast();
        let (bundle, field) = match self.dci.format {
            _ if broadcast || self.dci.is_common_1_0() => return Ok(Some(Bundle::N2)),
            DciFormat::F1_2 => (pdsch.interleaver_1_2, "vrb-ToPRB-InterleaverDCI-1-2"),
            _ => (pdsch.interleaver, "vrb-ToPRB-Interleaver"),
        };
        bundle.map(Some).ok_or_else(|| {
            RuleError::new(format!("the PDSCH is interleaved, but {pdsch_name} has no {field}"))
                .key("interleaved")
                .note("that field gives the bundle size")
                .clause("TS 38.211 clause 7.3.1.6")
                .remedy(format!("set {field} = \"n2\" or \"n4\" there, or remove interleaved"))
        })
    }

    pub fn vrbs(&self) -> Result<Vrbs, RuleError> {
        match self.assignment.allocation {
            Allocation::Vrbs(span) => self.type1(span, "rbs"),
            Allocation::Riv(riv) => self.type1(self.span_of_riv(riv)?, "riv"),
            Allocation::Rbgs { bitmap, bits } => self.type0(bitmap, bits),
        }
    }

    fn check_type(&self, used: AllocationType, key: &'static str) -> Result<(), RuleError> {
        let (allowed, by) = match self.dci.format {
            format if format.is_fallback() => (Some(AllocationType::Type1), "its format"),
            DciFormat::F1_1 | DciFormat::F4_2 => {
                (self.service.pdsch.allocation_type, "resourceAllocation")
            }
            _ => (None, ""),
        };
        if allowed.is_none_or(|allowed| allowed == used) {
            return Ok(());
        }
        let (format, used) = (self.dci.format, used as u8);
        Err(RuleError::new(format!(
            "DCI {format} allocates with type {used}, which {by} rules out"
        ))
        .key(key)
        .clause("TS 38.214 clause 5.1.2.2")
        .remedy("use rbg-bitmap for type 0, and rbs or riv for type 1"))
    }

    fn type1(&self, span: Blocks<Vrb>, key: &'static str) -> Result<Vrbs, RuleError> {
        self.check_type(AllocationType::Type1, key)?;
        let (name, rbs) = (self.scope.name(), self.scope.rbs());
        let all = Blocks::<Vrb>::new(0, rbs.size);
        if span.size > 0 && all.contains(span) {
            return Ok(Vrbs { span, groups: None });
        }
        let clause = match self.scope {
            Scope::Cfr(_) => "TS 38.211 clause 4.4.6",
            _ => "TS 38.214 clause 5.1.2.2",
        };
        Err(RuleError::new(format!("the allocation ({span}) does not lie inside {name} ({all})"))
            .key(key)
            .note(format!("VRBs count from the start of {name}, which is {rbs}"))
            .clause(clause)
            .remedy(format!("keep start + size to {} at most", rbs.size)))
    }

    /// DCI 4_0 and 4_1 count among the blocks of CORESET 0, and scale the result up to the CFR
    /// (clause 5.1.2.2.3). With 48 and 106 blocks, K is 2, and RIV 917 is VRBs 10 to 49.
    fn span_of_riv(&self, riv: u16) -> Result<Blocks<Vrb>, RuleError> {
        let size = self.scope.rbs().size;
        let scaled = matches!(self.dci.format, DciFormat::F4_0 | DciFormat::F4_1);
        let blocks = if scaled { self.cell.initial_size()? } else { size };
        let k = [12, 10, 8, 6, 4, 2].into_iter().find(|&k| k <= size / blocks).unwrap_or(1);
        let (start, length) = decode_riv(riv, blocks).ok_or_else(|| {
            let last = u32::from(blocks) * u32::from(blocks + 1) / 2 - 1;
            RuleError::new(format!("RIV {riv} stands for no allocation among {blocks} blocks"))
                .key("riv")
                .clause("TS 38.214 clause 5.1.2.2")
                .remedy(format!("give a value up to {last}"))
        })?;
        Ok(Blocks::new(k * start, k * length))
    }

    fn type0(&self, bitmap: u32, bits: u8) -> Result<Vrbs, RuleError> {
        self.check_type(AllocationType::Type0, "rbg-bitmap")?;
        let (name, rbs) = (self.scope.name(), self.scope.rbs());
        let config1 = match rbs.size {
            ..=36 => 2,
            37..=72 => 4,
            73..=144 => 8,
            _ => 16,
        };
        let size = if self.service.pdsch.rbg_config2 { (2 * config1).min(16) } else { config1 };
        let missing = rbs.start.0 % size;
        let count = (rbs.size + missing).div_ceil(size);
        let refuse = |cause: String| {
            RuleError::new(cause)
                .key("rbg-bitmap")
                .note(format!("{name} ({rbs}) has {count} groups of up to {size} blocks"))
                .clause("TS 38.214 clause 5.1.2.2.1")
                .remedy("give one bit for each group, the lowest first, with at least one 1")
        };
        if u16::from(bits) != count || bitmap >> count != 0 {
            return Err(refuse(format!("the bitmap has {bits} bits, but must have {count}")));
        }
        let groups = Groups { allocated: bitmap.reverse_bits() >> (32 - count), size, missing };
        let mut allocated = (0..rbs.size).filter(|&vrb| groups.contains(vrb));
        let first = allocated.next().ok_or_else(|| refuse("the bitmap is empty".into()))?;
        let last = allocated.next_back().unwrap_or(first);
        Ok(Vrbs { span: Blocks::new(first, last + 1 - first), groups: Some(groups) })
    }
}
