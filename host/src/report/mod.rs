//! What a run tells: a table for people, JSON Lines, and files.

mod downlink;
pub mod feedback;
pub mod files;
mod html;
mod json;
mod table;
mod totals;

pub use downlink::{Downlink, Scrambled, SentPdcch, SentPdsch};
pub use feedback::Feedback;
pub use totals::{Latencies, Totals};

use crate::scenario::Schedule;

/// One step of a run. They come in order of time, and at one time the downlink comes first.
pub enum Record<'s> {
    Downlink(Downlink<'s>),
    Feedback(Feedback),
}

/// How records are printed.
#[derive(Clone, Copy)]
pub struct Printer<'s> {
    pub schedule: &'s Schedule,
    pub json: bool,
    pub explain: bool,
    /// Only the totals are printed.
    pub quiet: bool,
}

impl Printer<'_> {
    /// What comes before the first record.
    pub fn opening(self) -> String {
        if self.json || self.quiet { String::new() } else { table::opening(self.schedule) }
    }

    pub fn record(self, record: &Record<'_>, out: &mut Vec<u8>) {
        match self {
            Self { quiet: true, .. } => {}
            Self { json: true, .. } => json::record(record, self.explain, out),
            Self { schedule, .. } => {
                out.extend(table::record(record, schedule, self.explain).bytes())
            }
        }
    }

    /// What comes after the last record.
    pub fn closing(self, totals: &Totals, latencies: Option<&Latencies>) -> Vec<u8> {
        if self.json {
            return json::closing(self.quiet.then_some(totals), latencies);
        }
        let gap = if self.quiet { "" } else { "\n" };
        format!("{gap}{}", table::closing(totals, latencies)).into_bytes()
    }
}

/// The word for a value in one of the scenario's tables of words.
pub fn word<T: PartialEq>(words: &[(&'static str, T)], value: T) -> &'static str {
    words.iter().find(|(_, known)| *known == value).map_or("", |(word, _)| word)
}
