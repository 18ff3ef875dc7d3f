//! `goldcast bench`: its lines and refusals. No test holds a time against a target.

use goldcast::backend::cpu::Path;
use serde_json::Value;

use crate::support::{assert_says, json_lines, output, refusal};

fn names(lines: &[Value]) -> Vec<&str> {
    lines.iter().map(|line| line["name"].as_str().unwrap()).collect()
}

#[test]
fn every_path_gives_each_time_beside_its_limit() {
    for path in Path::available().map(Path::name) {
        let lines =
            json_lines(&output(&["bench", "--json", "--milliseconds=1", "--path", path], ""));
        assert_eq!(
            names(&lines),
            [
                "scramble",
                "scramble-short",
                "descramble-llr",
                "descramble-llr-copy",
                "pdsch-slot",
                "feedback"
            ]
        );
        for line in lines {
            assert_eq!([&line["backend"], &line["path"]], ["cpu", path]);
            let [ns, limit_ns, share] =
                ["ns", "limit_ns", "share_of_limit"].map(|field| line[field].as_f64().unwrap());
            assert!(limit_ns > 0.0 && (share - (limit_ns / ns).min(1.0)).abs() < 0.002, "{line}");
        }
    }
}

#[test]
fn the_table_has_the_named_rows_alone() {
    let table = output(&["bench", "--milliseconds=1", "pdsch-slot", "scramble"], "");
    assert_says(&table, &[Path::best().name(), "limit", "share"]);
    let first_words: Vec<_> =
        table.lines().skip(2).filter_map(|row| row.split(' ').next()).collect();
    assert_eq!(first_words, ["name", "pdsch-slot", "scramble"]);
}

/// Simulated clocks are the same on every machine, so these targets can be held.
#[test]
fn each_device_stays_between_its_bus_limit_and_its_target() {
    for (board, limits, targets) in [
        ("acorn", [9_985, 7, 79_875, 45_864], [10_900, 40, 82_000, 50_000]),
        ("u50", [2_497, 2, 19_969, 11_466], [3_300, 40, 21_000, 16_500]),
    ] {
        let lines =
            json_lines(&output(&["bench", "--json", "--backend=rtl", "--board", board], ""));
        assert_eq!(names(&lines), ["scramble", "scramble-short", "descramble-llr", "pdsch-slot"]);
        for ((line, limit), target) in lines.iter().zip(limits).zip(targets) {
            assert_eq!([&line["backend"], &line["board"]], ["rtl", board]);
            assert_eq!(line["limit_clocks"], limit);
            assert!((limit..=target).contains(&line["clocks"].as_u64().unwrap()), "{line}");
        }
    }
}

#[test]
fn what_would_be_ignored_is_refused() {
    for (arguments, parts) in [
        (&["--backend=rtl", "--path=avx2"][..], ["--path does not apply", "--backend cpu"]),
        (&["--backend=rtl", "--milliseconds=5"], ["--milliseconds does not apply", "cpu or fpga"]),
        (&["--backend=rtl", "feedback"], ["feedback is measured on the CPU", "--backend cpu"]),
        (&["--board=u50"], ["--board does not apply", "--backend rtl"]),
        (&["--path=neon"], ["neon", "portable"]),
        (&["scrambler"], ["scrambler", "scramble-short"]),
    ] {
        assert_says(&refusal(&[&["bench"], arguments].concat(), ""), &parts);
    }
}
