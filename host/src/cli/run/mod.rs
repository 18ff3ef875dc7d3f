//! `goldcast run`.

mod loopback;
mod pacer;
mod pipeline;
mod progress;
mod steps;
mod transmitter;

use std::io::Write;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::thread;

use goldcast::nr::Rnti;

use super::backend::{BackendArgs, BackendKind};
use super::interrupt;
use crate::error::{Error, Result};
use crate::input;
use crate::report::Printer;
use crate::report::files::{Files, SampleFormat};
use crate::scenario::Scenario;
use loopback::Loopback;
use pacer::Pacer;
use pipeline::{Output, Pipeline};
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

    /// One for each thread that runs jobs.
    fn transmitters<'s>(&self, scenario: &'s Scenario) -> Result<Vec<Transmitter<'s>>> {
        let cores = || thread::available_parallelism().map_or(1, NonZero::get);
        let threads =
            if self.is_serial() { 1 } else { self.threads.map_or_else(cores, usize::from) };
        let open = |_| {
            let pacer = self.realtime.then(Pacer::default);
            Ok(Transmitter::new(&scenario.schedule, self.backend.open()?, self.work(), pacer))
        };
        (0..threads).map(open).collect()
    }

    /// Whether slots go one by one, because there is one device or one clock.
    fn is_serial(&self) -> bool {
        self.realtime || self.backend.kind() != BackendKind::Cpu
    }

    /// The steps in a chunk, and the finished chunks that a thread may be ahead.
    fn chunking(&self) -> (usize, usize) {
        match (self.is_serial(), &self.out) {
            // The long queue keeps a slow terminal from holding up a slot.
            (true, _) => (1, 64),
            // Each step holds a grid.
            (false, Some(_)) => (4, 2),
            (false, None) => (128, 2),
        }
    }
}

pub fn run(args: Args, out: &mut dyn Write) -> Result<()> {
    args.check()?;
    let input::Text { name, text } = input::read(&args.scenario)?;
    let directory = args.scenario.parent().unwrap_or(Path::new(""));
    let scenario = &Scenario::parse(&name, &text, Some(directory))?;
    drop(text);

    interrupt::watch()?;
    let transmitters = args.transmitters(scenario)?;
    let open_files = |directory| Files::new(directory, &name, scenario, args.samples);
    let mut files = args.out.as_deref().map(open_files).transpose()?;
    let out = &mut Output { out, is_optional: files.is_some() };

    let Args { json, explain, quiet, .. } = args;
    let printer = Printer { schedule: &scenario.schedule, json, explain, quiet };
    let (chunk_steps, queue) = args.chunking();
    let pipeline = Pipeline { scenario, printer, chunk_steps, queue };
    out.print(printer.opening().as_bytes())?;
    let (totals, latencies) = pipeline.run(transmitters, out, files.as_mut())?;
    files.map_or(Ok(()), Files::finish)?;
    out.print(&printer.closing(&totals, latencies.as_ref()))?;
    args.work().loopback.map_or(Ok(()), |loopback| loopback.judge(&totals))
}
