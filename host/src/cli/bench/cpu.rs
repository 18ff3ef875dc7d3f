//! Jobs on the CPU, and the limit of each.

use std::hint::black_box;
use std::time::Duration;

use goldcast::backend::cpu::Path;
use goldcast::backend::job::Job;

use super::line::Figures;
use super::race::{Runner, race};
use super::work::{Sequences, Work};
use crate::error::{Error, Result};

pub fn measure(work: Work, job: Job, path: Path, time: Duration) -> Result<Figures> {
    // Every buffer starts on a cache line, as those of a batch do.
    let mut memory = [(); 3].map(|()| vec![0; job.output_bytes() + 64]);
    let [input, other, output] = memory.each_mut().map(|bytes| {
        fastrand::Rng::with_seed(1).fill(bytes);
        let start = bytes.as_ptr().align_offset(64);
        &mut bytes[start..][..job.output_bytes()]
    });
    let (input, other) = (&*input, &*other);
    let call = call(work, path, job, &input[..job.input_bytes()]);
    race(path, call, |path| limit(work, path, input, other), output, time)
}

fn call(work: Work, path: Path, job: Job, input: &[u8]) -> Runner<'_> {
    let (mut sequences, mut job) = (Sequences::default(), black_box(job));
    Runner::new(move |output| {
        if work == Work::DescrambleLlr {
            path.descramble_llrs(sequences.c_init(), bytemuck::cast_slice_mut(output))
        } else {
            sequences.renew(&mut job);
            path.run(&job, input, output)
        }
        .map_err(Error::failure)
    })
}

fn limit<'a>(work: Work, path: Path, input: &'a [u8], other: &'a [u8]) -> Runner<'a> {
    match work {
        Work::Scramble | Work::ScrambleShort => {
            Runner::infallible(move |output| path.xor(input, other, output))
        }
        Work::DescrambleLlr => Runner::infallible(move |output| path.xor_in_place(0x55, output)),
        _ => Runner::infallible(move |output| path.copy(input, output)),
    }
}
