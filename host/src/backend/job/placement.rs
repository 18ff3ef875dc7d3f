//! Where a codeword lies in a grid.

use std::ops::Range;

use super::{
    BLOCK_BYTES, Bundle, DmrsPattern, DmrsType, Modulation, Pilots, Region, SLOT_SYMBOLS, VrbMap,
};

/// Where a job's rows lie in the buffer that holds a grid, or a part of one. All are in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GridLayout {
    /// The offset of the region's first block, in the job's first symbol and first layer.
    pub origin: usize,
    /// From a row to that of the next symbol.
    pub symbol_pitch: usize,
    /// From a row to that of the next layer.
    pub layer_pitch: usize,
}

impl GridLayout {
    /// A grid of `[layer][symbol][subcarrier]`, with the origin at its first sample.
    pub fn planar(symbols: u8, blocks: u16) -> Self {
        let symbol_pitch = usize::from(blocks) * BLOCK_BYTES;
        Self { origin: 0, symbol_pitch, layer_pitch: usize::from(symbols) * symbol_pitch }
    }

    /// The same grid, with the origin moved on by so many layers, symbols and blocks.
    #[must_use]
    pub fn at(self, layer: u8, symbol: u8, block: u16) -> Self {
        let origin = (self.origin)
            .saturating_add(self.layer_pitch.saturating_mul(layer.into()))
            .saturating_add(self.symbol_pitch.saturating_mul(symbol.into()))
            .saturating_add(BLOCK_BYTES * usize::from(block));
        Self { origin, ..self }
    }
}

/// The resource elements of one codeword (TS 38.211 clauses 7.3.1.3 to 7.3.1.6).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placement {
    /// The blocks in which the VRBs are numbered.
    pub region: Region,
    /// The bundle size, if the mapping is interleaved.
    pub bundle: Option<Bundle>,
    /// The first VRB of the span that holds the allocation.
    pub first_vrb: u16,
    /// The VRBs in the span, at least 1.
    pub vrbs: u16,
    /// The first symbol in the slot.
    pub first_symbol: u8,
    /// The number of symbols, at least 1.
    pub symbols: u8,
    /// The elements that DM-RS takes.
    pub dmrs: DmrsPattern,
    /// The codeword's layers, 1 to 4.
    pub layers: u8,
    /// Where the rows lie in the buffer.
    pub grid: GridLayout,
    /// The VRBs of the span that are used in each symbol. Without it, all are. An unused block
    /// has neither data nor DM-RS.
    pub map: Option<VrbMap>,
}

impl Placement {
    /// The whole region for a whole slot on one layer, not interleaved, in a planar grid as wide
    /// as the region. Symbol 2 has DM-RS of type 1 and no data.
    pub fn new(region: Region) -> Self {
        let symbols = SLOT_SYMBOLS as u8;
        Self {
            region,
            bundle: None,
            first_vrb: 0,
            vrbs: region.size,
            first_symbol: 0,
            symbols,
            dmrs: DmrsPattern::new(DmrsType::Type1, 1 << 2, 2),
            layers: 1,
            grid: GridLayout::planar(symbols, region.size),
            map: None,
        }
    }

    /// The VRBs of the span.
    pub fn vrb_range(&self) -> Range<u16> {
        self.first_vrb..self.first_vrb.saturating_add(self.vrbs)
    }

    /// The symbols in the slot.
    pub fn symbol_range(&self) -> Range<u8> {
        self.first_symbol..self.first_symbol.saturating_add(self.symbols)
    }

    /// Whether the PDSCH uses this VRB in this symbol of the slot.
    pub fn uses(&self, symbol: u8, vrb: u16) -> bool {
        self.symbol_range().contains(&symbol)
            && self.vrb_range().contains(&vrb)
            && self.map.as_ref().is_none_or(|map| map.contains(symbol, vrb))
    }

    /// The modulation symbols of the codeword: the data elements of all its layers.
    pub fn data_elements(&self) -> usize {
        let blocks = |symbol| match &self.map {
            Some(map) => map.count(symbol, self.vrb_range()),
            None => usize::from(self.vrbs),
        };
        let of_symbol = |symbol| blocks(symbol) * self.dmrs.data_per_block(symbol);
        self.symbol_range().map(of_symbol).sum::<usize>() * usize::from(self.layers)
    }

    /// The least length of the buffer: up to the end of the region's last row.
    pub fn grid_bytes(&self) -> usize {
        let last = |count: u8| count.saturating_sub(1);
        self.grid.at(last(self.layers), last(self.symbols), self.region.size).origin
    }
}

/// One codeword on its way into a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pdsch {
    /// Where it goes.
    pub placement: Placement,
    /// The scrambling sequence, below 2^31.
    pub c_init: u32,
    /// Its constellation.
    pub modulation: Modulation,
    /// Its DM-RS.
    pub pilots: Pilots,
}

impl Pdsch {
    /// The job with these fields.
    pub fn new(placement: Placement, c_init: u32, modulation: Modulation, pilots: Pilots) -> Self {
        Self { placement, c_init, modulation, pilots }
    }

    /// The length of the codeword that fills the placement.
    pub fn codeword_bits(&self) -> usize {
        self.placement.data_elements() * self.modulation.bits()
    }
}
