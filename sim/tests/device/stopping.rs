//! Jobs that are cut short. Nothing of them may be left in the device.

use goldcast_hdl::layout::Register;
use goldcast_sim::Fault;

use crate::bench::{Bench, at_each_width};

/// Interrupts some jobs at a random moment, again and again, and runs others after each time.
fn interrupt_with(bench: &mut Bench, interruption: impl Fn(&mut Bench)) {
    bench.start();
    for _ in 0..20 {
        bench.queue_any(6, 6);
        bench.ring();
        let longest = [20, 400, 3000][bench.rng.usize(..3)];
        let clocks = bench.rng.u64(..longest);
        bench.card.run(clocks);
        interruption(bench);

        let accesses = bench.card.memory.accesses;
        assert!(bench.card.is_dma_idle());
        bench.card.run(200);
        assert!(bench.card.is_dma_idle() && bench.card.memory.accesses == accesses);
        bench.abandon();

        bench.start();
        bench.queue_any(4, 2);
        bench.finish();
    }
}

#[test]
fn after_a_reset_in_mid_job_the_next_jobs_are_right() {
    at_each_width(1, |bench| interrupt_with(bench, |bench| bench.card.reset()));
}

#[test]
fn after_a_stop_in_mid_job_memory_is_left_alone_and_the_next_jobs_are_right() {
    at_each_width(2, |bench| interrupt_with(bench, Bench::stop));
}

#[test]
fn the_device_keeps_running_until_stalled_transfers_are_over() {
    at_each_width(3, |bench| {
        bench.start();
        bench.queue_any(8, 20);
        bench.ring();
        bench.card.inject(Fault::Stall(3000));
        bench.card.run(1000);
        bench.write(Register::Control, 0);
        bench.card.run(1000);
        assert_eq!(bench.state().running, 1);
        bench.stop();
        assert!(bench.card.is_dma_idle());
        bench.abandon();
    });
}
