//! Moving blocks of samples between VRB and PRB order (TS 38.211 clause 7.3.1.6).

use std::ops::Range;

use arrayvec::ArrayVec;

use super::isa::{Block, Isa};
use crate::backend::job::{Interleave, MAX_BLOCKS, Placement, SAMPLE_BYTES, SUBCARRIERS};

type Sample = [u8; SAMPLE_BYTES];

/// The blocks of the region that a placement uses, in VRB order.
pub(super) struct Prbs<'a> {
    placement: &'a Placement,
    of_span: ArrayVec<u16, MAX_BLOCKS>,
    in_symbol: [u16; MAX_BLOCKS],
}

impl<'a> Prbs<'a> {
    pub(super) fn new(placement: &'a Placement) -> Self {
        let prb = |vrb| placement.region.prb_of_vrb(placement.bundle, vrb);
        Self {
            placement,
            of_span: placement.vrb_range().map(prb).collect(),
            in_symbol: [0; MAX_BLOCKS],
        }
    }

    pub(super) fn in_symbol(&mut self, symbol: u8) -> &[u16] {
        let Some(map) = &self.placement.map else { return &self.of_span };
        let mut count = 0;
        for (vrb, &prb) in self.placement.vrb_range().zip(&self.of_span) {
            self.in_symbol[count] = prb;
            count += usize::from(map.contains(symbol, vrb));
        }
        &self.in_symbol[..count]
    }
}

/// The bytes of the grid that hold the region in one layer and one symbol of the slot.
#[inline]
pub(super) fn row_range(placement: &Placement, layer: u8, symbol: u8) -> Range<usize> {
    let start = placement.grid.at(layer, symbol - placement.first_symbol, 0).origin;
    start..start + placement.region.row_bytes()
}

#[inline(always)]
pub(super) fn interleave(_: impl Isa, rows: &Interleave, input: &[u8], output: &mut [u8]) {
    let Interleave { region, bundle, to_virtual, .. } = *rows;
    let mut sources = [0; MAX_BLOCKS];
    for vrb in 0..region.size {
        let prb = region.prb_of_vrb(bundle, vrb);
        let (from, to) = if to_virtual { (prb, vrb) } else { (vrb, prb) };
        sources[usize::from(to)] = from;
    }
    let row_bytes = region.row_bytes();
    for (input, output) in input.chunks_exact(row_bytes).zip(output.chunks_exact_mut(row_bytes)) {
        let input: &[Block] = input.as_chunks().0;
        for (block, &source) in output.as_chunks_mut().0.iter_mut().zip(&sources) {
            *block = input[usize::from(source)];
        }
    }
}

/// Collects a codeword's samples, and undoes the layer mapping of clause 7.3.1.3.
#[inline(always)]
pub(super) fn gather(_: impl Isa, placement: &Placement, grid: &[u8], output: &mut [u8]) {
    let output = output.as_chunks_mut().0;
    match placement.layers {
        1 => gather_layers::<1>(placement, grid, output.as_chunks_mut().0),
        2 => gather_layers::<2>(placement, grid, output.as_chunks_mut().0),
        3 => gather_layers::<3>(placement, grid, output.as_chunks_mut().0),
        _ => gather_layers::<4>(placement, grid, output.as_chunks_mut().0),
    }
}

#[inline(always)]
fn gather_layers<const LAYERS: usize>(
    placement: &Placement,
    grid: &[u8],
    mut output: &mut [[Sample; LAYERS]],
) {
    let mut prbs = Prbs::new(placement);
    for symbol in placement.symbol_range() {
        let (prbs, per_block) = (prbs.in_symbol(symbol), placement.dmrs.data_per_block(symbol));
        let elements;
        (elements, output) = output.split_at_mut(prbs.len() * per_block);
        let rows: [&[Block]; LAYERS] = std::array::from_fn(|layer| {
            grid[row_range(placement, layer as u8, symbol)].as_chunks().0
        });
        if per_block == SUBCARRIERS {
            for (elements, &prb) in elements.as_chunks_mut().0.iter_mut().zip(prbs) {
                *elements = transpose(&rows, prb);
            }
        } else if per_block > 0 {
            let with_data: ArrayVec<usize, SUBCARRIERS> =
                (0..SUBCARRIERS).filter(|&k| placement.dmrs.has_data(symbol, k)).collect();
            for (elements, &prb) in elements.chunks_exact_mut(per_block).zip(prbs) {
                let block = transpose(&rows, prb);
                for (element, &k) in elements.iter_mut().zip(&with_data) {
                    *element = block[k];
                }
            }
        }
    }
}

/// One block of every layer, subcarrier by subcarrier.
#[inline(always)]
fn transpose<const LAYERS: usize>(
    rows: &[&[Block]; LAYERS],
    prb: u16,
) -> [[Sample; LAYERS]; SUBCARRIERS] {
    let mut blocks = [[0_u32; SUBCARRIERS]; LAYERS];
    for (block, row) in blocks.iter_mut().zip(rows) {
        *block = bytemuck::cast(row[usize::from(prb)]);
    }
    let mut elements = [[0; LAYERS]; SUBCARRIERS];
    for (layer, block) in blocks.iter().enumerate() {
        for (element, &sample) in elements.iter_mut().zip(block) {
            element[layer] = sample;
        }
    }
    bytemuck::cast(elements)
}
