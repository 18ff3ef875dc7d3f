//! Random valid jobs, for tests and for a card's self-test.

use fastrand::Rng;

use super::{
    BLOCK_BYTES, BLOCK_LIMIT, Bundle, DmrsPattern, DmrsSymbol, DmrsType, GridLayout, Interleave,
    Job, MAX_BLOCKS, MAX_LAYERS, Modulation, Pdsch, Pilots, Placement, Region, SLOT_SYMBOLS,
    VrbMap,
};

/// The number of kinds of job.
pub const KINDS: usize = 7;

/// A job of any kind with at most `blocks` blocks in its region, or 48 x `blocks` bytes of bits or
/// LLRs. 275 gives the whole range.
pub fn random(rng: &mut Rng, blocks: usize) -> Job {
    let kind = rng.usize(..KINDS);
    random_of_kind(rng, kind, blocks)
}

/// The same for one kind, counted in the order of [`Job`] and modulo [`KINDS`].
pub fn random_of_kind(rng: &mut Rng, kind: usize, blocks: usize) -> Job {
    let (c_init, bytes) = (c_init(rng), BLOCK_BYTES * blocks);
    match kind % KINDS {
        0 => Job::Gold { c_init, bits: between(rng, 1, 8 * bytes) },
        1 => Job::Scramble { c_init, bits: between(rng, 1, 8 * bytes) },
        2 => Job::DescrambleLlr { c_init, llrs: between(rng, 1, bytes) },
        3 => Job::Dmrs(dmrs_symbol(rng, blocks)),
        4 => Job::Interleave(Interleave {
            region: region(rng, blocks),
            bundle: bundle(rng),
            symbols: between(rng, 1, SLOT_SYMBOLS) as u8,
            to_virtual: rng.bool(),
        }),
        5 => Job::Pdsch(pdsch(rng, blocks)),
        _ => Job::Gather(placement(rng, blocks, false)),
    }
}

/// A number from `least` to `most`, often one of those two.
fn between(rng: &mut Rng, least: usize, most: usize) -> usize {
    let anywhere = rng.usize(least..=most);
    [least, most].get(rng.usize(..8)).copied().unwrap_or(anywhere)
}

fn one_of<T: Copy>(rng: &mut Rng, values: &[T]) -> T {
    values[rng.usize(..values.len())]
}

fn c_init(rng: &mut Rng) -> u32 {
    between(rng, 0, 0x7FFF_FFFF) as u32
}

fn amplitude(rng: &mut Rng) -> u16 {
    between(rng, 0, i16::MAX as usize) as u16
}

fn bundle(rng: &mut Rng) -> Option<Bundle> {
    one_of(rng, &[None, Some(Bundle::N2), Some(Bundle::N4)])
}

fn dmrs_type(rng: &mut Rng) -> DmrsType {
    one_of(rng, &[DmrsType::Type1, DmrsType::Type2])
}

fn region(rng: &mut Rng, blocks: usize) -> Region {
    let size = between(rng, 1, blocks.min(MAX_BLOCKS));
    Region { start: between(rng, 0, BLOCK_LIMIT - size) as u16, size: size as u16 }
}

fn dmrs_symbol(rng: &mut Rng, blocks: usize) -> DmrsSymbol {
    let kind = dmrs_type(rng);
    DmrsSymbol {
        c_init: c_init(rng),
        region: region(rng, blocks),
        kind,
        port: rng.u8(..4 * kind.cdm_groups()),
        second: rng.bool(),
        amplitude: amplitude(rng),
    }
}

fn pdsch(rng: &mut Rng, blocks: usize) -> Pdsch {
    let double = rng.bool();
    let placement = placement(rng, blocks, double);
    let DmrsPattern { kind, cdm_groups, .. } = placement.dmrs;
    let mut ports: Vec<u8> =
        (0..4 * kind.cdm_groups()).filter(|&port| kind.cdm_group(port) < cdm_groups).collect();
    rng.shuffle(&mut ports);
    let pilots = Pilots {
        c_init: std::array::from_fn(|_| c_init(rng)),
        ports: std::array::from_fn(|layer| ports[layer]),
        double,
        amplitude: amplitude(rng),
    };
    Pdsch::new(placement, c_init(rng), one_of(rng, Modulation::ALL), pilots)
}

fn placement(rng: &mut Rng, blocks: usize, double: bool) -> Placement {
    loop {
        let mut placement = Placement::new(region(rng, blocks));
        let size = usize::from(placement.region.size);
        let (vrbs, symbols) = (between(rng, 1, size), between(rng, 1, SLOT_SYMBOLS));
        placement.bundle = bundle(rng);
        placement.first_vrb = between(rng, 0, size - vrbs) as u16;
        placement.vrbs = vrbs as u16;
        placement.first_symbol = between(rng, 0, SLOT_SYMBOLS - symbols) as u8;
        placement.symbols = symbols as u8;
        placement.layers = rng.u8(1..=MAX_LAYERS as u8);
        placement.dmrs = dmrs_pattern(rng, &placement, double);
        placement.grid = grid(rng, &placement);
        placement.map = rng.bool().then(|| map(rng));
        if placement.data_elements() > 0 {
            return placement;
        }
    }
}

fn dmrs_pattern(rng: &mut Rng, placement: &Placement, double: bool) -> DmrsPattern {
    let (length, run) = if double { (2, 0b11) } else { (1, 0b1) };
    let mut symbols = 0;
    for symbol in placement.first_symbol..=placement.symbol_range().end.saturating_sub(length) {
        if placement.symbols >= length && symbols >> symbol == 0 && rng.u8(..4) == 0 {
            symbols |= run << symbol;
        }
    }
    let kind = dmrs_type(rng);
    DmrsPattern::new(kind, symbols, rng.u8(1..=kind.cdm_groups()))
}

/// A grid with or without gaps, mostly planar.
fn grid(rng: &mut Rng, placement: &Placement) -> GridLayout {
    let mut gap = || {
        let gaps = [0, BLOCK_BYTES * rng.usize(1..3), rng.usize(1..100)];
        one_of(rng, &gaps)
    };
    let (origin, inner, outer_gap) = (gap(), placement.region.row_bytes() + gap(), gap());
    let outer = |rows: u8| usize::from(rows) * inner + outer_gap;
    if rng.u8(..4) == 0 {
        GridLayout { origin, symbol_pitch: outer(placement.layers), layer_pitch: inner }
    } else {
        GridLayout { origin, symbol_pitch: inner, layer_pitch: outer(placement.symbols) }
    }
}

/// Each symbol's VRBs are used with a chance of its own, from never to always.
fn map(rng: &mut Rng) -> VrbMap {
    let eighths: [u8; SLOT_SYMBOLS] = std::array::from_fn(|_| rng.u8(..=8));
    VrbMap::from_fn(|symbol, _| rng.u8(..8) < eighths[usize::from(symbol)])
}
