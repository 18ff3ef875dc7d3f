//! `goldcast example`.

use std::io::Write;

use clap::builder::PossibleValuesParser;

use crate::error::Result;

macro_rules! scenarios {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("examples/", $name, ".toml")))),*]
    };
}

/// Each name and its scenario, whose first line says what it shows.
const SCENARIOS: &[(&str, &str)] =
    scenarios!["multicast", "broadcast", "sps", "type1", "pusch", "grid", "full-load"];

const EXAMPLES: &str = "\
Examples:
  goldcast example --list
  goldcast example > cell.toml
  goldcast example grid | goldcast run - --loopback";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The scenario to print
    #[arg(default_value = SCENARIOS[0].0, ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(SCENARIOS.iter().map(|(name, _)| name)))]
    name: String,
    /// Name the scenarios, and say what each shows
    #[arg(long, conflicts_with = "name")]
    list: bool,
}

pub fn run(args: Args, out: &mut dyn Write) -> Result<()> {
    for (name, text) in SCENARIOS {
        if args.list {
            let title = text.lines().next().unwrap_or_default();
            writeln!(out, "{name:<11} {}", title.trim_start_matches("# "))?;
        } else if name.eq_ignore_ascii_case(&args.name) {
            out.write_all(text.as_bytes())?;
        }
    }
    Ok(())
}
