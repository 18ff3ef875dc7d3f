//! What the report says of feedback: the explanations, the gNB's verdict and the examples.

use super::*;
use crate::support::{example, output};

#[test]
fn each_bit_and_each_choice_is_explained_with_its_clause() {
    let scenario =
        Scenario::new().multicast_pucchs(4).group(G1, "").dcis(G1, "x0").dci(3, G1, "pri = 2");
    let line = scenario.feedback();
    let clause = "clause = 'TS 38.213 clause 9.1.3.1'";
    assert_has(&line["origins"][0], &format!("text = 'NACK: DAI gap', rnti = {G1}, {clause}"));
    assert_has(&line["origins"][1], &format!("rnti = {G1}, slot = 2, cell = 0, harq_process = 1"));
    assert_has(&line["receptions"][0], "dci = 0, pdcch_slot = 1, outcome = 'missed', dai = 1");
    assert_has(&line["receptions"][2], "outcome = 'ack', dai = 3");
    let text = output(&["run", "-", "--explain"], scenario.text());
    assert_says(
        &text,
        &[
            "ACK/NACK 001 on pucch-ConfigMulticast1 resource 62 (format 2, 1 PRB)",
            "bit 0: NACK: DAI gap [G-RNTI 0x1001] (TS 38.213 clause 9.1.3.1)",
            "bit 2: ACK: transport block 1 [G-RNTI 0x1001, slot 3, cell 0, process 2]",
            "mode: ACK/NACK",
            "configuration: multicast alone: pucch-ConfigMulticast1",
            "resource: O_UCI = 3 takes set 1 (TS 38.213 clause 9.2.1)",
            "resource: PRI 2 picks position 2 of the set, resource 62",
            "resends G-RNTI 0x1001, slot 1, process 0; G-RNTI 0x1001, slot 2, process 1",
        ],
    );
    assert_eq!(events(&report(&scenario.text(), &[]), "feedback")[0].get("origins"), None);
}

#[test]
fn later_passes_move_every_slot() {
    let config = Scenario::new()
        .top("repeat = { times = 2, period = 10 }")
        .more_cell("subcarrierSpacing = 'kHz60'");
    let line =
        &config.dci(1, C, "").dci(4, C, "cell = 1, k1 = 7, outcome = 'nack'").lines("feedback")[1];
    assert_has(line, "slot = 19, bits = '10'");
    assert_eq!([slots(&line["origins"]), slots(&line["gnb"]["resend"])], [vec![11, 24], vec![24]]);
}

#[test]
fn the_gnb_takes_silence_for_nack_unless_it_expects_nack_only() {
    let line = &Scenario::new().dcis(C, "xx").lines("no-feedback")[0];
    assert_has(&line["gnb"], "channel = 'pucch', n_bits = 2, resource_ids = [0]");
    assert_eq!(slots(&line["gnb"]["resend"]), [1, 2]);
}

#[test]
fn the_gnb_resends_what_any_ue_of_the_group_lost() {
    let config = Scenario::new().multicast_pucchs(15).group(G1, NACK_ONLY).cell(MODE_2);
    let scenario = config.dcis(G1, "011");
    let others = scenario.clone().uplink("energy", "resources = [83]");
    assert_eq!(slots(&others.feedback()["gnb"]["resend"]), [1, 3]);
    scenario.uplink("energy", "resources = [87]").is_refused(&["87", "the gNB listens"]);
}

#[test]
fn some_losses_are_beyond_the_specification() {
    let unnoticed = |scenario: Scenario| {
        let lines = [scenario.lines("feedback"), scenario.lines("no-feedback")].concat();
        slots(&lines[0]["gnb"]["unnoticed"])
    };
    // A missed last DCI: one ACK on format 0 looks like two.
    assert_eq!(unnoticed(Scenario::new().dcis(C, "1x")), [2]);
    let nack_only = Scenario::new().group(G1, NACK_ONLY).cell(MODE_2);
    assert_eq!(unnoticed(nack_only.clone().dcis(G1, "x")), [1]);
    assert_eq!(unnoticed(nack_only.clone().dcis(G1, "1x")), [2]);
    // But after a NACK the missing bit reads as NACK too, and a PUSCH's DAI covers the rest.
    assert_eq!(unnoticed(nack_only.clone().dcis(G1, "0x")), [0; 0]);
    assert_eq!(unnoticed(nack_only.dcis(G1, "1x").uplink("pusch", "dai = 'auto'")), [0; 0]);
    // A Type-1 fallback that the gNB does not expect.
    let type1 = Scenario::new().top(SEMI_STATIC).top("pucch-Config.dl-DataToUL-ACK = [1, 2]");
    assert_eq!(unnoticed(type1.dci(7, C, "format = '1_0'").dci(8, C, MISSED)), [8]);
    // Four missed in a row leave no gap, so the UE sends too few bits.
    Scenario::new().dcis(C, "11xxxx1").gives("bits = '111', gnb.n_bits = 7");
}

#[test]
fn the_examples_give_what_their_comments_say() {
    let feedback = |name| {
        let report = report(&example(name), &[]);
        let line = |line: &&Value| {
            format!("{} {} {}", line["slot"], line["channel"], line["bits"]).replace('"', "")
        };
        events(&report, "feedback").iter().map(line).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(feedback("multicast"), "4 pucch 10, 9 pucch 101, 14 none 1");
    assert_eq!(feedback("broadcast"), "");
    assert_eq!(
        feedback("sps"),
        "4 pucch 1, 14 pucch 11, 24 pucch 0, 28 pucch 1, 34 pucch 11, 39 pucch 11"
    );
    assert_eq!(feedback("type1"), "9 pucch 10110, 14 pucch 1");
    assert_eq!(feedback("pusch"), "4 pusch 110, 9 pusch 1, 14 pucch 0");
}

#[test]
fn the_recording_holds_every_pucch_of_a_slot() {
    let hopping = "pucch-ConfigCommon = { hoppingId = 500, pucch-GroupHopping = 'enable' }";
    let config = Scenario::new().top(hopping).cell("uplink-bwp = { start = 10, size = 50 }");
    let scenario =
        config.resource(30, 0, 4, "format = 1, initialCyclicShift = 3").group(G1, NACK_ONLY);
    let scenario = scenario.dci(1, G1, "outcome = 'nack', pri = 2").uplink("sr", "resource = 30");
    let directory = tempfile::tempdir().unwrap();
    output(&["run", "-", "--out", directory.path().to_str().unwrap()], scenario.text());
    let bytes = std::fs::read(directory.path().join("pucch.sigmf-data")).unwrap();
    let parts: Vec<_> = bytes
        .chunks(2)
        .map(|part| f64::from(i16::from_le_bytes([part[0], part[1]])) / 16384.0)
        .collect();
    let shared = "mu=1 slot=9 n_ID=500 group_hopping=enable";
    let mut filled = 0;
    for (case, start, crb) in [
        ("pucch_f0 start_symbol=12 n_symbols=2 m_0=2 m_cs=0", 12, 10),
        ("pucch_f1 start_symbol=0 n_symbols=4 m_0=3 n_bits=1 bits_hex=00", 0, 30),
    ] {
        let answer = crate::calc::calc(&format!("{case} {shared}"));
        let symbols: Vec<Vec<[f64; 2]>> = serde_json::from_value(answer["re"].clone()).unwrap();
        for (symbol, samples) in (start..).zip(symbols) {
            let recorded = &parts[24 * (100 * symbol + crb)..];
            assert!(
                samples.concat().iter().zip(recorded).all(|(a, b)| (a - b).abs() < 1e-4),
                "{case}"
            );
            filled += 12;
        }
    }
    assert_eq!(parts.chunks(2).filter(|sample| sample != &[0.0; 2]).count(), filled);
}

#[test]
fn every_test_that_the_table_of_clauses_names_is_there() {
    let host = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let table = std::fs::read_to_string(host.join("../docs/clauses.md")).unwrap();
    let named: Vec<_> = table.split('`').filter_map(|name| name.split_once("::")).collect();
    assert!(named.len() > 40);
    for (file, test) in named {
        let source = std::fs::read_to_string(host.join(format!("tests/{file}.rs"))).unwrap();
        assert!(source.contains(&format!("#[test]\nfn {test}()")), "{file} lacks {test}");
    }
}
