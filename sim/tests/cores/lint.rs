//! What other tools make of the emitted text.

use std::process::Command;

use goldcast_hdl::{Board, Core, Design, device};

fn designs() -> impl Iterator<Item = Design> {
    let widths = |core: &'static Core| core.widths().iter().map(|&w| core.design(w).unwrap());
    Core::ALL.iter().flat_map(widths).chain([Board::Acorn, Board::U50].map(device))
}

#[test]
fn verilator_finds_nothing_to_warn_of() {
    let directory = tempfile::tempdir().unwrap();
    for design in designs() {
        let file = directory.path().join(format!("{}.v", design.name));
        std::fs::write(&file, &design.verilog).unwrap();
        let lint = Command::new("verilator").args(["--lint-only", "-Wall"]).arg(file).output();
        let lint = lint.expect("this test needs Verilator: apt install verilator");
        let warnings = String::from_utf8_lossy(&lint.stderr);
        assert!(lint.status.success() && warnings.is_empty(), "{warnings}");
    }
}

#[test]
fn the_text_is_the_same_every_time() {
    assert!(designs().eq(designs()));
}

/// A loop that changes a signal under a condition doubles its expression in each round.
#[test]
fn no_expression_outgrows_a_reader() {
    for design in designs() {
        let longest = design.verilog.split(';').map(|text| text.matches('?').count()).max();
        assert!(longest < Some(200), "{} has {longest:?} choices in one statement", design.name);
    }
}

#[test]
fn a_width_that_does_not_exist_is_refused_with_those_that_do() {
    let error = Core::Dmrs.design(512).unwrap_err().to_string();
    assert_eq!(error, "the dmrs core has no width of 512 bits; its widths are [32, 64, 128, 384]");
}
