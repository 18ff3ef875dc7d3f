//! `goldcast emit`: writes the hardware's files.

use std::io::Write;
use std::iter;
use std::path::PathBuf;

use clap::ArgGroup;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use goldcast_hdl::{Board, Core};

use super::backend::board_parser;
use crate::error::{Error, Result};
use crate::report::files::Staging;

const EXAMPLES: &str = "\
Examples:
  goldcast emit --core scrambler --width 512 --out rtl
  goldcast emit --board acorn --out build && vivado -mode batch -source build/build.tcl";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("what").required(true))]
pub struct Args {
    /// Write all that Vivado needs to build this board's bitstream
    #[arg(long, group = "what", value_parser = board_parser())]
    board: Option<Board>,
    /// Write this core's Verilog and its FuseSoC file
    #[arg(long, group = "what", value_parser = core_parser())]
    core: Option<Core>,
    /// The core's bits per clock [default: 128]
    #[arg(long, value_name = "BITS", conflicts_with = "board")]
    width: Option<usize>,
    /// The directory to write to. Files of the same names are replaced; others stay
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

fn core_parser() -> impl TypedValueParser<Value = Core> {
    let cores = Core::ALL.iter().map(|core| PossibleValue::new(core.name()).help(core.summary()));
    PossibleValuesParser::new(cores).try_map(|name| {
        Core::ALL.iter().copied().find(|core| core.name() == name).ok_or("there is no such core")
    })
}

pub fn run(args: Args, out: &mut dyn Write) -> Result<()> {
    let files = match args.core {
        Some(core) => {
            core.files(args.width.unwrap_or(core.default_width())).map_err(Error::input)?
        }
        None => args.board.expect("clap requires a board or a core").files(),
    };
    let staging = Staging::new(&args.out)?;
    for file in &files {
        let mut staged = staging.create(&file.name)?;
        staged.write(file.text.as_bytes())?;
        staged.finish()?;
    }
    staging.commit(iter::empty())?;
    for file in &files {
        writeln!(out, "{}", args.out.join(&file.name).display())?;
    }
    Ok(())
}
