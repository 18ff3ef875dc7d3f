//! The registers, the counters and the interrupt.

use goldcast_hdl::layout::{self, Access, Kind, RING_OFFSET, Register};
use goldcast_sim::model::random::Case;

use crate::bench::{Bench, at_each_width};

fn assert_fresh(bench: &mut Bench) {
    for &register in Register::ALL {
        let value = match register {
            Register::Identity => layout::IDENTITY,
            Register::Layout => layout::VERSION,
            Register::Width => 8 * bench.beat_bytes as u32,
            Register::RingEntries => layout::RING_ENTRIES,
            _ => 0,
        };
        assert_eq!(bench.read(register), value, "{register:?}");
    }
}

#[test]
fn a_reset_gives_each_register_its_value() {
    at_each_width(1, |bench| {
        assert_fresh(bench);
        bench.start();
        bench.queue_any(3, 2);
        bench.finish();
        bench.card.reset();
        assert_fresh(bench);
    });
}

#[test]
fn only_whole_words_in_writable_registers_are_kept() {
    at_each_width(2, |bench| {
        let unused = [0x3C, 0x40 + 0x18, 0x1000 + 0x18, RING_OFFSET - 4, RING_OFFSET + 0x18];
        for offset in unused {
            bench.card.write(offset, u32::MAX);
            assert_eq!(bench.card.read(offset), 0, "{offset:#x}");
        }
        for &register in Register::ALL {
            let strobes = if register.access() == Access::ReadOnly { 0xF } else { 0x7 };
            bench.card.write_bytes(register.offset(), u32::MAX, strobes);
        }
        assert_fresh(bench);
        for register in [Register::Window, Register::Completions, Register::Doorbell] {
            bench.write(register, 0x8765_4000);
            assert_eq!(bench.read(register), 0x8765_4000, "{register:?}");
        }
    });
}

#[test]
fn the_counters_count_what_the_bus_saw() {
    at_each_width(3, |bench| {
        bench.start();
        let case = Case::new(&mut bench.rng, Kind::Scramble, 40);
        let job = bench.queue(&case).descriptor;
        bench.finish();
        let beat = bench.beat_bytes as u32;
        let beats = |start: u32| (start + job.output_bytes).div_ceil(beat) - start / beat;
        assert_eq!(bench.read(Register::BeatsRead), beats(job.input));
        assert_eq!(bench.read(Register::BeatsWritten), beats(job.output) + 1);
        assert_eq!([Register::Jobs, Register::Failures].map(|at| bench.read(at)), [1, 0]);
        assert_eq!(bench.read(Register::Completed), bench.next);
        let busy = u64::from(bench.read(Register::BusyClocks));
        assert!((beats(job.output).into()..bench.card.clocks_after_doorbell()).contains(&busy));
    });
}

#[test]
fn an_interrupt_comes_only_when_asked_for_and_after_the_completion() {
    at_each_width(4, |bench| {
        bench.start();
        for _ in 0..10 {
            bench.queue_any(2, 2);
            let case = Case::any(&mut bench.rng, 2);
            let number = bench.queue_altered(&case, |job| job.interrupt = 1).descriptor.job;
            bench.ring();
            let came = (0..100_000).any(|_| {
                bench.card.run(1);
                bench.card.take_interrupts() == 1
            });
            assert!(came && bench.completion(number).job == number);
            bench.finish();
            assert_eq!(bench.card.take_interrupts(), 0);
        }
    });
}
