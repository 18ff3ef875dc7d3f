//! Valid jobs. The bench checks each byte of memory, so every one also tests its guard bytes.

use goldcast_hdl::layout::{Kind, MAX_BLOCKS, RING_ENTRIES};
use goldcast_sim::model::random::Case;

use crate::bench::at_each_width;

#[test]
fn each_kind_of_job_equals_the_model() {
    at_each_width(1, |bench| {
        bench.start();
        for &kind in Kind::ALL {
            for blocks in [1, 3, 8, 20].repeat(4) {
                let case = Case::new(&mut bench.rng, kind, blocks);
                bench.queue(&case);
            }
            bench.finish();
        }
    });
}

#[test]
fn jobs_over_the_whole_range_equal_the_model() {
    at_each_width(2, |bench| {
        bench.start();
        for kind in [Kind::ALL, &[Kind::Pdsch; 4], &[Kind::Gather; 2]].concat() {
            let case = Case::new(&mut bench.rng, kind, MAX_BLOCKS);
            bench.queue(&case);
            bench.finish();
        }
    });
}

#[test]
fn a_full_ring_of_mixed_jobs_runs_back_to_back() {
    at_each_width(3, |bench| {
        bench.start();
        bench.queue_any(RING_ENTRIES as usize, 3);
        bench.finish();
    });
}

#[test]
fn jobs_can_be_described_while_others_run() {
    at_each_width(4, |bench| {
        bench.start();
        for _ in 0..100 {
            bench.queue_any(1, 2);
            bench.ring();
            let clocks = bench.rng.u64(..100);
            bench.card.run(clocks);
        }
        bench.finish();
    });
}

#[test]
fn an_output_of_any_length_and_alignment_leaves_its_neighbours_alone() {
    at_each_width(5, |bench| {
        bench.start();
        let beat = bench.beat_bytes as u32;
        for skip in 0..beat {
            let to_the_edge = beat - skip;
            for bytes in [1, to_the_edge - 1, to_the_edge, to_the_edge + 1, beat, 16 * beat + 1] {
                let kind = [Kind::Gold, Kind::Scramble, Kind::DescrambleLlr][bench.rng.usize(..3)];
                let mut case = Case::new(&mut bench.rng, kind, 1);
                let input_bytes = if kind == Kind::Gold { 0 } else { bytes.max(1) };
                case.input.resize_with(input_bytes as usize, || bench.rng.u8(..));
                // Room is made for a longer output, and the job is then moved inside it.
                (case.descriptor.input_bytes, case.descriptor.output_bytes) =
                    (input_bytes, bytes + 2 * beat);
                bench.queue_altered(&case, |job| {
                    job.output = job.output.next_multiple_of(beat) + skip;
                    job.output_bytes = bytes.max(1);
                });
            }
            bench.finish();
        }
    });
}
