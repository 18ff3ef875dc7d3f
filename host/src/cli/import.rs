//! `goldcast import`.

use std::io::{self, Write};
use std::num::NonZero;
use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::import;
use crate::input::{self, NotText};

const EXAMPLES: &str = "\
It reads a CellGroupConfig, bare or inside an RRCReconfiguration or RRCSetup, as ASN.1 value
notation (also Amarisoft's), JER, XER (OpenAirInterface's log), srsRAN's JSON or Wireshark's text tree.

Examples:
  goldcast import gnb.log > cell.toml
  goldcast import gnb.log --nth 2
  tshark -r gnb.pcap -V -Y nr-rrc | goldcast import -";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The dump, or a log that holds one; - reads standard input
    file: PathBuf,
    /// Of several different CellGroupConfigs, take this one; the first is 1
    #[arg(long, value_name = "N")]
    nth: Option<NonZero<usize>>,
}

pub fn run(args: Args, out: &mut dyn Write) -> Result<()> {
    let dump = input::read(&args.file).map_err(|error| match &error {
        input::Error::NotText { name, cause: NotText::Capture } => {
            Error::input(&error).help(import::capture_help(name))
        }
        input::Error::NotText { name, cause: NotText::Binary { .. } } => {
            Error::input(&error).help(import::uper_help("cat", name))
        }
        _ => error.into(),
    })?;
    let imported = import::import(&dump.name, &dump.text, args.nth)?;
    for warning in &imported.warnings {
        // The scenario repeats each, so a closed standard error loses nothing.
        let _ = writeln!(io::stderr(), "warning: {warning}");
    }
    Ok(out.write_all(imported.toml.as_bytes())?)
}
