//! HARQ-ACK beside SR, CSI, PUSCH and another priority (TS 38.213 clauses 9 and 9.2.5).

use super::sps::{ACTIVATE, configured};
use super::*;

const F0: &str = "format = 0, initialCyclicShift = 0";
const F1: &str = "format = 1, initialCyclicShift = 0";
const SIMULTANEOUS: &str = "pucch-Config.format2.simultaneousHARQ-ACK-CSI = true";

/// The resources of the PUCCHs without HARQ-ACK.
fn others(scenario: &Scenario) -> Vec<u64> {
    scenario.lines("pucch").iter().map(|line| line["resource_id"].as_u64().unwrap()).collect()
}

#[test]
fn an_sr_moves_the_shift_of_format_0() {
    let scenario = Scenario::new().dcis(C, "10");
    scenario
        .clone()
        .uplink("sr", "resource = 9")
        .gives("resource_id = 0, m_cs = 10, positive_sr = true");
    scenario.uplink("sr", "resource = 9, positive = false").gives("resource_id = 0, m_cs = 9");
}

#[test]
fn format_1_moves_to_a_positive_sr_of_format_1() {
    let config = Scenario::new().resource(30, 0, 14, F1).resource(31, 4, 10, F1);
    let scenario = config.top("pucch-Config.resourceSets = [{ resourceList = [30] }]").dcis(C, "1");
    scenario.clone().uplink("sr", "resource = 31").gives("resource_id = 31, positive_sr = true");
    scenario.clone().uplink("sr", "resource = 31, positive = false").gives("resource_id = 30");
    scenario.uplink("sr", "resource = 9").gives("resource_id = 30, positive_sr = false");
}

#[test]
fn larger_formats_append_bits_for_the_srs() {
    let sets = "pucch-Config.resourceSets = [{ resourceList = [0] }, \
                { resourceList = [20], maxPayloadSize = 4 }, { resourceList = [21] }]";
    let one =
        Scenario::new().top(sets).dcis(C, "111").uplink("sr", "resource = 8, positive = false");
    one.gives("resource_id = 20, sr_bits = 1, positive_sr = false");
    let three = one.uplink("sr", "resource = 9").uplink("sr", "resource = 10");
    three.gives("resource_id = 21, sr_bits = 2, positive_sr = true");
}

#[test]
fn what_does_not_overlap_stays_apart() {
    let config = Scenario::new().top(SIMULTANEOUS).resource(30, 10, 2, F0).dcis(C, "1");
    let config = config.resource(31, 10, 2, "format = 2, nrofPRBs = 2");
    let sr = config.clone().uplink("sr", "resource = 30");
    let csi = config.clone().uplink("csi", "resource = 31, bits = 5");
    let pusch = config.clone().uplink("pusch", "symbols = { start = 0, size = 12 }, dai = 1");
    for (scenario, apart) in [(&sr, vec![30]), (&csi, vec![31]), (&pusch, vec![])] {
        scenario.gives("channel = 'pucch', resource_id = 0, m_cs = 6, csi_bits = 0");
        assert_eq!(others(scenario), apart);
    }
    assert_eq!(others(&config.uplink("sr", "resource = 30, positive = false")), [0; 0]);
    assert_eq!(others(&pusch.uplink("sr", "resource = 30")), [0; 0]);
    assert_has(
        &csi.uplink("sr", "resource = 30").lines("pucch")[0],
        "resource_id = 31, sr_bits = 1, n_prb = 2",
    );
}

#[test]
fn csi_joins_on_the_resource_that_the_pri_picks() {
    let scenario = Scenario::new().dci(1, C, "pri = 1").uplink("csi", "resource = 23, bits = 4");
    scenario.gives("resource_id = 1, csi_bits = 0");
    assert_eq!(others(&scenario), [0; 0]);
    scenario.top(SIMULTANEOUS).gives("resource_id = 21, csi_bits = 4, n_prb = 1, n_harq_ack = 1");
}

#[test]
fn csi_that_does_not_fit_is_dropped_from_the_least_important() {
    let config = Scenario::new().top(SIMULTANEOUS).dcis(C, "1");
    let config = config.resource(30, 12, 1, "format = 2, nrofPRBs = 4").resource(
        31,
        13,
        1,
        "format = 2, nrofPRBs = 4",
    );
    // Four PRBs carry 44 bits, 11 of them CRC.
    let with = |bits: u8| {
        config
            .clone()
            .uplink("csi", "resource = 31, bits = 20")
            .uplink("csi", &format!("resource = 30, bits = {bits}"))
    };
    with(12).gives("csi_bits = 32, n_prb = 4");
    with(13).gives("csi_bits = 20, n_prb = 4");
    config.uplink("csi", "resource = 31, bits = 40").gives("resource_id = 0, csi_bits = 0");
}

#[test]
fn sps_joins_csi_on_the_reports_resource() {
    let scenario = configured()
        .top(SIMULTANEOUS)
        .dci(1, CS, ACTIVATE)
        .uplink("csi", "resource = 23, bits = 4");
    scenario
        .uplink("sr", "resource = 9")
        .gives("resource_id = 23, csi_bits = 4, sr_bits = 1, n_prb = 4");

    let halves = [30, 31].into_iter().fold(configured().top(SIMULTANEOUS), |config, id| {
        let config = config.resource(id, id - 18, 1, "format = 2, nrofPRBs = 4");
        config.uplink("csi", &format!("resource = {id}, bits = 4"))
    });
    let line = halves.dci(1, CS, ACTIVATE).feedback();
    assert_has(&line, "resource_id = 30, csi_bits = 4");
    assert_says(&line["reasons"].to_string(), &["CSI report 1 gives way"]);
}

#[test]
fn a_merged_resource_may_overlap_what_the_first_did_not() {
    let sets = "pucch-Config.resourceSets = [{ resourceList = [0] }, { resourceList = [30] }]";
    let config =
        Scenario::new().top(SIMULTANEOUS).top(sets).resource(30, 4, 10, "format = 3, nrofPRBs = 1");
    let scenario =
        config.resource(31, 4, 2, F0).dcis(C, "1").uplink("csi", "resource = 23, bits = 4");
    scenario
        .clone()
        .uplink("sr", "resource = 31")
        .gives("resource_id = 30, sr_bits = 1, csi_bits = 4");
    scenario.uplink("pusch", "symbols = { start = 0, size = 6 }").gives("channel = 'pusch'");
}

#[test]
fn two_long_pucchs_cannot_share_a_slot() {
    let config = Scenario::new().resource(30, 0, 4, F1).resource(31, 4, 4, F1);
    let scenario = config.resource(32, 8, 4, "format = 3, nrofPRBs = 1").dcis(C, "1");
    let scenario = scenario.top("pucch-Config.resourceSets = [{ resourceList = [30] }]");
    assert_eq!(others(&scenario.clone().uplink("csi", "resource = 32, bits = 4")), [0; 0]);
    scenario.uplink("sr", "resource = 31").is_refused(&["2 of them long", "sr[0]", "clause 9.2"]);
}

/// Priority 0 has a Type-1 codebook of two bits, and priority 1 Type-2 with a resource from `start`.
fn priorities(start: u8) -> Scenario {
    let mut low = pucch_config(0, 4);
    low["dl-DataToUL-ACK"] = json!([1, 2]);
    let mut high = pucch_config(40, 4);
    high["resources"][0]["startingSymbolIndex"] = start.into();
    let mut scenario = Scenario::new().without("pucch-Config");
    scenario.0["pucch-ConfigurationList"] = json!([low, high]);
    let types = "pdsch-HARQ-ACK-CodebookList = ['semiStatic', 'dynamic']";
    scenario.top(types).dci(8, C, "").dci(3, C, "priority = 1, outcome = 'nack'")
}

#[test]
fn each_priority_has_its_own_codebook() {
    let lines = priorities(0).lines("feedback");
    assert_has(
        &lines[0],
        "priority = 0, bits = '01', config = 'pucch-ConfigurationList[0]', resource_id = 0",
    );
    assert_has(
        &lines[1],
        "priority = 1, bits = '0', config = 'pucch-ConfigurationList[1]', resource_id = 40",
    );
}

#[test]
fn the_lower_priority_gives_way() {
    let channels = |scenario: Scenario| {
        Value::from_iter(scenario.lines("feedback").iter().map(|line| line["channel"].clone()))
    };
    assert_eq!(channels(priorities(11)), json!(["none", "pucch"]));
    assert_eq!(channels(priorities(0).uplink("pusch", "")), json!(["none", "pucch"]));
    assert_eq!(channels(priorities(0).uplink("pusch", "priority = 1")), json!(["none", "pusch"]));
    assert_eq!(
        channels(priorities(0).uplink("pusch", "symbols = { start = 2, size = 12 }")),
        json!(["pusch", "pucch"])
    );
    assert_eq!(slots(&priorities(11).lines("feedback")[0]["gnb"]["resend"]), [8]);

    // A NACK would have been cancelled, so the silence of a group tells the gNB nothing.
    let mut silent = priorities(11).top("pdsch-HARQ-ACK-CodebookList = ['dynamic', 'dynamic']");
    silent.0["dci"].as_array_mut().unwrap().remove(0);
    let lines = silent.group(G1, NACK_ONLY).dci(7, G1, "").lines("feedback");
    assert_eq!(slots(&lines[0]["gnb"]["resend"]), [7]);
}
