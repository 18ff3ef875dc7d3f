//! The `pdsch` core.

use std::collections::BTreeMap;

use fastrand::Rng;
use goldcast_hdl::Core;
use goldcast_hdl::layout::{Descriptor, Kind};
use goldcast_sim::model::random::Case;
use goldcast_sim::model::{self, device};

use crate::bench::{Bench, Block, bytes, pack, words, words_with};

/// The block for a job of the device, whose fields have the same names as the core's.
///
/// With `cut`, the codeword that is sent has that many bits instead of the right number.
fn block(case: &Case, width: usize, cut: Option<usize>) -> Block {
    let job = &case.descriptor;
    let (allocation, mut codeword) =
        (device::allocation(job, &case.map), device::codeword(job, &case.input));
    let samples = allocation.map(&codeword);
    codeword.bits.resize(cut.unwrap_or(codeword.bits.len()), false);

    let raw = job.to_words();
    let shared = |name| Core::Pdsch.parameters().iter().any(|field| field.name == name);
    let mut fields: Vec<_> = (Descriptor::FIELDS.iter().filter(|field| shared(field.name)))
        .map(|field| (field.name, raw[field.word] >> field.bit & field.max()))
        .collect();
    fields.push(("length", codeword.bits.len() as u32));
    let parameters = pack(Core::Pdsch.parameters(), &fields);
    let map = model::unpack(&case.map, (job.has_map * job.symbols * job.vrbs) as usize);
    Block {
        input: words_with(parameters, &bytes(codeword.bits), width),
        map: words(&bytes(map), 32),
        output: expected(job, &samples, if width == 128 { 128 } else { 384 }, cut.is_some()),
    }
}

fn expected(
    job: &Descriptor,
    samples: &BTreeMap<model::Block, [model::Sample; 12]>,
    width: usize,
    wrong_length: bool,
) -> Vec<crate::bench::Word> {
    let all = model::prb_of_vrb(job.start as usize, job.size as usize, job.bundle as usize);
    let mut prbs = all[job.first_vrb as usize..][..job.vrbs as usize].to_vec();
    prbs.sort_unstable();
    let rows = (job.first_symbol..job.first_symbol + job.symbols)
        .flat_map(|symbol| (0..job.layers).map(move |layer| (symbol, layer)));
    let per_row = prbs.len() * 384 / width;
    let count = per_row * (job.symbols * job.layers) as usize;
    let mut output = Vec::new();
    for ((symbol, layer), &prb) in rows.flat_map(|row| prbs.iter().map(move |prb| (row, prb))) {
        let block =
            samples.get(&model::Block { symbol: symbol as usize, prb, layer: layer as usize });
        for data in model::bytes_of(block.unwrap_or(&[[0, 0]; 12])).chunks(width / 8) {
            let done = output.len() + 1;
            let position = [
                ("prb", prb as u32),
                ("symbol", symbol),
                ("layer", layer),
                ("unused", block.is_none().into()),
                ("row_end", (done % per_row == 0).into()),
                ("wrong_length", (wrong_length && done == count).into()),
            ];
            output.push(vec![
                ("user", pack(Core::Pdsch.sideband(), &position)),
                ("last", vec![(done == count).into()]),
                ("data", if wrong_length { Vec::new() } else { data.to_vec() }),
            ]);
        }
    }
    output
}

fn cases(rng: &mut Rng, count: usize, blocks: u32) -> Vec<Case> {
    (0..count).map(|_| Case::new(rng, Kind::Pdsch, blocks)).collect()
}

#[test]
fn random_allocations() {
    for &width in Core::Pdsch.widths() {
        let mut bench = Bench::new(Core::Pdsch, width, 7);
        let blocks = |cases: Vec<Case>| -> Vec<Block> {
            cases.iter().map(|case| block(case, width, None)).collect()
        };
        let small = blocks(cases(&mut bench.rng, 30, 6));
        bench.exercise(&small);
        for (count, size, gaps, stalls) in [(200, 24, 0.1, 0.1), (20, 275, 0.0, 0.2)] {
            let larger = blocks(cases(&mut bench.rng, count, size));
            bench.run(&larger, gaps, stalls);
        }
    }
}

#[test]
fn a_wrong_length_is_flagged_and_spares_the_next_codeword() {
    for &width in Core::Pdsch.widths() {
        let mut bench = Bench::new(Core::Pdsch, width, 8);
        let mut blocks = Vec::new();
        for case in cases(&mut bench.rng, 40, 6) {
            let bits = (8 * case.descriptor.input_bytes - case.descriptor.pad_bits) as usize;
            let wrong = [1, bits - 1, bits + 1, bits / 2, bits + 3000][bench.rng.usize(..5)];
            blocks.extend([block(&case, width, Some(wrong)), block(&case, width, None)]);
        }
        bench.run(&blocks, 0.0, 0.0);
        bench.run(&blocks, 0.4, 0.4);
    }
}

#[test]
fn full_slots_leave_back_to_back() {
    let descriptor = |layers: u32| {
        let mut job = Descriptor::default();
        (job.size, job.vrbs, job.bundle, job.symbols) = (273, 273, 2, 14);
        (job.layers, job.modulation, job.ports) = (layers, 8, 0x3210);
        (job.dmrs_symbols, job.cdm_groups, job.dmrs_amplitude) = (1 << 2, 2, 16384);
        job.input_bytes = 273 * 12 * 13 * layers;
        job
    };
    for &width in Core::Pdsch.widths() {
        let mut bench = Bench::new(Core::Pdsch, width, 9);
        for layers in [1, 4] {
            let descriptor = descriptor(layers);
            let input = (0..descriptor.input_bytes).map(|_| bench.rng.u8(..)).collect();
            let slot = block(&Case { descriptor, input, map: Vec::new() }, width, None);
            let words_per_row = slot.output.len() as u64 / u64::from(14 * layers);
            assert_eq!(bench.latency_at_full_rate(&[slot.clone(), slot]), words_per_row + 53);
        }
    }
}
