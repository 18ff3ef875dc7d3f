//! The `goldcast` command.

mod cli;
mod document;
mod error;
mod input;
mod report;
mod scenario;

fn main() -> std::process::ExitCode {
    cli::main()
}
