//! `--realtime`: slots start at the numerology's rate.

use std::time::{Duration, Instant};

use goldcast::nr::{Numerology, Slot};

use crate::cli::interrupt;
use crate::error::Result;
use crate::report::Latencies;
use crate::scenario::Tick;

/// A sleep may end this much late, so the rest of a wait is spent awake.
const AWAKE: Duration = Duration::from_micros(200);
/// The longest sleep before Ctrl-C is looked for.
const NAP: Duration = Duration::from_millis(50);

/// The clock starts with the first slot. A slot that is late does not delay the later ones.
#[derive(Default)]
pub struct Pacer {
    origin: Option<(Tick, Instant)>,
    pub latencies: Latencies,
}

impl Pacer {
    /// Waits for the start of a slot, then times `jobs` from that start.
    pub fn pace<T>(
        &mut self,
        slot: Slot,
        numerology: Numerology,
        jobs: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let tick = Tick::of(slot, numerology);
        let (first, origin) = *self.origin.get_or_insert_with(|| (tick, Instant::now()));
        let start = Tick::NUMEROLOGY.slot_duration().mul_f64((tick.0 - first.0) as f64);
        while let Some(left) = start.checked_sub(origin.elapsed()) {
            interrupt::check()?;
            match left.checked_sub(AWAKE) {
                Some(sleep) => std::thread::sleep(sleep.min(NAP)),
                None => std::hint::spin_loop(),
            }
        }
        let done = jobs()?;
        self.latencies.add(origin.elapsed() - start, numerology.slot_duration());
        Ok(done)
    }
}
