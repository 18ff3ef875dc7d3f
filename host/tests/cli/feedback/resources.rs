//! The choice of PUCCH configuration, set and resource, and the power (TS 38.213 clauses 18, 9.2.1,
//! 9.2.3 and 7.2.1).

use super::sps::{ACTIVATE, configured};
use super::*;

const UNICAST_LIST: &str = "pucch-Config.sps-PUCCH-AN-List = [{ sps-PUCCH-AN-ResourceID = 12 }, \
                            { sps-PUCCH-AN-ResourceID = 23 }]";
const MULTICAST_LIST: &str =
    "pucch-ConfigMulticast1.sps-PUCCH-AN-ListMulticast = [{ sps-PUCCH-AN-ResourceID = 52 }]";

/// G1 reports ACK/NACK, and G2 NACK-only.
fn groups() -> Scenario {
    configured().multicast_pucchs(4).group(G1, "").group(G2, NACK_ONLY)
}

#[test]
fn the_last_unicast_dci_wins_over_a_later_multicast_one() {
    let scenario = groups().dci(1, C, "pri = 0").dci(2, C, "pri = 1").dci(3, G1, "pri = 2");
    scenario.gives("config = 'pucch-Config', resource_id = 21");
}

#[test]
fn multicast_alone_follows_the_last_ack_nack_dci() {
    let scenario = groups().dci(1, G1, "pri = 1").dci(2, G2, "pri = 2");
    scenario.gives("config = 'pucch-ConfigMulticast1', resource_id = 41");
    scenario.without("pucch-ConfigMulticast1").gives("config = 'pucch-Config', resource_id = 1");
    let with_sps = groups().top(MULTICAST_LIST).group(GCS, "").dci(1, G1, "pri = 1");
    with_sps.dci(2, GCS, "action = 'sps-activation', pri = 2").gives("resource_id = 41");
}

#[test]
fn ack_nack_multicast_sps_takes_its_list_even_beside_a_nack_only_dci() {
    let alone = groups().top(UNICAST_LIST).group(GCS, "").dci(1, GCS, ACTIVATE);
    for scenario in [alone.clone(), alone.dci(2, G2, "pri = 3")] {
        scenario.gives("config = 'pucch-Config', resource_id = 12");
        scenario.top(MULTICAST_LIST).gives("config = 'pucch-ConfigMulticast1', resource_id = 52");
    }
}

#[test]
fn nack_only_sps_follows_an_ack_nack_dci() {
    let active = groups().top(MULTICAST_LIST).group(GCS, NACK_ONLY).dci(1, GCS, ACTIVATE);
    let lines = active.dci(12, G1, "k1 = 7, pri = 3").lines("feedback");
    assert_has(&lines[1], "mode = 'ack-nack', bits = '11', resource_id = 43");
}

#[test]
fn unicast_sps_takes_its_list_or_else_follows_a_multicast_dci() {
    let sps = groups().group(GCS, "").dci(1, CS, ACTIVATE);
    let dci = sps.clone().dci(2, G1, "pri = 2");
    dci.gives("config = 'pucch-ConfigMulticast1', resource_id = 42");
    dci.clone().without("pucch-ConfigMulticast1").gives("config = 'pucch-Config', resource_id = 2");
    let listed = dci.top(UNICAST_LIST);
    listed.gives("resource_id = 12");
    listed.dci(3, G1, "").gives("resource_id = 23");
    sps.top(UNICAST_LIST).top(MULTICAST_LIST).dci(2, GCS, ACTIVATE).gives("resource_id = 12");
}

#[test]
fn the_payload_picks_the_set_and_the_prbs() {
    let sets = "pucch-Config.resourceSets = [{ resourceList = [0] }, \
                { resourceList = [20], maxPayloadSize = 12 }, { resourceList = [21] }]";
    let config = Scenario::new().top(sets).cell(FDMED).group(G1, "");
    config.clone().dcis(C, "11").gives("resource_id = 0, format = 0, m_cs = 6");
    config.clone().dcis(C, "111").gives("resource_id = 20, n_prb = 1");
    config.clone().dcis(C, "111111").dcis(G1, "111111").gives("resource_id = 20, n_prb = 2");
    config.dcis(C, "1111111").dcis(G1, "111111").gives("resource_id = 21, n_prb = 2");
}

#[test]
fn the_first_cce_picks_among_more_than_8() {
    let set = "pucch-Config.resourceSets = [{ resourceList = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10] }]";
    Scenario::new()
        .top(set)
        .dci(1, C, "pri = 2, first-cce = 4, coreset-cces = 8")
        .gives("resource_id = 5");
}

#[test]
fn a_ue_without_resource_sets_uses_the_common_ones() {
    let config = Scenario::new().top("pucch-ConfigCommon.pucch-ResourceCommon = 1");
    let scenario =
        config.top("pucch-Config.resourceSets = []").cell("uplink-bwp = { start = 10, size = 50 }");
    let scenario = scenario.dci(1, C, "format = '1_0', pri = 3, first-cce = 4, coreset-cces = 8");
    scenario.gives(
        "config = 'pucch-ConfigCommon', resource_id = 7, prb = 2, second_hop_prb = 47, m_cs = 6",
    );
    scenario.clone().uplink("sr", "resource = 9").gives("resource_id = 7, m_cs = 9");
    scenario.dcis(C, ".11").is_refused(&["a common PUCCH resource carries 2"]);
}

#[test]
fn the_power_has_every_term() {
    let link = "pathloss = 100, pucch-ConfigCommon.p0-nominal = -100, \
                pucch-Config.pucch-PowerControl = { p0-PUCCH-Value = 2, deltaF-PUCCH-f2 = 4 }";
    let config = Scenario::new().top(link);
    // 30 kHz adds 3.01 dB, and 4 bits on the 16 elements of format 2 add 1.76 dB.
    config.clone().dcis(C, "1").gives("power_dbm = 5.01, delta_tf_db = 0.0");
    config.clone().dcis(C, "1x11").gives("power_dbm = 10.77, delta_tf_db = 1.76");
    config.clone().dcis(C, "1").top("p-Max = 3").gives("power_dbm = 3.0");
    let commands = config.dci(1, C, "k1 = 1, tpc = 3").dci(3, C, "tpc = 3, outcome = 'missed'");
    let commands =
        commands.dci(4, C, "k1 = 8, tpc = -1").dci(5, C, "").dci(6, C, "k1 = 6, tpc = 1");
    let powers = commands.lines("feedback").into_iter().map(|line| line["power_dbm"].clone());
    assert_eq!(Value::from_iter(powers), json!([8.01, 7.01, 8.01]));
}

#[test]
fn a_pucch_applies_the_commands_up_to_what_asks_for_it() {
    let config = Scenario::new().top("pathloss = 100, pucch-ConfigCommon.p0-nominal = -100");
    let sr = |slot| config.clone().dci(slot, C, "k1 = 3, tpc = 3").uplink("sr", "resource = 9");
    assert_eq!([8, 9].map(|slot| sr(slot).lines("pucch")[0]["power_dbm"].clone()), [6.01, 3.01]);

    let scenario = config.top("group = [{ g-RNTI = 0x1001 }]").dci(1, C, "");
    let lines = scenario.dci(2, C, "k1 = 8, tpc = 3").dci(3, G1, "").lines("feedback");
    assert_eq!([0, 1].map(|n| lines[n]["power_dbm"].clone()), [3.01, 6.01]);
}

#[test]
fn nack_only_on_format_1_has_no_term_for_its_bits() {
    let config = (30..33).fold(Scenario::new(), |it, id| {
        it.resource(id, 0, 14, "format = 1, initialCyclicShift = 0")
    });
    let scenario = config.top("pucch-Config.resourceSets = [{ resourceList = [30, 31, 32] }]");
    let scenario = scenario.group(G1, NACK_ONLY).dcis(G1, "10");
    scenario.gives("mode = 'ack-nack', delta_tf_db = 3.01");
    scenario.cell(MODE_2).gives("mode = 'nack-only', resource_id = 31, delta_tf_db = 0.0");
}

#[test]
fn without_the_first_multicast_configuration_the_second_gives_the_timings() {
    let lists = "pucch-Config.dl-DataToUL-ACK = [2], pucch-ConfigMulticast2.dl-DataToUL-ACK = [8]";
    let scenario = groups().without("pucch-ConfigMulticast1").top(lists);
    scenario.dci(1, G1, "").gives("bits = '1', config = 'pucch-Config'");
}
