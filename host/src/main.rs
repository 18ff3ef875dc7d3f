//! The `goldcast` command.

fn main() {}
