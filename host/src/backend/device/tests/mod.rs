//! The driver against the simulated card, with random stalls and latency, checked against the CPU.

#[cfg(target_os = "linux")]
mod card;
mod faults;
mod jobs;

use fastrand::Rng;
use goldcast_hdl::Board;
use goldcast_sim::{Options, Timing};

use super::verilator::SimulatedCard;
use super::{Device, Link, Wait};
use crate::backend::job::{self, Job};
use crate::backend::{Backend, Batch, Buffer, Error, Submitted, cpu};

/// A job that takes some thousands of clocks.
const LONG: Job = Job::Scramble { c_init: 1, bits: 200_000 };
/// A job of a few beats.
const SHORT: Job = Job::Scramble { c_init: 2, bits: 864 };

/// A driver, and the card at the other end of it.
struct Rig {
    device: Device,
    card: SimulatedCard,
    rng: Rng,
}

/// What a batch's outputs must hold.
struct Answers(Vec<(Job, Buffer, Vec<u8>)>);

impl Answers {
    #[track_caller]
    fn check(&self, batch: &Batch) {
        assert_eq!(batch.jobs(), self.0.len());
        for (job, output, answer) in &self.0 {
            assert!(batch[*output] == *answer, "wrong output of {job:?}");
        }
    }
}

/// Makes a batch of these jobs, with random inputs and with random bytes in the outputs.
fn load(backend: &mut dyn Backend, rng: &mut Rng, jobs: &[Job]) -> (Batch, Answers) {
    let lengths = jobs.iter().flat_map(|job| [job.input_bytes(), job.output_bytes()]);
    let mut batch = backend.batch(Batch::room_for(lengths)).unwrap();
    let add = |job: &Job| {
        let [input, output] = [job.input_bytes(), job.output_bytes()].map(|bytes| {
            let buffer = batch.buffer(bytes).unwrap();
            rng.fill(&mut batch[buffer]);
            buffer
        });
        let mut answer = batch[output].to_vec();
        cpu::run(job, &batch[input], &mut answer).unwrap();
        batch.push(*job, input, output).unwrap();
        (*job, output, answer)
    };
    let answers = Answers(jobs.iter().map(add).collect());
    (batch, answers)
}

fn simulated_card(board: Board, seed: u64) -> SimulatedCard {
    let card = SimulatedCard::new(board, &Options::seeded(seed), Timing::Random);
    card.unwrap_or_else(|error| panic!("{error}"))
}

impl Rig {
    fn new(board: Board, wait: Wait, seed: u64) -> Self {
        Self::on(simulated_card(board, seed), wait, seed)
    }

    fn on(card: SimulatedCard, wait: Wait, seed: u64) -> Self {
        let device = Device::bring_up(Link::new(card.clone(), Vec::new()), wait).unwrap();
        Self { device, card, rng: Rng::with_seed(seed) }
    }

    fn polling() -> Self {
        Self::new(Board::Acorn, Wait::Poll, 1)
    }

    fn load(&mut self, jobs: &[Job]) -> (Batch, Answers) {
        load(&mut self.device, &mut self.rng, jobs)
    }

    #[track_caller]
    fn submit(&mut self, batch: Batch) {
        assert!(matches!(self.device.submit(batch).unwrap(), Submitted::Accepted));
    }

    #[track_caller]
    fn start(&mut self, jobs: &[Job]) -> Answers {
        let (batch, answers) = self.load(jobs);
        self.submit(batch);
        answers
    }

    #[track_caller]
    fn collect(&mut self, answers: &Answers) {
        answers.check(&self.device.wait().unwrap().unwrap());
    }

    #[track_caller]
    fn error(&mut self) -> Error {
        self.device.wait().unwrap_err()
    }

    /// Runs a job of each kind.
    #[track_caller]
    fn assert_works(&mut self) {
        let kinds = 0..job::KINDS;
        let jobs: Vec<_> = kinds.map(|kind| job::random_of_kind(&mut self.rng, kind, 3)).collect();
        let answers = self.start(&jobs);
        self.collect(&answers);
        assert_eq!(self.device.in_flight(), 0);
    }
}

/// One turn of a scheduler's loop: fills a batch anew and runs it.
fn rerun(device: &mut Device, mut batch: Batch, jobs: &[Job]) -> Batch {
    batch.clear();
    for job in jobs {
        let (input, output) = (batch.buffer(job.input_bytes()), batch.buffer(job.output_bytes()));
        batch.push(*job, input.unwrap(), output.unwrap()).unwrap();
    }
    device.run_batch(batch).unwrap()
}

/// The address at which the device sees a batch's first byte.
fn address_of(device: &Device, batch: &Batch) -> u32 {
    batch.dma().unwrap().address_on(&device.link).unwrap()
}
