//! A PDSCH in several slots (TS 38.214 clause 5.1.2.1, TS 38.213 clause 11.1).

use super::*;

const TWICE: &str = "pdsch-Config.pdsch-AggregationFactor = 'n2'";

fn pdschs(scenario: &Scenario) -> Vec<i64> {
    slots(&scenario.lines("pdsch").into())
}

#[test]
fn every_unicast_format_but_1_0_is_repeated_on_one_layer() {
    let config = Scenario::new().cell(TWICE);
    for (format, sent) in [("1_0", &[1][..]), ("1_1", &[1, 2]), ("1_2", &[1, 2]), ("1_3", &[1, 2])]
    {
        assert_eq!(pdschs(&config.clone().dci(1, C, &format!("format = '{format}'"))), sent);
    }
    config.dci(1, C, "layers = 2").is_refused(&["a repeated one has one", "dci[0].layers"]);
}

#[test]
fn a_retransmission_on_a_g_cs_rnti_is_repeated_as_its_sps_is() {
    let with = |list: &str| {
        let configs = format!("cfr-ConfigMulticast.sps-ConfigMulticast = [{list}]");
        Scenario::new().group(GCS, "").cell(&configs)
    };
    let first = "{ periodicityExt = 10, pdsch-AggregationFactor = 2 }";
    assert_eq!(pdschs(&with(first).dci(1, GCS, "")), [1, 2]);
    let two = with(&format!("{first}, {{ sps-ConfigIndex = 1, periodicityExt = 10 }}"));
    assert_eq!(pdschs(&two.clone().dci(1, GCS, "sps-ConfigIndex = 1")), [1]);
    two.dci(1, GCS, "").is_refused(&["name one with sps-ConfigIndex"]);
    let of_group = Scenario::new().group(GCS, "pdsch-AggregationFactor = 2");
    of_group.is_refused(&["group[0].pdsch-AggregationFactor", "sps-ConfigMulticast"]);
}

#[test]
fn the_first_slot_too_is_left_out_on_uplink_symbols() {
    let config = Scenario::new().cell(TDD);
    let repeated = config.clone().cell(TWICE).dci(3, C, "k0 = 1, k1 = 4");
    assert_eq!((pdschs(&repeated), repeated.bits()), (vec![5], "1".into()));
    let several = config.cell("max-pdschs-per-dci = 2");
    let several = several.dci(3, C, "k0 = 1, k1 = 4, pdschs = ['ack', 'ack']");
    assert_eq!((pdschs(&several), several.bits()), (vec![5], "01".into()));
}
