//! What the UE sends in an uplink slot.

use arrayvec::ArrayVec;

use super::codebook::Codebook;
use super::nack_only::ROWS;
use super::{Bit, Mode, PucchConfigName, Reason};
use crate::nr::Symbols;
use crate::nr::pucch::{Resource, Signal, Uci};

/// The uplink control information of one slot.
#[derive(Clone, Debug, Default)]
pub struct Transmission {
    pub(super) feedback: [Feedback; 2],
    pub(super) others: Vec<Pucch>,
}

impl Transmission {
    /// The HARQ-ACK of priorities 0 and 1. Where there is none, it has no bits.
    pub fn feedback(&self) -> &[Feedback; 2] {
        &self.feedback
    }

    /// The PUCCHs that carry an SR or CSI and no HARQ-ACK.
    pub fn other_pucchs(&self) -> &[Pucch] {
        &self.others
    }
}

/// The HARQ-ACK of one slot and priority.
#[derive(Clone, Debug, Default)]
pub struct Feedback {
    pub(super) book: Codebook,
    pub(super) mode: Mode,
    pub(super) channel: Channel,
    /// For NACK-only, the configuration, the id of the resource for each row of Table 18-1, and
    /// their symbols.
    pub(super) rows: Option<(PucchConfigName, ArrayVec<u8, ROWS>, Symbols)>,
}

impl Feedback {
    /// The codebook, first bit first.
    pub fn bits(&self) -> &[Bit] {
        &self.book.bits.bits
    }

    /// The mode in which the bits are sent, whatever the groups' own.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// Where they are sent.
    pub fn channel(&self) -> Channel {
        self.channel
    }

    /// n_HARQ-ACK, for a PUCCH with up to 11 bits of UCI.
    pub fn n_harq_ack(&self) -> Option<usize> {
        let small = matches!(self.channel, Channel::Pucch(pucch) if pucch.uci.total() <= 11);
        small.then_some(self.book.n_harq_ack)
    }

    /// For NACK-only, the configuration and the ids of all resources that could signal a NACK, in
    /// the order of Table 18-1. A gNB listens on each.
    pub fn nack_resources(&self) -> Option<(PucchConfigName, &[u8])> {
        self.rows.as_ref().map(|(config, ids, _)| (*config, &ids[..]))
    }

    /// The decisions that led here, in the order in which they were taken.
    pub fn reasons(&self) -> &[Reason] {
        &self.book.reasons
    }
}

/// Where HARQ-ACK goes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Channel {
    /// On this PUCCH.
    Pucch(Pucch),
    /// On the slot's PUSCH with this index.
    Pusch(usize),
    /// Nowhere: there are no bits, or they are NACK-only and all ACK.
    #[default]
    Silent,
    /// Nowhere: its channel gave way to a higher priority or to downlink symbols.
    Dropped,
}

/// A PUCCH that is sent.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pucch {
    /// Its priority index.
    pub priority: u8,
    /// The configuration that holds its resource.
    pub config: PucchConfigName,
    /// Its resource.
    pub resource: Resource,
    /// How many of the resource's PRBs it takes.
    pub prbs: u8,
    /// Its payload.
    pub uci: Uci,
    /// Whether it signals a positive SR.
    pub positive_sr: bool,
    /// What it says, in format 0 or 1.
    pub signal: Option<Signal>,
    /// Δ_TF, in dB.
    pub delta_tf: f64,
    /// Its power in dBm, if the configuration has a [`Link`](crate::nr::pucch::Link).
    pub power: Option<f64>,
}
