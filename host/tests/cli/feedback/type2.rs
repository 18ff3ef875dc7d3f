//! The Type-2 codebook (TS 38.213 clause 9.1.3).

use super::*;

const CBG: &str = "codeBlockGroupTransmission.maxCodeBlockGroupsPerTransportBlock = 'n4'";

#[test]
fn the_dai_counts_past_a_wrap() {
    Scenario::new().dcis(C, "111x11").gives("bits = '111011', n_harq_ack = 6");
}

#[test]
fn unicast_comes_first_then_g_rntis_then_g_cs_rntis() {
    let groups = Scenario::new().group(G2, "").group(GCS, "").group(G1, "");
    let scenario = groups.dcis(GCS, "1").dcis(G2, ".x1").dcis(G1, "...10").dcis(C, ".....0");
    scenario.gives("bits = '010011', n_harq_ack = 6");
}

#[test]
fn the_total_dai_shows_a_missed_last_dci() {
    let cells = Scenario::new().more_cell("").dci(1, C, "");
    cells.clone().dci(1, C, "cell = 1, outcome = 'missed'").gives("bits = '10', n_harq_ack = 2");
    // It holds for the whole occasion, also past a DCI that lacks the field.
    let three = cells.more_cell("").dci(1, C, "cell = 1, format = '1_0'");
    assert_eq!(three.dci(1, C, "cell = 2, outcome = 'missed'").bits(), "110");
}

#[test]
fn occasions_count_in_order_of_time_across_numerologies() {
    let cells = Scenario::new().more_cell("subcarrierSpacing = 'kHz15'");
    // Slot 2 at 15 kHz starts with slot 4 at 30 kHz, and ends with slot 5.
    let scenario =
        cells.dci(5, C, "").dci(2, C, "cell = 1, k1 = 4, outcome = 'nack'").dci(3, C, "");
    assert_eq!(scenario.bits(), "101");
    let late = Scenario::new().dci(1, C, "pdcch-symbol = 2").more_cell("");
    assert_eq!(late.dci(1, C, "cell = 1, outcome = 'nack'").bits(), "01");
}

#[test]
fn two_transport_blocks_take_two_bits_or_their_and() {
    let config =
        Scenario::new().cell(&format!("pdsch-Config = {{ {TWO_CODEWORDS} }}")).group(G1, "");
    let scenario =
        config.dcis(C, "1x").dci(3, C, "layers = 5, outcome = ['nack', 'ack']").dcis(G1, "...1");
    scenario.gives("bits = '1000011', n_harq_ack = 6");
    let bundled = scenario.top("harq-ACK-SpatialBundlingPUCCH = true");
    bundled.gives("bits = '1001', n_harq_ack = 4");
    assert_eq!(bundled.uplink("pusch", "").bits(), "1000011");
}

#[test]
fn a_disabled_process_has_no_bit_but_picks_the_resource() {
    let scenario = Scenario::new().cell("downlinkHARQ-FeedbackDisabled = [6]");
    let disabled = "harq-process = 6, pri = 3";
    scenario.clone().dci(1, C, "").dci(2, C, disabled).gives("bits = '1', resource_id = 3");
    assert_eq!(scenario.dci(2, C, disabled).bits(), "");
}

#[test]
fn the_enabler_decides_for_each_group() {
    let by_dci = Scenario::new().group(G1, "harq-FeedbackEnablerMulticast = 'dci-enabler'");
    let scenario = by_dci
        .push("group", json!({ "g-RNTI": G2 }), "")
        .dci(1, G1, "format = '4_1', feedback = false, outcome = 'nack'")
        .dci(2, G1, "pri = 1")
        .dci(3, G1, "feedback = false, pri = 2")
        .dci(4, G2, "pri = 3");
    scenario.gives("bits = '01', resource_id = 1");
}

#[test]
fn dcis_without_a_pdsch_are_acknowledged() {
    let scenario = Scenario::new().cell(&format!("pdsch-Config = {{ {TWO_CODEWORDS} }}"));
    let scenario =
        scenario.command(1, C, "action = 'tci-update'").command(2, C, "action = 'scell-dormancy'");
    scenario.gives("bits = '1010', n_harq_ack = 2");
}

#[test]
fn a_counter_of_one_bit_wraps_at_two() {
    let config = Scenario::new().cell("pdsch-Config.downlinkAssignmentIndexDCI-1-2 = 'n1'");
    let scenario =
        [(1, "ack"), (2, "missed"), (3, "ack")].iter().fold(config, |it, (slot, outcome)| {
            it.dci(*slot, C, &format!("format = '1_2', outcome = '{outcome}'"))
        });
    scenario.gives("bits = '101', n_harq_ack = 3");
    assert_eq!(scenario.clone().uplink("pusch", "dai = 4").bits(), "1010");
    assert_eq!(scenario.clone().uplink("pusch", "dai = 1").bits(), "10100");
    scenario.dci(4, C, "").is_refused(&["1 and of 2 bits", "clause 9.1.3.1"]);
}

#[test]
fn code_block_groups_form_a_second_sub_codebook() {
    let scenario = Scenario::new()
        .cell(CBG)
        .dci(1, C, "code-blocks = '1110111', outcome = 'nack'")
        .dci(2, C, "format = '1_0'")
        .dci(3, C, "code-blocks = '11'");
    scenario.gives("bits = '110111100', n_harq_ack = 7");
    assert_has(&scenario.feedback()["gnb"]["resend"][0], "slot = 1, part = 1");
    assert_eq!(scenario.uplink("pusch", "dai = 1, second-dai = 3").bits(), "1101111000000");
    // Every group passes, and the transport block does not.
    assert_eq!(
        Scenario::new().cell(CBG).dci(1, C, "code-blocks = '1111', outcome = 'nack'").bits(),
        "0000"
    );
    let narrow = "codeBlockGroupTransmission.maxCodeBlockGroupsPerTransportBlock = 'n2'";
    assert_eq!(Scenario::new().cell(CBG).more_cell(narrow).dci(1, C, "cell = 1").bits(), "1100");
}

#[test]
fn several_pdschs_of_one_dci_form_a_second_sub_codebook() {
    // The second PDSCH would be in slot 4, which is uplink.
    let config = Scenario::new().cell(TDD).cell("max-pdschs-per-dci = 5");
    let scenario = config.dci(3, C, "pdschs = ['ack', 'ack', 'nack', 'ack'], k1 = 3").dci(7, C, "");
    scenario.gives("bits = '110010', n_harq_ack = 4");
    assert_eq!(slots(&scenario.lines("pdsch").into()), [3, 5, 6, 7]);
    scenario.clone().cell("nrofHARQ-BundlingGroups = 'n2'").gives("bits = '110', n_harq_ack = 3");
    let bundled = scenario.clone().cell("nrofHARQ-BundlingGroups = 'n1'");
    bundled.gives("bits = '01', n_harq_ack = 2");

    let places = |list: &Value| {
        let place = |item: &Value| format!("{}/{}", item["slot"], item["harq_process"]);
        Vec::from_iter(list.as_array().unwrap().iter().map(place))
    };
    assert_eq!(places(&scenario.feedback()["origins"])[3..5], ["5/1", "6/2"]);
    assert_eq!(places(&scenario.feedback()["gnb"]["resend"]), ["5/1"]);
    assert_eq!(places(&bundled.feedback()["gnb"]["resend"]), ["3/0", "5/1", "6/2"]);

    let two = Scenario::new()
        .cell(&format!("max-pdschs-per-dci = 3, pdsch-Config = {{ {TWO_CODEWORDS} }}"));
    let two = two.dci(1, C, "layers = 5, pdschs = [['ack', 'nack'], 'ack'], k1 = 7");
    assert_eq!(two.bits(), "110100");
    assert_eq!(two.top("harq-ACK-SpatialBundlingPUCCH = true").bits(), "010");
}

#[test]
fn a_multicast_block_resent_on_the_c_rnti_counts_as_unicast() {
    let first = Scenario::new().multicast_pucchs(4).group(G1, "").dci(
        0,
        G1,
        "k1 = 2, harq-process = 5, outcome = 'nack'",
    );
    let lines = first.dci(3, G1, NACK).dci(4, C, "harq-process = 5").lines("feedback");
    assert_has(&lines[0], "bits = '0', config = 'pucch-ConfigMulticast1'");
    assert_has(&lines[1], "bits = '10', config = 'pucch-Config'");
    assert_has(&lines[1]["origins"][0], "rnti_type = 'C-RNTI', harq_process = 5");
}

#[test]
fn n_harq_ack_takes_the_modulo_for_each_rnti() {
    let config =
        Scenario::new().cell(FDMED).group(G1, "").cell("sps-Config = [{ periodicity = 'ms10' }]");
    let scenario = config.dcis(C, "1x1").dcis(G1, "11x11").dci(6, CS, "action = 'sps-activation'");
    scenario.gives("bits = '101110111', n_harq_ack = 9");
    let twelve = Scenario::new().cell(FDMED).group(G1, "").dcis(C, "111111").dcis(G1, "111111");
    assert_eq!(twelve.feedback().get("n_harq_ack"), None);
}

#[test]
fn the_uplink_dais_close_each_sub_codebook() {
    let groups = Scenario::new().group(G1, "").group(G2, NACK_ONLY);
    let bits = |scenario: Scenario, dais| scenario.uplink("pusch", dais).bits();
    assert_eq!(bits(groups.clone().dcis(C, "11x"), "dai = 3, multicast-dai = 4"), "110");
    assert_eq!(bits(groups.clone().dcis(C, "11"), "dai = 1, multicast-dai = 4"), "11000");
    // The one multicast DAI holds for each group, even one of which nothing was seen.
    assert_eq!(bits(groups.clone().dcis(G2, "1"), "dai = 4, multicast-dai = 2"), "0010");
    assert_eq!(bits(groups.clone().dcis(G1, "1x").dcis(G2, "..1"), "dai = 'auto'"), "1010");
    assert_eq!(bits(groups.clone().dcis(C, "xx"), "dai = 2, multicast-dai = 4"), "00");
    assert_eq!(bits(groups.clone(), "dai = 4, multicast-dai = 4"), "");
    assert_eq!(bits(groups.dcis(C, "1x"), ""), "1");
}

#[test]
fn a_dci_after_the_grant_is_refused() {
    let scenario = Scenario::new().dcis(C, "..1");
    assert_eq!(scenario.clone().uplink("pusch", "grant-slot = 3").bits(), "1");
    scenario.uplink("pusch", "grant-slot = 2").is_refused(&["after the grant", "dci[0].slot"]);
}

#[test]
fn dci_1_3_counts_as_any_other_until_it_schedules_several_cells() {
    let one = Scenario::new().more_cell("").dci(1, C, "format = '1_3'");
    assert_eq!(one.clone().dci(2, C, "format = '1_3', cell = 1, outcome = 'nack'").bits(), "10");
    let two = one.dci(1, C, "format = '1_3', cell = 1");
    two.is_refused(&["does not model", "DCI 1_3 for several cells", "dci[1].format"]);
}
