//! `goldcast calc`, for the kinds about feedback.

use super::*;
use crate::calc::calc;

#[test]
fn a_type2_codebook_is_built_from_raw_dai_fields() {
    let dci = |occasion: u8| {
        let acks = (occasion != 3).then_some([1]);
        json!({ "occasion": occasion, "counter_dai_field": occasion % 4, "detected": acks.is_some(), "tb_ack": acks })
    };
    let dcis = Value::from_iter((0..6).map(dci));
    assert_eq!(
        calc(&format!("harq_ack_type2 dcis={dcis}")),
        json!({ "O_ACK": 6, "o_ack_hex": "ec" })
    );
    let two = calc(&format!("harq_ack_type2 dcis={dcis} max_codewords=2"));
    assert_eq!(two, json!({ "O_ACK": 12, "o_ack_hex": "a8a0" }));
}

#[test]
fn resources_are_picked_from_common_and_dedicated_sets() {
    let common = calc(
        "pucch_resource_common pucch_resource_common=4 N_BWP_size=52 N_CCE=8 n_CCE_0=4 delta_PRI=3",
    );
    assert_has(
        &common,
        "r_PUCCH = 7, format = 1, first_hop_prb = 1, second_hop_prb = 50, initial_cyclic_shift = 9",
    );
    let sets = r#"resource_sets=[{"n_resources":11},{"n_resources":4,"max_payload_size":12},{"n_resources":4}]"#;
    let case = |rest| format!("pucch_resource_dedicated {sets} delta_PRI=2 {rest}");
    assert_has(&calc(&case("O_ACK=13")), "resource_set_id = 2, resource_index = 2");
    assert_has(
        &calc(&case("O_ACK=2 N_CCE=8 n_CCE_0=4")),
        "resource_set_id = 0, resource_index = 5",
    );
    let message =
        refusal(&Vec::from_iter(["calc"].into_iter().chain(case("O_ACK=2").split(' '))), "");
    assert_says(&message, &["N_CCE is missing"]);
}
