//! The occasions for candidate PDSCH receptions of a Type-1 codebook (TS 38.213 clause 9.1.2.1).

use std::ops::Range;

use super::bits::Shape;
use super::codebook::{Sides, Window};
use super::{Cell, CodebookType, Config, Reporting, Type1Generation, timing};
use crate::nr::pucch::Timings;
use crate::nr::{DciFormat, Symbols};

/// One run of the pseudo-code over all cells, named by its timings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pass {
    /// K1, for S_U or where multicast has another type.
    Unicast,
    /// K1,M, for S_M or where unicast has another type.
    Multicast,
    /// K1 ∪ K1,M.
    Union,
    /// K1 ∩ K1,M.
    Shared,
    /// K1 \ K1,M.
    UnicastRest,
    /// K1,M \ K1.
    MulticastRest,
}

/// A place for one PDSCH.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Occasion {
    /// The downlink slot, which may lie before slot 0.
    pub slot: i64,
    /// The symbols in which its TDRA rows start.
    pub starts: Range<u8>,
}

impl Pass {
    /// The passes of a codebook in order, and what to say of them. With both
    /// fdmed-ReceptionMulticast and mode1, the first wins, as it does for K1,M.
    pub fn of(config: &Config, sides: Sides) -> (&'static [Self], &'static str) {
        match sides {
            Sides::Multicast => (&[Self::Multicast], "Type-1 over the multicast timings"),
            _ if sides == Sides::Unicast || config.groups.is_empty() => {
                (&[Self::Unicast], "Type-1 over the unicast timings")
            }
            _ if config.fdmed => (
                &[Self::Unicast, Self::Multicast],
                "Type-1 with fdmed-ReceptionMulticast: the unicast occasions, then the multicast ones",
            ),
            _ if config.type1_generation == Type1Generation::Split => (
                &[Self::Shared, Self::UnicastRest, Self::MulticastRest],
                "Type-1 in mode1: the timings of both, then of unicast alone, then of multicast alone",
            ),
            _ => (&[Self::Union], "Type-1 over the union of the unicast and multicast timings"),
        }
    }

    /// Whose TDRA rows and receptions it takes.
    pub fn sides(self) -> Sides {
        match self {
            Self::Unicast | Self::UnicastRest => Sides::Unicast,
            Self::Multicast | Self::MulticastRest => Sides::Multicast,
            Self::Union | Self::Shared => Sides::Both,
        }
    }

    fn timings(self, window: Window<'_>, cell: &Cell) -> Timings {
        let unicast = timing::unicast_set(window.config, window.reporting(), cell);
        let multicast = timing::multicast_set(window.config, window.reporting(), cell);
        match self {
            Self::Unicast => unicast,
            Self::Multicast => multicast,
            Self::Union => unicast | multicast,
            Self::Shared => unicast & multicast,
            Self::UnicastRest => unicast - multicast,
            Self::MulticastRest => multicast - unicast,
        }
    }

    /// The bits of each occasion of a cell.
    pub fn shape(self, config: &Config, cell: &Cell, bundling: bool) -> Shape {
        let unicast = cell.unicast.blocks();
        let multicast = config.multicast(cell).map_or(1, |pdsch| pdsch.blocks());
        let blocks = match self {
            Self::Unicast => unicast,
            Self::Multicast => multicast,
            _ => unicast.max(multicast),
        };
        let bundled = bundling && blocks == 2;
        let groups = cell.code_block_groups.filter(|_| self.sides().has(false) && !bundled);
        Shape::new(blocks, groups.unwrap_or(1), bundled)
    }

    /// The occasions of a cell, in the order of their bits.
    pub fn occasions<'a>(
        self,
        window: Window<'a>,
        cell: &'a Cell,
    ) -> impl Iterator<Item = Occasion> + 'a {
        let (up, down) = (window.config.numerology.mu(), cell.numerology.mu());
        let slots = self.timings(window, cell).descending().flat_map(move |k| {
            // The downlink slots that end in uplink slot n_U - k: none, one or several.
            let uplink = window.slot.0 as i64 - i64::from(k);
            (uplink << down) >> up..((uplink + 1) << down) >> up
        });
        let monitored = cell.formats.iter().any(|&format| format < DciFormat::F4_0);
        let unicast = Some(&cell.unicast).filter(|_| monitored && self.sides().has(false));
        let multicast = window.config.multicast(cell).filter(|_| self.sides().has(true));
        let rows = unicast.into_iter().chain(multicast).flat_map(|pdsch| &pdsch.rows).copied();
        let repetitions = i64::from(most_repetitions(window.reporting(), cell));
        slots.flat_map(move |slot| {
            let possible = move |row: &Symbols| {
                (0..repetitions).any(|earlier| !cell.hits_uplink(slot - earlier, *row))
            };
            in_slot(rows.clone().filter(possible), cell.several_per_slot)
                .map(move |starts| Occasion { slot, starts })
        })
    }
}

/// N_PDSCH^repeat,max. A side whose codebook has another type does not count (clause 9.1.2).
fn most_repetitions(reporting: &Reporting, cell: &Cell) -> u8 {
    let sps = cell.sps.iter().filter_map(|sps| Some((sps.multicast, sps.repetitions?)));
    sps.chain([(false, cell.repetitions)])
        .filter(|&(multicast, _)| reporting.codebook(multicast) == CodebookType::SemiStatic)
        .fold(1, |most, (_, factor)| most.max(factor))
}

/// Groups the rows of a slot: those that start no later than the first one ends share an occasion.
///
/// Rows in symbols 2-5, 4-9, 6-9 and 10-13 give three occasions, with starts 0..6, 6..10 and 10..14.
fn in_slot(
    rows: impl Iterator<Item = Symbols> + Clone,
    several: bool,
) -> impl Iterator<Item = Range<u8>> {
    let mut from = 0;
    std::iter::from_fn(move || {
        if from == 14 {
            return None;
        }
        let mut ends = rows.clone().filter(|row| row.start >= from).map(Symbols::end);
        let end = if several { ends.min()? } else { ends.next().and(Some(14))? };
        Some(std::mem::replace(&mut from, end)..end)
    })
}
