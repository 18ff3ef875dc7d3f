//! The `goldcast` command, as its users run it.

mod backends;
mod bench;
mod calc;
mod device;
mod emit;
mod feedback;
mod files;
mod import;
mod import_mapping;
mod run;
mod scenario;
mod setup;
mod stored;
mod support;
