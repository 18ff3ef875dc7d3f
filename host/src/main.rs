//! The `goldcast` command.

mod cli;
mod document;
mod error;

fn main() -> std::process::ExitCode {
    cli::main()
}
