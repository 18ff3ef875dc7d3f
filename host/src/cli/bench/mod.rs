//! `goldcast bench`: speed beside the physical limit, in one run.

mod cpu;
mod device;
mod feedback;
mod line;
mod race;
mod work;

use std::io::{self, Write};
use std::time::Duration;

use clap::ValueEnum;
use goldcast::backend::cpu::Path;

use super::backend::{BackendArgs, BackendKind};
use crate::error::{Error, Result};
use line::Line;
use work::Work;

const EXAMPLES: &str = "\
Examples:
  goldcast bench
  goldcast bench --path avx2 scramble pdsch-slot
  goldcast bench --backend rtl --board u50 --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What to measure [default: all that the backend does]
    #[arg(value_name = "NAME")]
    works: Vec<Work>,
    /// Print one JSON object for each measurement
    #[arg(long)]
    json: bool,
    /// cpu: the instruction set [default: the best that this processor has]
    #[arg(long, value_parser = ["avx512", "avx2", "portable"])]
    path: Option<String>,
    /// cpu, fpga: how long to repeat each measurement, of which the best counts [default: 500]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=600_000))]
    milliseconds: Option<u64>,
    #[command(flatten)]
    backend: BackendArgs,
}

pub fn run(args: Args, out: &mut dyn Write) -> Result<()> {
    let (kind, works) = (args.backend.kind(), args.works()?);
    let (path, time) = (args.path()?, args.time()?);
    let mut device = args.backend.open_device()?;
    if cfg!(debug_assertions) && kind != BackendKind::Rtl {
        let _ = writeln!(io::stderr(), "warning: this build is not optimised; use --release");
    }
    for (index, work) in works.into_iter().enumerate() {
        let figures = match (work.job(), &mut device) {
            (None, _) => feedback::measure(path, time)?,
            (Some(job), None) => cpu::measure(work, job, path, time)?,
            (Some(job), Some(device)) if kind == BackendKind::Rtl => {
                device::count_clocks(work, job, device, args.backend.board())?
            }
            (Some(job), Some(device)) => device::time(work, job, device, time)?,
        };
        let line = Line { work, figures };
        if args.json {
            writeln!(out, "{}", line.json())?;
        } else if index == 0 {
            writeln!(out, "{}\n{line}", line.heading())?;
        } else {
            writeln!(out, "{line}")?;
        }
        out.flush()?;
    }
    Ok(())
}

impl Args {
    fn works(&self) -> Result<Vec<Work>> {
        let runs = |work: &Work| self.backend.kind() == BackendKind::Cpu || work.is_on_device();
        if let Some(work) = self.works.iter().find(|work| !runs(work)) {
            let cause = format!("{} is measured on the CPU alone", work.name());
            return Err(Error::input(cause).help("leave it out, or use --backend cpu"));
        }
        let all = Work::value_variants().iter().copied().filter(runs);
        Ok(if self.works.is_empty() { all.collect() } else { self.works.clone() })
    }

    fn path(&self) -> Result<Path> {
        let Some(name) = &self.path else { return Ok(Path::best()) };
        if self.backend.kind() != BackendKind::Cpu {
            return Err(self.backend.kind().misplaced("--path", "cpu"));
        }
        Path::available().find(|path| path.name() == name).ok_or_else(|| {
            let names: Vec<_> = Path::available().map(Path::name).collect();
            Error::failure(format!("this processor lacks the instructions of the {name} path"))
                .help(format!("choose one of: {}", names.join(", ")))
        })
    }

    fn time(&self) -> Result<Duration> {
        if self.milliseconds.is_some() && self.backend.kind() == BackendKind::Rtl {
            return Err(BackendKind::Rtl.misplaced("--milliseconds", "cpu or fpga"));
        }
        Ok(Duration::from_millis(self.milliseconds.unwrap_or(500)))
    }
}
