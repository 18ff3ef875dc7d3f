//! `goldcast device`: finds and checks cards.

mod selftest;

use std::io::Write;

use clap::Subcommand;
use goldcast::backend::{self, SetupError, find_cards};

use super::backend::BackendArgs;
use crate::error::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  goldcast device list
  goldcast device info --device 0000:01:00.0
  goldcast device selftest --backend fpga --wait msi
  goldcast device selftest --backend rtl --board u50";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// List the cards, and what each still needs before it can be used
    List,
    /// Show a card's design and counters
    #[command(mut_arg("backend", |arg| arg.help("Which device: rtl or fpga [default: fpga]")))]
    Info(BackendArgs),
    /// Run random jobs of every kind, and compare each byte with the CPU's
    Selftest(selftest::Args),
}

pub fn run(args: Args, out: &mut dyn Write) -> Result<()> {
    match args.action {
        Action::List => list(out),
        Action::Info(backend) => info(&backend.or_fpga(true), out),
        Action::Selftest(args) => selftest::run(args, out),
    }
}

fn list(out: &mut dyn Write) -> Result<()> {
    let cards = find_cards().map_err(backend::Error::from)?;
    if cards.is_empty() {
        return Ok(writeln!(out, "{}", SetupError::NoCard)?);
    }
    writeln!(out, "{:<14}{:<12}{:<7}{:<21}state", "address", "driver", "group", "link")?;
    for card in &cards {
        let (driver, link) = (card.driver.as_deref(), card.link.as_deref());
        let (driver, link) = (driver.unwrap_or("-"), link.unwrap_or("-"));
        let group = card.group.map_or("-".into(), |group| group.to_string());
        let state = if card.problem.is_none() { "ready" } else { "not set up" };
        writeln!(out, "{:<13} {driver:<11} {group:<6} {link:<20} {state}", card.address)?;
    }
    for problem in cards.iter().filter_map(|card| card.problem.as_ref()) {
        writeln!(out, "\n{problem}")?;
    }
    Ok(())
}

fn info(backend: &BackendArgs, out: &mut dyn Write) -> Result<()> {
    let no_device = || Error::input("the cpu backend has no device").help("use rtl or fpga");
    let info = backend.open_device()?.ok_or_else(no_device)?.info()?;
    let rows = [
        ("register layout", info.layout),
        ("DMA width in bits", info.width),
        ("jobs", info.jobs),
        ("failed jobs", info.failures),
        ("busy clocks", info.busy_clocks),
        ("beats read", info.beats_read),
        ("beats written", info.beats_written),
    ];
    rows.iter().try_for_each(|(name, value)| Ok(writeln!(out, "{name:<19}{value}")?))
}
