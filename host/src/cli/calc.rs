//! `goldcast calc`.

use std::io::Write;
use std::path::Path;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::backend::{BackendArgs, BackendKind};
use super::interrupt;
use crate::calc::{Engine, KINDS, Kind};
use crate::error::{Error, Result};
use crate::input;

const EXAMPLES: &str = "\
Examples:
  goldcast calc gold c_init=0x091A01F4 length=32
  goldcast calc vrb_to_prb case=interleaved_bwp N_BWP_start=5 N_BWP_size=10 L=2
  goldcast calc llr_descrambling c_init=500 llr_in=10,20,30,-128
  goldcast calc pdsch_grid cases.jsonl --backend rtl";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The procedure
    #[arg(value_parser = kind_parser(), ignore_case = true)]
    kind: &'static Kind,
    /// A file with a JSON object on each line, or one case as KEY=VALUE... [default: standard input]
    #[arg(value_name = "FILE | KEY=VALUE")]
    input: Vec<String>,
    #[command(flatten)]
    backend: BackendArgs,
}

fn kind_parser() -> impl TypedValueParser<Value = &'static Kind> {
    let value = |kind: &Kind| PossibleValue::new(kind.name).help(kind.about);
    PossibleValuesParser::new(KINDS.iter().map(value)).try_map(|name| {
        KINDS
            .iter()
            .find(|kind| kind.name.eq_ignore_ascii_case(&name))
            .ok_or("there is no such kind")
    })
}

pub fn run(args: Args, out: &mut dyn Write) -> Result<()> {
    args.backend.check()?;
    let read_file = |path| {
        let input::Text { name, text } = input::read(path)?;
        args.kind.read_text(&name, &text)
    };
    let cases = match &args.input[..] {
        [] => read_file(Path::new("-"))?,
        [file] if !file.contains('=') || Path::new(file).exists() => read_file(Path::new(file))?,
        arguments => args.kind.read_arguments(arguments)?,
    };
    if cases.is_empty() {
        return Err(Error::input("the input holds no case").help("give a JSON object on each line"));
    }
    interrupt::watch()?;
    let is_cpu = args.backend.kind() == BackendKind::Cpu;
    let mut engine = Engine { backend: args.backend.open()?, is_cpu };
    for case in cases {
        interrupt::check()?;
        writeln!(out, "{}", case(&mut engine)?)?;
    }
    Ok(())
}
