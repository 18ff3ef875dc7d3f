//! One codeword in a resource grid (TS 38.211 clauses 7.3.1.1 to 7.3.1.6).

use std::collections::{BTreeMap, BTreeSet};

use super::dmrs::{cdm_group_at, port};
use super::{Dmrs, Sample, bytes_of, dmrs_c_init, modulate, prb_of_vrb, samples_of, scramble};

/// Where a codeword lies.
#[derive(Clone, Debug, Default)]
pub struct Allocation {
    /// The region's first block, from the DM-RS reference point.
    pub start: usize,
    /// The blocks in the region.
    pub size: usize,
    /// The bundle size, or 0 for no interleaving.
    pub bundle: usize,
    /// Each pair of symbol in the slot and VRB that carries the PDSCH.
    pub used: BTreeSet<(usize, usize)>,
    /// The PDSCH's symbols that carry DM-RS, in ascending order.
    pub dmrs_symbols: Vec<usize>,
    /// DM-RS configuration type 2, not 1.
    pub dmrs_type2: bool,
    /// The CDM groups without data.
    pub cdm_groups: usize,
    /// The codeword's layers.
    pub layers: usize,
}

/// What is sent in an allocation.
#[derive(Clone, Debug, Default)]
pub struct Codeword {
    /// The bits before scrambling.
    pub bits: Vec<bool>,
    /// The scrambling sequence.
    pub c_init: u32,
    /// The bits of a modulation symbol.
    pub order: usize,
    /// Each layer's antenna port less 1000.
    pub ports: Vec<usize>,
    /// The DM-RS symbols come in pairs.
    pub dmrs_double: bool,
    /// The size of a pilot's real and imaginary part.
    pub dmrs_amplitude: i16,
    /// Each CDM group's c_init in symbol 0 of the slot.
    pub dmrs_c_init: [u32; 3],
}

/// One resource block of one layer. Blocks sort by symbol, then PRB, then layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Block {
    /// The symbol in the slot.
    pub symbol: usize,
    /// The physical block, from the start of the region.
    pub prb: usize,
    /// The layer of the codeword.
    pub layer: usize,
}

impl Allocation {
    /// The block and subcarrier of each modulation symbol, in codeword order.
    pub fn data_elements(&self) -> Vec<(Block, usize)> {
        let prbs = prb_of_vrb(self.start, self.size, self.bundle);
        let mut elements = Vec::new();
        for &(symbol, vrb) in &self.used {
            for k in 0..12 {
                let without_data = cdm_group_at(self.dmrs_type2, k) < self.cdm_groups;
                if !(self.dmrs_symbols.contains(&symbol) && without_data) {
                    let element = |layer| (Block { symbol, prb: prbs[vrb], layer }, k);
                    elements.extend((0..self.layers).map(element));
                }
            }
        }
        elements
    }

    /// Every block of the PDSCH, with its data and DM-RS.
    pub fn map(&self, codeword: &Codeword) -> BTreeMap<Block, [Sample; 12]> {
        let prbs = prb_of_vrb(self.start, self.size, self.bundle);
        let mut rows = BTreeMap::new();
        let mut blocks = BTreeMap::new();
        for &(symbol, vrb) in &self.used {
            for layer in 0..self.layers {
                let pilots = || self.pilots(codeword, symbol, layer);
                let (row, prb) = (rows.entry((symbol, layer)).or_insert_with(pilots), prbs[vrb]);
                let samples = std::array::from_fn(|k| row[12 * prb + k]);
                blocks.insert(Block { symbol, prb, layer }, samples);
            }
        }
        let data = modulate(&scramble(codeword.c_init, &codeword.bits), codeword.order);
        let elements = self.data_elements();
        assert_eq!(data.len(), elements.len(), "the codeword must fill the allocation");
        for ((block, k), sample) in elements.into_iter().zip(data) {
            blocks.get_mut(&block).expect("data lies in a used block")[k] = sample;
        }
        blocks
    }

    /// One row of the region with the DM-RS alone.
    fn pilots(&self, codeword: &Codeword, symbol: usize, layer: usize) -> Vec<Sample> {
        let Some(index) = self.dmrs_symbols.iter().position(|&l| l == symbol) else {
            return vec![[0, 0]; 12 * self.size];
        };
        let cdm_group = port(self.dmrs_type2, codeword.ports[layer]).cdm_group;
        let dmrs = Dmrs {
            c_init: dmrs_c_init(codeword.dmrs_c_init[cdm_group], symbol),
            type2: self.dmrs_type2,
            port: codeword.ports[layer],
            second: codeword.dmrs_double && index % 2 == 1,
            amplitude: codeword.dmrs_amplitude,
        };
        dmrs.samples(self.start, self.size)
    }
}

/// A grid in memory that starts at the region's first block, in `first_symbol` and layer 0.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    /// The symbol of the first row.
    pub first_symbol: usize,
    /// Bytes from a row to that of the next symbol.
    pub symbol_pitch: usize,
    /// Bytes from a row to that of the next layer.
    pub layer_pitch: usize,
}

impl Grid {
    /// Writes the blocks of a PDSCH, and nothing else.
    pub fn write(&self, allocation: &Allocation, codeword: &Codeword, memory: &mut [u8]) {
        for (block, samples) in allocation.map(codeword) {
            memory[self.offset(block)..][..48].copy_from_slice(&bytes_of(&samples));
        }
    }

    /// The data samples of a PDSCH, in codeword order.
    pub fn gather(&self, allocation: &Allocation, memory: &[u8]) -> Vec<Sample> {
        let sample = |(block, k): (Block, usize)| &memory[self.offset(block) + 4 * k..][..4];
        let bytes = allocation.data_elements().into_iter().flat_map(sample);
        samples_of(&bytes.copied().collect::<Vec<u8>>())
    }

    fn offset(&self, Block { symbol, prb, layer }: Block) -> usize {
        layer * self.layer_pitch + (symbol - self.first_symbol) * self.symbol_pitch + 48 * prb
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::gold;

    /// VRB 1, which is PRB 5, in a DM-RS symbol with data and the symbol after it.
    fn small() -> (Allocation, Codeword) {
        let allocation = Allocation {
            start: 1,
            size: 10,
            bundle: 2,
            used: [(2, 1), (3, 1)].into(),
            dmrs_symbols: vec![2],
            dmrs_type2: false,
            cdm_groups: 1,
            layers: 2,
        };
        let codeword = Codeword {
            bits: vec![false; (6 + 12) * 2 * 4],
            c_init: 500,
            order: 4,
            ports: vec![0, 1],
            dmrs_double: false,
            dmrs_amplitude: 100,
            dmrs_c_init: [0x0192_00C8; 3],
        };
        (allocation, codeword)
    }

    #[test]
    fn symbols_go_to_layers_then_subcarriers_then_ofdm_symbols() {
        let (allocation, codeword) = small();
        let d = modulate(&gold(500, codeword.bits.len()), 4);
        let r = Dmrs { c_init: 0x04B6_00C8, port: 1, amplitude: 100, ..Dmrs::default() };
        let r = r.samples(6, 1);
        let blocks = allocation.map(&codeword);
        assert_eq!(blocks.len(), 4);
        assert_eq!(blocks[&Block { symbol: 2, prb: 5, layer: 1 }][..4], [r[0], d[1], r[2], d[3]]);
        assert_eq!(blocks[&Block { symbol: 3, prb: 5, layer: 0 }][..2], [d[12], d[14]]);
    }

    #[test]
    fn gathering_returns_what_was_written() {
        let (allocation, codeword) = small();
        let grid = Grid { first_symbol: 2, symbol_pitch: 481, layer_pitch: 1000 };
        let mut memory = vec![0xAA; 2000];
        grid.write(&allocation, &codeword, &mut memory);
        assert_eq!(grid.gather(&allocation, &memory), modulate(&gold(500, 144), 4));
        assert_eq!(memory[..240], [0xAA; 240]);
    }
}
