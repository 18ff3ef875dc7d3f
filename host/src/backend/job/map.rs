//! Which VRBs a PDSCH uses in each symbol.

use std::ops::Range;

use super::{MAX_BLOCKS, SLOT_SYMBOLS};

const WORDS: usize = MAX_BLOCKS.div_ceil(64);

/// A set of VRBs for each symbol of the slot, for type 0 allocations and rate matching.
///
/// VRBs count from the start of the region. The default is empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct VrbMap([[u64; WORDS]; SLOT_SYMBOLS]);

impl VrbMap {
    /// The map that holds each pair of symbol (0 to 13) and VRB (0 to 274) for which `used` is true.
    pub fn from_fn(mut used: impl FnMut(u8, u16) -> bool) -> Self {
        let mut map = Self::default();
        for (symbol, row) in (0..).zip(&mut map.0) {
            for vrb in 0..MAX_BLOCKS {
                row[vrb / 64] |= u64::from(used(symbol, vrb as u16)) << (vrb % 64);
            }
        }
        map
    }

    /// Whether it holds this VRB in this symbol.
    pub fn contains(&self, symbol: u8, vrb: u16) -> bool {
        let word = self.0.get(usize::from(symbol)).and_then(|row| row.get(usize::from(vrb / 64)));
        word.is_some_and(|word| word >> (vrb % 64) & 1 == 1)
    }

    /// How many of these VRBs it holds in this symbol.
    pub(super) fn count(&self, symbol: u8, vrbs: Range<u16>) -> usize {
        let Some(row) = self.0.get(usize::from(symbol)) else { return 0 };
        let below =
            |vrb: u16, first: u16| ((1u128 << vrb.saturating_sub(first).min(64)) - 1) as u64;
        let words = (0..).step_by(64).zip(row);
        words
            .map(|(first, word)| word & below(vrbs.end, first) & !below(vrbs.start, first))
            .map(|word| word.count_ones() as usize)
            .sum()
    }
}
