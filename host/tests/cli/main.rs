//! The `goldcast` command, as its users run it.

mod calc;
mod support;
