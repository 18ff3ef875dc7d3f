//! `--backend rtl` gives what the CPU gives, through `run` and through `calc`.

use std::fs;

use tempfile::tempdir;

use crate::calc::grid_case;
use crate::support::{example, output};

const BOARDS: [[&str; 4]; 2] =
    [["--backend", "rtl", "--board", "acorn"], ["--backend", "rtl", "--board", "u50"]];

#[test]
fn a_run_gives_the_same_report_and_the_same_files() {
    let run = |backend: &[&str]| {
        let directory = tempdir().unwrap();
        let arguments =
            ["run", "-", "--json", "--loopback", "--out", directory.path().to_str().unwrap()];
        let report = output(&[&arguments, backend].concat(), example("grid"));
        let read = |name| fs::read(directory.path().join(name)).unwrap();
        (report, ["downlink.sigmf-data", "codewords.bin"].map(read))
    };
    let expected = run(&[]);
    for board in BOARDS {
        let (report, files) = run(&board);
        assert_eq!(report, expected.0);
        assert!(files == expected.1, "the files of {board:?} differ");
    }
}

#[test]
fn calc_gives_the_same_answers() {
    let dmrs = r#"{"dmrs_type": 2, "mu": 3, "slot": 79, "symbol": 2, "N_ID": 9, "crb_start": 2000, "n_crb": 3}"#;
    for (kind, cases) in [
        (
            "gold",
            "{\"c_init\": 5, \"offset\": 4099, \"length\": 130}\n{\"c_init\": 5, \"length\": 0}",
        ),
        ("pdcch_scrambling", r#"{"n_RNTI": 1, "n_ID": 2, "length": 12, "bits_hex": "abcf"}"#),
        ("llr_descrambling", r#"{"c_init": 152699380, "llr_in": [-128, -128, 5]}"#),
        (
            "vrb_to_prb",
            r#"{"case": "interleaved_bwp", "N_BWP_start": 3, "N_BWP_size": 14, "L": 4}"#,
        ),
        ("pdsch_dmrs", dmrs),
        ("pdsch_grid", &grid_case().to_string()),
    ] {
        let expected = output(&["calc", kind], cases);
        for board in BOARDS {
            assert_eq!(
                output(&[&["calc", kind][..], &board].concat(), cases),
                expected,
                "{board:?}"
            );
        }
    }
}
