//! Timing the CPU. A call and its limits take turns on the same buffers, and each keeps its best
//! lap, so that both meet the same clock rate and the same caches.

use std::hint::black_box;
use std::time::{Duration, Instant};

use goldcast::backend::cpu::Path;
use goldcast::backend::job::Job;

use super::line::Figures;
use super::work::{Sequences, Work};
use crate::error::{Error, Result};

/// Long enough to hide the cost of reading the clock, short enough to fit between interruptions.
const LAP: Duration = Duration::from_micros(200);

pub fn measure(work: Work, path: Path, time: Duration) -> Result<Figures> {
    let job = work.job();
    let mut memory = [(); 3].map(|()| vec![0; job.output_bytes() + 64]);
    let [input, other, output] = memory.each_mut().map(|bytes| {
        fastrand::Rng::with_seed(1).fill(bytes);
        let start = bytes.as_ptr().align_offset(64);
        &mut bytes[start..][..job.output_bytes()]
    });
    let (input, other) = (&*input, &*other);

    let mut call = call(work, path, job, &input[..job.input_bytes()]);
    // The limit is the processor's, not one path's, so the fastest of them all counts.
    let mut limits: Vec<_> =
        Path::available().map(|path| limit(work, path, input, other)).collect();
    let start = Instant::now();
    while start.elapsed() < time || call.best_ns.is_infinite() {
        call.lap(output)?;
        limits.iter_mut().try_for_each(|limit| limit.lap(output))?;
    }
    let limit_ns = limits.iter().map(|limit| limit.best_ns).fold(f64::INFINITY, f64::min);
    Ok(Figures::Cpu { path, ns: call.best_ns, limit_ns })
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
        Work::DescrambleLlrCopy | Work::PdschSlot => {
            Runner::infallible(move |output| path.copy(input, output))
        }
    }
}

/// Makes a call so many times, with the buffer that it writes.
type Repeat<'a> = Box<dyn FnMut(u32, &mut [u8]) -> Result<()> + 'a>;

struct Runner<'a> {
    repeat: Repeat<'a>,
    /// The calls in a lap. They double until a lap lasts [`LAP`].
    calls: u32,
    best_ns: f64,
}

impl<'a> Runner<'a> {
    fn new(mut call: impl FnMut(&mut [u8]) -> Result<()> + 'a) -> Self {
        let repeat = move |calls, output: &mut [u8]| (0..calls).try_for_each(|_| call(output));
        Self { repeat: Box::new(repeat), calls: 1, best_ns: f64::INFINITY }
    }

    fn infallible(mut call: impl FnMut(&mut [u8]) + 'a) -> Self {
        Self::new(move |output| {
            call(output);
            Ok(())
        })
    }

    fn lap(&mut self, output: &mut [u8]) -> Result<()> {
        // The runner before this one has left the caches to its own liking.
        (self.repeat)(2, output)?;
        let start = Instant::now();
        (self.repeat)(self.calls, black_box(output))?;
        let time = start.elapsed();
        if time < LAP {
            self.calls *= 2;
            return self.lap(output);
        }
        self.best_ns = self.best_ns.min(time.as_secs_f64() * 1e9 / f64::from(self.calls));
        Ok(())
    }
}
