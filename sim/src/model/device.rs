//! What the device must write for a valid descriptor.

use goldcast_hdl::layout::{Descriptor, Kind};

use super::{
    Allocation, Codeword, Dmrs, Grid, bytes_of, deinterleave, descramble_llrs, gold, interleave,
    pack, samples_of, scramble, unpack,
};

/// Runs a job. `input`, `map` and `output` are the memory from the descriptor's three addresses on.
///
/// Bytes of `output` that the job does not write stay as they are.
pub fn run(job: &Descriptor, input: &[u8], map: &[u8], output: &mut [u8]) {
    let input = &input[..job.input_bytes as usize];
    let output = &mut output[..job.output_bytes as usize];
    let (start, size, bundle) = (job.start as usize, job.size as usize, job.bundle as usize);
    let bytes = match Kind::from_code(job.kind) {
        Some(Kind::Gold) => pack(&gold(job.c_init, 8 * output.len() - job.pad_bits as usize)),
        Some(Kind::Scramble) => pack(&scramble(job.c_init, &bits(job, input))),
        Some(Kind::DescrambleLlr) => {
            let llrs: Vec<i8> = input.iter().map(|&byte| byte as i8).collect();
            descramble_llrs(job.c_init, &llrs).into_iter().map(|llr| llr as u8).collect()
        }
        Some(Kind::Dmrs) => bytes_of(&dmrs(job).samples(start, size)),
        Some(Kind::Interleave) if job.to_virtual == 1 => {
            bytes_of(&deinterleave(start, size, bundle, &samples_of(input)))
        }
        Some(Kind::Interleave) => bytes_of(&interleave(start, size, bundle, &samples_of(input))),
        Some(Kind::Pdsch) => {
            return grid(job).write(&allocation(job, map), &codeword(job, input), output);
        }
        Some(Kind::Gather) => bytes_of(&grid(job).gather(&allocation(job, map), input)),
        _ => panic!("no job is of kind {}", job.kind),
    };
    output.copy_from_slice(&bytes);
}

/// The allocation of a `Pdsch` or `Gather` job.
pub fn allocation(job: &Descriptor, map: &[u8]) -> Allocation {
    let symbols = job.first_symbol as usize..(job.first_symbol + job.symbols) as usize;
    let vrbs = job.first_vrb as usize..(job.first_vrb + job.vrbs) as usize;
    let count = symbols.len() * vrbs.len();
    let map = if job.has_map == 1 { unpack(map, count) } else { vec![true; count] };
    let span = symbols.clone().flat_map(|symbol| vrbs.clone().map(move |vrb| (symbol, vrb)));
    Allocation {
        start: job.start as usize,
        size: job.size as usize,
        bundle: job.bundle as usize,
        used: span.zip(map).filter_map(|(block, used)| used.then_some(block)).collect(),
        dmrs_symbols: symbols.filter(|l| job.dmrs_symbols >> l & 1 == 1).collect(),
        dmrs_type2: job.dmrs_type2 == 1,
        cdm_groups: job.cdm_groups as usize,
        layers: job.layers as usize,
    }
}

/// The codeword of a `Pdsch` job.
pub fn codeword(job: &Descriptor, input: &[u8]) -> Codeword {
    Codeword {
        bits: bits(job, input),
        c_init: job.c_init,
        order: job.modulation as usize,
        ports: (0..job.layers).map(|layer| port(job, layer)).collect(),
        dmrs_double: job.dmrs_double == 1,
        dmrs_amplitude: job.dmrs_amplitude as i16,
        dmrs_c_init: [job.dmrs_c_init0, job.dmrs_c_init1, job.dmrs_c_init2],
    }
}

fn bits(job: &Descriptor, input: &[u8]) -> Vec<bool> {
    unpack(input, (8 * job.input_bytes - job.pad_bits) as usize)
}

pub(super) fn port(job: &Descriptor, layer: u32) -> usize {
    (job.ports >> (4 * layer) & 0xF) as usize
}

fn dmrs(job: &Descriptor) -> Dmrs {
    Dmrs {
        c_init: job.c_init,
        type2: job.dmrs_type2 == 1,
        port: port(job, 0),
        second: job.dmrs_double == 1,
        amplitude: job.dmrs_amplitude as i16,
    }
}

fn grid(job: &Descriptor) -> Grid {
    Grid {
        first_symbol: job.first_symbol as usize,
        symbol_pitch: job.symbol_pitch as usize,
        layer_pitch: job.layer_pitch as usize,
    }
}
