//! One line of the report, as data. Outside scripts rely on every field.

use goldcast::nr::harq::{self, Bit, Channel, Content, Mode, Origin, Source};
use goldcast::nr::pucch::Signal;
use serde::Serialize;

use super::verdict::{Expectation, Unit, Verdict};
use super::{Codebook, Feedback, Pointer};

#[derive(Serialize)]
pub struct Line {
    /// "feedback" if the UE has bits, "no-feedback" if it has none though DCIs point here, or "pucch" for an
    /// SR or CSI without HARQ-ACK.
    pub event: &'static str,
    pub slot: u64,
    pub priority: u8,
    pub channel: &'static str,
    #[serde(flatten)]
    pub ack: Option<Ack>,
    #[serde(flatten)]
    pub pucch: Option<Pucch>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gnb: Option<Gnb>,
    #[serde(flatten)]
    pub explanation: Option<Explanation>,
}

#[derive(Serialize)]
pub struct Ack {
    pub mode: String,
    pub bits: String,
    /// Its channel gave way to a higher priority or to downlink symbols.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub dropped: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub n_harq_ack: Option<usize>,
}

#[derive(Serialize)]
pub struct Pucch {
    pub config: String,
    pub resource_id: u8,
    pub format: u8,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub m_cs: Option<u8>,
    pub start_symbol: u8,
    pub n_symbols: u8,
    pub prb: u16,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub second_hop_prb: Option<u16>,
    pub n_prb: u8,
    pub positive_sr: bool,
    pub sr_bits: usize,
    pub csi_bits: usize,
    pub delta_tf_db: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power_dbm: Option<f64>,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Gnb {
    Undefined {
        undefined: String,
    },
    Expects {
        channel: &'static str,
        mode: String,
        n_bits: usize,
        #[serde(skip_serializing_if = "Option::is_none")]
        config: Option<String>,
        resource_ids: Vec<u8>,
        resend: Vec<Block>,
        unnoticed: Vec<Block>,
    },
}

/// Where in the downlink something is, as far as that is known.
#[derive(Clone, Default, Serialize)]
pub struct Whence {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rnti: Option<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rnti_type: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slot: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cell: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub harq_process: Option<u8>,
}

/// A transport block, or a part of one. Both count from 0.
#[derive(Serialize)]
pub struct Block {
    #[serde(flatten)]
    pub whence: Whence,
    pub block: u8,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub part: Option<u8>,
}

#[derive(Serialize)]
pub struct Explanation {
    /// One for each bit.
    pub origins: Vec<Statement>,
    pub reasons: Vec<Statement>,
    /// What points at the slot, whether or not the UE detected it.
    pub receptions: Vec<Reception>,
}

/// Where a bit comes from, or why something was chosen.
#[derive(Serialize)]
pub struct Statement {
    /// "bit 0", or the topic of a reason.
    pub about: String,
    pub text: String,
    #[serde(flatten)]
    pub whence: Whence,
    pub clause: String,
}

#[derive(Serialize)]
pub struct Reception {
    /// The index in `[[dci]]`.
    pub dci: usize,
    pub pdcch_slot: i64,
    #[serde(flatten)]
    pub whence: Whence,
    /// "ack", "nack", "missed", or "not-sent" for an SPS PDSCH after a missed release.
    pub outcome: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dai: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_dai: Option<u8>,
}

fn channel(channel: Channel) -> &'static str {
    match channel {
        Channel::Pucch(_) => "pucch",
        Channel::Pusch(_) => "pusch",
        _ => "none",
    }
}

fn hundredths(decibels: f64) -> f64 {
    // Adding 0 turns -0 into 0.
    (decibels * 100.0).round() / 100.0 + 0.0
}

impl Feedback {
    pub(super) fn codebook_line(&self, codebook: &Codebook, explain: bool) -> Line {
        let Codebook { priority, ue, gnb, .. } = codebook;
        let ack = (!ue.bits().is_empty()).then(|| Ack {
            mode: ue.mode().to_string(),
            bits: ue.bits().iter().map(|bit| if bit.value { '1' } else { '0' }).collect(),
            dropped: ue.channel() == Channel::Dropped,
            n_harq_ack: ue.n_harq_ack(),
        });
        Line {
            event: if ack.is_some() { "feedback" } else { "no-feedback" },
            slot: self.slot().0,
            priority: *priority,
            channel: channel(ue.channel()),
            ack,
            pucch: if let Channel::Pucch(pucch) = ue.channel() {
                Some(self.pucch(&pucch))
            } else {
                None
            },
            gnb: Some(match gnb {
                Verdict::Undefined(reason) => Gnb::Undefined { undefined: reason.clone() },
                Verdict::Defined(expected) => self.gnb(*priority, expected),
            }),
            explanation: explain.then(|| self.explanation(codebook)),
        }
    }

    pub(super) fn pucch_line(&self, pucch: &harq::Pucch) -> Line {
        Line {
            event: "pucch",
            slot: self.slot().0,
            priority: pucch.priority,
            channel: "pucch",
            ack: None,
            pucch: Some(self.pucch(pucch)),
            gnb: None,
            explanation: None,
        }
    }

    fn pucch(&self, pucch: &harq::Pucch) -> Pucch {
        let resource = pucch.resource;
        Pucch {
            config: self.name(pucch.priority, pucch.config),
            resource_id: resource.id,
            format: resource.format.number(),
            m_cs: if let Some(Signal::Shift(m_cs)) = pucch.signal { Some(m_cs) } else { None },
            start_symbol: resource.symbols.start,
            n_symbols: resource.symbols.size,
            prb: resource.prb.0,
            second_hop_prb: resource.second_hop.map(u16::from),
            n_prb: pucch.prbs,
            positive_sr: pucch.positive_sr,
            sr_bits: pucch.uci.sr,
            csi_bits: pucch.uci.csi,
            delta_tf_db: hundredths(pucch.delta_tf),
            power_dbm: pucch.power.map(hundredths),
        }
    }

    fn gnb(&self, priority: u8, expected: &Expectation) -> Gnb {
        let block =
            |&(source, block, part): &Unit| Block { whence: self.whence(source), block, part };
        let listens = expected.mode == Mode::NackOnly && expected.channel != Channel::Dropped;
        Gnb::Expects {
            channel: if listens { "pucch" } else { channel(expected.channel) },
            mode: expected.mode.to_string(),
            n_bits: expected.size,
            config: expected.resources.as_ref().map(|&(config, _)| self.name(priority, config)),
            resource_ids: expected.resources.iter().flat_map(|(_, ids)| ids).copied().collect(),
            resend: expected.resend.iter().map(block).collect(),
            unnoticed: expected.unnoticed.iter().map(block).collect(),
        }
    }

    fn whence(&self, source: Source) -> Whence {
        Whence {
            rnti: Some(source.rnti.0),
            rnti_type: Some(source.kind.name()),
            slot: Some(self.moved(source.cell, source.slot.0 as i64)),
            cell: Some(source.cell),
            harq_process: source.content.has_pdsch().then_some(source.process),
        }
    }

    fn explanation(&self, codebook: &Codebook) -> Explanation {
        let reason = |reason: &harq::Reason| Statement {
            about: reason.topic.to_string(),
            text: reason.to_string(),
            whence: reason.source.map(|source| self.whence(source)).unwrap_or_default(),
            clause: reason.clause(),
        };
        Explanation {
            origins: codebook
                .ue
                .bits()
                .iter()
                .enumerate()
                .map(|(n, bit)| self.origin(n, bit))
                .collect(),
            reasons: codebook.ue.reasons().iter().map(reason).collect(),
            receptions: codebook.pointers.iter().map(|pointer| self.reception(pointer)).collect(),
        }
    }

    fn origin(&self, position: usize, bit: &Bit) -> Statement {
        let none = Whence::default();
        let whence = match bit.origin {
            Origin::Gap(Some((kind, rnti))) => {
                Whence { rnti: Some(rnti.0), rnti_type: Some(kind.name()), ..none }
            }
            Origin::Unused { cell, slot } => {
                Whence { cell: Some(cell), slot: Some(self.moved(cell, slot)), ..none }
            }
            Origin::Idle { cell, process } => {
                Whence { cell: Some(cell), harq_process: Some(process), ..none }
            }
            _ => bit.source().map_or(none, |source| self.whence(source)),
        };
        let (about, text) = (format!("bit {position}"), bit.to_string());
        Statement { about, text, whence, clause: bit.clause().into() }
    }

    fn reception(&self, pointer: &Pointer) -> Reception {
        let reception = &pointer.reception;
        let decoded = reception.decoding == reception.decoding.all(true);
        let later_sps = matches!(reception.content, Content::Sps { first: false, .. });
        Reception {
            dci: pointer.dci,
            pdcch_slot: self.moved(reception.cell, reception.pdcch_slot.0 as i64),
            whence: self.whence(reception.source()),
            outcome: match (pointer.sent, pointer.seen) {
                (false, _) => "not-sent",
                (_, false) => "missed",
                _ if decoded => "ack",
                _ => "nack",
            },
            dai: reception.counter_dai.filter(|_| !later_sps),
            total_dai: reception.total_dai.filter(|_| !later_sps),
        }
    }
}
