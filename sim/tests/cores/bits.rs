//! The cores that work on bits and LLRs.

use fastrand::Rng;
use goldcast_hdl::Core;
use goldcast_sim::model;

use crate::bench::{Bench, Block, Word, bytes, pack, words, words_with};

/// Lengths in bytes on both sides of the first word boundaries, and longer ones.
fn lengths(rng: &mut Rng, width: usize) -> Vec<usize> {
    let word = width / 8;
    let near = (1..4).flat_map(|n| [n * word + 1, n * word, n * word - 1]);
    near.chain([1, 1]).chain((0..8).map(|_| rng.usize(1..40 * word))).collect()
}

fn c_init(rng: &mut Rng) -> u32 {
    [0, (1 << 31) - 1, rng.u32(..1 << 31), rng.u32(..1 << 31)][rng.usize(..4)]
}

fn with_keep(mut words: Vec<Word>, width: usize) -> Vec<Word> {
    for word in &mut words {
        let length = word[0].1.len();
        word.push(("keep", bytes((0..width / 8).map(|byte| byte < length))));
    }
    words
}

fn block(core: Core, width: usize, c_init: u32, input: &[u8], output: &[u8]) -> Block {
    let parameters = pack(core.parameters(), &[("c_init", c_init)]);
    let input = with_keep(words_with(parameters, input, width), width);
    Block { input, output: with_keep(words(output, width), width), ..Block::default() }
}

#[test]
fn gold() {
    for &width in Core::Gold.widths() {
        let mut bench = Bench::new(Core::Gold, width, 1);
        let mut block = |count: u32| {
            let c_init = c_init(&mut bench.rng);
            let command = pack(Core::Gold.parameters(), &[("c_init", c_init), ("words", count)]);
            let output = words(&bytes(model::gold(c_init, width * count as usize)), width);
            Block { input: vec![vec![("data", command)]], output, ..Block::default() }
        };
        let blocks = [3, 1, 1, 2, 70, 1, 300, 0, 0, 5].map(&mut block);
        bench.exercise(&blocks);
        assert_eq!(bench.latency_at_full_rate(&blocks[..7]), 4);
    }
}

#[test]
fn scrambler() {
    for &width in Core::Scrambler.widths() {
        let mut bench = Bench::new(Core::Scrambler, width, 2);
        let rng = &mut bench.rng;
        let blocks: Vec<Block> = (lengths(rng, width).into_iter())
            .map(|length| {
                let (c_init, bits): (_, Vec<_>) =
                    (c_init(rng), (0..8 * length).map(|_| rng.bool()).collect());
                let scrambled = bytes(model::scramble(c_init, &bits));
                block(Core::Scrambler, width, c_init, &bytes(bits), &scrambled)
            })
            .collect();
        bench.exercise(&blocks);
        assert_eq!(bench.latency_at_full_rate(&blocks), 2);
    }
}

#[test]
fn llr_descrambler() {
    for &width in Core::LlrDescrambler.widths() {
        let mut bench = Bench::new(Core::LlrDescrambler, width, 3);
        let rng = &mut bench.rng;
        let mut inputs: Vec<Vec<i8>> = (lengths(rng, width).into_iter())
            .map(|length| (0..length).map(|_| rng.i8(..)).collect())
            .collect();
        // Every value, -128 too, often enough to meet both values of c(n).
        inputs.push((i8::MIN..=i8::MAX).flat_map(|llr| [llr; 24]).collect());
        let raw = |llrs: &[i8]| llrs.iter().map(|llr| llr.cast_unsigned()).collect::<Vec<_>>();
        let blocks: Vec<Block> = (inputs.iter())
            .map(|llrs| {
                let c_init = c_init(rng);
                let output = raw(&model::descramble_llrs(c_init, llrs));
                block(Core::LlrDescrambler, width, c_init, &raw(llrs), &output)
            })
            .collect();
        bench.exercise(&blocks);
        assert_eq!(bench.latency_at_full_rate(&blocks), 3);
    }
}
