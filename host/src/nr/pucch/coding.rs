//! How many bits formats 2, 3 and 4 carry (TS 38.213 clauses 9.2.3 and 9.2.5.2).

use super::resource::FORMAT_3_PRBS;
use super::{Format, Resource};

/// The numbers of bits of uplink control information.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Uci {
    /// O_ACK.
    pub ack: usize,
    /// O_SR. Formats 0 and 1 signal an SR without bits.
    pub sr: usize,
    /// O_CSI.
    pub csi: usize,
}

impl Uci {
    /// So many bits of HARQ-ACK, SR and CSI.
    pub const fn new(ack: usize, sr: usize, csi: usize) -> Self {
        Self { ack, sr, csi }
    }

    /// O_UCI.
    pub fn total(self) -> usize {
        self.ack.saturating_add(self.sr).saturating_add(self.csi)
    }

    /// O_UCI and its CRC (TS 38.212 clause 6.3.1.2; 11 bits at most, by TS 38.213 clause 9.2).
    pub(super) fn with_crc(self) -> usize {
        match self.total() {
            bits @ 0..=11 => bits,
            bits @ 12..=19 => bits + 6,
            bits => bits.saturating_add(11),
        }
    }
}

/// The fields of PUCCH-FormatConfig for one of formats 2, 3 and 4.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coding {
    /// maxCodeRate in hundredths. Without it, a PUCCH takes all its PRBs and drops no CSI.
    pub max_rate: Option<u8>,
    /// pi2BPSK, for formats 3 and 4.
    pub pi2_bpsk: bool,
    /// additionalDMRS, for formats 3 and 4.
    pub additional_dmrs: bool,
    /// simultaneousHARQ-ACK-CSI.
    pub simultaneous_csi: bool,
}

impl Coding {
    /// The resource elements for UCI in one PRB: N_sc,ctrl · N_symb-UCI.
    pub(super) fn elements(self, resource: &Resource) -> usize {
        let symbols = resource.symbols.size;
        // TS 38.211 Table 6.4.1.3.3.2-1.
        let dmrs = match symbols {
            4 if resource.second_hop.is_none() => 1,
            10.. if self.additional_dmrs => 4,
            _ => 2,
        };
        let (subcarriers, symbols) = match resource.format {
            Format::F2 { .. } => (8, symbols),
            Format::F4 { spreading } => (12 / spreading.max(1), symbols.saturating_sub(dmrs)),
            _ => (12, symbols.saturating_sub(dmrs)),
        };
        usize::from(subcarriers) * usize::from(symbols)
    }

    /// Whether `prbs` PRBs carry the bits within maxCodeRate.
    pub(crate) fn fits(self, resource: &Resource, prbs: u8, uci: Uci) -> bool {
        let order = if self.pi2_bpsk && resource.format.is_long() { 1 } else { 2 };
        let coded = usize::from(prbs) * self.elements(resource) * order;
        self.max_rate
            .is_none_or(|rate| uci.with_crc().saturating_mul(100) <= coded * usize::from(rate))
    }

    /// M_RB,min: the fewest of the resource's PRBs that carry the bits, or else all of them.
    ///
    /// Two symbols of format 2 at rate 0.35 carry 11.2 bits in a PRB. So 11 bits take one PRB, and
    /// 12 bits, which have 6 of CRC, take two.
    pub fn prbs(self, resource: &Resource, uci: Uci) -> u8 {
        let most = resource.format.prbs();
        let allowed = |prbs: &u8| !resource.format.is_long() || FORMAT_3_PRBS.contains(prbs);
        let fewer = (1..most).filter(allowed).find(|&prbs| self.fits(resource, prbs, uci));
        fewer.filter(|_| self.max_rate.is_some()).unwrap_or(most)
    }
}
