//! `goldcast run`.
//!
//! ```text
//! steps ──> workers, each with a backend ──> chunks, in order ──> standard output and files
//! ```
//!
//! Worker k of n takes every n-th chunk of steps and hands each over through its own short queue.
//! Reading the queues in turn restores the order, and memory does not grow with the run.

mod loopback;
mod pacer;
mod progress;
mod steps;
mod transmitter;

use std::io::{self, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use goldcast::nr::Rnti;

use super::backend::{BackendArgs, BackendKind};
use super::interrupt;
use crate::error::{Error, Result};
use crate::input;
use crate::report::files::{Files, SampleFormat};
use crate::report::{Latencies, Printer, Record, Totals};
use crate::scenario::Scenario;
use loopback::Loopback;
use pacer::Pacer;
use progress::Progress;
use steps::Step;
use transmitter::{Transmitter, Work};

const EXAMPLES: &str = "\
Examples:
  goldcast example | goldcast run -
  goldcast run cell.toml --explain
  goldcast run cell.toml --json --backend rtl --board u50
  goldcast run cell.toml --out recordings --samples cf32_le
  goldcast run cell.toml --loopback --rx-rnti 0x1235";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The scenario, in TOML or JSON; - reads standard input
    scenario: PathBuf,
    /// Print JSON Lines instead of a table
    #[arg(long)]
    json: bool,
    /// Say where each identity, feedback bit and PUCCH resource comes from, with its clause
    #[arg(long)]
    explain: bool,
    /// Print only the totals
    #[arg(long, short, conflicts_with = "explain")]
    quiet: bool,
    /// Write the grids as SigMF, the scrambled codewords and report.html into this directory
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How the recordings store their samples
    #[arg(
        long,
        value_name = "FORMAT",
        value_enum,
        default_value_t,
        requires = "out",
        ignore_case = true
    )]
    samples: SampleFormat,
    /// Recover each codeword from the grid, and count the bit errors
    #[arg(long)]
    loopback: bool,
    /// Let the loopback descramble with this RNTI instead of each PDSCH's own
    #[arg(long, value_name = "RNTI", requires = "loopback", value_parser = number::<0xFFFF>)]
    rx_rnti: Option<u16>,
    /// Let the loopback descramble with this identity instead of each PDSCH's own
    #[arg(long, value_name = "N_ID", requires = "loopback", value_parser = number::<1023>)]
    rx_n_id: Option<u16>,
    /// Start each slot at its time, and report latency and missed deadlines
    #[arg(long)]
    realtime: bool,
    /// cpu: how many threads run jobs [default: one for each core]
    #[arg(long, value_name = "N", conflicts_with = "realtime", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    backend: BackendArgs,
}

/// Reads a number up to `MOST`, in decimal or with `0x`.
fn number<const MOST: u16>(text: &str) -> Result<u16, String> {
    let number = match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => u16::from_str_radix(digits, 16),
        None => text.parse(),
    };
    number.ok().filter(|&number| number <= MOST).ok_or(format!("give a number from 0 to {MOST}"))
}

impl Args {
    fn check(&self) -> Result<()> {
        if self.threads.is_some() && self.backend.kind() != BackendKind::Cpu {
            return Err(Error::input("--threads applies to the cpu backend alone")
                .help("remove --threads, or --backend"));
        }
        self.backend.check()
    }

    fn work(&self) -> Work {
        let loopback = Loopback { rnti: self.rx_rnti.map(Rnti), n_id: self.rx_n_id };
        let keep = self.out.is_some();
        let grid = keep || self.loopback || self.realtime;
        Work { grid, keep, loopback: self.loopback.then_some(loopback) }
    }

    fn sharing(&self) -> Sharing {
        if self.realtime || self.backend.kind() != BackendKind::Cpu {
            // The long queue keeps a slow terminal from holding up a slot.
            return Sharing { workers: 1, steps: 1, queue: 64 };
        }
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        // A step that is kept holds a grid.
        let steps = if self.out.is_some() { 4 } else { 256 };
        Sharing { workers: self.threads.map_or(cores, usize::from), steps, queue: 2 }
    }
}

/// How the steps are shared out.
#[derive(Clone, Copy)]
struct Sharing {
    workers: usize,
    /// The steps in a chunk.
    steps: usize,
    /// The finished chunks that a worker may be ahead.
    queue: usize,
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

pub fn run(args: Args, out: &mut dyn Write) -> Result<()> {
    args.check()?;
    let input = input::read(&args.scenario)?;
    let directory = args.scenario.parent().unwrap_or(Path::new(""));
    let scenario = &Scenario::parse(&input.name, &input.text, Some(directory))?;
    drop(input.text);

    interrupt::watch()?;
    let Args { json, explain, quiet, .. } = args;
    let printer = Printer { schedule: &scenario.schedule, json, explain, quiet };
    let sharing = args.sharing();
    let open = |_| {
        let pacer = args.realtime.then(Pacer::default);
        Ok(Transmitter::new(&scenario.schedule, args.backend.open()?, args.work(), pacer))
    };
    let transmitters = (0..sharing.workers).map(open).collect::<Result<Vec<_>>>()?;
    let files = args
        .out
        .as_deref()
        .map(|directory| Files::new(directory, &input.name, scenario, args.samples));
    let mut files = files.transpose()?;

    let out = &mut Output { out, is_optional: files.is_some() };
    out.print(printer.opening().as_bytes())?;
    let (totals, latencies) = thread::scope(|scope| {
        let start = |(index, transmitter)| {
            let (sender, receiver) = mpsc::sync_channel(sharing.queue);
            let worker = Worker { scenario, printer, sharing, index, transmitter };
            (receiver, scope.spawn(move || worker.run(&sender)))
        };
        let (queues, workers): (Vec<_>, Vec<_>) =
            transmitters.into_iter().enumerate().map(start).unzip();
        let progress = Progress::new(steps::count(scenario));
        let totals = collect(queues, out, files.as_mut(), progress);
        let joined = workers.into_iter().map(|worker| worker.join());
        let latencies =
            joined.map(|it| it.unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        totals.map(|totals| (totals, latencies.flatten().last()))
    })?;

    files.map_or(Ok(()), Files::finish)?;
    out.print(&printer.closing(&totals, latencies.as_ref()))?;
    args.work().loopback.map_or(Ok(()), |loopback| loopback.judge(&totals))
}

/// Standard output.
struct Output<'o> {
    out: &'o mut dyn Write,
    /// The run goes on when its reader has left, because it has files to complete.
    is_optional: bool,
}

impl Output<'_> {
    fn print(&mut self, text: &[u8]) -> Result<()> {
        match self.out.write_all(text).and_then(|()| self.out.flush()) {
            Err(error) if self.is_optional && error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            result => Ok(result?),
        }
    }
}

struct Worker<'s> {
    scenario: &'s Scenario,
    printer: Printer<'s>,
    sharing: Sharing,
    index: usize,
    transmitter: Transmitter<'s>,
}

impl<'s> Worker<'s> {
    /// Works through its share of the steps, until one fails or nobody listens any more.
    fn run(mut self, queue: &SyncSender<Result<Chunk<'s>>>) -> Option<Latencies> {
        let Sharing { workers, steps, .. } = self.sharing;
        let all = steps::all(self.scenario).enumerate();
        let own = all.filter(|(step, _)| step / steps % workers == self.index);
        let mut own = own.map(|(_, step)| step).peekable();
        let mut going = true;
        while going && own.peek().is_some() {
            let chunk = chunk(&mut self.transmitter, self.printer, own.by_ref().take(steps));
            going = chunk.is_ok();
            going &= queue.send(chunk).is_ok();
        }
        self.transmitter.into_latencies()
    }
}

fn chunk<'s>(
    transmitter: &mut Transmitter<'s>,
    printer: Printer<'_>,
    steps: impl Iterator<Item = Step<'s>>,
) -> Result<Chunk<'s>> {
    let mut chunk = Chunk::default();
    for step in steps {
        interrupt::check()?;
        let record = match step {
            Step::Downlink(occasion, slot) => Record::Downlink(transmitter.send(occasion, slot)?),
            Step::Feedback(feedback, slots) => Record::Feedback(feedback.later(slots)),
        };
        printer.record(&record, &mut chunk.text);
        chunk.steps += 1;
        chunk.totals += Totals::of(&record);
        if transmitter.work().keep {
            chunk.records.push(record);
        }
    }
    Ok(chunk)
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
