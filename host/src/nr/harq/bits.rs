//! The bits of a codebook, and where each comes from.

use std::fmt;

use super::entry::{Entry, Split};
use super::reception::group;
use super::{Content, Decoding};
use crate::nr::{Rnti, RntiKind, Slot};

/// One bit of a codebook. It displays as what it says, such as "NACK: DAI gap".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bit {
    /// True for ACK, or for an NDI of 1.
    pub value: bool,
    /// What it stands for.
    pub origin: Origin,
    section: Section,
}

/// What a [`Bit`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// The AND of some results of a PDSCH, or the ACK of a DCI without one.
    Result(Source, Span),
    /// The NDI of a transport block (0 or 1), in a Type-3 codebook.
    Ndi(Source, u8),
    /// NACK for a transport block, group or PDSCH that the DCI did not schedule.
    Padding(Source),
    /// NACK in a Type-1 codebook, because the feedback of the process or group is off.
    Disabled(Source),
    /// NACK in place of a result in a Type-1 codebook, because the DCI came after the PUSCH's grant.
    Late(Source, Span),
    /// NACK for a DCI that the DAI shows to be missing: of this group, or else of unicast.
    Gap(Option<(RntiKind, Rnti)>),
    /// NACK for a Type-1 occasion in which nothing was received for this slot.
    Unused {
        /// The serving cell index.
        cell: u8,
        /// The downlink slot. It may lie before slot 0.
        slot: i64,
    },
    /// 0 for a HARQ process that has nothing to report in a Type-3 codebook.
    Idle {
        /// The serving cell index.
        cell: u8,
        /// The HARQ process.
        process: u8,
    },
}

/// The [`Reception`](super::Reception) behind a bit or a reason. Of several PDSCHs, it has the slot
/// and the process of the first that is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    /// The caller's name for it.
    pub id: usize,
    /// What it is.
    pub content: Content,
    /// Its RNTI.
    pub rnti: Rnti,
    /// What the RNTI is for.
    pub kind: RntiKind,
    /// The serving cell index.
    pub cell: u8,
    /// The slot in which it ended, in the cell's numerology.
    pub slot: Slot,
    /// Its HARQ process.
    pub process: u8,
}

/// The transport blocks, and the parts of them, that one bit covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    blocks: u8,
    parts: u8,
    split: Split,
    processes: u8,
}

impl Span {
    /// Each transport block (0 or 1), with its code block group or PDSCH if it is in parts.
    pub fn iter(self) -> impl Iterator<Item = (u8, Option<u8>)> {
        let part = move |part| (self.split != Split::Whole).then_some(part);
        ones(self.blocks).flat_map(move |block| ones(self.parts).map(move |n| (block, part(n))))
    }

    /// The source of one of its parts, from that of the first. Each PDSCH that is sent takes the
    /// next process (TS 38.214 clause 5.1).
    pub(super) fn source_of(self, mut source: Source, part: Option<u8>) -> Source {
        if let (Split::Pdschs, Some(part)) = (self.split, part) {
            let earlier = ones(self.parts).take_while(|&other| other < part).count();
            source.slot.0 += u64::from(part) - u64::from(self.parts.trailing_zeros());
            source.process = (source.process + earlier as u8) % self.processes;
        }
        source
    }
}

fn ones(mask: u8) -> impl Iterator<Item = u8> {
    (0..8).filter(move |n| mask >> n & 1 == 1)
}

/// The procedure that placed a bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Section {
    Type1,
    Fallback,
    #[default]
    Type2,
    Sps,
    Type3,
}

impl Bit {
    /// The clause that puts it where it is.
    pub fn clause(&self) -> &'static str {
        match (self.origin, self.section) {
            (Origin::Late(..), _) => "TS 38.213 clause 9.1.2.2",
            (Origin::Disabled(_), _) | (_, Section::Fallback | Section::Sps) => {
                "TS 38.213 clause 9.1.2"
            }
            (_, Section::Type1) => "TS 38.213 clause 9.1.2.1",
            (_, Section::Type2) => "TS 38.213 clause 9.1.3.1",
            (_, Section::Type3) => "TS 38.213 clause 9.1.4",
        }
    }

    /// The reception that it is about, if any.
    pub fn source(&self) -> Option<Source> {
        match self.origin {
            Origin::Result(source, _) | Origin::Late(source, _) => Some(source),
            Origin::Ndi(source, _) | Origin::Padding(source) | Origin::Disabled(source) => {
                Some(source)
            }
            Origin::Gap(_) | Origin::Unused { .. } | Origin::Idle { .. } => None,
        }
    }
}

impl fmt::Display for Bit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let result = if self.value { "ACK" } else { "NACK" };
        let what = match self.origin {
            Origin::Ndi(_, block) => return write!(f, "NDI of transport block {}", block + 1),
            Origin::Result(source, span) => match source.content {
                Content::Pdsch => return write!(f, "{result}: {span}"),
                Content::Sps { index, first } => {
                    let first = if first { "first " } else { "" };
                    return write!(f, "{result}: {first}PDSCH of SPS configuration {index}");
                }
                Content::Release { index } => {
                    return write!(f, "{result}: release of SPS configuration {index}");
                }
                Content::TciUpdate => "TCI state update",
                Content::Dormancy | Content::Request => "SCell dormancy",
            },
            Origin::Padding(_) => "padding",
            Origin::Disabled(_) => "feedback is disabled",
            Origin::Late(..) => "the DCI came after the uplink grant",
            Origin::Gap(_) => "DAI gap",
            Origin::Unused { .. } => "nothing received in this occasion",
            Origin::Idle { .. } => "nothing to report",
        };
        write!(f, "{result}: {what}")
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.blocks {
            3 => f.write_str("transport blocks 1 and 2")?,
            block => write!(f, "transport block {block}")?,
        }
        let mut before = match self.split {
            Split::Whole => return Ok(()),
            Split::CodeBlockGroups => ", CBG ",
            Split::Pdschs => " of PDSCH ",
        };
        ones(self.parts)
            .try_for_each(|n| write!(f, "{}{}", std::mem::replace(&mut before, "+"), n + 1))
    }
}

/// The bits that one reception takes: `groups` for each of `blocks` transport blocks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub blocks: u8,
    pub groups: u8,
    /// Each bit is the AND over the transport blocks that were sent.
    pub bundled: bool,
}

impl Shape {
    pub const ONE_BIT: Self = Self::new(1, 1, true);

    /// Room for `blocks` transport blocks, or for their AND.
    pub const fn new(blocks: u8, groups: u8, bundled: bool) -> Self {
        Self { blocks: if bundled { 1 } else { blocks }, groups, bundled }
    }

    pub fn width(self) -> usize {
        usize::from(self.blocks * self.groups)
    }
}

/// A codebook under construction.
#[derive(Clone, Debug, Default)]
pub(super) struct Bits {
    pub bits: Vec<Bit>,
    section: Section,
}

impl Bits {
    pub fn len(&self) -> usize {
        self.bits.len()
    }

    pub fn begin(&mut self, section: Section) {
        self.section = section;
    }

    pub fn push(&mut self, value: bool, origin: Origin) {
        self.bits.push(Bit { value, origin, section: self.section });
    }

    /// Appends NACKs until there are `len` bits.
    pub fn fill_to(&mut self, len: usize, origin: Origin) {
        while self.len() < len {
            self.push(false, origin);
        }
    }

    /// Appends a reception's bits, and returns how many count as received for n_HARQ-ACK.
    pub fn push_results(&mut self, entry: &Entry, shape: Shape) -> usize {
        (0..shape.blocks).map(|block| self.push_block(entry, shape, block)).sum()
    }

    /// The same for one transport block.
    ///
    /// A block that is not in parts is repeated in every group, and counts once. Parts are bundled
    /// if there are more than groups. Those on uplink symbols are left out of the AND.
    pub fn push_block(&mut self, entry: &Entry, shape: Shape, block: u8) -> usize {
        let Decoding { blocks, parts, acks, sent } = entry.reception.decoding;
        let (source, split, groups) = (entry.source(), entry.split, usize::from(shape.groups));
        let present = (1 << blocks) - 1;
        let blocks = if shape.bundled { present } else { present & 1 << block };
        let (mut sent_parts, mut lost) = (0, 0);
        for block in (0..2).filter(|block| blocks >> block & 1 == 1) {
            sent_parts |= sent[block];
            lost |= sent[block] & !acks[block];
        }
        // A DCI without a PDSCH is acknowledged once it is detected.
        let lost = if entry.reception.content.has_pdsch() { lost } else { 0 };
        let mut received = 0;
        for n in 0..groups {
            let members = if split == Split::Whole { 0..1 } else { group(parts.into(), groups, n) };
            let parts = sent_parts & ((1 << members.end) - (1u16 << members.start)) as u8;
            if parts == 0 {
                self.push(false, Origin::Padding(source));
            } else {
                let all = Span { blocks, parts: sent[0], split, processes: entry.processes };
                let source = all.source_of(source, Some(parts.trailing_zeros() as u8));
                self.push(lost & parts == 0, Origin::Result(source, Span { parts, ..all }));
                received += usize::from(n == 0 || split != Split::Whole);
            }
        }
        received
    }
}
