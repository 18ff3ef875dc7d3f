//! The Type-3 codebook (TS 38.213 clause 9.1.4).

use super::*;

/// Four processes. Process 0 was reported in slot 2, and process 2 points at slot 14.
fn history() -> Scenario {
    let config = Scenario::new().top("pdsch-HARQ-ACK-OneShotFeedback = true").group(G1, "");
    let config = config.cell("nrofHARQ-ProcessesForPDSCH = 'n4'");
    config.dci(1, C, "k1 = 1").dci(3, G1, NACK).dci(6, C, "k1 = 8")
}

#[test]
fn every_process_tells_what_it_has_not_yet_reported() {
    let scenario = history().command(7, C, "one-shot = true, pri = 2");
    assert_eq!(scenario.bits(), "2:1 0010 14:1");
    assert_has(&scenario.lines("feedback")[1], "resource_id = 22, n_harq_ack = 4");
    assert_eq!(
        scenario.clone().command(11, C, "one-shot = true, k1 = 1").bits(),
        "2:1 0010 12:0000 14:1"
    );
    assert_eq!(scenario.cell("downlinkHARQ-FeedbackDisabled = [3]").bits(), "2:1 001 14:1");
    assert_eq!(history().dci(7, C, "one-shot = true").bits(), "2:1 0011 14:1");
    assert_eq!(history().command(7, C, "one-shot = true, outcome = 'missed'").bits(), "2:1 0 14:1");
}

#[test]
fn with_the_ndi_old_results_are_told_again() {
    let scenario = history().top("pdsch-HARQ-ACK-OneShotFeedbackNDI = true").dci(
        7,
        C,
        "one-shot = true, ndi = 0",
    );
    assert_eq!(scenario.bits(), "2:1 11011110 14:1");
}

#[test]
fn a_process_has_room_for_each_block_and_group() {
    let config = Scenario::new()
        .top("pdsch-HARQ-ACK-OneShotFeedback = true")
        .cell("nrofHARQ-ProcessesForPDSCH = 'n2'");
    let two = config
        .clone()
        .cell(&format!("cfr-ConfigMulticast.pdsch-ConfigMulticast = {{ {TWO_CODEWORDS} }}"));
    let two = two.group(G1, "").dci(1, G1, "layers = 5, outcome = ['nack', 'ack']").dci(
        2,
        C,
        "one-shot = true",
    );
    assert_eq!(two.bits(), "0110");
    assert_eq!(two.top("harq-ACK-SpatialBundlingPUCCH = true").bits(), "01");
    let groups =
        config.cell("codeBlockGroupTransmission.maxCodeBlockGroupsPerTransportBlock = 'n2'");
    let groups = groups.dci(1, C, "format = '1_0'").dci(
        2,
        C,
        "one-shot = true, code-blocks = '10', outcome = 'nack'",
    );
    assert_eq!(groups.bits(), "10");
    assert_eq!(groups.top("pdsch-HARQ-ACK-OneShotFeedbackCBG = true").bits(), "1110");
}

#[test]
fn the_enhanced_form_keeps_some_cells_or_processes() {
    let list = "pdsch-HARQ-ACK-EnhType3ToAddModList = \
                [{ perCC = [1] }, { perHARQ = [[0], [1, 2]], pdsch-HARQ-ACK-EnhType3NDI = true }]";
    let scenario = Scenario::new().top(list).more_cell("").dci(1, C, "cell = 1, harq-process = 2");
    assert_eq!(scenario.clone().command(2, C, "one-shot = true").bits(), "00100000");
    assert_eq!(scenario.clone().command(2, C, "one-shot-index = 1").bits(), "000011");
    let uncovered = scenario.clone().dci(2, C, "one-shot = true");
    uncovered.is_refused(&["leaves out process 0 of cell 0", "dci[1].k1"]);
    scenario.command(2, C, "one-shot-index = 2").is_refused(&["not configured", "clause 9.1.4"]);
}

#[test]
fn of_two_pdschs_side_by_side_each_is_reported_on_its_own() {
    let config = Scenario::new().top("pdsch-HARQ-ACK-OneShotFeedback = true").group(G1, "");
    let config = config.cell(FDMED).cell("nrofHARQ-ProcessesForPDSCH = 'n4'");
    let scenario = config.dci(1, C, "k1 = 1").dci(1, G1, "").command(7, C, "one-shot = true");
    assert_eq!(scenario.bits(), "2:1 0100");
}

#[test]
fn each_pdsch_of_a_dci_has_its_own_process_and_ndi() {
    let config = Scenario::new().top("pdsch-HARQ-ACK-OneShotFeedback = true");
    let config = config.cell("max-pdschs-per-dci = 2, nrofHARQ-ProcessesForPDSCH = 'n4'");
    let given = config.clone().dci(1, C, "pdschs = ['ack', 'nack'], harq-process = 0, k1 = 7");
    assert_eq!(given.dci(4, C, "one-shot = true").bits(), "1010");

    let config = config.top("pdsch-HARQ-ACK-OneShotFeedbackNDI = true");
    let earlier = config.dci(0, C, "harq-process = 1, k1 = 1");
    let with = |outcome| {
        let keys = format!("pdschs = ['ack', 'ack'], k1 = 6, {outcome}");
        earlier.clone().dci(2, C, &keys).command(7, C, "one-shot = true")
    };
    assert_eq!(with("").bits(), "1:1 11100000");
    let verdict = &with(MISSED).lines("feedback")[1]["gnb"];
    assert_eq!([0, 1].map(|n| &verdict["resend"][n]["harq_process"]), [0, 1]);
}

#[test]
fn an_sps_pdsch_that_gave_way_leaves_its_process_alone() {
    let config = Scenario::new().top("pdsch-HARQ-ACK-OneShotFeedback = true");
    let config = config.cell("nrofHARQ-ProcessesForPDSCH = 'n2'");
    let active = config.cell("sps-Config = [{ periodicityExt = 7, n1PUCCH-AN = 0 }]");
    let active = active.dci(0, CS, "action = 'sps-activation', k1 = 2");
    let with = |keys| active.clone().dci(7, C, keys).command(8, C, "one-shot = true").bits();
    assert_eq!(with("harq-process = 0"), "2:1 10");
    assert_eq!(with("harq-process = 0, outcome = 'missed'"), "2:1 00");
}

#[test]
fn a_result_that_a_codebook_left_out_is_still_to_be_reported() {
    let config = Scenario::new().top("pdsch-HARQ-ACK-OneShotFeedback = true").top(SEMI_STATIC);
    let config = config.top("pdsch-HARQ-ACK-CodebookMulticast = 'dynamic'").group(G1, "");
    let config = config.cell("nrofHARQ-ProcessesForPDSCH = 'n2'");
    let scenario = config.dci(1, C, "k1 = 3").dci(2, G1, "k1 = 2").command(7, C, "one-shot = true");
    let scenario = scenario.uplink("pusch", "slot = 4, dai = 0, multicast-dai = 1");
    assert_eq!(scenario.bits(), "4:1 10");
}
