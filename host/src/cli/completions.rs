//! `goldcast completions`.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::error::Result;

const EXAMPLES: &str = "\
Examples:
  goldcast completions bash > ~/.local/share/bash-completion/completions/goldcast
  goldcast completions fish > ~/.config/fish/completions/goldcast.fish";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell to write the script for
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub fn run(args: Args, out: &mut dyn Write) -> Result<()> {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut super::Cli::command(), "goldcast", &mut script);
    Ok(out.write_all(&script)?)
}
