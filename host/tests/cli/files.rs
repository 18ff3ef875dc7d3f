//! The files of `run --out`. Outside tools check their form in `tests/outside`.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use tempfile::tempdir;

use crate::run::repeated;
use crate::scenario::SMALL;
use crate::support::{assert_says, events, example, finish, goldcast, json_lines, report};

/// Each file's name and bytes. A directory has none.
fn contents(directory: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(directory).unwrap().map(Result::unwrap);
    let read = |entry: fs::DirEntry| {
        (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap_or_default())
    };
    entries.map(read).collect()
}

fn run_into(directory: &Path, scenario: &str, arguments: &[&str]) -> Vec<Value> {
    report(scenario, &[&["--out", directory.to_str().unwrap()], arguments].concat())
}

#[test]
fn a_recording_holds_each_pdsch_where_its_annotation_says() {
    let directory = tempdir().unwrap();
    run_into(directory.path(), &example("grid"), &[]);
    let files = contents(directory.path());
    let meta: Value = serde_json::from_slice(&files["downlink.sigmf-meta"]).unwrap();
    assert_eq!(meta["global"]["core:num_channels"], 8);
    assert_eq!(
        meta["captures"][2],
        json!({ "core:sample_start": 2 * 14 * 612, "goldcast:slot": 2 })
    );

    // For each slot, symbol, block and layer: whether an annotation claims it.
    let mut claimed = vec![[[[false; 8]; 51]; 14]; 3];
    for note in meta["annotations"].as_array().unwrap() {
        let number = |value: &Value| value.as_u64().unwrap() as usize;
        let [slot, start, size] =
            ["slot", "start_symbol", "n_symbols"].map(|it| number(&note[format!("goldcast:{it}")]));
        let layers = note["goldcast:ports"].as_array().unwrap().len();
        for crb in note["goldcast:crbs"].as_array().unwrap().iter().map(number) {
            let matched = |symbol: &usize| (40..48).contains(&crb) && (5..7).contains(symbol);
            (start..start + size)
                .filter(|l| !matched(l))
                .for_each(|l| claimed[slot][l][crb][..layers].fill(true));
        }
    }
    let filled = files["downlink.sigmf-data"].chunks(12 * 8 * 4).map(|block| -> [bool; 8] {
        std::array::from_fn(|layer| block.chunks(4).skip(layer).step_by(8).any(|it| it != [0; 4]))
    });
    assert!(filled.eq(claimed.into_iter().flatten().flatten()));
}

#[test]
fn the_codewords_are_those_of_the_report() {
    let directory = tempdir().unwrap();
    let lines = run_into(directory.path(), &example("grid"), &[]);
    let files = contents(directory.path());
    let index = json_lines(str::from_utf8(&files["codewords.jsonl"]).unwrap());
    let stored = index.iter().filter(|entry| entry["channel"] == "pdsch").map(|entry| {
        let [offset, bits] =
            ["offset", "n_bits"].map(|field| entry[field].as_u64().unwrap() as usize);
        json!(hex::encode(Sha256::digest(&files["codewords.bin"][offset..][..bits.div_ceil(8)])))
    });
    let reported = events(&lines, "pdsch")
        .into_iter()
        .flat_map(|it| it["scrambled_sha256"].as_array().unwrap());
    assert_eq!(stored.collect::<Vec<_>>(), reported.cloned().collect::<Vec<_>>());
}

#[test]
fn a_run_replaces_its_own_files_and_no_others() {
    let (directory, fresh) = (tempdir().unwrap(), tempdir().unwrap());
    run_into(directory.path(), &example("multicast"), &[]);
    assert!(directory.path().join("pucch.sigmf-data").exists());
    for directory in [&directory, &fresh] {
        fs::write(directory.path().join("notes.txt"), "mine").unwrap();
    }
    run_into(directory.path(), &repeated(50), &["--threads", "3"]);
    run_into(fresh.path(), &repeated(50), &["--threads", "1"]);
    assert!(contents(directory.path()) == contents(fresh.path()));
    assert!(directory.path().join("notes.txt").exists());
}

#[test]
#[cfg(unix)]
fn ctrl_c_leaves_the_earlier_files() {
    let directory = tempdir().unwrap();
    run_into(directory.path(), SMALL, &[]);
    let before = contents(directory.path());

    let arguments = ["run", "-", "--realtime", "--out", directory.path().to_str().unwrap()];
    let mut child = goldcast(&arguments).spawn().unwrap();
    child.stdin.take().unwrap().write_all(repeated(20_000).as_bytes()).unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().contains("PDSCH")));
    let kill = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    lines.for_each(drop);

    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), &ended.stderr[..]), (Some(1), &b"error: interrupted\n"[..]));
    assert!(contents(directory.path()) == before);
}

#[test]
fn a_reader_that_leaves_early_does_not_cost_the_files() {
    let directory = tempdir().unwrap();
    let mut child =
        goldcast(&["run", "-", "--out", directory.path().to_str().unwrap()]).spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(repeated(30).as_bytes()).unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(contents(directory.path())["downlink.sigmf-data"].len(), 30 * 14 * 24 * 48);
}

#[test]
fn a_place_that_cannot_be_written_is_a_failure_that_changes_nothing() {
    let directory = tempdir().unwrap();
    fs::create_dir(directory.path().join("downlink.sigmf-data")).unwrap();
    fs::write(directory.path().join("file"), "").unwrap();
    let before = contents(directory.path());
    for out in [directory.path().into(), directory.path().join("file/below")] {
        let ended = finish(goldcast(&["run", "-", "--out"]).arg(&out), SMALL);
        assert_eq!(ended.status.code(), Some(1));
        assert_says(
            &String::from_utf8_lossy(&ended.stderr),
            &["cannot write", out.to_str().unwrap()],
        );
        assert!(contents(directory.path()) == before);
    }
}

#[test]
#[cfg(unix)]
fn a_file_that_cannot_grow_leaves_the_earlier_ones() {
    let (directory, scenario) = (tempdir().unwrap(), tempfile::NamedTempFile::new().unwrap());
    run_into(directory.path(), SMALL, &[]);
    let before = contents(directory.path());

    fs::write(&scenario, repeated(200)).unwrap();
    let limited = r#"trap '' XFSZ; ulimit -f 1000; exec "$0" run "$1" --out "$2""#;
    let mut shell = Command::new("sh");
    shell
        .args(["-c", limited, env!("CARGO_BIN_EXE_goldcast")])
        .args([scenario.path(), directory.path()]);
    let ended = shell.output().unwrap();
    assert_eq!(ended.status.code(), Some(1));
    assert_says(&String::from_utf8_lossy(&ended.stderr), &["cannot write", "downlink.sigmf-data"]);
    assert!(contents(directory.path()) == before);
}
