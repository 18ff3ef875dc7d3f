//! Prints a RustHDL block as Verilog.
//!
//! RustHDL's own printer is not used, because its text can mean something other than the Rust it
//! came from: it leaves operators to Verilog's precedence and widths to Verilog's context. This
//! one works from the same syntax tree, brackets every operation and sizes every number. It also
//! gives each signal an `assign` of its own, since one `always` block for a whole module looks
//! like a combinational loop to simulators, and it names ports as FPGA tools expect them.

mod expr;
mod lower;
mod names;
mod print;
mod scope;
#[cfg(test)]
mod tests;

use rust_hdl_core::block::Block;

use self::scope::Scope;
use crate::Design;

const LICENSE: &str = env!("CARGO_PKG_LICENSE");
const STACK_BYTES: usize = 64 << 20;

const WAIVERS: &str = "\
// Lint waivers:
//   DECLFILENAME  One file holds all the modules of a design, so that it can be copied alone.
//   UNUSEDSIGNAL  Records pass through shared parts whole. Synthesis drops what is not read.
/* verilator lint_off DECLFILENAME */
/* verilator lint_off UNUSEDSIGNAL */
`default_nettype none
";

const RESTORE: &str = "\
`default_nettype wire
/* verilator lint_on UNUSEDSIGNAL */
/* verilator lint_on DECLFILENAME */
";

/// The Verilog of the block `B` as module `name`, under the comment `about`.
///
/// # Panics
///
/// If the block would not be plain synchronous logic, as with a latch or an undriven signal.
pub(crate) fn emit<B: Block + Default>(name: &str, about: &str) -> Design {
    // RustHDL holds each bit of a signal in a byte, three times over, and blocks are built on the
    // stack. The device needs more of it than a thread usually has.
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    let top = thread.spawn(|| Scope::of(&B::default())).expect("a thread can be started").join();
    print(name, about, &top.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
}

fn print(name: &str, about: &str, top: &Scope) -> Design {
    let version = env!("CARGO_PKG_VERSION");
    let credit = format!("Written by goldcast {version}. SPDX-License-Identifier: {LICENSE}");
    let header: String = (about.lines().chain(["", &credit, ""]))
        .map(|line| format!("// {line}").trim_end().to_owned() + "\n")
        .collect();
    let modules = print::modules(name, top);
    let verilog = format!("{header}{WAIVERS}\n{modules}{RESTORE}");
    Design { name: name.into(), verilog, ports: top.ports().collect() }
}
