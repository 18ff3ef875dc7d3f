//! `goldcast device` and the backend's flags, on the CPU and in simulation.

use std::fs;

use crate::support::{assert_says, finish, goldcast, output, refusal};

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[test]
fn selftest_passes_in_simulation_at_both_widths() {
    let selftest = |flags| output(&words(&format!("device selftest --backend rtl {flags}")), "");
    assert_eq!(selftest("--jobs 21"), "passed: 21 jobs on the 128-bit device equal the CPU's\n");
    assert_says(&selftest("--jobs 21 --board u50 --wait msi"), &["512-bit", "interrupts: "]);
}

#[test]
fn selftest_on_the_cpu_says_that_it_tested_no_device() {
    assert_says(&output(&words("device selftest"), ""), &["passed", "no device was tested"]);
}

#[test]
fn info_shows_the_design_and_the_counters() {
    let info = output(&words("device info --backend rtl --board u250"), "");
    assert_says(&info, &["DMA width in bits  512\n", "\njobs               0\n", "beats written"]);
}

#[test]
fn a_flag_of_another_backend_is_refused() {
    for (flags, needs) in [
        ("--board u50", "--backend rtl"),
        ("--trace t.fst", "--backend rtl"),
        ("--wait msi", "--backend fpga"),
        ("--backend rtl --device 01:00.0", "--backend fpga"),
    ] {
        let message = refusal(&words(&format!("calc gold c_init=1 length=8 {flags}")), "");
        assert_says(&message, &["does not apply", needs]);
    }
}

#[test]
#[cfg(unix)]
fn a_trace_does_not_replace_a_device() {
    let directory = tempfile::tempdir().unwrap();
    let link = directory.path().join("null");
    std::os::unix::fs::symlink("/dev/null", &link).unwrap();
    let ended = finish(goldcast(&words("device info --backend rtl --trace")).arg(&link), "");
    assert_eq!(ended.status.code(), Some(1));
    assert_says(&String::from_utf8_lossy(&ended.stderr), &["is not a regular file"]);
    assert!(link.is_symlink());
}

#[test]
fn a_trace_does_not_replace_a_scenario() {
    let directory = tempfile::tempdir().unwrap();
    let file = directory.path().join("cell.toml");
    fs::write(&file, "mine").unwrap();
    let arguments = ["run", "-", "--backend", "rtl", "--trace", file.to_str().unwrap()];
    assert_says(&refusal(&arguments, ""), &["cell.toml, which is no .fst file"]);
    assert_eq!(fs::read(file).unwrap(), b"mine");
}

#[test]
fn a_simulation_that_cannot_start_says_what_it_needs() {
    let directory = tempfile::tempdir().unwrap();
    let file = directory.path().join("file");
    fs::write(&file, "").unwrap();
    let failure = |variable, value| {
        let output = finish(goldcast(&words("device info --backend rtl")).env(variable, value), "");
        assert_eq!(output.status.code(), Some(1));
        String::from_utf8(output.stderr).unwrap()
    };
    assert_says(&failure("PATH", directory.path()), &["cannot run `verilator`", "apt install"]);
    assert_says(&failure("GOLDCAST_CACHE", &file), &["cannot keep", "set GOLDCAST_CACHE"]);
}
