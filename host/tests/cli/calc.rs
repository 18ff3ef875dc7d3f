//! `goldcast calc`, for the downlink's kinds.

use goldcast_sim::model;
use serde_json::{Value, json};

use crate::support::{assert_says, json_lines, output, refusal};

#[track_caller]
pub fn calc(line: &str) -> Value {
    let arguments: Vec<_> = ["calc"].into_iter().chain(line.split(' ')).collect();
    json_lines(&output(&arguments, "")).remove(0)
}

fn gold_hex(c_init: u32, offset: usize, bits: usize) -> String {
    hex::encode(model::pack(&model::gold(c_init, offset + bits)[offset..]))
}

#[test]
fn one_case_is_given_as_arguments() {
    let printed = output(&["calc", "gold", "c_init=0x091A01F4", "length=32"], "");
    assert_eq!(printed, "{\"c_hex\":\"47761cb7\"}\n");
}

#[test]
fn gold_starts_at_any_offset() {
    for (offset, bits) in [(0, 0), (1, 7), (4099, 130), (1_000_003, 65)] {
        let answer = calc(&format!("gold c_init=500 offset={offset} length={bits}"));
        assert_eq!(answer["c_hex"], gold_hex(500, offset, bits));
    }
}

#[test]
fn blocks_of_0_to_15_bits_are_scrambled() {
    let case = |bits: usize| {
        let zeros = "00".repeat(bits.div_ceil(8));
        json!({ "n_RNTI": 0x1234, "q": 0, "n_ID": 500, "length": bits, "bits_hex": zeros })
    };
    let cases: String = (0..16).map(|bits| format!("{}\n", case(bits))).collect();
    let answers = json_lines(&output(&["calc", "pdsch_scrambling", "-"], cases));
    let expected = (0..16).map(|bits| json!({ "scrambled_hex": gold_hex(0x091A_01F4, 0, bits) }));
    assert_eq!(answers, expected.collect::<Vec<_>>());
}

#[test]
fn bits_that_look_like_a_number_are_refused() {
    let case = |hex| format!("pdcch_scrambling n_RNTI=0 n_ID=5 length=12 bits_hex={hex}");
    assert_eq!(calc(&case("abcf")), calc(&case("abc0")));
    let arguments = format!("calc {}", case("0abc"));
    assert_says(&refusal(&Vec::from_iter(arguments.split(' ')), ""), &["padded at its start"]);
}

#[test]
fn c_init_is_reduced_to_31_bits() {
    let pdcch = calc("pdcch_scrambling n_RNTI=0x8001 n_ID=5 length=8 bits_hex=00");
    assert_eq!(
        pdcch,
        json!({ "c_init": 0x0001_0005, "scrambled_hex": gold_hex(0x0001_0005, 0, 8) })
    );
    let dmrs = calc(
        "pdsch_dmrs dmrs_type=1 mu=1 slot=19 symbol=13 N_ID=65535 n_SCID=1 crb_start=0 n_crb=1",
    );
    assert_eq!(dmrs["c_init"], 0x7DD1_FFFF);
}

#[test]
fn the_most_negative_llr_saturates() {
    // The sequence starts 0100 0111.
    let answer = calc("llr_descrambling c_init=0x091A01F4 llr_in=-128,-128,5,0,1,127");
    assert_eq!(answer["llr_out"], json!([-128, 127, 5, 0, 1, -127]));
}

#[test]
fn short_first_and_last_bundles_stay_where_they_are() {
    let prbs = |rest| calc(&format!("vrb_to_prb case=interleaved_bwp {rest}"))["prb_of_vrb"].take();
    assert_eq!(prbs("N_BWP_start=1 N_BWP_size=10 L=2"), json!([0, 5, 6, 1, 2, 7, 8, 3, 4, 9]));
    assert_eq!(
        prbs("N_BWP_start=3 N_BWP_size=14 L=4"),
        json!([0, 5, 6, 7, 8, 1, 2, 3, 4, 9, 10, 11, 12, 13])
    );
    assert_eq!(prbs("N_BWP_start=1 N_BWP_size=2 L=4"), json!([0, 1]));
}

#[test]
fn a_common_search_space_counts_from_its_coreset() {
    let prbs =
        |rest| calc(&format!("vrb_to_prb N_BWP_init_size=6 case={rest}"))["prb_of_vrb"].take();
    assert_eq!(prbs("non_interleaved_dci_1_0_css N_start_CORESET=7"), json!([7, 8, 9, 10, 11, 12]));
    assert_eq!(
        prbs("interleaved_dci_1_0_css N_BWP_start=2 N_start_CORESET=7 L=2"),
        json!([7, 10, 11, 8, 9, 12])
    );
}

#[test]
fn pilots_count_from_the_reference_point() {
    let answer = calc(
        "pdsch_dmrs dmrs_type=2 mu=0 slot=0 symbol=2 N_ID=0 reference_crb=3 crb_start=13 n_crb=2",
    );
    assert_eq!(answer["ports"][0]["sign_bits_hex"], gold_hex(0x0006_0000, 80, 16));
    assert_eq!(answer["ports"][2]["subcarriers_in_rb"], json!([2, 3, 8, 9]));
}

pub fn grid_case() -> Value {
    json!({
        "n_RNTI": 0x1234, "n_ID": 500, "modulation": "QPSK", "n_layers": 1, "mu": 1, "slot": 0,
        "N_BWP_start": 1, "N_BWP_size": 10, "interleaved": true, "L": 2, "vrbs": [1, 3],
        "start_symbol": 1, "n_symbols": 3, "dmrs_type": 1, "dmrs_type_a_position": 2,
        "dmrs_additional_position": 2, "dmrs_length": 1, "n_cdm_groups_without_data": 2,
        "dmrs_N_ID": 7, "n_SCID": 0, "dmrs_amplitude": 2.0, "codeword_hex": "00".repeat(12),
    })
}

#[test]
fn a_grid_is_given_in_ascending_crbs() {
    let answer = json_lines(&output(&["calc", "pdsch_grid"], grid_case().to_string())).remove(0);
    assert_eq!((&answer["crbs"], &answer["dmrs_symbols"]), (&json!([2, 6]), &json!([2])));
    // The codeword starts with bits 01 in VRB 1, which is the second block here.
    assert_eq!(answer["re"][0][0][12], json!([0.70709, -0.70709]));
    assert_eq!(answer["re"][0][1][0][0].as_f64().unwrap().abs(), 1.41418);
    assert_eq!(answer["re"][0][1][1], json!([0.0, 0.0]));
}

#[test]
fn a_codeword_of_the_wrong_length_is_refused_with_both_lengths() {
    let mut case = grid_case();
    case["codeword_hex"] = "00".into();
    let message = refusal(&["calc", "pdsch_grid"], case.to_string());
    assert_says(&message, &["codeword_hex has 1 bytes, but 96 bits take 12"]);
}

#[test]
fn cases_are_read_however_they_were_typed() {
    let spellings = [
        "\u{feff}\r\n# a comment, déjà vu\r\n{\"c_init\": 152699380, \"length\": 32}\r\n\r\n",
        r#"{"C_INIT": "0x091A01F4", "Length": "32", "offset": null}"#,
        r#"{"c_init": 0x091A01F4, "length": 32.0, "c_hex": "an answer to compare with",}"#,
        "{\n  \"c_init\": 152699380,\n  \"length\": 32\n}\n",
        "[\n  {\"c_init\": 152699380, \"length\": 32}\n]\n",
    ];
    for text in spellings {
        assert_eq!(output(&["calc", "GOLD", "-"], text), "{\"c_hex\":\"47761cb7\"}\n", "{text}");
    }
}

#[test]
fn a_bad_line_is_named_before_anything_is_answered() {
    let after_a_good_line = |line| format!("{{\"c_init\": 1, \"length\": 8}}\n\n{line}\n");
    for (line, parts) in [
        (
            r#"{"c_init": 2147483648, "length": 8}"#,
            ["<stdin>:3:2 (c_init)", "from 0 to 2147483647"],
        ),
        (r#"{"c_init": 1, "lenght": 8}"#, ["<stdin>:3:15", "did you mean `length`?"]),
        (r#"{"c_init": "0101", "length": 8}"#, ["<stdin>:3:2", "write hex with 0x"]),
        (r#"{"c_init": 1, "length": 8"#, ["<stdin>:3:26", "expected a comma or `}`"]),
        (r#"{"length": 8}"#, ["<stdin>:3:1", "c_init is missing"]),
        ("7", ["<stdin>:3:1", "must be a table"]),
    ] {
        assert_says(&refusal(&["calc", "gold"], after_a_good_line(line)), &parts);
    }
    assert_says(&refusal(&["calc", "gold"], "\n"), &["holds no case"]);
    assert_says(
        &refusal(&["calc", "gold", "c_init=1", "length"], ""),
        &["`length` is not KEY=VALUE"],
    );
}
