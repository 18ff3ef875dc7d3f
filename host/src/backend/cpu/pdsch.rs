//! From a codeword to the grid (TS 38.211 clauses 7.3.1.1 to 7.3.1.6).
//!
//! One symbol's bits are scrambled into a buffer. A block's bits, for all its layers, then lie
//! within one line's length of it, and each layer picks its own from there. So layer mapping and
//! interleaving cost no pass of their own, and each sample goes straight to its place.

use super::blocks::{Prbs, row_range};
use super::isa::{Block, Isa, LINE_BYTES, Places};
use super::sequence::Sequence;
use super::{pilots, scramble};
use crate::backend::job::{DmrsSymbol, MAX_BLOCKS, Pdsch, SUBCARRIERS};

/// Room for the bits of one symbol, and for a whole line to be read at its last block.
const SYMBOL_BYTES: usize = (MAX_BLOCKS + 1) * LINE_BYTES;

#[inline(always)]
pub(super) fn map<I: Isa>(isa: I, pdsch: &Pdsch, codeword: &[u8], grid: &mut [u8]) {
    let placement = &pdsch.placement;
    let element_bits = usize::from(placement.layers) * pdsch.modulation.bits();
    let (mut sequence, mut dmrs_sequence) = (Sequence::new(isa), Sequence::new(isa));
    sequence.start(pdsch.c_init, 0, codeword.len());
    let mut scrambled = [0; SYMBOL_BYTES];
    let mut prbs = Prbs::new(placement);
    let mut first_bit = 0;
    for symbol in placement.symbol_range() {
        let prbs = prbs.in_symbol(symbol);
        let block_bits = placement.dmrs.data_per_block(symbol) * element_bits;
        let end_bit = first_bit + prbs.len() * block_bits;
        let bits = &codeword[first_bit / 8..end_bit.div_ceil(8)];
        scramble::part(isa, &mut sequence, first_bit / 8, bits, &mut scrambled);

        let places = places(pdsch, symbol, element_bits);
        for layer in 0..placement.layers {
            let row = grid[row_range(placement, layer, symbol)].as_chunks_mut().0;
            if block_bits > 0 {
                let layer_bit = usize::from(layer) * pdsch.modulation.bits();
                let data =
                    Data { bits: &scrambled, first_bit: first_bit % 8, block_bits, layer_bit };
                data.modulate(isa, pdsch, &places, prbs, row);
            }
            if placement.dmrs.is_in(symbol) {
                let (dmrs, groups) = (dmrs_symbol(pdsch, layer, symbol), placement.dmrs.cdm_groups);
                pilots::insert(&mut dmrs_sequence, &dmrs, groups, prbs.iter().copied(), row);
            }
        }
        first_bit = end_bit;
    }
}

/// Where the first layer's bits for each subcarrier start in a block's bits. A subcarrier without
/// data gets those of the next, and DM-RS later takes its place.
#[inline(always)]
fn places(pdsch: &Pdsch, symbol: u8, element_bits: usize) -> Places {
    let (mut places, mut next) = ([0; SUBCARRIERS], 0);
    for (k, place) in places.iter_mut().enumerate() {
        *place = next;
        next += u16::from(pdsch.placement.dmrs.has_data(symbol, k)) * element_bits as u16;
    }
    places
}

/// The scrambled bits of one symbol, as one layer sees them.
struct Data<'a> {
    bits: &'a [u8],
    /// Where the first block starts.
    first_bit: usize,
    /// From a block to the next.
    block_bits: usize,
    /// From the first layer's bits to this layer's (clause 7.3.1.3).
    layer_bit: usize,
}

impl Data<'_> {
    #[inline(always)]
    fn modulate<I: Isa>(
        &self,
        isa: I,
        pdsch: &Pdsch,
        places: &Places,
        prbs: &[u16],
        row: &mut [Block],
    ) {
        // Beside DM-RS a block may end in mid-byte. Then every second block starts alike.
        let turns = if self.block_bits.is_multiple_of(8) { 1 } else { 2 };
        for turn in 0..turns {
            let first_bit = self.first_bit + turn * self.block_bits;
            let mut places = *places;
            for place in &mut places {
                *place += (first_bit % 8 + self.layer_bit) as u16;
            }
            let modulator = isa.modulator(pdsch.modulation, &places);
            let (mut block, mut at) = (turn, first_bit / 8);
            while let Some(&prb) = prbs.get(block) {
                let line = self.bits[at..].first_chunk().expect("a line to spare follows the bits");
                isa.modulate(&modulator, line, &mut row[usize::from(prb)]);
                (block, at) = (block + turns, at + turns * self.block_bits / 8);
            }
        }
    }
}

/// One layer's DM-RS in one symbol of the slot.
fn dmrs_symbol(pdsch: &Pdsch, layer: u8, symbol: u8) -> DmrsSymbol {
    let Pdsch { placement, pilots, .. } = pdsch;
    let (kind, port) = (placement.dmrs.kind, pilots.ports[usize::from(layer)]);
    let earlier = (placement.dmrs.symbols & ((1 << symbol) - 1)).count_ones();
    DmrsSymbol {
        c_init: pilots.c_init_in(kind.cdm_group(port), symbol),
        region: placement.region,
        kind,
        port,
        second: pilots.double && earlier % 2 == 1,
        amplitude: pilots.amplitude,
    }
}
