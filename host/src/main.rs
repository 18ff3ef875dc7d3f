//! The `goldcast` command.

mod calc;
mod cli;
mod document;
mod error;
mod import;
mod input;
mod report;
mod scenario;

fn main() -> std::process::ExitCode {
    cli::main()
}
