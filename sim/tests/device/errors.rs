//! Jobs that fail. Each must get its status and leave the jobs around it intact.

use goldcast_hdl::layout::{Descriptor, Kind, RING_ENTRIES, Register, Status};
use goldcast_sim::Fault;
use goldcast_sim::model::random::Case;

use crate::bench::{COMPLETIONS, at_each_width};

#[test]
fn every_field_of_a_descriptor_is_checked() {
    at_each_width(1, |bench| {
        bench.start();
        let mut unspoilt: Vec<_> = Descriptor::FIELDS.iter().map(|field| field.name).collect();
        let mut unseen = Status::ALL.to_vec();
        for _ in 0..12 {
            for _ in 0..50 {
                let mut case = Case::any(&mut bench.rng, 2);
                let field = case.spoil(&mut bench.rng);
                let status = bench.queue(&case).status;
                unspoilt.retain(|name| *name != field);
                unseen.retain(|other| *other != status);
            }
            bench.finish();
        }
        // The other tests here see to these.
        assert_eq!(unspoilt, ["interrupt", "input", "output", "map", "job"]);
        let others = [Status::BadNumber, Status::BadAddress, Status::ReadError, Status::WriteError];
        assert_eq!(unseen, others);
    });
}

#[test]
fn a_wrong_number_and_addresses_past_the_window_are_refused() {
    type Alter = fn(&mut Descriptor);
    let spoilers: [(Alter, Status); 5] = [
        (|job| job.job = job.job.wrapping_sub(RING_ENTRIES), Status::BadNumber),
        (|job| job.job ^= 1 << 31, Status::BadNumber),
        (|job| job.input = 1u32.wrapping_sub(job.input_bytes), Status::BadAddress),
        (|job| job.output = 1u32.wrapping_sub(job.output_bytes), Status::BadAddress),
        (|job| job.map = u32::MAX, Status::BadAddress),
    ];
    at_each_width(2, |bench| {
        bench.start();
        for (spoil, status) in spoilers {
            let mut cases = std::iter::repeat_with(|| Case::new(&mut bench.rng, Kind::Pdsch, 4));
            let case = cases.find(|case| case.map.len() > 1 && case.input.len() > 1).unwrap();
            assert_eq!(bench.queue_altered(&case, spoil).status, status);
            bench.queue_any(1, 2);
        }
        bench.finish();
        assert_eq!([Register::Jobs, Register::Failures].map(|at| bench.read(at)), [10, 5]);
    });
}

#[test]
fn a_codeword_that_is_too_short_or_too_long_ends_its_job() {
    at_each_width(3, |bench| {
        bench.start();
        for change in [-10_000, -17, -1, 1, 17, 3000] {
            for kind in [Kind::Pdsch, Kind::Gather] {
                let mut case = Case::new(&mut bench.rng, kind, 6);
                let job = &mut case.descriptor;
                let bytes =
                    if kind == Kind::Pdsch { &mut job.input_bytes } else { &mut job.output_bytes };
                *bytes = bytes.saturating_add_signed(change).max((kind == Kind::Gather).into());
                case.input.resize(job.input_bytes as usize, 0x5A);
                assert_eq!(bench.queue(&case).status, Status::CodewordLength);
                bench.queue_any(1, 2);
            }
        }
        bench.finish();
    });
}

#[test]
fn a_bus_error_fails_its_own_job_and_no_other() {
    at_each_width(4, |bench| {
        bench.start();
        for round in 0..40 {
            let kinds = [Kind::Scramble, Kind::DescrambleLlr, Kind::Interleave, Kind::Pdsch];
            let is_read = round % 2 == 0;
            let kind = if is_read { kinds[round / 2 % 4] } else { kinds[round / 2 % 3] };
            let case = Case::new(&mut bench.rng, kind, 8);
            bench.queue_any(2, 2);
            bench.keep_apart();
            let job = bench.queue(&case).descriptor;
            bench.keep_apart();
            let (start, bytes) = match is_read {
                true if kind == Kind::Pdsch && job.has_map == 1 => (job.map, case.map.len() as u32),
                true => (job.input, job.input_bytes),
                false => (job.output, job.output_bytes),
            };
            let offset = [0, bytes - 1, bench.rng.u32(..bytes)][bench.rng.usize(..3)];
            let address = bench.card.memory.base + u64::from(start + offset);
            let (fault, status) = match is_read {
                true => (Fault::ReadError(address), Status::ReadError),
                false => (Fault::WriteError(address), Status::WriteError),
            };
            bench.card.inject(fault);
            bench.queued.last_mut().unwrap().status = status;
            bench.queue_any(2, 2);
            bench.finish();
        }
    });
}

#[test]
fn a_completion_that_cannot_be_written_shows_in_the_state() {
    at_each_width(5, |bench| {
        bench.start();
        let entry = COMPLETIONS as u64 + u64::from(bench.next % RING_ENTRIES) * 16;
        bench.card.inject(Fault::WriteError(bench.card.memory.base + entry));
        bench.queue_any(1, 1);
        assert_eq!(bench.state().completion_lost, 0);
        bench.ring();
        bench.card.run(8000);
        assert_eq!(bench.state().completion_lost, 1);
        bench.stop();
        assert_eq!(bench.read(Register::State), 0);
    });
}

#[test]
fn a_doorbell_too_far_ahead_starts_nothing() {
    at_each_width(6, |bench| {
        for ahead in [RING_ENTRIES + 1, u32::MAX] {
            bench.start();
            bench.write(Register::Doorbell, bench.next.wrapping_add(ahead));
            bench.card.run(1000);
            assert_eq!((bench.state().overrun, bench.card.memory.accesses), (1, 0));
            bench.stop();
            assert_eq!(bench.read(Register::State), 0);
        }
    });
}
