//! `goldcast emit`. What the files hold is tested in tests/boards.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::support::{assert_says, finish, goldcast, output, refusal};

fn with_out<'a>(arguments: &[&'a str], directory: &'a Path) -> Vec<&'a str> {
    [&["emit"], arguments, &["--out", directory.to_str().unwrap()]].concat()
}

/// Each entry's name, and its text if it is a file.
fn contents(directory: &Path) -> BTreeMap<String, Option<String>> {
    let entries = fs::read_dir(directory).unwrap().map(Result::unwrap);
    entries
        .map(|entry| (entry.file_name(), fs::read_to_string(entry.path())))
        .map(|(name, text)| (name.into_string().unwrap(), text.ok()))
        .collect()
}

#[test]
fn a_core_is_its_verilog_and_a_fusesoc_file() {
    let temporary = tempfile::tempdir().unwrap();
    let directory = temporary.path().join("not/there/yet");
    let listed = output(&with_out(&["--core", "llr-descrambler", "--width", "64"], &directory), "");
    let [verilog, core] =
        ["v", "core"].map(|kind| directory.join(format!("goldcast_llr_descrambler_64.{kind}")));
    assert_eq!(listed, format!("{}\n{}\n", verilog.display(), core.display()));
    assert_eq!(contents(&directory).len(), 2);
    assert_says(&fs::read_to_string(verilog).unwrap(), &["[63:0] s_axis_tdata"]);
}

#[test]
fn every_run_writes_the_same_bytes() {
    for arguments in [["--core", "pdsch"], ["--board", "acorn"]] {
        let [first, second] = [(); 2].map(|()| {
            let directory = tempfile::tempdir().unwrap();
            output(&with_out(&arguments, directory.path()), "");
            contents(directory.path())
        });
        assert!(!first.is_empty() && first == second, "{arguments:?}");
    }
}

#[test]
fn mistakes_are_refused_before_anything_is_written() {
    let cases: [(&[&str], &[&str]); 6] = [
        (&["--core", "pdsch", "--width", "256"], &["pdsch", "256", "128", "512"]),
        (&["--core", "scrambler", "--width", "0"], &["scrambler", "32", "1024"]),
        (&["--core", "scambler"], &["similar value", "'scrambler'"]),
        (&["--board", "u50", "--width", "512"], &["--width", "cannot be used"]),
        (&["--board", "u50", "--core", "gold"], &["--core", "cannot be used"]),
        (&[], &["--board", "--core", "required"]),
    ];
    let temporary = tempfile::tempdir().unwrap();
    let directory = temporary.path().join("out");
    for (arguments, parts) in cases {
        assert_says(&refusal(&with_out(arguments, &directory), ""), parts);
        assert!(!directory.exists());
    }
}

#[test]
fn files_are_replaced_all_or_none() {
    let temporary = tempfile::tempdir().unwrap();
    let directory = temporary.path();
    let arguments = with_out(&["--core", "gold"], directory);
    fs::write(directory.join("mine.v"), "mine").unwrap();
    fs::write(directory.join("goldcast_gold_128.v"), "old").unwrap();
    fs::create_dir(directory.join("goldcast_gold_128.core")).unwrap();
    let before = contents(directory);

    let failed = finish(&mut goldcast(&arguments), "");
    assert_eq!(failed.status.code(), Some(1));
    assert_says(&String::from_utf8_lossy(&failed.stderr), &["cannot write", "gold_128.core"]);
    assert_eq!(contents(directory), before);

    fs::remove_dir(directory.join("goldcast_gold_128.core")).unwrap();
    output(&arguments, "");
    let after = contents(directory);
    assert_eq!(after["mine.v"], before["mine.v"]);
    assert_ne!(after["goldcast_gold_128.v"], before["goldcast_gold_128.v"]);
}
