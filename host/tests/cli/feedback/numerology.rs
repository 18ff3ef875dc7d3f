//! An uplink whose subcarrier spacing is not the downlink's 30 kHz (TS 38.213 clauses 9.1.2.1, 9.2.3).

use super::*;
use crate::support::output;

fn uplink(khz: u8) -> Scenario {
    let keys =
        format!("uplink-subcarrierSpacing = 'kHz{khz}', uplink-bwp = {{ start = 7, size = 120 }}");
    Scenario::new().cell(&keys)
}

#[test]
fn k1_counts_from_the_last_uplink_slot_that_overlaps_the_pdschs() {
    let two = |khz| uplink(khz).dci(2, C, "k1 = 2").dci(3, C, "k1 = 2, outcome = 'nack'");
    assert_eq!([two(15).bits(), two(60).bits()], ["3:10", "7:1 0"]);
}

#[test]
fn an_uplink_slot_has_two_occasions_or_every_other_has_one() {
    let occasions = |khz, slot| {
        let config = uplink(khz).top(SEMI_STATIC).top("pucch-Config.dl-DataToUL-ACK = [2, 3, 4]");
        slots(&config.dci(slot, C, "k1 = 2").feedback()["origins"])
    };
    assert_eq!(occasions(15, 8), [4, 5, 6, 7, 8, 9]);
    assert_eq!(occasions(60, 3), [2, 3]);
}

#[test]
fn a_grant_counts_in_downlink_slots() {
    let scenario = uplink(15).dci(12, C, "k1 = 3");
    scenario.clone().uplink("pusch", "grant-slot = 12").gives("channel = 'pusch'");
    scenario.clone().uplink("pusch", "grant-slot = 11").is_refused(&["after the grant"]);
    scenario.uplink("pusch", "grant-slot = 20").is_refused(&["grant-slot", "0 to 19"]);
}

#[test]
fn a_period_counts_in_downlink_slots() {
    let repeated = |period: u8| {
        uplink(15).dci(2, C, "k1 = 2").top(&format!("repeat = {{ times = 2, period = {period} }}"))
    };
    let lines = report(&repeated(6).text(), &["--explain"]);
    let order = lines.iter().filter(|line| line["event"] == "pdsch" || line["event"] == "feedback");
    assert_eq!(slots(&Value::from_iter(order.cloned())), [2, 3, 8, 6]);
    assert_eq!(slots(&events(&lines, "feedback")[1]["origins"]), [8]);
    repeated(5).is_refused(&["splits a slot", "period = 6"]);
}

#[test]
fn the_power_and_the_recording_have_the_uplinks_spacing() {
    let scenario = uplink(60).top("pathloss = 100, pucch-ConfigCommon.p0-nominal = -100");
    let scenario = scenario.dci(3, C, "k1 = 2");
    scenario.gives("power_dbm = 6.02");
    let out = tempfile::tempdir().unwrap();
    let table = output(&["run", "-", "--out", out.path().to_str().unwrap()], scenario.text());
    assert_says(&table, &["Uplink: 60 kHz, BWP in CRBs 7-126"]);
    let meta = std::fs::read(out.path().join("pucch.sigmf-meta")).unwrap();
    let meta: Value = serde_json::from_slice(&meta).unwrap();
    assert_has(
        &meta["global"],
        "'goldcast:subcarrier_spacing_khz' = 60, 'goldcast:first_crb' = 7, \
         'goldcast:subcarriers' = 1440",
    );
    assert_has(&meta["annotations"][0], "'goldcast:slot' = 9, 'goldcast:crb_of_symbol' = [7, 7]");
}

#[test]
fn another_spacing_needs_its_own_bwp() {
    Scenario::new().cell("uplink-subcarrierSpacing = 'kHz15'").is_refused(&["uplink-bwp"]);
}
