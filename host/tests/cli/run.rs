//! `goldcast run` and `goldcast example`: reports, long runs, and how a run ends.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};

use goldcast_sim::model;
use serde_json::json;
use sha2::{Digest, Sha256};

use crate::scenario::SMALL;
use crate::support::{
    assert_says, edited, events, example, finish, goldcast, output, refusal, report,
};

pub fn repeated(times: u64) -> String {
    format!("repeat = {{ times = {times}, period = 1 }}\n{SMALL}")
}

#[test]
fn every_example_runs_and_survives_the_loopback() {
    let list = output(&["example", "--list"], "");
    assert!(list.starts_with("multicast ") && output(&["example"], "") == example("multicast"));
    for name in list.lines().map(|line| line.split(' ').next().unwrap()) {
        let scenario = example(name).replace("times = 2000", "times = 2");
        let printed = output(&["run", "-", "--loopback", "--explain"], scenario);
        assert!(printed.ends_with("Loopback: 0 bit errors (0.0%).\n"), "{name}: {printed}");
    }
}

#[test]
fn the_table_has_a_row_for_each_channel() {
    let zeros =
        edited(SMALL, "slot = 0", "slot = 0\ncodeword = \"zeros\"\npdcch-codeword = \"zeros\"");
    let [pdcch, pdsch] =
        [(1, 432), (0x091A_01F4, 864)].map(|(c_init, bits)| sha256_of_gold(c_init, bits));
    let expected = format!(
        "\
Cell 0: PCI 1, 30 kHz, BWP in CRBs 0-23, multicast CFR in CRBs 5-14

slot  channel  RNTI               n_ID  c_init        bits  SHA-256
   0  PDCCH    G-RNTI 0x1234         1  0x00000001     432  {pdcch:.8}  DCI 4_2, common search space
      PDSCH    G-RNTI 0x1234       500  0x091A01F4     864  {pdsch:.8}  QPSK, CRBs 5-6 10-11

Sent 1 PDCCH and 1 PDSCH of 864 bits; 0 slots with feedback.
"
    );
    assert_eq!(output(&["run", "-"], &zeros), expected);

    let lines = report(&zeros, &["--explain"]);
    assert_eq!(
        (&lines[0]["scrambled_sha256"], &lines[1]["scrambled_sha256"]),
        (&json!(pdcch), &json!([pdsch]))
    );
    assert_eq!(lines[1]["crbs"], json!([5, 10, 11, 6]));
    let why = lines[1]["explanation"].to_string();
    assert_says(
        &why,
        &["500, dataScramblingIdentityPDSCH of pdsch-ConfigMulticast", "bundles of 2"],
    );
}

fn sha256_of_gold(c_init: u32, bits: usize) -> String {
    hex::encode(Sha256::digest(model::pack(&model::gold(c_init, bits))))
}

#[test]
fn a_wrong_rnti_or_identity_gets_about_half_the_bits_wrong() {
    for flags in [["--rx-rnti", "0x1235"], ["--rx-n-id", "1"]] {
        let totals =
            report(&repeated(20), &[&["--loopback", "--quiet"], &flags[..]].concat()).remove(0);
        let share = totals["bit_errors"].as_f64().unwrap() / totals["n_bits"].as_f64().unwrap();
        assert!((0.45..0.55).contains(&share), "{totals}");
    }
    let right = report(SMALL, &["--loopback", "--rx-rnti", "0x1234", "--rx-n-id", "500"]);
    assert_eq!(right[1]["bit_errors"], json!([0]));
}

#[test]
fn threads_change_nothing() {
    let scenario = format!("repeat = {{ times = 300, period = 11 }}\n{}", example("multicast"));
    let alone = report(&scenario, &["--threads", "1"]);
    assert_eq!(report(&scenario, &["--threads", "5"]), alone);

    // The feedback of each pass ends during the next, and still all is in order.
    assert!(alone.is_sorted_by_key(|line| line["slot"].as_u64()));
    let feedback = events(&alone, "feedback");
    assert_eq!((events(&alone, "pdsch").len(), feedback.len()), (6 * 300, 3 * 300));
    assert_eq!(feedback[3 * 299]["slot"], 11 * 299 + 4);
}

#[test]
fn a_repeated_slot_is_the_slot_written_out() {
    let written = report(&edited(SMALL, "slot = 0", "slot = 23"), &[]);
    assert_eq!(report(&repeated(24), &[])[2 * 23..], written);
    let in_whole_frames = report(&format!("repeat = 2\n{SMALL}"), &[]);
    assert_eq!(in_whole_frames[2]["slot"], 20);
}

#[test]
fn realtime_adds_the_latency_to_the_same_report() {
    let mut paced = report(&repeated(40), &["--realtime"]);
    let latency = paced.pop().unwrap();
    assert_eq!(paced, report(&repeated(40), &[]));
    assert_eq!((&latency["event"], &latency["slots"]), (&json!("realtime"), &json!(40)));
    assert!(
        ["median_us", "p99_us", "worst_us"]
            .map(|field| latency[field].as_u64().unwrap())
            .is_sorted()
    );
}

#[test]
fn a_closed_pipe_ends_an_endless_run_quietly() {
    let mut child = goldcast(&["run", "-"]).spawn().unwrap();
    child.stdin.take().unwrap().write_all(repeated(1 << 39).as_bytes()).unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    assert!(first.unwrap().unwrap().starts_with("Cell 0"));
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), vec![]));
}

#[test]
#[cfg(target_os = "linux")]
fn memory_does_not_grow_with_the_slots() {
    let mut child = goldcast(&["run", "-", "--json", "--threads", "2"]).spawn().unwrap();
    let scenario = format!("repeat = 1000000000\n{}", example("multicast"));
    child.stdin.take().unwrap().write_all(scenario.as_bytes()).unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let [early, late] = [10_000, 90_000].map(|more| {
        lines.nth(more).unwrap().unwrap();
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let peak = status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1);
        peak.unwrap().parse::<u64>().unwrap()
    });
    drop(lines);
    assert!(child.wait().unwrap().success());
    // The lines in between hold some 30 MB.
    assert!(late < early + 3000, "it grew from {early} to {late} kB");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let commands: [&[_]; 5] = [
        &["run", "-"],
        &["example"],
        &["calc", "gold", "c_init=1", "length=8"],
        &["completions", "bash"],
        &["--help"],
    ];
    for arguments in commands {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let ended = finish(goldcast(arguments).stdout(full), SMALL);
        assert_eq!(ended.status.code(), Some(1), "{arguments:?}");
        assert_says(
            &String::from_utf8_lossy(&ended.stderr),
            &["cannot write the output: No space left"],
        );
    }
}

#[test]
fn a_flag_that_would_do_nothing_is_refused() {
    assert_says(&refusal(&["run", "-", "--rx-rnti", "1"], SMALL), &["--loopback"]);
    assert_says(&refusal(&["run", "-", "--samples", "cf32_le"], SMALL), &["--out"]);
    assert_says(
        &refusal(&["run", "-", "--threads", "2", "--backend", "rtl"], SMALL),
        &["--threads"],
    );
    assert_says(&refusal(&["example", "multicats"], ""), &["multicast"]);
}

#[test]
fn completions_know_the_flags_and_the_kinds() {
    assert_says(&output(&["completions", "bash"], ""), &["--loopback", "pdsch_grid", "multicast"]);
}
