//! Timing on the CPU. A call and its limits take turns on the same buffers, and each keeps its best
//! lap, so that both meet the same clock rate and the same caches.

use std::hint::black_box;
use std::time::{Duration, Instant};

use goldcast::backend::cpu::Path;

use super::line::Figures;
use crate::error::Result;

/// Long enough to hide the cost of reading the clock, short enough to fit between interruptions.
const LAP: Duration = Duration::from_micros(200);

/// Times `call`, which runs on `path`, and its limit. The limit is the processor's and not one
/// path's, so it is tried on each, and the fastest counts.
pub fn race<'a>(
    path: Path,
    mut call: Runner<'_>,
    limit: impl Fn(Path) -> Runner<'a>,
    output: &mut [u8],
    time: Duration,
) -> Result<Figures> {
    let mut limits: Vec<_> = Path::available().map(limit).collect();
    let start = Instant::now();
    while start.elapsed() < time || call.best_ns.is_infinite() {
        call.lap(output)?;
        limits.iter_mut().try_for_each(|limit| limit.lap(output))?;
    }
    let limit_ns = limits.iter().map(|limit| limit.best_ns).fold(f64::INFINITY, f64::min);
    Ok(Figures::Cpu { path, ns: call.best_ns, limit_ns })
}

/// Makes a call so many times, with the buffer that it writes.
type Repeat<'a> = Box<dyn FnMut(u32, &mut [u8]) -> Result<()> + 'a>;

/// A call that is being timed.
pub struct Runner<'a> {
    repeat: Repeat<'a>,
    /// The calls in a lap. They double until a lap lasts [`LAP`].
    calls: u32,
    best_ns: f64,
}

impl<'a> Runner<'a> {
    pub fn new(mut call: impl FnMut(&mut [u8]) -> Result<()> + 'a) -> Self {
        let repeat = move |calls, output: &mut [u8]| (0..calls).try_for_each(|_| call(output));
        Self { repeat: Box::new(repeat), calls: 1, best_ns: f64::INFINITY }
    }

    pub fn infallible(mut call: impl FnMut(&mut [u8]) + 'a) -> Self {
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
