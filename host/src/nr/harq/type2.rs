//! The Type-2 (dynamic) codebook (TS 38.213 clauses 9.1.3.1 and 9.1.3.2).

use super::bits::{Section, Shape};
use super::codebook::{Codebook, Sides, Window};
use super::entry::{Counter, Entry};
use super::error::Result;
use super::{Cell, Config, Enabler, Origin, PdschConfig, Pusch, Reception, Subject, Topic, sps};
use crate::nr::{DciFormat, RuleError};

/// Appends the sub-codebooks: unicast, each G-RNTI, each G-CS-RNTI, and the SPS PDSCHs.
///
/// Without multicast, SPS belongs to the first unicast sub-codebook and so comes before the second.
pub(super) fn append(
    window: Window<'_>,
    sides: Sides,
    pusch: Option<&Pusch>,
    book: &mut Codebook,
) -> Result<()> {
    let config = window.config;
    let (start, bundling) = (book.bits.len(), window.bundling(pusch));
    let first_reason = book.reasons.len();
    let multicast = sides.has(true) && config.cells.iter().any(|c| config.multicast(c).is_some());
    let has_sps = window.of(sides).any(|entry| entry.reports() && !entry.is_counted());
    let seen = |counter| window.of(sides).any(|e| e.is_counted() && e.counter == counter);
    let mut sub = Sub { window, pusch, bundling, book };
    // An uplink DAI of 4 also stands for no DCI at all. It is read so if the UE saw nothing.
    let unless_idle = |dai: Option<u8>, seen: bool| dai.filter(|&dai| dai != 4 || seen);
    if sides.has(false) {
        let dai = pusch.and_then(|pusch| pusch.dai);
        let blocks = config.cells.iter().map(|cell| cell.unicast.blocks()).max().unwrap_or(1);
        sub.append(Counter::First, blocks, unless_idle(dai, has_sps || seen(Counter::First)))?;
        if has_sps && !multicast {
            sub.book.n_harq_ack += sps::append(window.of(sides), &mut sub.book.bits);
        }
        if second_width(config, bundling) > 0 {
            let dai = pusch.and_then(|pusch| pusch.second_dai);
            sub.append(Counter::Second, 1, unless_idle(dai, seen(Counter::Second)))?;
        }
    }
    if multicast {
        let any = window.of(Sides::Multicast).any(Entry::is_counted);
        let dai = unless_idle(pusch.and_then(|pusch| pusch.multicast_dai), any);
        let configs = config.cells.iter().filter_map(|cell| cell.multicast.as_ref());
        let blocks = configs.map(PdschConfig::blocks).max().unwrap_or(1);
        // The one multicast DAI applies to each group, whether or not a DCI of it was seen.
        for (index, group) in (0..).zip(&config.groups) {
            let counter = Counter::Group(index);
            if dai.is_some() && group.enabler != Enabler::Off || any && seen(counter) {
                sub.append(counter, blocks, dai)?;
            }
        }
        if has_sps {
            sub.book.n_harq_ack += sps::append(window.of(sides), &mut sub.book.bits);
        }
    }
    if book.bits.len() > start {
        let text = "Type-2: unicast DCIs, then each G-RNTI and each G-CS-RNTI by value, then SPS";
        book.reasons.insert(first_reason, Topic::Codebook.by("9.1.3.1", text));
    }
    Ok(())
}

/// The bits of a DCI in the second sub-codebook, on a cell that has one.
fn second_shape(cell: &Cell, bundling: bool, pdschs: Option<u8>) -> Option<Shape> {
    let blocks = cell.unicast.blocks();
    if let Some(groups) = cell.code_block_groups {
        return Some(Shape::new(blocks, groups, false));
    }
    let groups = cell.bundling_groups.or(pdschs).or(cell.multi_pdsch)?;
    (groups > 1).then_some(Shape::new(blocks, groups, bundling))
}

/// The bits for each DCI of the second sub-codebook, or 0 if there is none.
pub(super) fn second_width(config: &Config, bundling: bool) -> usize {
    let shapes = config.cells.iter().filter_map(|cell| second_shape(cell, bundling, None));
    shapes.map(Shape::width).max().unwrap_or(0)
}

/// What all sub-codebooks of a codebook share.
struct Sub<'a> {
    window: Window<'a>,
    pusch: Option<&'a Pusch>,
    bundling: bool,
    book: &'a mut Codebook,
}

impl Sub<'_> {
    /// Appends one sub-codebook, in which a DCI has up to `blocks` transport blocks.
    ///
    /// A counter that does not rise has wrapped: the values 1, 2, 4, 1 take positions 0, 1, 3, 4.
    fn append(&mut self, counter: Counter, blocks: u8, uplink_dai: Option<u8>) -> Result<()> {
        let Self { window, pusch, bundling, .. } = *self;
        let (config, bits) = (window.config, &mut self.book.bits);
        let plain = Shape::new(blocks, 1, bundling);
        let (width, gap) = match counter {
            Counter::First => (plain.width(), None),
            Counter::Second => (second_width(config, bundling), None),
            Counter::Group(index) => {
                let group = &config.groups[usize::from(index)];
                (plain.width(), Some((group.kind, group.rnti)))
            }
        };
        let start = bits.len();
        let mut count = Count::default();
        bits.begin(Section::Type2);
        for entry in window.entries.iter().filter(|e| e.counter == counter && e.is_counted()) {
            let broken = |rule| Subject::Reception(entry.reception.id).breaks(rule);
            if window.is_late(entry, pusch) {
                return Err(broken(after_grant()));
            }
            let position = count.place(entry).map_err(broken)?;
            bits.fill_to(start + width * position, Origin::Gap(gap));
            let cell = &config.cells[usize::from(entry.reception.cell)];
            let shape = match counter {
                Counter::Second => {
                    second_shape(cell, bundling, Some(entry.reception.decoding.parts))
                }
                _ => None,
            };
            self.book.n_harq_ack += bits.push_results(entry, shape.unwrap_or(plain));
            bits.fill_to(start + width * (position + 1), Origin::Padding(entry.source()));
        }
        let size = count.size(uplink_dai);
        bits.fill_to(start + width * size, Origin::Gap(gap));
        self.book.n_harq_ack += width * count.missed(config.cells.len() > 1);
        if let Some(dai) = uplink_dai {
            let text = "an uplink DAI of {} closes a sub-codebook at a count of {}";
            self.book.reasons.push(Topic::Codebook.by("9.1.3.2", text).with([dai.into(), size]));
        }
        Ok(())
    }
}

fn after_grant() -> RuleError {
    RuleError::new("this DCI comes after the grant of the PUSCH that would carry its feedback")
        .key("slot")
        .clause("TS 38.213 clause 9")
        .remedy("send the grant later, or point k1 at another slot")
}

fn several_cells() -> RuleError {
    RuleError::new("goldcast does not model the sub-codebook of a DCI 1_3 for several cells")
        .key("format")
        .note("DCIs 1_3 on several cells in one monitoring occasion stand for one such DCI")
        .clause("TS 38.213 clause 9.1.3.1")
        .remedy("use DCI 1_1 on each cell")
}

/// The state of the pseudo-code of clause 9.1.3.1.
#[derive(Default)]
struct Count {
    /// T_D, once a DCI was seen.
    modulus: Option<usize>,
    /// The positions up to and with the last DCI: T_D · j + V_temp.
    positions: usize,
    /// V_temp.
    counter: usize,
    /// The last monitoring occasion, and its total DAI if any of its DCIs had one.
    occasion: (u64, Option<u8>),
    /// U_DAI.
    detected: usize,
    /// The monitoring occasion and the cell of the last DCI 1_3.
    last_1_3: Option<(u64, u8)>,
}

impl Count {
    /// Takes in the next DCI, and returns its position.
    fn place(&mut self, entry: &Entry) -> Result<usize, RuleError> {
        let refuse = |cause| RuleError::new(cause).key("dai").clause("TS 38.213 clause 9.1.3.1");
        let modulus = usize::from(entry.modulus);
        if *self.modulus.get_or_insert(modulus) != modulus {
            return Err(refuse("counter DAIs of 1 and of 2 bits meet in one codebook")
                .remedy("point DCI 1_2 and the other formats at different slots"));
        }
        let Reception { format, cell, .. } = entry.reception;
        if format == DciFormat::F1_3
            && let Some((occasion, other)) = self.last_1_3.replace((entry.occasion, cell))
            && occasion == entry.occasion
            && other != cell
        {
            return Err(several_cells());
        }
        let counter = entry.reception.counter_dai.map(usize::from);
        let counter = counter.ok_or_else(|| refuse("a Type-2 codebook needs the counter DAI"))?;
        self.positions +=
            counter + if counter <= self.counter { modulus } else { 0 } - self.counter;
        self.counter = counter;
        let earlier = self.occasion.1.filter(|_| self.occasion.0 == entry.occasion);
        self.occasion = (entry.occasion, entry.reception.total_dai.or(earlier));
        self.detected += 1;
        Ok(self.positions - 1)
    }

    /// The number of positions: the next count at which the uplink or total DAI has its value.
    fn size(&self, uplink_dai: Option<u8>) -> usize {
        let total = self.occasion.1.filter(|_| self.modulus == Some(4));
        match uplink_dai.or(total).map(usize::from) {
            None => self.positions,
            Some(value) if self.positions == 0 => value,
            Some(value) => self.positions + (value + 4 - self.positions % 4) % 4,
        }
    }

    /// (V_DAI,m_last - U_DAI) mod T_D: the DCIs that n_HARQ-ACK takes as missed.
    fn missed(&self, several_cells: bool) -> usize {
        let last = self.occasion.1.filter(|_| several_cells).map_or(self.counter, usize::from);
        self.modulus.map_or(0, |modulus| (last + modulus - self.detected % modulus) % modulus)
    }
}
