//! The Type-1 codebook (TS 38.213 clause 9.1.2), alone and beside Type-2.

use super::*;

/// K1 = {1, 2, 4} and K1,M = {2, 3}.
fn both() -> Scenario {
    let scenario = Scenario::new().top(SEMI_STATIC).multicast_pucchs(4).group(G1, "");
    scenario.top(
        "pucch-Config.dl-DataToUL-ACK = [1, 2, 4], pucch-ConfigMulticast1 = \
         { dl-DataToUL-ACK = [3], dl-DataToUL-ACK-MulticastDCI-Format4-1 = [2] }",
    )
}

fn unicast(timings: &str) -> Scenario {
    Scenario::new().top(SEMI_STATIC).top(&format!("pucch-Config.dl-DataToUL-ACK = {timings}"))
}

/// The downlink slot of each bit.
fn occasions(scenario: &Scenario) -> Vec<i64> {
    slots(&scenario.feedback()["origins"])
}

#[test]
fn the_monitored_formats_give_the_timings() {
    let scenario = unicast("[2, 5]")
        .top("pucch-Config.dl-DataToUL-ACK-DCI-1-2 = [3]")
        .uplink("pusch", "dai = 1");
    let of = |formats| occasions(&scenario.clone().cell(&format!("dci-Formats = {formats}")));
    assert_eq!(of("['1_0']"), [1, 2, 3, 4, 5, 6, 7, 8]);
    assert_eq!(of("['1_0', '1_1']"), [4, 7]);
    assert_eq!(of("['1_0', '1_2']"), [6]);
    assert_eq!(of("['1_1', '1_2']"), [4, 6, 7]);
    assert_eq!(occasions(&unicast("[2, 12]").dci(7, C, "")), [-3, 7]);
}

#[test]
fn unicast_and_multicast_share_occasions_in_three_ways() {
    let scenario = both().dci(5, C, "").dci(6, G1, "").dci(8, C, NACK);
    let mode1 = scenario.clone().top("type1CodebookGenerationMode = 'mode1'");
    let fdmed = mode1.clone().cell(FDMED);
    assert_eq!((occasions(&scenario), scenario.bits()), (vec![5, 6, 7, 8], "1100".into()));
    assert_eq!((occasions(&mode1), mode1.bits()), (vec![7, 5, 8, 6], "0101".into()));
    assert_eq!((occasions(&fdmed), fdmed.bits()), (vec![5, 7, 8, 6, 7], "10010".into()));
    fdmed.gives("n_harq_ack = 3");
}

#[test]
fn rows_on_uplink_symbols_give_no_occasion() {
    let scenario = unicast("[1, 5, 6]").cell(TDD);
    assert_eq!(occasions(&scenario.clone().dci(8, C, "")), [3, 8]);
    // With two repetitions, a PDSCH may end in the uplink slot.
    let repeated = scenario.cell("pdsch-Config.pdsch-AggregationFactor = 'n2'").dci(3, C, "k1 = 5");
    assert_eq!((occasions(&repeated), repeated.bits()), (vec![3, 4, 8], "010".into()));
    assert_eq!(slots(&repeated.lines("pdsch").into()), [3]);
}

#[test]
fn rows_that_do_not_overlap_have_their_own_occasions() {
    let rows = "pdsch-Config.pdsch-TimeDomainAllocationList = \
                [{ start = 2, size = 12 }, { start = 2, size = 4 }, { start = 8, size = 4 }]";
    let late = "mapping-type = 'typeB', symbols = { start = 8, size = 4 }";
    let scenario = unicast("[1, 2]").cell(rows).dci(7, C, late).dci(8, C, "");
    assert_eq!(scenario.bits(), "11");
    assert_eq!(scenario.cell("multiPDSCH-perSlotType1-CB = 'enabled'").bits(), "0110");
}

#[test]
fn cells_of_other_numerologies_have_more_or_fewer_occasions() {
    let cells = unicast("[1, 2]")
        .more_cell("subcarrierSpacing = 'kHz60'")
        .more_cell("subcarrierSpacing = 'kHz15'");
    let scenario = cells.dci(15, C, "cell = 1, k1 = 2").dci(3, C, "cell = 2, k1 = 2");
    assert_eq!(
        (occasions(&scenario), scenario.bits()),
        (vec![7, 8, 14, 15, 16, 17, 3], "0001001".into())
    );
}

#[test]
fn each_occasion_has_room_for_two_blocks_or_their_and() {
    let config = both().cell(&format!("pdsch-Config = {{ {TWO_CODEWORDS} }}"));
    let scenario = config.dci(5, C, "layers = 5, outcome = ['nack', 'ack']").dci(6, G1, "");
    scenario.gives("bits = '01100000', n_harq_ack = 3");
    assert_eq!(scenario.clone().cell(FDMED).bits(), "01000010");
    scenario
        .clone()
        .top("harq-ACK-SpatialBundlingPUCCH = true")
        .gives("bits = '0100', n_harq_ack = 2");
    assert_eq!(
        scenario.top("harq-ACK-SpatialBundlingPUSCH = true").uplink("pusch", "").bits(),
        "0100"
    );
}

#[test]
fn a_result_without_groups_is_repeated_for_each() {
    let cbg = "codeBlockGroupTransmission.maxCodeBlockGroupsPerTransportBlock = 'n2'";
    let scenario =
        both().cell(cbg).dci(5, C, "code-blocks = '01', outcome = 'nack'").dci(6, G1, "");
    scenario.gives("bits = '01110000', n_harq_ack = 3");
    assert_eq!(scenario.clone().cell(FDMED).bits(), "01000010");
    assert_eq!(scenario.top("type1CodebookGenerationMode = 'mode1'").bits(), "0001001");
    // One cell with one occasion does not repeat it.
    assert_eq!(unicast("[2]").cell(cbg).dci(7, C, "format = '1_0', dai = 2").bits(), "1");
    assert_eq!(unicast("[2]").cell(cbg).dci(7, C, "").bits(), "11");
}

#[test]
fn a_lone_fallback_dci_gets_one_bit() {
    assert_eq!(both().dci(7, C, "format = '1_0'").bits(), "1");
    assert_eq!(both().dci(7, G1, "format = '4_1'").bits(), "1");
    assert_eq!(both().dci(7, C, "").bits(), "0010");
    assert_eq!(both().dci(5, C, MISSED).dci(7, C, "format = '1_0'").bits(), "0010");
    assert_eq!(both().dci(6, G1, "").dci(7, C, "format = '1_0'").bits(), "0110");
    assert_eq!(unicast("[2]").more_cell("").dci(7, C, "format = '1_0', cell = 1").bits(), "01");
}

#[test]
fn disabled_feedback_keeps_its_position() {
    let config = both().cell("downlinkHARQ-FeedbackDisabled = [3]").push(
        "group",
        json!({ "g-RNTI": G2 }),
        "",
    );
    let disabled = config.dci(5, C, "harq-process = 3").dci(6, G2, "");
    assert_eq!(disabled.bits(), "");
    let line = disabled.dci(7, C, "").feedback();
    assert_has(&line, "bits = '0010', n_harq_ack = 1");
    assert_has(&line["origins"][1], "text = 'NACK: feedback is disabled'");
}

#[test]
fn one_uplink_dai_asks_for_all_or_for_a_lone_reception() {
    let bits = |scenario: Scenario, dai| scenario.uplink("pusch", dai).bits();
    let lone = both().dci(7, C, "format = '1_0'");
    assert_eq!(["", "dai = 0", "dai = 1"].map(|dai| bits(lone.clone(), dai)), ["1", "1", "0010"]);
    let full = both().dci(7, C, "");
    assert_eq!(
        ["", "dai = 0", "dai = 'auto'"].map(|dai| bits(full.clone(), dai)),
        ["0010", "", "0010"]
    );
    assert_eq!(["", "dai = 1"].map(|dai| bits(both(), dai)), ["", "0000"]);
    let update = both().command(7, C, "action = 'tci-update'");
    assert_eq!(["", "dai = 0"].map(|dai| bits(update.clone(), dai)), ["0010", "1"]);
    assert_eq!(bits(full.dci(5, C, ""), "dai = 1, grant-slot = 6"), "1000");
}

#[test]
fn both_blocks_of_a_dci_after_the_grant_are_resent() {
    let config = unicast("[2]").cell(&format!("pdsch-Config = {{ {TWO_CODEWORDS} }}"));
    let line = config.dci(7, C, "layers = 5").uplink("pusch", "dai = 1, grant-slot = 6").feedback();
    assert_has(&line, "bits = '00'");
    assert_eq!([0, 1].map(|n| &line["gnb"]["resend"][n]["block"]), [0, 1]);
}

#[test]
fn with_fdmed_the_two_versions_differ_in_the_fallback() {
    let bits = |scenario: &Scenario, unicast: u8, multicast: u8| {
        let scenario = scenario
            .clone()
            .uplink("pusch", &format!("dai = {unicast}, multicast-dai = {multicast}"));
        [scenario.bits(), scenario.top("spec-version = '17.1.0'").bits()]
    };
    let one = both().cell(FDMED).dci(7, C, "format = '1_0'");
    assert_eq!(bits(&one, 1, 1), ["01000", "01000"]);
    assert_eq!(bits(&one, 1, 0), ["010", "010"]);
    assert_eq!(bits(&one, 0, 1), ["00", "100"]);
    assert_eq!(bits(&one, 0, 0), ["1", "1"]);
    let two = one.dci(7, G1, "format = '4_1', outcome = 'nack'");
    assert_eq!(bits(&two, 1, 0), ["010", "0100"]);
    assert_eq!(bits(&two, 0, 0), ["", "10"]);
    assert_eq!(bits(&both().cell(FDMED).command(7, C, "action = 'tci-update'"), 0, 0), ["", "1"]);
}

#[test]
fn each_side_may_have_its_own_type() {
    let dynamic_multicast = both().top("pdsch-HARQ-ACK-CodebookMulticast = 'dynamic'");
    let scenario =
        dynamic_multicast.clone().dci(6, G1, MISSED).dci(7, G1, "format = '4_1'").dci(8, C, "");
    scenario.gives("bits = '00101', n_harq_ack = 3");
    assert_eq!(dynamic_multicast.dci(6, G1, "").bits(), "1");
    let types =
        "pdsch-HARQ-ACK-Codebook = 'dynamic', pdsch-HARQ-ACK-CodebookMulticast = 'semiStatic'";
    let scenario = both().top(types).dci(6, G1, "").dci(8, C, NACK);
    scenario.gives("bits = '010', n_harq_ack = 2");
    assert_eq!(scenario.uplink("pusch", "dai = 2").bits(), "0010");
}

#[test]
fn a_reception_without_an_occasion_of_its_own_is_refused() {
    both().dci(6, C, "format = '1_0'").is_refused(&["k1 is 3", "{1, 2, 4}", "clause 9.1.2.1"]);
    both().dci(7, C, "").dci(7, G1, "format = '4_1'").is_refused(&["one occasion", "dci[1].slot"]);
    let other_format = unicast("[2]").top("pucch-Config.dl-DataToUL-ACK-DCI-1-2 = [3]");
    other_format.dci(6, C, "format = '1_2'").is_refused(&["no occasion", "dci-Formats"]);
}

#[test]
fn a_lone_tci_update_must_be_on_the_pcell_in_the_later_text() {
    let cells = unicast("[2]").more_cell("").uplink("pusch", "dai = 0");
    let scenario = cells.command(7, C, "action = 'tci-update', cell = 1");
    assert_eq!([scenario.bits(), scenario.top("spec-version = '17.1.0'").bits()], ["", "1"]);
}

#[test]
fn a_tci_update_stands_where_the_pdsch_of_its_row_would() {
    let config = unicast("[2]").cell(
        "multiPDSCH-perSlotType1-CB = true, pdsch-Config.pdsch-TimeDomainAllocationList = \
         [{ start = 2, size = 4 }, { start = 8, size = 4 }]",
    );
    let update = "action = 'tci-update', tdra-row = { start = 8, size = 4 }";
    assert_eq!(config.command(7, C, update).bits(), "01");
}

#[test]
fn the_repetitions_of_a_side_with_another_type_give_no_occasion() {
    let config = Scenario::new().cell(TDD).group(G1, "").uplink("pusch", "");
    let config = config.top("pucch-Config.dl-DataToUL-ACK = [1, 5]");
    let config = config.cell("dci-Formats = ['1_1', '4_2']");
    let multicast = config.clone().cell("pdsch-Config.pdsch-AggregationFactor = 2").dci(8, G1, "");
    let unicast = config.dci(8, C, "").top(SEMI_STATIC).cell(
        "cfr-ConfigMulticast.sps-ConfigMulticast = \
         [{ periodicityExt = 10, pdsch-AggregationFactor = 2 }]",
    );
    let multicast_is = |scenario: &Scenario, kind| {
        occasions(&scenario.clone().top(&format!("pdsch-HARQ-ACK-CodebookMulticast = '{kind}'")))
    };
    assert_eq!(multicast_is(&multicast, "semiStatic"), [8]);
    assert_eq!(multicast_is(&unicast, "dynamic"), [8]);
    assert_eq!(multicast_is(&unicast, "semiStatic"), [4, 8]);
}

#[test]
fn only_the_rows_of_monitored_formats_count() {
    let config = unicast("[2]").group(G1, "").cell(
        "multiPDSCH-perSlotType1-CB = true, cfr-ConfigMulticast.pdsch-ConfigMulticast = \
         { pdsch-TimeDomainAllocationList = [{ start = 2, size = 12 }] }",
    );
    assert_eq!(config.cell("dci-Formats = ['4_2']").dci(7, G1, "").bits(), "1");
}
