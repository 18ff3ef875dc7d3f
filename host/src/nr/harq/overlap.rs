//! PUCCHs of one priority that overlap in time (TS 38.213 clauses 9.2.5 to 9.2.5.2).

use std::cmp::Reverse;

use arrayvec::ArrayVec;

use super::codebook::Window;
use super::error::{About, Result};
use super::selector::Selector;
use super::{PucchConfigName, Reason, Subject, Topic, Uplink};
use crate::nr::RuleError;
use crate::nr::pucch::{Format, Resource, Uci};

/// The most SR occasions in a slot, and the most CSI reports.
pub(super) const MOST: usize = 8;

const GIVES_WAY: &str = "CSI report {} gives way to a more important one";
const NOT_WITH_ACK: &str = "CSI report {} is dropped, without simultaneousHARQ-ACK-CSI";

/// The set Q: HARQ-ACK, the SRs and two CSI reports at most.
pub(super) type Candidates = ArrayVec<Candidate, { MOST + 3 }>;

/// A PUCCH that the UE would send, and what is on it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub config: PucchConfigName,
    pub resource: Resource,
    pub has_ack: bool,
    /// Bit n stands for the slot's SR n.
    pub srs: u8,
    /// Bit n stands for the slot's CSI report n.
    pub csis: u8,
    /// It takes all the PRBs of its resource: that of a CSI report, or one too small for all CSI.
    pub keeps_prbs: bool,
}

/// The HARQ-ACK before any overlap is resolved.
#[derive(Clone, Copy)]
pub(super) struct Ack<'a> {
    pub config: PucchConfigName,
    pub resource: Resource,
    pub bits: usize,
    /// What gives the resource for a larger payload. NACK-only has nothing of the kind.
    pub selector: Option<Selector<'a>>,
    /// With CSI it moves to the report's resource: it is of SPS or of NACK-only groups.
    pub follows_csi: bool,
}

impl Candidate {
    fn new(config: PucchConfigName, resource: Resource) -> Self {
        Self { config, resource, has_ack: false, srs: 0, csis: 0, keeps_prbs: false }
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.resource.symbols.overlaps(other.resource.symbols)
    }

    /// Whether the two cannot both be sent: they overlap, or both are long (clause 9.2).
    pub fn clashes(&self, other: &Self) -> bool {
        self.overlaps(other) || self.resource.format.is_long() && other.resource.format.is_long()
    }

    /// The index of its first positive SR.
    pub fn positive_sr(&self, uplink: &Uplink<'_>) -> Option<usize> {
        members(self.srs).find(|&n| uplink.srs[n].positive)
    }

    /// Its payload. K SR occasions take ceil(log2(K + 1)) bits on formats 2 to 4.
    pub fn uci(&self, uplink: &Uplink<'_>, ack: usize) -> Uci {
        let occasions = if self.resource.format.is_sequence() { 0 } else { self.srs.count_ones() };
        Uci {
            ack: if self.has_ack { ack } else { 0 },
            sr: (u32::BITS - occasions.leading_zeros()) as usize,
            csi: members(self.csis).map(|n| usize::from(uplink.csis[n].bits)).sum(),
        }
    }
}

fn members(mask: u8) -> impl DoubleEndedIterator<Item = usize> {
    (0..(u8::BITS - mask.leading_zeros()) as usize).filter(move |n| mask >> n & 1 == 1)
}

/// Resolves the overlaps among the PUCCHs of a window's priority.
pub(super) struct Multiplexer<'a> {
    pub window: Window<'a>,
    pub uplink: &'a Uplink<'a>,
    pub ack: Option<Ack<'a>>,
    pub reasons: &'a mut Vec<Reason>,
}

impl Multiplexer<'_> {
    /// The PUCCHs that remain, in time order. None overlaps another.
    pub fn resolve(&mut self) -> Result<Candidates> {
        let mut set = Candidates::new();
        let own =
            |ack: Ack<'_>| Candidate { has_ack: true, ..Candidate::new(ack.config, ack.resource) };
        set.extend(self.ack.map(own));
        if self.window.priority == 0 {
            self.add_csis(&mut set)?;
        }
        let carriers = set.len();
        for (n, sr) in self.uplink.srs.iter().enumerate() {
            if sr.priority == self.window.priority {
                let candidate = self.sr(n)?;
                if sr.positive || set[..carriers].iter().any(|other| other.overlaps(&candidate)) {
                    set.push(candidate);
                }
            }
        }
        loop {
            set.sort_by_key(|c| (c.resource.symbols.start, Reverse(c.resource.symbols.size)));
            let Some(first) = set.windows(2).position(|pair| pair[0].overlaps(&pair[1])) else {
                return Ok(set);
            };
            let size = set[first..].iter().take_while(|other| other.overlaps(&set[first])).count();
            set[first] = self.merge(&set[first..first + size])?;
            set.drain(first + 1..first + size);
        }
    }

    /// The resource of the slot's SR `n`.
    pub fn sr(&self, n: usize) -> Result<Candidate> {
        let resource =
            self.own_resource(self.uplink.srs[n].resource, true).about(Subject::Sr(n))?;
        Ok(Candidate { srs: 1 << n, ..Candidate::new(PucchConfigName::Unicast, resource) })
    }

    fn csi(&self, n: usize) -> Result<Candidate> {
        let resource =
            self.own_resource(self.uplink.csis[n].resource, false).about(Subject::Csi(n))?;
        let candidate = Candidate::new(PucchConfigName::Unicast, resource);
        Ok(Candidate { csis: 1 << n, keeps_prbs: true, ..candidate })
    }

    fn own_resource(&self, id: u8, sr: bool) -> Result<Resource, RuleError> {
        let resource =
            self.window.reporting().pucch.resource(id).map_err(|rule| rule.key("resource"))?;
        if resource.format.is_sequence() == sr {
            return Ok(resource);
        }
        Err(RuleError::new(format!("resource {id} has format {}", resource.format.number()))
            .key("resource")
            .note("an SR takes format 0 or 1, and a CSI report format 2, 3 or 4")
            .clause("TS 38.213 clauses 9.2.4 and 9.2.5.2"))
    }

    /// Whether simultaneousHARQ-ACK-CSI is set for the format of a report's resource.
    fn joins_ack(&self, csi: &Candidate) -> bool {
        self.window.reporting().pucch.coding(csi.resource.format).simultaneous_csi
    }

    /// Adds the most important CSI report, and the next one that can be sent beside it.
    fn add_csis(&mut self, set: &mut Candidates) -> Result<()> {
        let mut chosen = ArrayVec::<Candidate, 2>::new();
        for n in 0..self.uplink.csis.len() {
            let csi = self.csi(n)?;
            if chosen.iter().any(|other| other.clashes(&csi)) || chosen.try_push(csi).is_err() {
                self.dropped(n, GIVES_WAY);
            } else if !self.joins_ack(&csi) && set.iter().any(|c| c.has_ack && c.clashes(&csi)) {
                self.dropped(n, NOT_WITH_ACK);
            } else {
                set.push(csi);
            }
        }
        Ok(())
    }

    fn dropped(&mut self, csi: usize, text: &'static str) {
        self.reasons.push(Topic::Overlap.by("9.2.5", text).with([csi]));
    }

    /// The single resource for a group that overlaps.
    fn merge(&mut self, group: &[Candidate]) -> Result<Candidate> {
        let srs = group.iter().fold(0, |srs, candidate| srs | candidate.srs);
        let mut csis = group.iter().fold(0, |csis, candidate| csis | candidate.csis);
        let ack = self.ack.filter(|_| group.iter().any(|candidate| candidate.has_ack));
        for n in members(csis) {
            if ack.is_some() && !self.joins_ack(&self.csi(n)?) {
                self.dropped(n, NOT_WITH_ACK);
                csis ^= 1 << n;
            }
        }
        let merged = Candidate { has_ack: ack.is_some(), srs, csis, keeps_prbs: false, ..group[0] };
        match (ack, members(csis).next()) {
            (Some(ack @ Ack { selector: Some(selector), follows_csi: false, .. }), Some(_)) => {
                let merged = self.with_csi(merged, selector, ack.bits)?;
                // Formats 2 to 4 cannot send so few bits, so these return to their own resource.
                if merged.csis == 0 && ack.bits <= 2 {
                    self.with_sr(merged, ack)
                } else {
                    Ok(merged)
                }
            }
            (_, Some(first)) => {
                members(csis).skip(1).for_each(|n| self.dropped(n, GIVES_WAY));
                if ack.is_some() {
                    let text =
                        "SPS or NACK-only bits join CSI report {} on its resource, as ACK/NACK";
                    self.reasons.push(Topic::Overlap.by("9.2.5.2", text).with([first]));
                }
                Ok(Candidate { has_ack: ack.is_some(), srs, ..self.csi(first)? })
            }
            (Some(ack), None) => self.with_sr(merged, ack),
            // MAC picks one of two SRs that overlap.
            (None, None) => merged.positive_sr(self.uplink).map_or(Ok(group[0]), |n| self.sr(n)),
        }
    }

    /// The set is chosen again for the whole payload. Then CSI is dropped until the rest fits.
    fn with_csi(
        &mut self,
        mut merged: Candidate,
        selector: Selector<'_>,
        ack: usize,
    ) -> Result<Candidate> {
        let text = "HARQ-ACK and CSI share a PUCCH, so the set is chosen again";
        self.reasons.push(Topic::Overlap.by("9.2.5.2", text));
        // Until the resource is known, any format that has SR bits gives the payload.
        merged.resource.format = Format::F2 { prbs: 1 };
        let bits = merged.uci(self.uplink, ack).total().max(3);
        (merged.config, merged.resource) = selector.resource(self.window, bits, self.reasons)?;
        let resource = merged.resource;
        let coding = self.window.reporting().config(merged.config).coding(resource.format);
        for n in members(merged.csis).rev() {
            if coding.fits(&resource, resource.format.prbs(), merged.uci(self.uplink, ack)) {
                break;
            }
            let text = "CSI report {} is dropped to keep within maxCodeRate";
            self.reasons.push(Topic::Overlap.by("9.2.5.2", text).with([n]));
            merged.csis ^= 1 << n;
            merged.keeps_prbs = true;
        }
        Ok(merged)
    }

    fn with_sr(&mut self, merged: Candidate, ack: Ack<'_>) -> Result<Candidate> {
        let mut merged = Candidate { config: ack.config, resource: ack.resource, ..merged };
        let Some(selector) = ack.selector.filter(|_| merged.srs != 0) else { return Ok(merged) };
        let mut note = |text| self.reasons.push(Topic::Overlap.by("9.2.5.1", text));
        match (ack.resource.format, merged.positive_sr(self.uplink)) {
            (Format::F0 { .. } | Format::F1 { .. }, None) => note("a negative SR changes nothing"),
            (Format::F0 { .. }, Some(_)) => {
                note("a positive SR moves the cyclic shift of format 0")
            }
            (Format::F1 { .. }, Some(n)) => {
                let sr = self.sr(n)?;
                let text = if sr.resource.format.is_long() {
                    merged = Candidate { has_ack: true, ..sr };
                    "with a positive SR of format 1, the bits go on the SR's resource"
                } else {
                    merged.srs = 0;
                    "an SR of format 0 is dropped for HARQ-ACK of format 1"
                };
                self.reasons.push(Topic::Overlap.by("9.2.5.1", text));
            }
            _ => {
                note("SR bits are appended, so the resource is chosen again");
                let bits = merged.uci(self.uplink, ack.bits).total();
                (merged.config, merged.resource) =
                    selector.resource(self.window, bits, self.reasons)?;
            }
        }
        Ok(merged)
    }
}
