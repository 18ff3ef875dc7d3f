//! The cores that work on resource blocks.

use fastrand::Rng;
use goldcast_hdl::Core;
use goldcast_sim::model;

use crate::bench::{Bench, Block, pack, words, words_with};

fn pilots(rng: &mut Rng, width: usize, start: u32, size: u32) -> Block {
    let type2 = rng.bool();
    let dmrs = model::Dmrs {
        c_init: rng.u32(..1 << 31),
        type2,
        port: rng.usize(..if type2 { 12 } else { 8 }),
        second: rng.bool(),
        amplitude: rng.i16(0..),
    };
    let fields = [
        ("c_init", dmrs.c_init),
        ("dmrs_type2", type2.into()),
        ("start", start),
        ("size", size),
        ("second", dmrs.second.into()),
        ("port", dmrs.port as u32),
        ("dmrs_amplitude", dmrs.amplitude as u32),
    ];
    Block {
        input: vec![vec![("data", pack(Core::Dmrs.parameters(), &fields))]],
        output: words(&model::bytes_of(&dmrs.samples(start as usize, size as usize)), width),
        ..Block::default()
    }
}

#[test]
fn dmrs() {
    for &width in Core::Dmrs.widths() {
        let mut bench = Bench::new(Core::Dmrs, width, 4);
        let rng = &mut bench.rng;
        let mut regions: Vec<_> = (0..120).map(|_| (rng.u32(..2470), rng.u32(1..4))).collect();
        regions.extend([(0, 275), (2199, 275), (2473, 1), (0, 1)]);
        let blocks: Vec<_> =
            regions.into_iter().map(|(start, size)| pilots(rng, width, start, size)).collect();
        bench.exercise(&blocks);
        // The time to the first sample does not depend on how far the core must jump.
        for block in [&blocks[..], &blocks[122..], &blocks[123..]] {
            assert_eq!(bench.latency_at_full_rate(block), 20);
        }
    }
}

fn row(rng: &mut Rng, width: usize, [start, size, bundle]: [usize; 3], back: bool) -> Block {
    let samples: Vec<model::Sample> = (0..12 * size).map(|_| [rng.i16(..), rng.i16(..)]).collect();
    let moved = if back { model::deinterleave } else { model::interleave };
    let fields =
        [("start", start), ("size", size), ("bundle", bundle), ("to_virtual", back.into())];
    let parameters = pack(Core::Interleaver.parameters(), &fields.map(|(f, n)| (f, n as u32)));
    Block {
        input: words_with(parameters, &model::bytes_of(&samples), width),
        output: words(&model::bytes_of(&moved(start, size, bundle, &samples)), width),
        ..Block::default()
    }
}

#[test]
fn interleaver() {
    for &width in Core::Interleaver.widths() {
        let mut bench = Bench::new(Core::Interleaver, width, 5);
        let rng = &mut bench.rng;
        let mut sizes: Vec<usize> = (0..40).map(|_| rng.usize(1..20)).collect();
        sizes.extend([275, 275, 274, 1, 1, 275, 273]);
        let mut any_row = |size| {
            let (region, back) = ([rng.usize(..2200), size, 2 * rng.usize(..3)], rng.bool());
            row(rng, width, region, back)
        };
        let blocks: Vec<_> = sizes.into_iter().map(&mut any_row).collect();
        let full = [275, 275, 275, 275].map(&mut any_row);
        let short = [1; 50].map(&mut any_row);
        bench.exercise(&blocks);

        // The next row enters while the last one leaves.
        for rows in [&full[..], &short[..]] {
            let words = rows[0].input.len() as u64;
            assert_eq!(bench.latency_at_full_rate(rows), words + 16);
        }
        let taken = bench.run(&blocks, 0.0, 0.0).input;
        assert_eq!(taken[taken.len() - 1] + 1, taken.len() as u64, "the input had to wait");
    }
}

#[test]
fn interleaver_in_every_region() {
    let mut bench = Bench::new(Core::Interleaver, 384, 6);
    for size in 1..=275 {
        let regions = [(0, 2), (1, 2), (0, 4), (1, 4), (2, 4), (3, 4)];
        let both_ways = regions.into_iter().flat_map(|region| [(region, false), (region, true)]);
        let blocks: Vec<_> = both_ways
            .map(|((start, bundle), back)| row(&mut bench.rng, 384, [start, size, bundle], back))
            .collect();
        bench.run(&blocks, 0.0, 0.0);
    }
}
