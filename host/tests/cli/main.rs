//! The `goldcast` command, as its users run it.

mod bench;
mod calc;
mod setup;
mod support;
