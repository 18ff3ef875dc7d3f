//! Shares a run's steps among threads, and writes what they give in order.
//!
//! ```text
//! steps ──> workers, each with a backend ──> chunks, in order ──> standard output and files
//! ```
//!
//! Worker k of n takes every n-th chunk of steps and hands each over through its own short queue.
//! Reading the queues in turn restores the order, and memory does not grow with the run.

use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::{panic, thread};

use super::progress::Progress;
use super::steps::{self, Step};
use super::transmitter::Transmitter;
use crate::cli::interrupt;
use crate::error::{Error, Result};
use crate::report::files::Files;
use crate::report::{Latencies, Printer, Record, Totals};
use crate::scenario::Scenario;

#[derive(Clone, Copy)]
pub struct Pipeline<'s> {
    pub scenario: &'s Scenario,
    pub printer: Printer<'s>,
    /// The steps in a chunk.
    pub chunk_steps: usize,
    /// The finished chunks that a worker may be ahead.
    pub queue: usize,
}

/// What some steps in a row gave.
#[derive(Default)]
struct Chunk<'s> {
    steps: u64,
    text: Vec<u8>,
    totals: Totals,
    /// Kept if the run writes files.
    records: Vec<Record<'s>>,
}

impl<'s> Pipeline<'s> {
    /// Runs every step, with a worker for each transmitter. Their backends are closed on return.
    pub fn run(
        self,
        transmitters: Vec<Transmitter<'s>>,
        out: &mut Output<'_>,
        files: Option<&mut Files<'s>>,
    ) -> Result<(Totals, Option<Latencies>)> {
        let count = transmitters.len();
        thread::scope(|scope| {
            let (mut queues, mut workers) = (Vec::new(), Vec::new());
            for (index, transmitter) in transmitters.into_iter().enumerate() {
                let (sender, receiver) = mpsc::sync_channel(self.queue);
                let work = move || self.work(transmitter, |chunk| chunk % count == index, &sender);
                queues.push(receiver);
                workers.push(thread::Builder::new().spawn_scoped(scope, work).map_err(
                    |error| {
                        Error::failure(format!("cannot start a thread: {error}"))
                            .help("lower --threads")
                    },
                )?);
            }
            let totals = collect(queues, out, files, Progress::new(steps::count(self.scenario)));
            let mut latencies = None;
            for worker in workers {
                latencies = worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
            }
            Ok((totals?, latencies))
        })
    }

    /// Works through its own chunks, until one fails or nobody listens any more.
    fn work(
        self,
        mut transmitter: Transmitter<'s>,
        is_own: impl Fn(usize) -> bool,
        queue: &SyncSender<Result<Chunk<'s>>>,
    ) -> Option<Latencies> {
        let own =
            steps::all(self.scenario).enumerate().filter(|(n, _)| is_own(n / self.chunk_steps));
        let mut own = own.map(|(_, step)| step).peekable();
        while own.peek().is_some() {
            let chunk = self.chunk(&mut transmitter, own.by_ref().take(self.chunk_steps));
            let failed = chunk.is_err();
            if queue.send(chunk).is_err() || failed {
                break;
            }
        }
        transmitter.into_latencies()
    }

    fn chunk(
        self,
        transmitter: &mut Transmitter<'s>,
        steps: impl Iterator<Item = Step<'s>>,
    ) -> Result<Chunk<'s>> {
        let mut chunk = Chunk::default();
        for step in steps {
            interrupt::check()?;
            let record = match step {
                Step::Downlink(occasion, slot) => {
                    Record::Downlink(transmitter.send(occasion, slot)?)
                }
                Step::Feedback(feedback, slots) => Record::Feedback(feedback.later(slots)),
            };
            self.printer.record(&record, &mut chunk.text);
            chunk.steps += 1;
            chunk.totals += Totals::of(&record);
            if transmitter.work().keep {
                chunk.records.push(record);
            }
        }
        Ok(chunk)
    }
}

/// Writes the chunks in order. Returning closes the queues, which ends the workers.
fn collect<'s>(
    queues: Vec<Receiver<Result<Chunk<'s>>>>,
    out: &mut Output<'_>,
    mut files: Option<&mut Files<'s>>,
    mut progress: Progress,
) -> Result<Totals> {
    let mut totals = Totals::default();
    for chunk in queues.iter().cycle().map_while(|queue| queue.recv().ok()) {
        let chunk = chunk?;
        if let Some(files) = &mut files {
            chunk.records.iter().try_for_each(|record| files.record(record))?;
        }
        if !chunk.text.is_empty() {
            progress.make_way();
            out.print(&chunk.text)?;
        }
        progress.advance(chunk.steps);
        totals += chunk.totals;
    }
    Ok(totals)
}

/// Standard output.
pub struct Output<'o> {
    pub out: &'o mut dyn Write,
    /// The run goes on when its reader has left, because it has files to complete.
    pub is_optional: bool,
}

impl Output<'_> {
    pub fn print(&mut self, text: &[u8]) -> Result<()> {
        match self.out.write_all(text).and_then(|()| self.out.flush()) {
            Err(error) if self.is_optional && error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            result => Ok(result?),
        }
    }
}
