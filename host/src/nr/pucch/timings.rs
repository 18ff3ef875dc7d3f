//! Sets of slot timing values.

use std::fmt;
use std::ops::{BitAnd, BitOr, Sub};

use crate::nr::Numerology;

/// A set of values of k, the slots from a PDSCH to its feedback. It displays as "{1, 2, 4}".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Timings(u128);

impl Timings {
    /// The largest value that RRC can configure.
    pub const MAX: u8 = 127;
    /// {1, ..., 8}.
    pub(crate) const FIRST_EIGHT: Self = Self(0x1FE);

    /// The set of these values, or `None` if one is above [`Self::MAX`].
    pub fn new(values: &[u8]) -> Option<Self> {
        values.iter().try_fold(0, |set, &k| Some(set | 1u128.checked_shl(k.into())?)).map(Self)
    }

    /// The values of DCI 1_0 for a PUCCH of this numerology (TS 38.213 clause 9.2.3).
    pub(crate) fn of_dci_1_0(numerology: Numerology) -> Self {
        let wide = match numerology {
            Numerology::Khz480 => Self::new(&[7, 8, 12, 16, 20, 24, 28, 32]),
            Numerology::Khz960 => Self::new(&[13, 16, 24, 32, 40, 48, 56, 64]),
            _ => None,
        };
        wide.unwrap_or(Self::FIRST_EIGHT)
    }

    /// Whether it has no value, as for a list that is not configured.
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether it has this value.
    pub fn contains(self, k: u8) -> bool {
        self.0.checked_shr(k.into()).is_some_and(|rest| rest & 1 == 1)
    }

    /// The value, if there is exactly one.
    pub(crate) fn only(self) -> Option<u8> {
        self.0.is_power_of_two().then(|| self.0.ilog2() as u8)
    }

    /// This set, or `other` if it is empty.
    pub(crate) fn or(self, other: Self) -> Self {
        if self.is_empty() { other } else { self }
    }

    /// The values from the largest to the smallest.
    pub(crate) fn descending(mut self) -> impl Iterator<Item = u8> {
        std::iter::from_fn(move || {
            let k = self.0.checked_ilog2()?;
            self.0 ^= 1 << k;
            Some(k as u8)
        })
    }
}

impl BitOr for Timings {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Timings {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for Timings {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl fmt::Display for Timings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries((0..=Self::MAX).filter(|&k| self.contains(k))).finish()
    }
}
