//! The command line: one module for each subcommand.

mod backend;
mod bench;
mod calc;
mod completions;
mod device;
mod emit;
mod example;
mod import;
mod interrupt;
mod run;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::error::{Kind, Result};

const EXAMPLES: &str = "\
Examples:
  goldcast example | goldcast run -
  goldcast run cell.toml --json --out recordings
  goldcast calc gold c_init=0x091A01F4 length=32

Exit status: 0 when done, 2 for bad input or usage, 1 for any other failure.";

/// The physical layer of 5G NR multicast and broadcast, on a CPU or an FPGA
#[derive(Parser)]
#[command(name = "goldcast", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a scenario: what is sent in each slot, and the feedback that the UE gives
    Run(run::Args),
    /// Print a built-in, commented scenario
    Example(example::Args),
    /// Work out one procedure on its own, to compare with another implementation
    Calc(calc::Args),
    /// Turn an RRC dump into the configuration part of a scenario
    Import(import::Args),
    /// Write a core's Verilog, or all that a board's build needs
    Emit(emit::Args),
    /// Find and check cards
    Device(device::Args),
    /// Measure speed beside the physical limit
    Bench(bench::Args),
    /// Print the script that completes goldcast's arguments in a shell
    Completions(completions::Args),
}

impl Command {
    fn run(self, out: &mut dyn Write) -> Result<()> {
        match self {
            Self::Run(args) => run::run(args, out),
            Self::Example(args) => example::run(args, out),
            Self::Calc(args) => calc::run(args, out),
            Self::Import(args) => import::run(args, out),
            Self::Emit(args) => emit::run(args, out),
            Self::Device(args) => device::run(args, out),
            Self::Bench(args) => bench::run(args, out),
            Self::Completions(args) => completions::run(args, out),
        }
    }
}

/// Runs the command that the arguments name, and shows its error if it has one.
pub fn main() -> ExitCode {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let result = match Cli::try_parse() {
        Ok(cli) => cli.command.run(&mut out),
        Err(usage) if usage.use_stderr() => usage.exit(),
        Err(help) => help.print().map_err(Into::into),
    };
    let flushed = out.flush().map_err(Into::into);
    let Err(error) = result.and(flushed) else { return ExitCode::SUCCESS };
    let status = match error.kind() {
        Kind::ClosedPipe => return ExitCode::SUCCESS,
        Kind::Failure => 1,
        Kind::Input => 2,
    };
    // If standard error is gone too, the status is all that is left to give.
    let _ = writeln!(io::stderr(), "{error}");
    ExitCode::from(status)
}
