//! Numerologies, slots and symbols (TS 38.211 clauses 4.2 and 4.3), with a normal cyclic prefix.

use std::fmt;
use std::ops::Range;
use std::time::Duration;

use super::blocks::write_run;

/// A subcarrier spacing. Its discriminant is μ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Numerology {
    /// 15 kHz.
    Khz15 = 0,
    /// 30 kHz.
    Khz30 = 1,
    /// 60 kHz.
    Khz60 = 2,
    /// 120 kHz.
    Khz120 = 3,
    /// 480 kHz.
    Khz480 = 5,
    /// 960 kHz.
    Khz960 = 6,
}

impl Numerology {
    /// Every spacing that can carry a PDSCH, narrowest first.
    pub const ALL: &[Self] =
        &[Self::Khz15, Self::Khz30, Self::Khz60, Self::Khz120, Self::Khz480, Self::Khz960];

    /// The numerology with this μ.
    pub fn from_mu(mu: u8) -> Option<Self> {
        Self::ALL.iter().copied().find(|numerology| numerology.mu() == mu)
    }

    /// μ: the spacing is 15 · 2^μ kHz.
    pub const fn mu(self) -> u8 {
        self as u8
    }

    /// The spacing in kHz.
    pub const fn khz(self) -> u32 {
        15 << self.mu()
    }

    /// The slots in a frame of 10 ms.
    pub const fn slots_per_frame(self) -> u16 {
        10 << self.mu()
    }

    /// How long a slot lasts on average.
    pub const fn slot_duration(self) -> Duration {
        Duration::from_nanos(1_000_000 >> self.mu())
    }
}

/// A slot, counted on across frames. Slot 0 starts a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(pub u64);

impl Slot {
    /// Its number in the frame, n_s,f.
    pub const fn in_frame(self, numerology: Numerology) -> u16 {
        (self.0 % numerology.slots_per_frame() as u64) as u16
    }
}

impl fmt::Display for Slot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A run of symbols in a slot. It displays as "symbols 2-13".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbols {
    /// The first symbol.
    pub start: u8,
    /// The number of symbols.
    pub size: u8,
}

impl Symbols {
    /// The whole slot.
    pub const SLOT: Self = Self::new(0, 14);

    /// `size` symbols from `start` on.
    pub const fn new(start: u8, size: u8) -> Self {
        Self { start, size }
    }

    /// One past the last symbol.
    pub const fn end(self) -> u8 {
        self.start.saturating_add(self.size)
    }

    /// The numbers of the symbols.
    pub const fn range(self) -> Range<u8> {
        self.start..self.end()
    }

    /// Whether the two runs share a symbol.
    pub fn overlaps(self, other: Self) -> bool {
        self.start.max(other.start) < self.end().min(other.end())
    }
}

impl fmt::Display for Symbols {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_run(f, "symbol", self.start.into(), self.size.into())
    }
}

/// How a PDSCH lies in its slot (TS 38.214 clause 5.1.2.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum MappingType {
    /// It starts in symbols 0 to 3, and DM-RS counts from the start of the slot.
    #[default]
    A,
    /// It starts anywhere, and DM-RS counts from its first symbol.
    B,
}
