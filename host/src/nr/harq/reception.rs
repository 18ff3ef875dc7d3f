//! What the UE receives: a DCI with its PDSCH, a DCI without one, or an SPS PDSCH.

use std::ops::Range;

use super::Source;
use crate::nr::pucch::Indicator;
use crate::nr::{DciFormat, Rnti, RntiKind, RuleError, Slot, Symbols};

/// Something that may call for feedback. For an SPS PDSCH, the DCI is the one that activated it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reception {
    /// The caller's own name for it. It comes back in bits and errors.
    pub id: usize,
    /// What was received.
    pub content: Content,
    /// The DCI's RNTI.
    pub rnti: Rnti,
    /// What the RNTI is for.
    pub kind: RntiKind,
    /// The DCI's format.
    pub format: DciFormat,
    /// The serving cell index.
    pub cell: u8,
    /// The slot of the PDCCH, in the cell's numerology. For an SPS PDSCH, its own first slot.
    pub pdcch_slot: Slot,
    /// The first symbol of the PDCCH monitoring occasion.
    pub pdcch_symbol: u8,
    /// The slot in which the last PDSCH ends, or that of the PDCCH if there is none.
    pub slot: Slot,
    /// The symbols of the PDSCH. For a release, those of the SPS PDSCH that it ends.
    pub symbols: Symbols,
    /// The uplink slots until the feedback. It may be absent if there is no feedback, or only one
    /// configured value.
    pub k1: Option<u8>,
    /// The HARQ process; of several PDSCHs, that of the first.
    pub process: u8,
    /// The priority index.
    pub priority: u8,
    /// The value of the counter DAI, which is one more than the field.
    pub counter_dai: Option<u8>,
    /// The value of the total DAI, likewise.
    pub total_dai: Option<u8>,
    /// The PUCCH resource indicator.
    pub indicator: Indicator,
    /// The TPC command in dB: -1, 0, 1 or 3.
    pub tpc: i8,
    /// The enabling bit of DCI 4_2.
    pub feedback: bool,
    /// The index of the Type-3 codebook that the DCI asks for.
    pub one_shot: Option<u8>,
    /// The NDI of each transport block, for each PDSCH that is sent. Most DCIs need only `ndi[0]`.
    pub ndi: [[bool; 2]; 8],
    /// It is an SPS PDSCH that gave way to the PDSCHs of DCIs in all its slots (TS 38.214 clause
    /// 5.1). It keeps its bit, but for one that a DCI needs in Type-1, and leaves its process alone.
    pub displaced: bool,
    /// What the UE decoded.
    pub decoding: Decoding,
}

impl Reception {
    /// A DCI on the first cell, and its PDSCH in symbols 2 to 13 of the same slot, decoded.
    pub fn new(rnti: Rnti, kind: RntiKind, format: DciFormat, slot: Slot, k1: u8) -> Self {
        Self {
            id: 0,
            content: Content::Pdsch,
            rnti,
            kind,
            format,
            cell: 0,
            pdcch_slot: slot,
            pdcch_symbol: 0,
            slot,
            symbols: Symbols::new(2, 12),
            k1: Some(k1),
            process: 0,
            priority: 0,
            counter_dai: None,
            total_dai: None,
            indicator: Indicator::new(0),
            tpc: 0,
            feedback: true,
            one_shot: None,
            ndi: [[false; 2]; 8],
            displaced: false,
            decoding: Decoding::block(true),
        }
    }

    /// How bits and reasons refer to it.
    pub fn source(&self) -> Source {
        let Self { id, content, rnti, kind, cell, slot, process, .. } = *self;
        Source { id, content, rnti, kind, cell, slot, process }
    }
}

/// What a [`Reception`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// A PDSCH that a DCI schedules. A retransmission is one, on whichever RNTI.
    Pdsch,
    /// An SPS PDSCH.
    Sps {
        /// sps-ConfigIndex.
        index: u8,
        /// Whether it is the one that comes with the activation.
        first: bool,
    },
    /// A DCI that releases SPS.
    Release {
        /// sps-ConfigIndex; the lowest, if it releases several.
        index: u8,
    },
    /// A DCI that updates the TCI state, without a PDSCH.
    TciUpdate,
    /// A DCI that indicates SCell dormancy, without a PDSCH.
    Dormancy,
    /// A DCI that only asks for a Type-3 codebook.
    Request,
}

impl Content {
    /// Whether it carries transport blocks.
    pub fn has_pdsch(self) -> bool {
        matches!(self, Self::Pdsch | Self::Sps { .. })
    }

    pub(super) fn is_sps(self) -> bool {
        matches!(self, Self::Sps { .. })
    }
}

/// The results of one or two transport blocks, each in up to 8 parts.
///
/// A part is a code block group, or one of the PDSCHs of a DCI that schedules several.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decoding {
    pub(super) blocks: u8,
    pub(super) parts: u8,
    /// For each block, bit n is set if part n was decoded.
    pub(super) acks: [u8; 2],
    /// For each block, bit n is set if part n was sent.
    pub(super) sent: [u8; 2],
}

impl Decoding {
    /// One transport block.
    pub const fn block(ack: bool) -> Self {
        Self { blocks: 1, parts: 1, acks: [ack as u8, 0], sent: [1, 0] }
    }

    /// Two transport blocks.
    pub const fn blocks(first: bool, second: bool) -> Self {
        Self { blocks: 2, parts: 1, acks: [first as u8, second as u8], sent: [1, 1] }
    }

    /// The PDSCHs of one DCI, in time order. `None` is one that falls on uplink symbols.
    ///
    /// A [`Source`] gives their slots as if these were consecutive.
    pub fn pdschs(pdschs: &[Option<Self>]) -> Result<Self, RuleError> {
        let blocks = pdschs.iter().flatten().map(|pdsch| pdsch.blocks).max();
        let Some(blocks) = blocks.filter(|_| pdschs.len() <= 8) else {
            let cause = "a DCI schedules up to 8 PDSCHs, and not all on uplink symbols";
            return Err(RuleError::new(cause).clause("TS 38.214 clause 5.1.2.1"));
        };
        let masks = |test: fn(Self, u8) -> bool| {
            [0, 1].map(|block| mask(pdschs.iter().map(|it| it.is_some_and(|it| test(it, block)))))
        };
        let acks = masks(|pdsch, block| pdsch.is_decoded(block, None));
        let sent = masks(|pdsch, block| block < pdsch.blocks);
        Ok(Self { blocks, parts: pdschs.len() as u8, acks, sent })
    }

    /// The code block groups of one or two transport blocks (TS 38.213 clause 9.1.1).
    ///
    /// Each block is given as the results of its code blocks, counting earlier transmissions, and
    /// whether its own CRC passed. If that alone failed, every group is NACK. `most` is
    /// maxCodeBlockGroupsPerTransportBlock.
    pub fn code_blocks(blocks: &[(&[bool], bool)], most: u8) -> Result<Self, RuleError> {
        let empty = blocks.iter().any(|(results, _)| results.is_empty());
        if empty || !(1..=2).contains(&blocks.len()) || !(1..=8).contains(&most) {
            let cause = "a PDSCH has one or two transport blocks, each in 1 to 8 code block groups";
            return Err(RuleError::new(cause).clause("TS 38.213 clause 9.1.1"));
        }
        let mut all = Self { blocks: blocks.len() as u8, parts: 0, acks: [0; 2], sent: [0; 2] };
        for (block, &(results, crc)) in blocks.iter().enumerate() {
            let groups = results.len().min(most.into());
            let decoded = |n| !results[group(results.len(), groups, n)].contains(&false);
            let (acks, sent) = (mask((0..groups).map(decoded)), u8::MAX >> (8 - groups));
            all.acks[block] = if acks == sent && !crc { 0 } else { acks };
            all.sent[block] = sent;
            all.parts = all.parts.max(groups as u8);
        }
        Ok(all)
    }

    /// The same blocks and parts, all with this result.
    #[must_use]
    pub fn all(self, ack: bool) -> Self {
        Self { acks: if ack { self.sent } else { [0; 2] }, ..self }
    }

    /// Whether a transport block (0 or 1) was decoded in this part, or else in all of them.
    pub fn is_decoded(self, block: u8, part: Option<u8>) -> bool {
        let Some(&acks) = self.acks[..self.blocks.into()].get(usize::from(block)) else {
            return false;
        };
        part.map_or(acks == self.sent[usize::from(block)], |part| part < 8 && acks >> part & 1 == 1)
    }
}

/// The flags as the bits of a number, the first one lowest.
fn mask(flags: impl DoubleEndedIterator<Item = bool>) -> u8 {
    flags.rev().fold(0, |mask, flag| mask << 1 | u8::from(flag))
}

/// The members of group `n`, when `count` code blocks or PDSCHs form up to `most` groups.
///
/// The first groups take one more than the rest (TS 38.214 clause 5.1.7.1): 7 in 4 are 2, 2, 2, 1.
/// Groups beyond `count` are empty.
pub(super) fn group(count: usize, most: usize, n: usize) -> Range<usize> {
    let start = |n: usize| n * (count / most) + n.min(count % most);
    start(n)..start(n + 1)
}
