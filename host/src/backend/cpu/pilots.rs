//! The PDSCH's DM-RS (TS 38.211 clause 7.4.1.1).

use super::isa::{Block, Isa};
use super::sequence::{Sequence, WINDOW_BYTES};
use crate::backend::job::{BLOCK_LIMIT, DmrsSymbol, SUBCARRIERS};

/// The I and the Q of a block's subcarriers.
const PARTS: usize = 2 * SUBCARRIERS;

// Type 1 takes 12 bits for each block, so one window reaches the highest block.
const _: () = assert!(12 * BLOCK_LIMIT / 8 + 2 <= WINDOW_BYTES);

/// Writes one symbol of one port.
#[inline(always)]
pub(super) fn symbol<I: Isa>(isa: I, dmrs: &DmrsSymbol, _input: (), output: &mut [u8]) {
    let (mut sequence, all) = (Sequence::new(isa), dmrs.kind.cdm_groups());
    insert(&mut sequence, dmrs, all, 0..dmrs.region.size, output.as_chunks_mut().0);
}

/// Writes the first `cdm_groups` CDM groups of these blocks of a row: the port's pilots in its own
/// group, and zeros in the others. The remaining subcarriers keep their data.
#[inline(always)]
pub(super) fn insert<I: Isa>(
    sequence: &mut Sequence<I>,
    dmrs: &DmrsSymbol,
    cdm_groups: u8,
    prbs: impl Iterator<Item = u16>,
    row: &mut [Block],
) {
    let pattern = Pattern::new(dmrs, cdm_groups);
    let first_bit = |prb| usize::from(dmrs.region.start + prb) * 2 * dmrs.kind.pilots_per_block();
    sequence.start(dmrs.c_init, 0, first_bit(dmrs.region.size).div_ceil(8));
    let c = sequence.bytes_from(0);
    for prb in prbs {
        let at = first_bit(prb);
        let bits = u16::from_be_bytes([c[at / 8], c[at / 8 + 1]]) << (at % 8);
        pattern.apply(bits, &mut row[usize::from(prb)]);
    }
}

/// What each I and Q of a block becomes.
struct Pattern {
    /// All ones where data stays.
    keep: [i16; PARTS],
    /// A pilot's value for c = 0, with its cover code. Elsewhere 0.
    level: [i16; PARTS],
    /// The bit that gives a pilot its sign, among the block's bits with the first on top.
    bit: [u16; PARTS],
}

impl Pattern {
    /// Tables 7.4.1.1.2-1 and -2: odd ports negate every second pilot (w_f), and the upper half of
    /// the ports negates the second symbol of a pair (w_t).
    #[inline(always)]
    fn new(dmrs: &DmrsSymbol, cdm_groups: u8) -> Self {
        let &DmrsSymbol { kind, port, second, amplitude, .. } = dmrs;
        let (own_group, w_t) = (kind.cdm_group(port), second && port >= 2 * kind.cdm_groups());
        let mut pattern = Self { keep: [0; PARTS], level: [0; PARTS], bit: [0; PARTS] };
        let mut pilot = 0;
        for k in 0..SUBCARRIERS {
            let (group, parts) = (kind.cdm_group_at(k), 2 * k..2 * k + 2);
            if group >= cdm_groups {
                pattern.keep[parts].fill(!0);
            } else if group == own_group {
                let w_f = port % 2 == 1 && pilot % 2 == 1;
                let sign = if w_f == w_t { 1 } else { -1 };
                pattern.level[parts.clone()].fill(sign * amplitude as i16);
                pattern.bit[parts].copy_from_slice(&[0x8000 >> (2 * pilot), 0x4000 >> (2 * pilot)]);
                pilot += 1;
            }
        }
        pattern
    }

    #[inline(always)]
    fn apply(&self, bits: u16, block: &mut Block) {
        let mut parts: [i16; PARTS] = bytemuck::cast(*block);
        for (index, part) in parts.iter_mut().enumerate() {
            let negate = -i16::from(bits & self.bit[index] != 0);
            let pilot = (self.level[index] ^ negate).wrapping_sub(negate);
            *part = *part & self.keep[index] | pilot.to_le();
        }
        *block = bytemuck::cast(parts);
    }
}
