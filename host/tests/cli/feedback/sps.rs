//! Semi-persistent scheduling (TS 38.213 clauses 9.1, 9.1.2, 9.1.3.1 and 18).

use super::*;

pub const ACTIVATE: &str = "action = 'sps-activation'";
const RELEASE: &str = "action = 'sps-release'";

/// Unicast configuration 2 and multicast configuration 1, both of 10 slots, and a unicast SPS list.
pub fn configured() -> Scenario {
    Scenario::new()
        .cell("sps-Config = [{ sps-ConfigIndex = 2, periodicityExt = 10, n1PUCCH-AN = 10 }]")
        .cell(
            "cfr-ConfigMulticast.sps-ConfigMulticast = \
             [{ sps-ConfigIndex = 1, periodicityExt = 10, harq-ProcID-Offset = 1, n1PUCCH-AN = 11 }]",
        )
}

fn pdschs(scenario: &Scenario) -> Vec<i64> {
    slots(&scenario.lines("pdsch").into())
}

#[test]
fn it_runs_from_activation_to_release() {
    let active =
        configured().dci(1, CS, "action = 'sps-activation', k1 = 2, sps-outcomes = ['nack']");
    let scenario = active.command(31, CS, "action = 'sps-release', k1 = 2, pri = 1");
    assert_eq!(scenario.bits(), "3:1 13:0 23:1 33:1");
    assert_eq!((pdschs(&scenario), scenario.lines("pdcch").len()), (vec![1, 11, 21], 2));
    let resources = scenario.lines("feedback").into_iter().map(|line| line["resource_id"].clone());
    assert_eq!(Value::from_iter(resources), json!([10, 10, 10, 1]));
}

#[test]
fn a_missed_activation_or_release_parts_the_ue_from_the_gnb() {
    let release = "action = 'sps-release', k1 = 1";
    let unaware = configured()
        .dci(1, CS, "action = 'sps-activation', outcome = 'missed'")
        .command(15, CS, release);
    assert_eq!((unaware.bits(), pdschs(&unaware)), ("16:1".into(), vec![1, 11]));
    assert_eq!(slots(&unaware.lines("no-feedback").into()), [9, 19]);
    let missed = configured().dci(1, CS, ACTIVATE).command(5, CS, &format!("{release}, {MISSED}"));
    let missed = missed.command(15, CS, release);
    assert_eq!((missed.bits(), pdschs(&missed)), ("1 16:1 19:0".into(), vec![1]));
}

#[test]
fn sps_bits_come_last_by_cell_then_index_then_slot() {
    let config = configured()
        .group(GCS, "")
        .group(G1, "")
        .more_cell("sps-Config = [{ periodicityExt = 10 }]");
    let scenario = config
        .dci(1, CS, "action = 'sps-activation', cell = 1")
        .dci(2, CS, ACTIVATE)
        .dci(3, GCS, ACTIVATE)
        .dci(4, GCS, "")
        .dci(5, G1, "")
        .dci(6, CS, "");
    let line = scenario.feedback();
    assert_eq!(slots(&line["origins"]), [6, 5, 4, 3, 2, 1]);
    assert_has(&line, "bits = '111111', n_harq_ack = 6");
}

#[test]
fn without_multicast_sps_comes_before_the_second_sub_codebook() {
    let config =
        configured().cell("codeBlockGroupTransmission.maxCodeBlockGroupsPerTransportBlock = 'n2'");
    let scenario = config.dci(1, C, NACK).dci(2, CS, ACTIVATE);
    assert_eq!([scenario.bits(), scenario.group(G1, "").bits()], ["100", "001"]);
}

#[test]
fn either_rnti_releases_multicast_sps() {
    let active =
        configured().group(GCS, NACK_ONLY).dci(1, GCS, "action = 'sps-activation', k1 = 1");
    for (rnti, keys) in [(GCS, RELEASE), (CS, "action = 'sps-release', sps-ConfigIndex = 1")] {
        let scenario = active.clone().command(5, rnti, keys).dci(30, C, "k1 = 1");
        assert_eq!(pdschs(&scenario), [1, 30]);
        assert_has(
            &scenario.lines("feedback")[1],
            "bits = '1', mode = 'ack-nack', channel = 'pucch'",
        );
    }
    configured()
        .dci(1, CS, "action = 'sps-activation', sps-ConfigIndex = 1")
        .is_refused(&["G-CS-RNTI activates"]);
}

#[test]
fn only_the_first_pdsch_of_a_nack_only_group_is_acknowledged() {
    let config = configured().group(GCS, NACK_ONLY);
    let lines = config
        .dci(1, GCS, "action = 'sps-activation', sps-outcomes = ['ack', 'nack']")
        .lines("feedback");
    assert_has(&lines[0], "mode = 'ack-nack', bits = '1', resource_id = 11, m_cs = 6");
    assert_has(&lines[1], "mode = 'nack-only', bits = '1', channel = 'none'");
    assert_has(&lines[2], "mode = 'nack-only', bits = '0', resource_id = 11, m_cs = 0");
}

#[test]
fn the_activations_enabling_bit_holds_for_every_pdsch() {
    let config = configured().group(GCS, "harq-FeedbackEnablerMulticast = 'dci-enabler'");
    let scenario =
        config.dci(1, GCS, "action = 'sps-activation', feedback = false, sps-outcomes = ['nack']");
    assert_eq!((scenario.bits(), pdschs(&scenario)), (String::new(), vec![1, 11]));
}

#[test]
fn the_first_pdsch_may_report_on_a_disabled_process() {
    let config = configured().cell("downlinkHARQ-FeedbackDisabled = [0]");
    let scenario = config.dci(1, CS, "action = 'sps-activation', sps-outcomes = ['ack']");
    assert_eq!(scenario.bits(), "");
    let enabled = scenario.cell("harq-feedbackEnablingforSPSactive = true");
    assert_eq!([enabled.bits(), enabled.top(SEMI_STATIC).bits()], ["1", "1"]);
}

#[test]
fn processes_take_turns() {
    let config = Scenario::new().cell(
        "sps-Config = [{ periodicityExt = 10, nrofHARQ-Processes = 2, harq-ProcID-Offset = 4, n1PUCCH-AN = 0 }]",
    );
    let scenario =
        config.dci(12, CS, "action = 'sps-activation', k1 = 1, sps-outcomes = ['ack', 'ack']");
    let processes = scenario
        .lines("feedback")
        .into_iter()
        .map(|line| line["origins"][0]["harq_process"].clone());
    assert_eq!(Value::from_iter(processes), json!([5, 4, 5]));
}

#[test]
fn a_pdsch_gives_way_to_the_uplink_to_a_lower_index_and_to_a_dci() {
    let config = |list| Scenario::new().cell(&format!("sps-Config = {list}"));
    let one = config("[{ periodicityExt = 3, n1PUCCH-AN = 0 }]");
    let activate = "action = 'sps-activation', k1 = 3, sps-outcomes = ['ack', 'ack']";
    // Slot 4 is uplink, and slot 10, where the feedback for slot 7 is due, is downlink.
    let tdd = one.clone().cell(TDD).dci(1, CS, activate);
    assert_eq!((tdd.bits(), pdschs(&tdd)), ("4:1 10:1".into(), vec![1, 7]));
    assert_has(&tdd.lines("feedback")[1], "channel = 'none', dropped = true");
    let overridden = one.dci(1, CS, activate).dci(4, C, "k1 = 3");
    assert_eq!((overridden.bits(), pdschs(&overridden)), ("4:1 7:10 10:1".into(), vec![1, 4, 7]));

    let two = config(
        "[{ periodicityExt = 3, n1PUCCH-AN = 0 }, { sps-ConfigIndex = 1, periodicityExt = 2, n1PUCCH-AN = 1 }]",
    );
    let two = two.dci(1, CS, &format!("{activate}, sps-ConfigIndex = 0"));
    let two = two.dci(2, CS, "action = 'sps-activation', sps-ConfigIndex = 1, k1 = 6");
    assert_eq!((two.bits(), pdschs(&two)), ("4:1 7:1 8:1 10:1 12:1".into(), vec![1, 2, 4, 6, 7]));
}

/// Configurations 0 and 1 meet in slot 10, whose feedback is due in slot 12.
fn rivals(first: &str) -> Scenario {
    let list = "sps-Config = [{ periodicityExt = 10, n1PUCCH-AN = 0 }, \
                { sps-ConfigIndex = 1, periodicityExt = 9, harq-ProcID-Offset = 1, n1PUCCH-AN = 0 }]";
    let keys = format!("{ACTIVATE}, sps-ConfigIndex = 0, k1 = 2, sps-outcomes = ['ack'], {first}");
    Scenario::new().cell(list).dci(0, CS, &keys)
}

#[test]
fn each_side_keeps_the_lowest_index_that_it_holds_for_active() {
    let both =
        |first| rivals(first).dci(1, CS, &format!("{ACTIVATE}, sps-ConfigIndex = 1, k1 = 2"));
    assert_eq!(both("").bits(), "2:1 3:1 12:1");
    assert_eq!(both("").dci(10, C, "k1 = 2").bits(), "2:1 3:1 12:10");
    assert_eq!(both(MISSED).bits(), "3:1 12:0");
    let release = format!("{RELEASE}, sps-ConfigIndex = 0, k1 = 2, {MISSED}");
    let unreleased = both("").command(5, CS, &release);
    assert_eq!((unreleased.bits(), pdschs(&unreleased)), ("2:1 3:1 12:0".into(), vec![0, 1, 10]));
}

#[test]
fn an_activations_pdsch_wins_as_any_dcis_does() {
    let with = |k1| rivals("").dci(10, CS, &format!("{ACTIVATE}, sps-ConfigIndex = 1, k1 = {k1}"));
    assert_eq!((with(3).bits(), pdschs(&with(3))), ("2:1 12:0 13:1".into(), vec![0, 10]));
    let type1 = with(2).top(SEMI_STATIC).top("pucch-Config.dl-DataToUL-ACK = [1, 2]");
    assert_eq!(type1.dci(11, C, "k1 = 1").bits(), "2:1 12:11");
}

#[test]
fn repetitions_give_way_slot_by_slot() {
    let list = "sps-Config = [{ periodicityExt = 5, pdsch-AggregationFactor = 2, n1PUCCH-AN = 0 }]";
    let activate = format!("{ACTIVATE}, k1 = 3, sps-outcomes = ['ack']");
    let one = Scenario::new().cell(list).dci(0, CS, &activate).dci(5, C, "");
    assert_eq!((one.bits(), pdschs(&one)), ("4:1 11".into(), vec![0, 1, 5, 6]));
    let both = one.dci(6, C, "");
    assert_eq!((both.bits(), pdschs(&both)), ("4:1 110".into(), vec![0, 1, 5, 6]));
}

#[test]
fn in_type1_sps_falls_back_alone_and_a_release_takes_its_place() {
    let config = configured().top(SEMI_STATIC).top("pucch-Config.dl-DataToUL-ACK = [1, 2, 3]");
    let config = config.cell("dci-Formats = ['1_0', '1_1', '4_2']").group(GCS, "");
    let sps = config
        .clone()
        .dci(6, CS, "action = 'sps-activation', outcome = 'nack'")
        .dci(8, GCS, ACTIVATE);
    assert_eq!([sps.bits(), sps.dci(7, C, NACK).bits()], ["10", "001"]);
    assert_eq!(config.clone().command(7, CS, "action = 'sps-release', format = '1_0'").bits(), "1");
    assert_eq!(config.clone().command(7, CS, RELEASE).bits(), "010");
    let of_multicast =
        config.cell(FDMED).command(7, CS, "action = 'sps-release', sps-ConfigIndex = 1");
    assert_eq!(of_multicast.bits(), "000010");
    assert_eq!(of_multicast.uplink("pusch", "dai = 'auto'").bits(), "010");
}

#[test]
fn in_type1_only_a_pdsch_takes_the_place_of_an_sps_pdsch() {
    let scenario = rivals("").top(SEMI_STATIC).top("pucch-Config.dl-DataToUL-ACK = [1, 2]");
    let release = format!("{RELEASE}, sps-ConfigIndex = 1, k1 = 2");
    scenario.command(10, CS, &release).is_refused(&["two receptions fall in one occasion"]);
}

#[test]
fn in_type1_a_dci_may_take_the_last_repetition_only_of_what_is_not_sent() {
    let list = "sps-Config = [{ periodicityExt = 6, pdsch-AggregationFactor = 2, n1PUCCH-AN = 0 }]";
    let config = Scenario::new().top(SEMI_STATIC).top("pucch-Config.dl-DataToUL-ACK = [1, 2]");
    let scenario = config.cell(list).dci(0, CS, &format!("{ACTIVATE}, k1 = 2")).dci(7, C, "");
    scenario.is_refused(&["two receptions fall in one occasion"]);
    assert_eq!(scenario.command(3, CS, &format!("{RELEASE}, k1 = 1, {MISSED}")).bits(), "3:1 10");
}

#[test]
fn in_type1_sps_that_is_activated_after_the_grant_is_nack() {
    let config = Scenario::new().top(SEMI_STATIC).top("pucch-Config.dl-DataToUL-ACK = [1, 2]");
    let config = config.cell("sps-Config = [{ periodicityExt = 5, n1PUCCH-AN = 0 }]");
    let active = config.dci(2, CS, &format!("{ACTIVATE}, k1 = 2"));
    let granted = |slot| active.clone().uplink("pusch", &format!("dai = 1, grant-slot = {slot}"));
    assert_eq!([granted(1).bits(), granted(2).bits()], ["4:1 00", "4:1 10"]);
}

#[test]
fn side_by_side_needs_different_blocks() {
    let config = configured().cell(FDMED).group(GCS, "");
    let active = config.dci(1, GCS, &format!("{ACTIVATE}, k1 = 2, sps-outcomes = ['ack']"));
    let at = |start| {
        active
            .clone()
            .command(11, C, &format!("k1 = 2, rbs = {{ start = {start}, size = 4 }}"))
            .bits()
    };
    assert_eq!([at(0), at(50)], ["3:1 13:11", "3:1 13:10"]);
}

#[test]
fn missing_a_repeat_of_the_activation_costs_one_pdsch() {
    let activate = format!("{ACTIVATE}, k1 = 2");
    let active = configured().dci(1, CS, &activate);
    let again = |keys: &str| {
        let keys = format!("{activate}, {MISSED}, sps-outcomes = ['ack', 'nack'], {keys}");
        active.clone().dci(11, CS, &keys).bits()
    };
    assert_eq!(again(""), "3:1 13:0 23:1 33:0");
    assert_eq!(again("modulation = '16QAM'"), "3:1 13:0 23:0 33:0");
}

#[test]
fn silence_is_no_ack_where_a_nack_could_not_be_sent() {
    let list = "cfr-ConfigMulticast.sps-ConfigMulticast = [{ periodicityExt = 4, n1PUCCH-AN = 0 }]";
    let config = Scenario::new().cell(TDD).cell(list).group(GCS, NACK_ONLY);
    let active = config.dci(2, GCS, &format!("{ACTIVATE}, k1 = 2, sps-outcomes = ['nack']"));
    let line = &active.lines("feedback")[1];
    assert_has(line, "slot = 8, dropped = true, gnb = { channel = 'none', unnoticed = [] }");
    assert_eq!(slots(&line["gnb"]["resend"]), [6]);
    let scheduled = Scenario::new().cell(TDD).group(G1, NACK_ONLY).dci(1, G1, "k1 = 1");
    scheduled.is_refused(&["meets downlink symbols"]);
}

#[test]
fn keys_of_other_kinds_of_dci_are_refused_as_such() {
    configured().dci(1, CS, "sps-ConfigIndex = 2").is_refused(&["does not apply to this DCI"]);
    configured().command(1, CS, &format!("{RELEASE}, k0 = 1")).is_refused(&["allocates no blocks"]);
}
