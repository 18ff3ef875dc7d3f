//! Each fault ends in the right result or in a named error, in time, and the next jobs work.

use goldcast_hdl::layout::{Completion, RING_ENTRIES, RING_OFFSET, Register, Status};
use goldcast_sim::{Fault as Injected, HostMemory};

use super::*;
use crate::backend::Fault;

/// No fault may take longer to be named: four times the driver's patience, and a little more.
const DEADLINE_CLOCKS: u64 = 130_000;

impl Rig {
    fn inject(&self, fault: Injected) {
        self.card.lock().inject(fault);
    }

    /// The address of the completion of the job that is so many after the one that is due.
    fn completion(&self, ahead: u32) -> u64 {
        let ring = &self.device.ring;
        (ring.address() + ring.due.wrapping_add(ahead) % RING_ENTRIES * 16).into()
    }

    /// Writes a completion there as a device that has gone wrong might.
    fn forge(&self, ahead: u32, job: u32, status: u32) {
        let mut completion = Completion::default();
        (completion.job, completion.status) = (job, status);
        let bytes = completion.to_words().map(u32::to_le_bytes);
        assert!(self.card.lock().memory.write(self.completion(ahead), bytes.as_flattened()));
    }

    /// The fault with which the next batch ends.
    #[track_caller]
    fn fault(&mut self) -> Fault {
        let since = self.card.lock().clocks();
        let Error::Fault(fault) = self.error() else { panic!("the error is not a fault") };
        assert!(self.card.lock().clocks() - since < DEADLINE_CLOCKS);
        fault
    }

    /// Runs three jobs, of which `spoil` makes the second fail, with another batch behind them.
    fn failure(&mut self, spoil: impl FnOnce(&Self, [u64; 2]) -> Injected) -> Status {
        let (batch, _) = self.load(&[Job::Gold { c_init: 1, bits: 0 }, SHORT, SHORT, SHORT]);
        let (base, task) = (u64::from(address_of(&self.device, &batch)), &batch.tasks()[2]);
        self.inject(spoil(self, [task.input.start, task.output.start].map(|at| base + at as u64)));
        self.submit(batch);
        let behind = self.start(&[SHORT]);
        let Error::JobFailed { index: 2, status } = self.error() else { panic!("another error") };
        self.collect(&behind);
        status
    }
}

#[test]
fn a_descriptor_that_arrives_damaged_fails_its_batch_alone() {
    let mut rig = Rig::polling();
    let damages =
        [(0, 0x80, Status::BadKind), (2, 1, Status::BadLength), (15, 1, Status::BadNumber)];
    for (word, mask, status) in damages {
        let flip = |rig: &Rig, _| {
            let entry = rig.device.ring.next.wrapping_add(1) % RING_ENTRIES;
            Injected::FlipBits { offset: RING_OFFSET + 64 * entry + 4 * word, mask }
        };
        assert_eq!(rig.failure(flip), status);
    }
    rig.assert_works();
}

#[test]
fn an_error_on_a_read_or_a_write_fails_its_batch_alone() {
    let mut rig = Rig::polling();
    assert_eq!(rig.failure(|_, [input, _]| Injected::ReadError(input)), Status::ReadError);
    assert_eq!(rig.failure(|_, [_, output]| Injected::WriteError(output)), Status::WriteError);
    rig.assert_works();
}

#[test]
fn a_completion_that_cannot_be_written_is_named() {
    let mut rig = Rig::polling();
    rig.inject(Injected::WriteError(rig.completion(0)));
    rig.start(&[SHORT]);
    assert_eq!(rig.fault(), Fault::CompletionLost);
    rig.assert_works();
}

#[test]
fn memory_that_stalls_for_a_while_only_delays_the_result() {
    let mut rig = Rig::polling();
    let answers = rig.start(&[LONG]);
    rig.inject(Injected::Stall(40_000));
    rig.collect(&answers);
}

#[test]
fn memory_that_stalls_for_good_times_out_and_stays_mapped_until_the_device_stops() {
    let mut rig = Rig::polling();
    rig.start(&[LONG]);
    rig.inject(Injected::Stall(u64::MAX));
    assert_eq!(rig.fault(), Fault::Timeout);
    let (batch, _) = rig.load(&[SHORT]);
    assert!(matches!(rig.device.submit(batch), Err(Error::Fault(Fault::Stuck))));
    assert_eq!(rig.card.lock().memory.mappings.len(), 2, "the ring and the first batch");

    rig.inject(Injected::Stall(0));
    rig.assert_works();
    assert_eq!(rig.card.lock().memory.mappings.len(), 1);
}

#[test]
fn a_lost_or_a_spurious_interrupt_changes_no_result() {
    let mut rig = Rig::new(Board::Acorn, Wait::Msi, 1);
    for (fault, interrupts) in [(Injected::LostInterrupt, 0), (Injected::SpuriousInterrupt, 1)] {
        let answers = rig.start(&[LONG]);
        rig.inject(fault);
        rig.collect(&answers);
        assert!((interrupts..=2 * interrupts).contains(&rig.device.interrupts()));
    }
    rig.assert_works();
}

#[test]
fn a_card_that_vanishes_fails_each_batch_and_works_when_it_is_back() {
    for wait in [Wait::Poll, Wait::Msi] {
        let mut rig = Rig::new(Board::Acorn, wait, 1);
        rig.start(&[LONG]);
        rig.start(&[SHORT]);
        rig.inject(Injected::Vanish);
        assert_eq!([rig.fault(), rig.fault()], [Fault::Vanished; 2]);
        assert!(rig.device.wait().unwrap().is_none());
        assert!(matches!(rig.device.info(), Err(Error::Fault(Fault::Vanished))));
        let (batch, _) = rig.load(&[SHORT]);
        assert!(matches!(rig.device.submit(batch), Err(Error::Fault(Fault::Vanished))));

        rig.card.lock().reset();
        rig.assert_works();
    }
}

#[test]
fn a_reset_in_mid_job_spares_what_was_done_and_fails_the_rest() {
    let mut rig = Rig::polling();
    let done = rig.start(&[SHORT]);
    rig.card.lock().run(3000);
    rig.start(&[LONG]);
    rig.start(&[SHORT]);
    rig.card.lock().run(500);
    rig.card.lock().reset();
    rig.collect(&done);
    assert_eq!(rig.fault(), Fault::Reset);

    // Outcomes keep their order, though this batch comes before the last failure is collected.
    let fresh = rig.start(&[SHORT]);
    assert_eq!(rig.fault(), Fault::Reset);
    rig.collect(&fresh);
}

#[test]
fn a_new_process_takes_over_from_one_that_was_killed() {
    let mut rig = Rig::polling();
    rig.start(&[LONG; 20]);
    let Rig { device, card, .. } = rig;
    std::mem::forget(device);
    // All that the kernel does for a card that it cannot reset.
    card.lock().memory = Default::default();
    assert_eq!(card.lock().read(Register::State.offset()), 1, "the device is still running");
    Rig::on(card, Wait::Poll, 2).assert_works();
}

#[test]
fn a_completion_of_a_job_that_was_never_submitted_is_not_believed() {
    let mut rig = Rig::polling();
    for (ahead, status) in [(7, Status::Done as u32), (0, 0xDEAD)] {
        rig.start(&[LONG]);
        let due = rig.device.ring.due;
        let job = due.wrapping_add(ahead);
        rig.forge(0, job, status);
        assert_eq!(rig.fault(), Fault::StrayCompletion { job, status, due });
        rig.assert_works();
    }
}

#[test]
fn a_completion_that_comes_before_its_job_is_submitted_is_not_believed() {
    let mut rig = Rig::polling();
    rig.forge(0, rig.device.ring.next, Status::Done as u32);
    let answers = rig.start(&[LONG]);
    rig.collect(&answers);
}

#[test]
fn a_doorbell_that_arrives_damaged_is_named() {
    let mut rig = Rig::polling();
    rig.inject(Injected::FlipBits { offset: Register::Doorbell.offset(), mask: 1 << 20 });
    rig.start(&[SHORT]);
    assert_eq!(rig.fault(), Fault::Overrun);
    rig.assert_works();
}
