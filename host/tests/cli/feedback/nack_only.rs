//! The second reporting mode (TS 38.213 clause 18).

use super::sps::{ACTIVATE, configured};
use super::*;

fn group() -> Scenario {
    Scenario::new().multicast_pucchs(15).group(G1, NACK_ONLY)
}

#[test]
fn one_bit_is_sent_only_if_it_is_nack() {
    let four = Scenario::new().multicast_pucchs(4).group(G1, NACK_ONLY);
    four.clone().dcis(G1, "1").gives("channel = 'none', mode = 'nack-only', bits = '1'");
    let nack = four.dci(1, G1, "outcome = 'nack', pri = 2");
    nack.gives("mode = 'nack-only', config = 'pucch-ConfigMulticast2', resource_id = 82, m_cs = 0");
    nack.clone().cell(MODE_2).gives("resource_id = 80");
    nack.without("pucch-ConfigMulticast2").gives("config = 'pucch-Config', resource_id = 2");
}

#[test]
fn table_18_1_picks_the_resource() {
    let rows = [
        "0", "00", "000", "0000", "", "10", "100", "1000", "", "01", "010", "0100", "", "110",
        "1100", "", "001", "0010", "", "101", "1010", "", "011", "0110", "", "1110", "", "0001",
        "", "1001", "", "0101", "", "1101", "", "0011", "", "1011", "", "0111",
    ];
    for (id, row) in (80..).zip(rows.split(|bits| bits.is_empty())) {
        for bits in row {
            let expected =
                format!("bits = '{bits}', mode = 'nack-only', resource_id = {id}, m_cs = 0");
            group().cell(MODE_2).dcis(G1, bits).gives(&expected);
        }
    }
    group().cell(MODE_2).dcis(G1, "1111").gives("channel = 'none', mode = 'nack-only'");
}

#[test]
fn for_sps_the_list_stands_for_the_first_three_rows() {
    let list = "pucch-ConfigMulticast2.sps-PUCCH-AN-ListMulticast = [{ sps-PUCCH-AN-ResourceID = 85 }, \
                { sps-PUCCH-AN-ResourceID = 86 }, { sps-PUCCH-AN-ResourceID = 87 }]";
    let two = "cfr-ConfigMulticast.sps-ConfigMulticast = [{ sps-ConfigIndex = 0, periodicityExt = 10, \
               n1PUCCH-AN = 40 }, { sps-ConfigIndex = 1, periodicityExt = 10, n1PUCCH-AN = 40 }]";
    let scenario =
        configured().multicast_pucchs(4).top(list).cell(two).cell(MODE_2).group(GCS, NACK_ONLY);
    let scenario = scenario
        .dci(1, GCS, &format!("{ACTIVATE}, sps-ConfigIndex = 0, sps-outcomes = ['nack']"))
        .dci(2, GCS, &format!("{ACTIVATE}, sps-ConfigIndex = 1, sps-outcomes = ['ack']"));
    assert_has(&scenario.lines("feedback")[1], "mode = 'nack-only', bits = '01', resource_id = 87");
}

#[test]
fn several_bits_become_ack_nack_without_mode2() {
    let scenario = group().dcis(G1, "1").dci(2, G1, "pri = 3");
    scenario.gives(
        "mode = 'ack-nack', bits = '11', config = 'pucch-ConfigMulticast1', resource_id = 43",
    );
    scenario.without("pucch-ConfigMulticast1").gives("config = 'pucch-Config', resource_id = 3");
}

#[test]
fn beside_other_bits_or_on_a_pusch_it_becomes_ack_nack() {
    let acks = group().cell(MODE_2).dcis(G1, "11111");
    acks.clone().dci(6, C, "").gives("mode = 'ack-nack', bits = '111111', config = 'pucch-Config'");
    let other = acks.clone().group(G2, "").dci(6, G2, "");
    other.gives("mode = 'ack-nack', bits = '111111', config = 'pucch-ConfigMulticast1'");
    acks.uplink("pusch", "").gives("mode = 'ack-nack', bits = '11111', channel = 'pusch'");
}

#[test]
fn a_silent_pucch_still_overlaps() {
    let ack = group().dcis(G1, "1").top("pucch-Config.format2.simultaneousHARQ-ACK-CSI = true");
    let csi = ack.clone().uplink("csi", "resource = 23, bits = 4");
    csi.gives(
        "mode = 'ack-nack', bits = '1', config = 'pucch-Config', resource_id = 23, csi_bits = 4",
    );
    let early = ack.clone().uplink("pusch", "symbols = { start = 0, size = 12 }");
    early.gives("mode = 'nack-only', channel = 'none'");
    ack.uplink("pusch", "symbols = { start = 0, size = 13 }")
        .gives("mode = 'ack-nack', channel = 'pusch'");
}

#[test]
fn a_nack_goes_before_an_sr_and_an_sr_before_silence() {
    let nack = group().dcis(G1, "0").uplink("sr", "resource = 9");
    nack.gives("mode = 'nack-only', resource_id = 80, m_cs = 0, positive_sr = false");
    assert_eq!(nack.lines("pucch"), [] as [Value; 0]);
    let ack = group().dcis(G1, "1").uplink("sr", "resource = 9");
    ack.gives("channel = 'none'");
    assert_has(&ack.lines("pucch")[0], "resource_id = 9, m_cs = 0, positive_sr = true");
}

#[test]
fn an_sr_does_not_replace_silence_where_csi_rules_it_out() {
    let config = group().resource(30, 4, 10, "format = 1, initialCyclicShift = 0");
    let config = config.resource(31, 0, 4, "format = 3, nrofPRBs = 1").dcis(G1, "1");
    let scenario = config.uplink("sr", "resource = 30").uplink("csi", "resource = 31, bits = 4");
    let sent = scenario.lines("pucch").into_iter().map(|line| line["resource_id"].clone());
    assert_eq!(Value::from_iter(sent), json!([31]));
}

#[test]
fn the_rows_of_an_sps_list_share_their_symbols_too() {
    let list = "pucch-Config.sps-PUCCH-AN-ListMulticast = [{ sps-PUCCH-AN-ResourceID = 0 }, \
        { sps-PUCCH-AN-ResourceID = 30, maxPayloadSize = 4 }, { sps-PUCCH-AN-ResourceID = 1 }]";
    let sps = "cfr-ConfigMulticast.sps-ConfigMulticast = \
        [{ periodicityExt = 10 }, { sps-ConfigIndex = 1, periodicityExt = 10, harq-ProcID-Offset = 1 }]";
    let config = Scenario::new().group(GCS, NACK_ONLY).cell(MODE_2).cell(sps).top(list);
    let config = config.resource(30, 0, 2, "format = 0, initialCyclicShift = 0, startingPRB = 0");
    let activate = "action = 'sps-activation', sps-outcomes = ['ack'], sps-ConfigIndex";
    let first = config.dci(1, GCS, &format!("{activate} = 0, k1 = 2"));
    first.dci(12, GCS, &format!("{activate} = 1, k1 = 1")).is_refused(&["have the same symbols"]);
}

#[test]
fn what_table_18_1_cannot_signal_is_refused() {
    let few = Scenario::new().multicast_pucchs(4).group(G1, NACK_ONLY).cell(MODE_2).dcis(G1, "111");
    few.is_refused(&[
        "3 NACK-only bits for G-RNTI 0x1001 need 7",
        "has 4",
        "Table 18-1",
        "Multicast2",
    ]);
    group().cell(MODE_2).dcis(G1, "11111").is_refused(&["5 NACK-only bits", "Table 18-1"]);
    let two = group().group(G2, NACK_ONLY).cell(MODE_2).dcis(G1, "0").dcis(G2, ".0");
    two.is_refused(&["0x1001 and 0x1002", "one G-RNTI"]);
}

#[test]
fn resources_on_other_symbols_or_far_prbs_are_refused() {
    let with = |start, keys| {
        let scenario =
            Scenario::new().group(G1, NACK_ONLY).cell(MODE_2).resource(30, start, 2, keys);
        scenario.top("pucch-Config.resourceSets = [{ resourceList = [0, 1, 30] }]")
    };
    let near = "format = 0, initialCyclicShift = 0, startingPRB = 1";
    with(12, near).dcis(G1, "01").gives("resource_id = 30");
    with(10, near).is_refused(&["symbols 12-13 and symbols 10-11", "clause 18"]);
    with(12, "format = 0, initialCyclicShift = 0").is_refused(&["PRBs 0 and 20", "adjacent"]);
}

#[test]
fn another_groups_dci_without_a_bit_is_no_second_group() {
    let groups = Scenario::new().multicast_pucchs(4).group(G1, NACK_ONLY).group(G2, NACK_ONLY);
    let scenario = groups.cell("downlinkHARQ-FeedbackDisabled = [6]").dci(1, G1, NACK);
    let scenario = scenario.dci(2, G2, "harq-process = 6, pri = 2");
    scenario.gives("mode = 'nack-only', bits = '0', resource_id = 82");
    scenario.cell(MODE_2).gives("mode = 'nack-only', bits = '0', resource_id = 80");
}
