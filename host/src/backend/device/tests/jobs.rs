//! When all goes well.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use goldcast_hdl::layout::{self, Register};
use memmap2::MmapRaw;

use super::*;
use crate::backend::device::transport::Transport;
use crate::backend::{Cpu, Fault, SetupError};

/// Runs batches of random jobs, as many at once as the ring takes.
fn soak(board: Board, wait: Wait, seed: u64, jobs: usize) {
    let mut rig = Rig::new(board, wait, seed);
    let (mut left, mut in_flight) = (jobs, VecDeque::new());
    while left > 0 {
        let count = rig.rng.usize(1..=left.min(60));
        let job = |_| {
            let blocks = if rig.rng.u16(..500) == 0 { 275 } else { rig.rng.usize(1..=4) };
            job::random(&mut rig.rng, blocks)
        };
        let jobs: Vec<_> = (0..count).map(job).collect();
        let (mut batch, answers) = rig.load(&jobs);
        while let Submitted::Full(again) = rig.device.submit(batch).unwrap() {
            rig.collect(&in_flight.pop_front().unwrap());
            batch = again;
        }
        in_flight.push_back(answers);
        left -= count;
    }
    in_flight.iter().for_each(|answers| rig.collect(answers));
    let info = rig.device.info().unwrap();
    assert_eq!((info.jobs as usize, info.failures), (jobs, 0));
    assert!(rig.device.ring.next < 1 << 31, "the job numbers have wrapped");
}

#[test]
fn a_short_soak_loses_repeats_and_corrupts_no_job() {
    soak(Board::Acorn, Wait::Poll, 1, 600);
    soak(Board::U50, Wait::Msi, 2, 600);
}

#[test]
#[ignore = "takes about a minute; docs/simulation.md has the command"]
fn the_long_soak_loses_repeats_and_corrupts_no_job() {
    let seed = std::env::var("GOLDCAST_SEED").map_or(1, |text| text.parse().unwrap());
    std::thread::scope(|scope| {
        scope.spawn(|| soak(Board::Acorn, Wait::Msi, seed, 50_000));
        scope.spawn(|| soak(Board::U50, Wait::Poll, seed + 1, 50_000));
    });
}

#[test]
fn a_full_ring_pushes_back_and_drops_nothing() {
    let mut rig = Rig::polling();
    let first = rig.start(&[SHORT; 200]);
    let second = rig.start(&[SHORT; 56]);
    let (batch, third) = rig.load(&[SHORT]);
    let Submitted::Full(batch) = rig.device.submit(batch).unwrap() else { panic!("it has room") };
    rig.collect(&first);
    rig.submit(batch);
    rig.collect(&second);
    rig.collect(&third);
    assert!(rig.device.wait().unwrap().is_none());
}

#[test]
fn submitting_and_polling_do_not_wait_for_the_device() {
    let mut rig = Rig::polling();
    let answers = rig.start(&[LONG]);
    assert!(rig.device.poll().unwrap().is_none());
    assert!(matches!(rig.device.run(&SHORT, &[0; 108], &mut [0; 108]), Err(Error::Busy)));
    answers.check(&std::iter::repeat(()).find_map(|()| rig.device.poll().unwrap()).unwrap());
}

#[test]
fn empty_jobs_and_batches_complete_in_their_turn() {
    const EMPTY: Job = Job::Scramble { c_init: 3, bits: 0 };
    let mut rig = Rig::new(Board::Acorn, Wait::Msi, 1);
    let batches = [&[SHORT, EMPTY][..], &[], &[EMPTY], &[EMPTY, SHORT]].map(|jobs| rig.start(jobs));
    batches.iter().for_each(|answers| rig.collect(answers));
    assert_eq!(rig.device.info().unwrap().jobs, 2);
}

#[test]
fn a_batch_runs_only_on_the_device_that_made_it_and_outlives_it() {
    let (mut ours, mut theirs) = (Rig::polling(), Rig::polling());
    for batch in [theirs.load(&[SHORT]).0, Cpu::new().batch(64).unwrap()] {
        assert!(matches!(ours.device.submit(batch), Err(Error::ForeignBatch)));
    }
    let (batch, answers) = ours.load(&[SHORT]);
    let batch = ours.device.run_batch(batch).unwrap();
    drop(ours);
    answers.check(&batch);
}

/// What the driver did to a card.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Map,
    Unmap { running: bool },
    BusMaster(bool),
}

#[derive(Default)]
struct Record {
    reads: AtomicU32,
    writes: AtomicU32,
    steps: std::sync::Mutex<Vec<Step>>,
}

/// A card that keeps a record, and may lie about one register.
struct Spy {
    card: SimulatedCard,
    record: Arc<Record>,
    lie: Option<(Register, u32)>,
}

impl Spy {
    fn open(lie: Option<(Register, u32)>) -> (Result<Device, Error>, Arc<Record>) {
        let (card, record) = (simulated_card(Board::Acorn, 1), Arc::default());
        let spy = Self { card, record: Arc::clone(&record), lie };
        (Device::bring_up(Link::new(spy, Vec::new()), Wait::Poll), record)
    }

    fn note(&self, step: Step) {
        self.record.steps.lock().unwrap().push(step);
    }
}

impl Transport for Spy {
    fn read(&self, register: Register) -> u32 {
        self.record.reads.fetch_add(1, Relaxed);
        let lie = self.lie.filter(|(about, _)| *about == register);
        lie.map_or_else(|| self.card.read(register), |(_, value)| value)
    }

    fn write(&self, offset: u32, words: &[u32]) {
        self.record.writes.fetch_add(1, Relaxed);
        self.card.write(offset, words);
    }

    fn set_bus_master(&self, enabled: bool) -> Result<(), Error> {
        self.note(Step::BusMaster(enabled));
        self.card.set_bus_master(enabled)
    }

    fn map(&self, address: u32, bytes: usize) -> Result<Arc<MmapRaw>, Error> {
        self.note(Step::Map);
        self.card.map(address, bytes)
    }

    fn unmap(&self, address: u32, bytes: usize) -> bool {
        self.note(Step::Unmap { running: self.card.read(Register::State) != 0 });
        self.card.unmap(address, bytes)
    }

    fn pause(&self) -> Result<(), Fault> {
        self.card.pause()
    }

    fn sleep(&self) -> u64 {
        self.card.sleep()
    }

    fn now(&self) -> u64 {
        self.card.now()
    }
}

#[test]
fn memory_is_mapped_before_bus_mastering_and_goes_after_the_device_has_stopped() {
    let (device, record) = Spy::open(None);
    let mut device = device.unwrap();
    let (batch, _) = load(&mut device, &mut Rng::with_seed(1), &[LONG]);
    assert!(matches!(device.submit(batch), Ok(Submitted::Accepted)));
    (0..40).for_each(|_| assert!(device.poll().unwrap().is_none()));
    drop(device);
    let (on, off, unmap) =
        (Step::BusMaster(true), Step::BusMaster(false), Step::Unmap { running: false });
    assert_eq!(*record.steps.lock().unwrap(), [Step::Map, on, Step::Map, off, unmap, unmap]);
}

#[test]
fn another_bitstream_is_refused_before_anything_is_written() {
    let refusal = |lie| {
        let (device, record) = Spy::open(Some(lie));
        assert!(record.writes.load(Relaxed) == 0 && record.steps.lock().unwrap().is_empty());
        device.err().unwrap()
    };
    let error = refusal((Register::Layout, layout::VERSION + 1));
    assert!(matches!(error, Error::Setup(SetupError::OtherLayout { .. })));
    assert!(error.to_string().contains("goldcast emit --board"), "{error}");
    let error = refusal((Register::Identity, 0x1234));
    assert!(matches!(error, Error::Setup(SetupError::OtherBitstream { identity: 0x1234 })));
    assert!(matches!(refusal((Register::Identity, u32::MAX)), Error::Fault(Fault::Vanished)));
}

#[test]
fn the_steady_state_reads_no_register_and_allocates_nothing() {
    let (device, record) = Spy::open(None);
    let (mut device, mut rng) = (device.unwrap(), Rng::with_seed(1));
    let jobs: Vec<_> = (0..14).map(|kind| job::random_of_kind(&mut rng, kind, 3)).collect();
    let mut batch = Some(load(&mut device, &mut rng, &jobs).0);
    let mut slot = || batch = Some(rerun(&mut device, batch.take().unwrap(), &jobs));

    // The simulated memory's own queues grow to their size in the first slots.
    (0..10).for_each(|_| slot());
    let reads = record.reads.load(Relaxed);
    let allocations = allocation_counter::measure(|| (0..3).for_each(|_| slot())).count_total;
    assert_eq!((allocations, record.reads.load(Relaxed)), (0, reads));
}
