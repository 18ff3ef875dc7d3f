//! What a run adds up, in constant memory.

use std::collections::BTreeMap;
use std::ops::AddAssign;
use std::time::Duration;

use serde::Serialize;

use super::Record;

/// The counts of a run, or of a part of one.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Totals {
    pub pdcchs: u64,
    pub pdschs: u64,
    /// The coded bits of the PDSCHs.
    pub n_bits: u64,
    pub feedback_slots: u64,
    /// Those of the loopback, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bit_errors: Option<u64>,
}

impl Totals {
    pub fn of(record: &Record<'_>) -> Self {
        let downlink = match record {
            Record::Downlink(downlink) => downlink,
            Record::Feedback(feedback) => {
                return Self { feedback_slots: feedback.has_bits().into(), ..Self::default() };
            }
        };
        let pdschs = || downlink.pdschs.iter();
        let bit_errors = pdschs().filter_map(|sent| sent.bit_errors.as_ref()).flatten();
        Self {
            pdcchs: downlink.pdcchs.len() as u64,
            pdschs: downlink.pdschs.len() as u64,
            n_bits: pdschs().flat_map(|sent| &sent.scrambled).map(|it| it.bits as u64).sum(),
            feedback_slots: 0,
            bit_errors: bit_errors.copied().reduce(|a, b| a + b),
        }
    }
}

impl AddAssign for Totals {
    fn add_assign(&mut self, more: Self) {
        self.pdcchs += more.pdcchs;
        self.pdschs += more.pdschs;
        self.n_bits += more.n_bits;
        self.feedback_slots += more.feedback_slots;
        self.bit_errors = self.bit_errors.into_iter().chain(more.bit_errors).reduce(|a, b| a + b);
    }
}

/// How long slots took, from their start until their jobs were done.
#[derive(Debug, Default)]
pub struct Latencies {
    /// How often each number of microseconds occurred, rounded up to three digits.
    counts: BTreeMap<u64, u64>,
    pub slots: u64,
    /// The slots that were over before their jobs were done.
    pub missed: u64,
}

impl Latencies {
    pub fn add(&mut self, latency: Duration, deadline: Duration) {
        let micros = latency.as_nanos().div_ceil(1000) as u64;
        let step = 10u64.pow(micros.max(1).ilog10().saturating_sub(2));
        *self.counts.entry(micros.next_multiple_of(step)).or_default() += 1;
        self.slots += 1;
        self.missed += u64::from(latency > deadline);
    }

    /// The microseconds that this percentage of the slots did not exceed.
    pub fn percentile(&self, percent: u64) -> u64 {
        let (rank, mut seen) = ((self.slots * percent).div_ceil(100), 0);
        let reached = self.counts.iter().find(|&(_, count)| {
            seen += count;
            seen >= rank
        });
        reached.map_or(0, |(&micros, _)| micros)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_are_by_rank_and_round_up() {
        let mut latencies = Latencies::default();
        for micros in (1..=199).chain([12_301]) {
            latencies.add(Duration::from_micros(micros), Duration::from_micros(197));
        }
        assert_eq!([50, 99, 100].map(|percent| latencies.percentile(percent)), [100, 198, 12_400]);
        assert_eq!((latencies.slots, latencies.missed), (200, 3));
    }
}
