//! The `goldcast` command.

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
