//! A card with a minimal driver, which keeps beside the card's memory what that memory should hold.

use std::ops::Range;
use std::sync::OnceLock;

use fastrand::Rng;
use goldcast_hdl::layout::{
    Completion, Descriptor, RING_ENTRIES, RING_OFFSET, Register, State, Status,
};
use goldcast_hdl::{Board, Design};
use goldcast_sim::model::{self, random::Case};
use goldcast_sim::{Card, HostMemory, Options, Timing};

/// Where the ring of completions lies. Buffers follow it.
pub const COMPLETIONS: usize = 0x1000;
const BUFFERS: usize = 0x2000;
/// The clocks after which a device that moves no data is taken to hang.
const SILENCE: u64 = 30_000;

/// Runs a test on the device of each width. `GOLDCAST_SEED` gives it another seed.
pub fn at_each_width(seed: u64, test: impl Fn(&mut Bench)) {
    static DESIGNS: [OnceLock<Design>; 2] = [const { OnceLock::new() }; 2];
    let seed = std::env::var("GOLDCAST_SEED").map_or(seed, |text| text.parse().unwrap());
    for (board, design) in [Board::Acorn, Board::U50].into_iter().zip(&DESIGNS) {
        println!("{} bits, seed {seed}", board.width());
        let design = design.get_or_init(|| goldcast_hdl::device(board));
        let mut bench = Bench::new(design, board.width() / 8, seed);
        test(&mut bench);
        bench.card.check().unwrap();
    }
}

/// Memory in one window, of which the device may read only what was meant for it.
#[derive(Default)]
pub struct Memory {
    pub base: u64,
    pub bytes: Vec<u8>,
    readable: Vec<Range<usize>>,
    pub accesses: u64,
}

impl HostMemory for Memory {
    fn read(&mut self, address: u64, data: &mut [u8]) -> bool {
        let at = address.wrapping_sub(self.base) as usize;
        let touches = |range: &Range<usize>| at < range.end && range.start < at + data.len();
        assert!(self.readable.iter().any(touches), "the device read {address:#x}, in no input");
        self.accesses += 1;
        self.bytes.read(at as u64, data)
    }

    fn write(&mut self, address: u64, data: &[u8]) -> bool {
        self.accesses += 1;
        assert!(self.bytes.write(address.wrapping_sub(self.base), data), "it wrote {address:#x}");
        true
    }
}

/// A job that was described, and how it must end.
#[derive(Clone, Copy, Debug)]
pub struct Queued {
    pub descriptor: Descriptor,
    pub status: Status,
}

impl Queued {
    fn output(&self) -> Range<usize> {
        let Descriptor { output, output_bytes, .. } = self.descriptor;
        output as usize..output as usize + output_bytes as usize
    }

    fn is_refused(&self) -> bool {
        (Status::BadKind as u32..=Status::BadAddress as u32).contains(&(self.status as u32))
    }
}

pub struct Bench {
    pub card: Card<Memory>,
    pub rng: Rng,
    pub beat_bytes: usize,
    /// The jobs since the last `finish`.
    pub queued: Vec<Queued>,
    /// The number of the next job.
    pub next: u32,
    expected: Vec<u8>,
}

impl Bench {
    fn new(design: &Design, beat_bytes: usize, seed: u64) -> Self {
        let card = Card::new(design, &Options::seeded(seed), Timing::Random, Memory::default());
        let (card, rng) = (card.unwrap_or_else(|error| panic!("{error}")), Rng::with_seed(seed));
        Self { card, rng, beat_bytes, queued: Vec::new(), next: 0, expected: Vec::new() }
    }

    pub fn read(&mut self, register: Register) -> u32 {
        let value = self.card.read(register.offset());
        self.card.check().unwrap();
        value
    }

    pub fn write(&mut self, register: Register, value: u32) {
        self.card.write(register.offset(), value);
    }

    pub fn state(&mut self) -> State {
        State::from_words([self.read(Register::State)])
    }

    /// Brings a stopped device up in a random window, with job numbers that soon wrap.
    pub fn start(&mut self) {
        let window = self.rng.u32(..);
        self.next = 0u32.wrapping_sub(self.rng.u32(1..40));
        self.card.memory.base = u64::from(window) << 32;
        self.forget();
        self.write(Register::Window, window);
        self.write(Register::Completions, COMPLETIONS as u32);
        self.write(Register::Doorbell, self.next);
        self.write(Register::Control, 1);
    }

    /// Stops the device, and waits until it says so.
    pub fn stop(&mut self) {
        self.write(Register::Control, 0);
        assert!((0..SILENCE).any(|_| self.state().running == 0), "the device does not stop");
    }

    /// Keeps the next buffer out of the last one's beat.
    pub fn keep_apart(&mut self) {
        self.grow(self.expected.len() + self.beat_bytes);
    }

    fn forget(&mut self) {
        self.queued.clear();
        self.expected.clear();
        self.card.memory.bytes.clear();
        self.card.memory.readable.clear();
        self.grow(BUFFERS);
    }

    /// Adds random guard bytes up to this length.
    fn grow(&mut self, length: usize) {
        let old = self.expected.len();
        self.expected.resize(length.max(old), 0);
        self.rng.fill(&mut self.expected[old..]);
        self.card.memory.bytes.extend(&self.expected[old..]);
    }

    /// Finds room at any alignment, often just short of a page's end, or next to the last buffer.
    fn place(&mut self, bytes: usize) -> usize {
        let end = self.expected.len();
        let at = match self.rng.u8(..8) {
            0 => end,
            1 => end.next_multiple_of(64),
            2 => (end + 100).next_multiple_of(4096) - self.rng.usize(..100),
            _ => end + self.rng.usize(..200),
        };
        self.grow(at + bytes);
        at
    }

    fn place_input(&mut self, data: &[u8]) -> u32 {
        let at = self.place(data.len());
        self.expected[at..].copy_from_slice(data);
        self.card.memory.bytes[at..].copy_from_slice(data);
        at as u32
    }

    /// Lays a job out in memory and describes it, without ringing the doorbell.
    pub fn queue(&mut self, case: &Case) -> Queued {
        self.queue_altered(case, |_| ())
    }

    /// The same, with a last word on the descriptor.
    pub fn queue_altered(&mut self, case: &Case, alter: impl FnOnce(&mut Descriptor)) -> Queued {
        let mut it = case.descriptor;
        (it.input, it.map) = (self.place_input(&case.input), self.place_input(&case.map));
        (it.output, it.job) = (self.place(it.output_bytes as usize) as u32, self.next);
        alter(&mut it);
        let job = Queued { descriptor: it, status: model::status(&it, self.next, &case.map) };
        if !job.is_refused() {
            let inputs = [(it.input, case.input.len()), (it.map, case.map.len())];
            let inputs = inputs.map(|(at, bytes)| at as usize..at as usize + bytes);
            self.card.memory.readable.extend(inputs.into_iter().filter(|it| !it.is_empty()));
        }
        if job.status == Status::Done {
            model::device::run(&it, &case.input, &case.map, &mut self.expected[job.output()]);
        }
        let entry = RING_OFFSET + self.next % RING_ENTRIES * 64;
        for (offset, word) in (entry..).step_by(4).zip(it.to_words()) {
            self.card.write(offset, word);
        }
        self.next = self.next.wrapping_add(1);
        self.queued.push(job);
        job
    }

    /// Queues so many valid jobs of any kind.
    pub fn queue_any(&mut self, jobs: usize, blocks: u32) {
        for _ in 0..jobs {
            let case = Case::any(&mut self.rng, blocks);
            self.queue(&case);
        }
    }

    pub fn ring(&mut self) {
        // Reads round outward, so the last input needs a beat after it.
        self.keep_apart();
        self.write(Register::Doorbell, self.next);
    }

    pub fn completion(&self, job: u32) -> Completion {
        let entry = &self.card.memory.bytes[COMPLETIONS + (job % RING_ENTRIES) as usize * 16..];
        Completion::from_words(std::array::from_fn(|word| {
            u32::from_le_bytes(entry.as_chunks().0[word])
        }))
    }

    /// Runs the queued jobs, and checks their completions and every byte of memory.
    pub fn finish(&mut self) {
        self.ring();
        let queued = std::mem::take(&mut self.queued);
        let first = self.next.wrapping_sub(queued.len() as u32);
        for (number, job) in (0..).map(|index| first.wrapping_add(index)).zip(&queued) {
            let completion = self.wait_for(number, job);
            assert_eq!(Status::from_code(completion.status), Some(job.status), "{job:#?}");
            assert_eq!(completion.reserved, 0);
            if job.status == Status::Done {
                self.compare(job.output(), job);
            } else if !job.is_refused() {
                self.excuse(job.output());
            }
            let entry = COMPLETIONS + (number % RING_ENTRIES) as usize * 16;
            self.excuse(entry..entry + 16);
        }
        self.card.run(100);
        assert!(self.card.is_dma_idle(), "the device goes on after its last job");
        self.compare(0..self.expected.len(), &queued);
        self.forget();
    }

    /// Checks that jobs which were cut short wrote nothing outside their outputs.
    pub fn abandon(&mut self) {
        let queued = std::mem::take(&mut self.queued);
        queued.iter().for_each(|job| self.excuse(job.output()));
        self.excuse(COMPLETIONS..BUFFERS);
        self.compare(0..self.expected.len(), &queued);
    }

    fn wait_for(&mut self, number: u32, job: &Queued) -> Completion {
        let mut last = (self.card.memory.accesses, self.card.clocks());
        while self.completion(number).job != number {
            self.card.run(1);
            self.card.check().unwrap_or_else(|violation| panic!("{violation}: {job:#?}"));
            if self.card.memory.accesses != last.0 {
                last = (self.card.memory.accesses, self.card.clocks());
            }
            assert!(self.card.clocks() - last.1 < SILENCE, "no completion for {job:#?}");
        }
        self.completion(number)
    }

    fn excuse(&mut self, range: Range<usize>) {
        self.expected[range.clone()].copy_from_slice(&self.card.memory.bytes[range]);
    }

    fn compare(&self, mut range: Range<usize>, context: &impl std::fmt::Debug) {
        let (got, right) = (&self.card.memory.bytes, &self.expected);
        if let Some(at) = range.find(|&at| got[at] != right[at]) {
            let [got, right] = [got, right].map(|it| hex::encode(&it[at..it.len().min(at + 16)]));
            panic!("from address {at}, memory holds {got}, not {right}, after {context:?}");
        }
    }
}
