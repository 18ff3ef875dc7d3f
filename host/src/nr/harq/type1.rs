//! The Type-1 (semi-static) codebook (TS 38.213 clauses 9.1.2 to 9.1.2.2).

use super::bits::{Section, Shape};
use super::codebook::{Codebook, Sides, Window};
use super::entry::{Entry, Split};
use super::error::{Error, Result};
use super::occasions::{Occasion, Pass};
use super::{Content, Edition, Origin, Pusch, Subject, Topic, sps};
use crate::nr::{DciFormat, RuleError};

/// Appends the whole codebook, the bits of a lone reception, or nothing. What came after the grant
/// of the PUSCH is NACK.
pub(super) fn append(
    window: Window<'_>,
    sides: Sides,
    pusch: Option<&Pusch>,
    book: &mut Codebook,
) -> Result<()> {
    let start = book.bits.len();
    by_dais(Builder { window, sides, pusch, book })?;
    for source in window.of(sides).filter(|entry| window.is_late(entry, pusch)).map(Entry::source) {
        for bit in &mut book.bits.bits[start..] {
            if let Origin::Result(own, span) = bit.origin
                && own == source
            {
                (bit.value, bit.origin) = (false, Origin::Late(source, span));
            }
        }
    }
    Ok(())
}

/// With fdmed-ReceptionMulticast, each side of a codebook on a PUSCH has its own DAI.
fn by_dais(mut builder: Builder<'_>) -> Result<()> {
    let Builder { window, sides, pusch, .. } = builder;
    let (dai, multicast_dai) = pusch.map_or((None, None), |pusch| (pusch.dai, pusch.multicast_dai));
    let apart = sides == Sides::Both && window.config.fdmed && (dai, multicast_dai) != (None, None);
    if !apart {
        return builder.by_dai(sides, if sides == Sides::Multicast { multicast_dai } else { dai });
    }
    match (window.config.edition, dai, multicast_dai) {
        (Edition::V18_9, Some(0), Some(0)) => {
            let text = "both uplink DAIs are 0, so only a lone reception is reported";
            builder.book.reasons.push(Topic::Codebook.by("9.1.2.2", text));
            builder.fallback(Sides::Both, Lone::Usual);
            Ok(())
        }
        (edition, ..) => [(Sides::Unicast, dai), (Sides::Multicast, multicast_dai)]
            .into_iter()
            .try_for_each(|(side, dai)| {
                if (edition, dai) != (Edition::V18_9, Some(0)) {
                    return builder.by_dai(side, dai);
                }
                let text = "one uplink DAI is 0, so its side is left out, even a lone reception";
                builder.book.reasons.push(Topic::Codebook.by("9.1.2.2", text));
                Ok(())
            }),
    }
}

/// Which DCIs without a PDSCH may stand alone. The texts differ in this.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lone {
    /// A release by DCI 1_0 or 4_1 with a counter DAI of 1.
    Usual,
    /// That, or a TCI state update on the PCell: V18.9.0, where a single uplink DAI is 0.
    OrTciUpdate,
    /// Any release or TCI state update: V17.1.0, where an uplink DAI is 0.
    AnyCommand,
}

impl Lone {
    fn admits(self, entry: &Entry) -> bool {
        let reception = &entry.reception;
        let first = matches!(reception.format, DciFormat::F1_0 | DciFormat::F4_1)
            && reception.counter_dai == Some(1);
        match reception.content {
            Content::Pdsch => first && reception.cell == 0,
            Content::Release { .. } => first || self == Self::AnyCommand,
            // The text asks for a counter DAI of 1, but with Type-1 its formats lack the field.
            Content::TciUpdate if self == Self::OrTciUpdate => {
                reception.cell == 0 && reception.counter_dai.is_none_or(|dai| dai == 1)
            }
            Content::TciUpdate => self == Self::AnyCommand,
            _ => false,
        }
    }
}

struct Builder<'a> {
    window: Window<'a>,
    /// The sides that have a Type-1 codebook.
    sides: Sides,
    pusch: Option<&'a Pusch>,
    book: &'a mut Codebook,
}

impl<'a> Builder<'a> {
    /// The receptions that belong in the occasions of `part`.
    fn entries(&self, part: Sides) -> impl Iterator<Item = &'a Entry> + Clone + use<'a> {
        let config = self.window.config;
        self.window.of(self.sides).filter(move |entry| part.has(entry.is_among_multicast(config)))
    }

    /// Appends what one uplink DAI calls for. A PUCCH is like a grant without the field.
    fn by_dai(&mut self, part: Sides, dai: Option<u8>) -> Result<()> {
        match dai {
            None if !self.entries(part).any(Entry::reports) => Ok(()),
            None if self.fallback(part, Lone::Usual) => Ok(()),
            None => self.whole(part),
            Some(0) => {
                let text = "an uplink DAI is 0, so only a lone reception is reported for it";
                self.book.reasons.push(Topic::Codebook.by("9.1.2.2", text));
                let early = self.window.config.edition == Edition::V17_1;
                self.fallback(part, if early { Lone::AnyCommand } else { Lone::OrTciUpdate });
                Ok(())
            }
            Some(_) => {
                let text = "an uplink DAI is 1, so its occasions are all reported";
                self.book.reasons.push(Topic::Codebook.by("9.1.2.2", text));
                self.whole(part)
            }
        }
    }

    /// Appends the bits of a lone DCI, or of nothing but SPS PDSCHs, if that is all there is.
    fn fallback(&mut self, part: Sides, lone: Lone) -> bool {
        let reporting = self.entries(part).filter(|entry| entry.reports());
        let mut rest = reporting.clone();
        let Some(first) = rest.next() else { return false };
        let bits = &mut self.book.bits;
        let text = if !reporting.clone().any(Entry::is_counted) {
            self.book.n_harq_ack += sps::append(reporting, bits);
            "Type-1 falls back to the SPS PDSCHs, since nothing else was received"
        } else if rest.next().is_none() && lone.admits(first) {
            bits.begin(Section::Fallback);
            self.book.n_harq_ack += bits.push_results(first, Shape::ONE_BIT);
            "Type-1 falls back to one bit for a lone DCI"
        } else {
            return false;
        };
        self.book.reasons.push(Topic::Codebook.by("9.1.2", text));
        true
    }

    /// Appends every occasion.
    fn whole(&mut self, part: Sides) -> Result<()> {
        let window = self.window;
        let (passes, text) = Pass::of(window.config, part);
        self.book.reasons.push(Topic::Codebook.by("9.1.2.1", text));
        self.book.bits.begin(Section::Type1);
        let mut placed = 0;
        for &pass in passes {
            for (index, cell) in (0..).zip(&window.config.cells) {
                let shape = pass.shape(window.config, cell, window.bundling(self.pusch));
                // One cell with one occasion does not repeat a transport block's bit for each CBG.
                let once = shape.groups > 1
                    && window.config.cells.len() == 1
                    && pass.occasions(window, cell).count() == 1;
                for occasion in pass.occasions(window, cell) {
                    let inside = self.entries(pass.sides()).filter(|e| holds(index, &occasion, e));
                    let (entry, count) = occupant(inside)?;
                    placed += count;
                    self.push(
                        entry,
                        Origin::Unused { cell: index, slot: occasion.slot },
                        shape,
                        once,
                    );
                }
            }
        }
        if placed == self.entries(part).filter(|entry| entry.reports()).count() {
            return Ok(());
        }
        let has_place = |entry: &Entry| {
            let (index, multicast) = (entry.reception.cell, entry.is_multicast());
            let passes = passes.iter().filter(|pass| pass.sides().has(multicast));
            let cell = &window.config.cells[usize::from(index)];
            passes.flat_map(|pass| pass.occasions(window, cell)).any(|o| holds(index, &o, entry))
        };
        let lost = self.entries(part).filter(|entry| entry.reports()).min_by_key(|e| has_place(e));
        lost.map_or(Ok(()), |entry| Err(no_occasion(entry)))
    }

    fn push(&mut self, entry: Option<&Entry>, unused: Origin, shape: Shape, once: bool) {
        let bits = &mut self.book.bits;
        let end = bits.len() + shape.width();
        match entry {
            None => bits.fill_to(end, unused),
            Some(entry) if !entry.reports() => bits.fill_to(end, Origin::Disabled(entry.source())),
            Some(entry) => {
                let short = Shape::new(entry.reception.decoding.blocks, 1, false);
                let shape = if once && entry.split == Split::Whole { short } else { shape };
                self.book.n_harq_ack += bits.push_results(entry, shape);
            }
        }
    }
}

fn holds(cell: u8, occasion: &Occasion, entry: &Entry) -> bool {
    let reception = &entry.reception;
    reception.slot.0 as i64 == occasion.slot
        && reception.cell == cell
        && occasion.starts.contains(&reception.symbols.start)
}

/// The reception that an occasion reports, and how many of those in it call for feedback.
///
/// A DCI's PDSCH takes the place of an SPS PDSCH that it displaced. No others can share one.
fn occupant<'e>(inside: impl Iterator<Item = &'e Entry>) -> Result<(Option<&'e Entry>, usize)> {
    let rank = |entry: &Entry| (entry.reports(), !entry.reception.displaced);
    let (mut best, mut count) = (None::<&Entry>, 0);
    for entry in inside {
        if entry.reports() && best.is_some_and(|best| rank(best) == rank(entry)) {
            let rule = RuleError::new("two receptions fall in one occasion of the Type-1 codebook")
                .key("slot")
                .note("the UE receives one PDSCH in each occasion, and by default a slot has one")
                .clause("TS 38.213 clause 9.1.2.1")
                .remedy("move one, or set fdmed-ReceptionMulticast or multiPDSCH-perSlotType1-CB");
            return Err(Subject::Reception(entry.reception.id).breaks(rule));
        }
        count += usize::from(entry.reports());
        best = best.filter(|best| rank(best) >= rank(entry)).or(Some(entry));
    }
    Ok((best, count))
}

fn no_occasion(entry: &Entry) -> Error {
    let (slot, symbols) = (entry.reception.slot, entry.reception.symbols);
    let cause = format!("the Type-1 codebook has no occasion for {symbols} of slot {slot}");
    let rule = RuleError::new(cause)
        .key("k1")
        .note("its occasions come from the timings and TDRA rows of the monitored DCI formats")
        .clause("TS 38.213 clause 9.1.2.1")
        .remedy("check k1 against dci-Formats, and symbols against pdsch-TimeDomainAllocationList");
    Subject::Reception(entry.reception.id).breaks(rule)
}
