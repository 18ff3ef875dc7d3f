//! Random jobs for the device, valid and spoilt.

use fastrand::Rng;
use goldcast_hdl::layout::{BLOCK_BYTES, BLOCK_LIMIT, Descriptor, Kind, MAX_BLOCKS};

use super::{device, dmrs, pack};

const LEFT_TO_THE_TEST: [&str; 5] = ["input", "output", "map", "interrupt", "job"];

/// A job with its data.
#[derive(Clone, Debug)]
pub struct Case {
    /// The job. Its addresses, `interrupt` and `job` are 0, for the test to set. The other fields
    /// that its kind ignores hold noise.
    pub descriptor: Descriptor,
    /// The input. Its padding bits hold noise.
    pub input: Vec<u8>,
    /// The map, or nothing if the job has none.
    pub map: Vec<u8>,
}

impl Case {
    /// A job of this kind with at most `blocks` blocks in its region, or 48 x `blocks` bytes of
    /// bits or LLRs. 275 gives the whole range.
    pub fn new(rng: &mut Rng, kind: Kind, blocks: u32) -> Self {
        let mut job = noise(rng);
        job.kind = kind as u32;
        let mut map = Vec::new();
        match kind {
            Kind::Gold | Kind::Scramble | Kind::DescrambleLlr => {
                job.output_bytes = between(rng, 1, BLOCK_BYTES * blocks);
                job.input_bytes = if kind == Kind::Gold { 0 } else { job.output_bytes };
            }
            Kind::Dmrs => {
                choose_region(rng, &mut job, blocks);
                job.ports = job.ports & !0xF | rng.u32(..4 * (2 + job.dmrs_type2));
                job.dmrs_amplitude = amplitude(rng);
                (job.input_bytes, job.output_bytes) = (0, BLOCK_BYTES * job.size);
            }
            Kind::Interleave => {
                choose_region(rng, &mut job, blocks);
                (job.bundle, job.symbols) = (2 * rng.u32(..3), between(rng, 1, 14));
                job.input_bytes = BLOCK_BYTES * job.size * job.symbols;
                job.output_bytes = job.input_bytes;
            }
            Kind::Pdsch | Kind::Gather => map = choose_grid_job(rng, &mut job, blocks),
            _ => panic!("the model has no job of kind {kind:?}"),
        }
        let mut input = vec![0; job.input_bytes as usize];
        rng.fill(&mut input);
        Self { descriptor: job, input, map }
    }

    /// A job of any kind.
    pub fn any(rng: &mut Rng, blocks: u32) -> Self {
        let kind = Kind::ALL[rng.usize(..Kind::ALL.len())];
        Self::new(rng, kind, blocks)
    }

    /// Gives one field another value, near its own or anywhere in its range, and returns its name.
    ///
    /// [`status`](super::status()) says how the job must now end; it may still be valid. The
    /// addresses stay as they are, and the input and the map grow or shrink to suit.
    pub fn spoil(&mut self, rng: &mut Rng) -> &'static str {
        let fields: Vec<_> = Descriptor::FIELDS
            .iter()
            .filter(|field| !LEFT_TO_THE_TEST.contains(&field.name))
            .collect();
        let field = fields[rng.usize(..fields.len())];
        let mut words = self.descriptor.to_words();
        let old = words[field.word] >> field.bit & field.max();
        let values = [0, old.wrapping_sub(1), old + 1, rng.u32(..=field.max().min(1 << 17))];
        let new = values[rng.usize(..values.len())] & field.max();
        words[field.word] ^= (old ^ new).max(1) << field.bit;

        let job = Descriptor::from_words(words);
        self.input.resize_with(job.input_bytes as usize, || rng.u8(..));
        self.map.resize_with((job.has_map * job.symbols * job.vrbs).div_ceil(8) as usize, || {
            rng.u8(..)
        });
        self.descriptor = job;
        field.name
    }

    /// What memory that held `before` at the output's address must hold after the job.
    pub fn output(&self, before: &[u8]) -> Vec<u8> {
        let mut output = before.to_vec();
        device::run(&self.descriptor, &self.input, &self.map, &mut output);
        output
    }
}

/// A number from `least` to `most`, which is each of those two one time in eight.
fn between(rng: &mut Rng, least: u32, most: u32) -> u32 {
    match rng.u8(..8) {
        0 => least,
        1 => most,
        _ => rng.u32(least..=most),
    }
}

fn noise(rng: &mut Rng) -> Descriptor {
    let mut words = [0; Descriptor::WORDS];
    for field in Descriptor::FIELDS {
        if !LEFT_TO_THE_TEST.contains(&field.name) && !field.name.starts_with("reserved") {
            words[field.word] |= rng.u32(..=field.max()) << field.bit;
        }
    }
    Descriptor::from_words(words)
}

fn amplitude(rng: &mut Rng) -> u32 {
    between(rng, 0, i16::MAX as u32)
}

fn choose_region(rng: &mut Rng, job: &mut Descriptor, blocks: u32) {
    job.size = between(rng, 1, blocks.min(MAX_BLOCKS));
    job.start = between(rng, 0, BLOCK_LIMIT - job.size);
}

/// Makes a `Pdsch` or `Gather` job valid, and returns its map.
fn choose_grid_job(rng: &mut Rng, job: &mut Descriptor, blocks: u32) -> Vec<u8> {
    let (map, elements) = loop {
        choose_allocation(rng, job, blocks);
        let map = if job.has_map == 1 { choose_map(rng, job) } else { Vec::new() };
        let elements = device::allocation(job, &map).data_elements().len() as u32;
        if elements > 0 {
            break (map, elements);
        }
    };
    let grid_bytes = choose_pitches(rng, job);
    if job.kind == Kind::Gather as u32 {
        (job.input_bytes, job.output_bytes) = (grid_bytes, 4 * elements);
    } else {
        job.modulation = 2 * rng.u32(1..=5);
        job.dmrs_amplitude = amplitude(rng);
        choose_ports(rng, job);
        let bits = elements * job.modulation;
        (job.input_bytes, job.output_bytes) = (bits.div_ceil(8), grid_bytes);
        job.pad_bits = 8 * job.input_bytes - bits;
    }
    map
}

fn choose_allocation(rng: &mut Rng, job: &mut Descriptor, blocks: u32) {
    choose_region(rng, job, blocks);
    job.bundle = 2 * rng.u32(..3);
    job.vrbs = between(rng, 1, job.size);
    job.first_vrb = between(rng, 0, job.size - job.vrbs);
    job.symbols = between(rng, 1, 14);
    job.first_symbol = between(rng, 0, 14 - job.symbols);
    job.layers = rng.u32(1..=4);
    job.cdm_groups = rng.u32(1..=2 + job.dmrs_type2);

    let (mut symbol, end) = (job.first_symbol, job.first_symbol + job.symbols);
    job.dmrs_symbols &= !((1 << end) - (1 << symbol));
    let length = 1 + job.dmrs_double;
    while symbol + length <= end {
        let has_dmrs = rng.u8(..4) == 0;
        if has_dmrs {
            job.dmrs_symbols |= ((1 << length) - 1) << symbol;
        }
        symbol += if has_dmrs { length } else { 1 };
    }
}

/// Rows that are empty, sparse, dense or full, or the same as the row before.
fn choose_map(rng: &mut Rng, job: &Descriptor) -> Vec<u8> {
    let mut row = Vec::new();
    let mut bits = Vec::new();
    for _ in 0..job.symbols {
        if row.is_empty() || rng.bool() {
            let eighths = rng.u8(..=8);
            row = (0..job.vrbs).map(|_| rng.u8(..8) < eighths).collect();
        }
        bits.extend(&row);
    }
    bits.resize_with(bits.len().next_multiple_of(8), || rng.bool());
    pack(&bits)
}

/// Lays out the grid, with either axis as the outer one, and returns its length.
fn choose_pitches(rng: &mut Rng, job: &mut Descriptor) -> u32 {
    let layers_outside = rng.u8(..4) != 0;
    let mut gap = || [0, BLOCK_BYTES * rng.u32(..3), rng.u32(..100)][rng.usize(..3)];
    let row_bytes = BLOCK_BYTES * job.size;
    if layers_outside {
        job.symbol_pitch = row_bytes + gap();
        job.layer_pitch = job.symbols * job.symbol_pitch + gap();
    } else {
        job.layer_pitch = row_bytes + gap();
        job.symbol_pitch = job.layers * job.layer_pitch + gap();
    }
    (job.layers - 1) * job.layer_pitch + (job.symbols - 1) * job.symbol_pitch + row_bytes + gap()
}

fn choose_ports(rng: &mut Rng, job: &mut Descriptor) {
    let cdm_group = |port: u32| dmrs::port(job.dmrs_type2 == 1, port as usize).cdm_group as u32;
    let mut ports: Vec<u32> =
        (0..4 * (2 + job.dmrs_type2)).filter(|&port| cdm_group(port) < job.cdm_groups).collect();
    rng.shuffle(&mut ports);
    for (layer, port) in (0..job.layers).zip(ports) {
        job.ports = job.ports & !(0xF << (4 * layer)) | port << (4 * layer);
    }
}

#[cfg(test)]
mod tests {
    use goldcast_hdl::layout::Status;

    use super::*;
    use crate::model::status;

    #[test]
    fn spoilt_cases_meet_every_refusal_and_the_others_still_run() {
        let mut rng = Rng::with_seed(2);
        let mut seen = Vec::new();
        for _ in 0..3000 {
            let mut case = Case::any(&mut rng, 4);
            case.spoil(&mut rng);
            seen.push(status(&case.descriptor, 0, &case.map));
            if seen.ends_with(&[Status::Done]) {
                case.output(&vec![0; case.descriptor.output_bytes as usize]);
            }
        }
        let out_of_reach =
            [Status::BadNumber, Status::BadAddress, Status::ReadError, Status::WriteError];
        for status in Status::ALL {
            assert_eq!(seen.contains(status), !out_of_reach.contains(status), "{status:?}");
        }
    }

    #[test]
    fn the_lowest_status_is_given() {
        let mut job = Case::new(&mut Rng::with_seed(3), Kind::Gold, 1).descriptor;
        (job.output, job.output_bytes) = (u32::MAX, 1);
        assert_eq!(status(&job, 0, &[]), Status::Done);
        job.output_bytes = 2;
        assert_eq!(status(&job, 0, &[]), Status::BadAddress);
        assert_eq!(status(&job, 1, &[]), Status::BadNumber);
    }

    #[test]
    fn every_case_fits_its_fields_and_runs_within_its_output() {
        let mut rng = Rng::with_seed(1);
        for round in 0..500 {
            let case = Case::any(&mut rng, if round % 50 == 0 { MAX_BLOCKS } else { 12 });
            let job = case.descriptor;
            assert_eq!(Descriptor::from_words(job.to_words()), job);
            assert_eq!(status(&job, 0, &case.map), Status::Done, "{job:?}");
            let output = case.output(&vec![0xA5; job.output_bytes as usize + 4]);
            assert!(output.ends_with(&[0xA5; 4]), "{job:?}");
        }
    }
}
