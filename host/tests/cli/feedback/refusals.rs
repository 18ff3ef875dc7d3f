//! What the specification forbids, and what goldcast does not model.

use super::*;

#[test]
fn a_semi_static_codebook_excludes_nack_only_and_the_dci_enabler() {
    let config = Scenario::new().top(SEMI_STATIC);
    config
        .clone()
        .group(G1, NACK_ONLY)
        .is_refused(&["group[0].harq-FeedbackOptionMulticast", "clause 18"]);
    let enabler = config.group(G1, "harq-FeedbackEnablerMulticast = 'dci-enabler'");
    enabler.is_refused(&["group[0].harq-FeedbackEnablerMulticast", "clause 18"]);
}

#[test]
fn features_that_are_not_modelled_are_refused_by_name() {
    for (keys, name) in [
        ("pucch-Config.subslotLengthForPUCCH = 'n7'", "sub-slots"),
        ("pucch-Config.format1.nrofSlots = 'n2'", "PUCCH repetition"),
        ("pucch-Config.format3.nrofSlots = 'n2'", "PUCCH repetition"),
        ("pdsch-HARQ-ACK-Retx = true", "retransmission of a codebook"),
        ("pucch-sSCell = 1", "cell switching"),
        ("sps-HARQ-Deferral = 4", "deferral"),
        ("uci-MuxWithDiffPrio = true", "two priorities"),
        ("pucch-Config.dl-DataToUL-ACK = [-1, 2]", "inapplicable"),
        ("pucch-ConfigCommon.nrofPRBs = 2", "several PRBs"),
        ("pucch-ConfigCommon.numberOfMsg4HARQ-ACK-Repetitions = 2", "PUCCH repetition"),
        ("pucch-Config.powerControlSetInfoToAddModList = [1]", "power control by beam"),
        ("cellDTX-DRX-Config = true", "cell DTX"),
        ("pdsch-HARQ-ACK-Codebook-r16 = 'enhancedDynamic'", "enhancedDynamic"),
    ] {
        Scenario::new().top(keys).is_refused(&["does not model", name]);
    }
    let wide =
        Scenario::new().resource(30, 0, 2, "format = 0, initialCyclicShift = 0, nrofPRBs = 2");
    wide.is_refused(&["does not model", "several PRBs"]);
    let multi = Scenario::new().top(SEMI_STATIC).cell("max-pdschs-per-dci = 4");
    multi.is_refused(&["does not model multi-PDSCH", "Type-1"]);
}

#[test]
fn a_dci_must_be_one_that_could_be_sent() {
    let config = Scenario::new().group(G1, "").top("pucch-Config.dl-DataToUL-ACK = [2, 8]");
    for (rnti, keys, parts) in [
        (C, "k1 = 3", ["dci[0].k1", "{2, 8}"]),
        (C, "format = '1_0', k1 = 9", ["dci[0].k1", "clause 9.2.3"]),
        (C, "pri = 4", ["dci[0].pri", "has 4"]),
        (C, "dai = 0", ["dci[0].dai", "one more than its field"]),
        (G1, "total-dai = 1", ["dci[0].total-dai", "no total DAI"]),
        (G1, "tpc = 1", ["dci[0].tpc", "no TPC"]),
        (C, "outcome = ['ack', 'nack']", ["dci[0].outcome", "5 to 8 layers"]),
        (C, "priority = 1", ["dci[0].priority", "CodebookList"]),
        (C, "one-shot = true", ["dci[0].one-shot", "OneShotFeedback"]),
        (C, "code-blocks = '10'", ["dci[0].code-blocks", "codeBlockGroupTransmission"]),
        (C, "pdschs = ['ack', 'ack']", ["dci[0].pdschs", "max-pdschs-per-dci"]),
        (C, "action = 'tci-update'", ["dci[0].action", "no PDSCH"]),
        (C, "pdcch-symbol = 3", ["dci[0].pdcch-symbol", "5.1.2.1"]),
        (C, "pdcch-symbol = 3, mapping-type = 'typeB'", ["dci[0].pdcch-symbol", "5.1.2.1"]),
        (CS, "action = 'sps-activation'", ["dci[0]", "sps-Config"]),
    ] {
        config.clone().dci(1, rnti, keys).is_refused(&parts);
    }
    config.clone().command(1, C, "").is_refused(&["allocates no blocks"]);
    let dormancy = config.clone().command(1, C, "action = 'scell-dormancy', format = '1_2'");
    dormancy.is_refused(&["DCI 1_2", "dci[0].action"]);
    let one_bit = config.clone().cell("pdsch-Config.downlinkAssignmentIndexDCI-1-2 = 1");
    one_bit.dci(1, C, "format = '1_2', total-dai = 1").is_refused(&["no total DAI"]);
    config.cell("dci-Formats = ['1_0']").dci(1, C, "").is_refused(&["does not monitor DCI 1_1"]);
}

#[test]
fn k1_is_needed_where_there_is_a_pucch_and_a_choice() {
    let mut scenario = Scenario::new().dci(1, C, "");
    scenario.clone().without("pucch-Config").is_refused(&["no PUCCH resource", "dci[0].k1"]);
    scenario.0["dci"][0].as_object_mut().unwrap().remove("k1");
    scenario.is_refused(&["k1 is missing"]);
    assert_eq!(scenario.clone().top("pucch-Config.dl-DataToUL-ACK = [4]").bits(), "5:1");
    assert_eq!(scenario.without("pucch-Config").bits(), "");
}

#[test]
fn a_pucch_configuration_must_hold_together() {
    let sets = |list| Scenario::new().top(&format!("pucch-Config.resourceSets = {list}"));
    sets("[{ resourceList = [0, 99] }]").is_refused(&["id 99", "resourceSets[0].resourceList"]);
    sets("[{ resourceList = [20] }]").is_refused(&["set 0 lists resource 20, of format 2"]);
    sets("[{ resourceList = [0] }]").dcis(C, "111").is_refused(&["3 bits of UCI", "slot 9"]);
    for (id, start, size, keys, part) in [
        (0, 0, 2, "format = 0, initialCyclicShift = 0", "two PUCCH resources have the id 0"),
        (30, 13, 2, "format = 0, initialCyclicShift = 0", "symbols 13-14"),
        (30, 0, 2, "format = 1, initialCyclicShift = 0", "format 1 takes 4 to 14"),
        (30, 0, 4, "format = 1, initialCyclicShift = 0, timeDomainOCC = 2", "timeDomainOCC 2"),
        (30, 0, 4, "format = 3, nrofPRBs = 7", "nrofPRBs 7"),
    ] {
        Scenario::new().resource(id, start, size, keys).is_refused(&[part]);
    }
    let outside =
        sets("[{ resourceList = [30] }]").resource(30, 0, 2, "format = 0, initialCyclicShift = 0");
    outside
        .cell("uplink-bwp = { start = 0, size = 20 }")
        .dcis(C, "1")
        .is_refused(&["takes PRB 20"]);
}

#[test]
fn a_grant_has_only_the_dais_of_its_codebooks() {
    Scenario::new().uplink("pusch", "dai = 0").is_refused(&["pusch[0].dai", "from 1 to 4"]);
    let config = Scenario::new().top(SEMI_STATIC);
    config.clone().uplink("pusch", "dai = 2").is_refused(&["from 0 to 1"]);
    config.uplink("pusch", "multicast-dai = 1").is_refused(&["no field", "TS 38.212"]);
}

#[test]
fn scheduled_channels_keep_to_the_tdd_pattern() {
    let config = Scenario::new().cell(TDD);
    config.clone().dci(3, C, "k0 = 1").is_refused(&["PDSCH", "meets uplink symbols", "11.1"]);
    config.clone().dci(4, C, "k0 = 1, k1 = 4").is_refused(&["PDCCH", "meets uplink symbols"]);
    config.clone().dci(1, C, "k1 = 2").is_refused(&[
        "PUCCH",
        "meets downlink symbols",
        "dci[0].k1",
    ]);
    config.uplink("pusch", "slot = 8").is_refused(&["PUSCH", "meets downlink symbols"]);
}

#[test]
fn a_flexible_symbol_goes_one_way() {
    let config = Scenario::new().cell(&TDD.replace("DownlinkSlots = 4", "DownlinkSlots = 3"));
    let config = config.dci(1, C, "k1 = 2");
    assert_eq!(config.clone().dci(3, C, "symbols = { start = 2, size = 10 }").bits(), "3:1 1");
    config.dci(3, C, "").is_refused(&["meets the PUCCH in symbols 12-13 of slot 3", "dci[1]"]);
}

#[test]
fn a_repeated_schedule_must_have_the_same_feedback_in_each_pass() {
    let repeated =
        |period: u8| Scenario::new().top(&format!("repeat = {{ times = 2, period = {period} }}"));
    repeated(12).cell(TDD).dcis(C, "1").is_refused(&["splits the TDD pattern"]);
    repeated(4).dci(1, C, "k1 = 1").dci(2, C, "").is_refused(&["the feedback spans 8 slots"]);
    let balanced = repeated(10).top("pathloss = 90").dci(1, C, "tpc = 1").dci(2, C, "tpc = -1");
    balanced.is_refused(&["TPC commands"]);
    let sps = repeated(20).cell("sps-Config = [{ periodicityExt = 5, n1PUCCH-AN = 0 }]");
    sps.dci(1, CS, "action = 'sps-activation'").is_refused(&["still active"]);
}
