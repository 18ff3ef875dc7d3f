//! Reading scenarios: what is taken, and how the rest is refused.

use crate::support::{assert_says, edited, example, output, refusal, report};

/// One group without feedback, and its DCI from line 16 on.
pub const SMALL: &str = r#"c-RNTI = 0x4601

[[group]]
g-RNTI = 0x1234

[[cell]]
physCellId = 1
subcarrierSpacing = "kHz30"
carrierBandwidth = 24
coreset0 = { start = 0, size = 24 }

[cell.cfr-ConfigMulticast]
rbs = { start = 5, size = 10 }
pdsch-ConfigMulticast = { dataScramblingIdentityPDSCH = 500, vrb-ToPRB-Interleaver = "n2" }

[[dci]]
slot = 0
format = "4_2"
rnti = 0x1234
rbs = { start = 0, size = 4 }
interleaved = true
"#;

#[track_caller]
fn refused(from: &str, to: &str) -> String {
    refusal(&["run", "-"], edited(SMALL, from, to))
}

#[test]
fn a_broken_rule_is_told_with_place_clause_and_remedy() {
    assert_eq!(
        refused("rbs = { start = 0, size = 4 }", "RBS = { start = 7, size = 4 }"),
        "\
error: the allocation (VRBs 7-10) does not lie inside the CFR (VRBs 0-9)
  --> <stdin>:20:1 (dci[0].RBS)
  note: VRBs count from the start of the CFR, which is CRBs 5-14
        (TS 38.211 clause 4.4.6)
  help: keep start + size to 10 at most
"
    );
}

#[test]
fn a_misspelt_key_is_refused_with_the_nearest_right_one() {
    for (right, wrong, place) in [
        ("interleaved", "interleved", ":21:1"),
        ("physCellId", "physCelId", ":7:1"),
        ("dataScramblingIdentityPDSCH", "dataScramblingIdentity", ":14:27"),
        // Without these keys a rule is broken, but the misspelling is what must be told.
        ("vrb-ToPRB-Interleaver", "vrb-ToPRB-Interlaver", ":14:62"),
        ("cfr-ConfigMulticast", "cfr-ConfigMultikast", ":12:7"),
        ("g-RNTI", "g-RTNI", ":4:1"),
    ] {
        let (unknown, help) =
            (format!("unknown key `{wrong}`"), format!("did you mean `{right}`?"));
        assert_says(&refused(right, wrong), &[&unknown, place, &help]);
    }
    for (line, help) in [
        ("xyzzy = 1", "the keys here are"),
        ("rv = 1", "the keys here are"),
        ("pathloss = 90", "it is a key at the top"),
        ("physCellId = 2", "it is a key of cell[0]"),
        ("locationAndBandwidth = 275", "write bwp = { start, size }"),
    ] {
        assert_says(&refused("slot = 0", &format!("slot = 0\n{line}")), &[":18:1", help]);
    }
}

#[test]
fn a_wrong_value_is_refused_with_the_right_ones() {
    for (from, to, parts) in [
        ("= 500", "= 1024", ["is 1024, but must be from 0 to 1023", ":14:27"]),
        ("= 500", "= 99999999999999999999", ["from 0 to 1023", ":14:27"]),
        ("= 500", "= 1.5", ["is 1.5, but must be a whole number", ":14:27"]),
        ("= 500", "= \"0500\"", ["write hex with 0x", ":14:27"]),
        ("\"kHz30\"", "\"30kHz\"", ["\"kHz15\", \"kHz30\"", ":8:1"]),
        ("\"4_2\"", "\"4_0\"", ["DCI 4_0 cannot address G-RNTI 0x1234", ":18:1"]),
        ("rnti = 0x1234", "rnti = 1234", ["RNTI 0x04D2 is not one of this UE's", "G-RNTI 0x1234"]),
        ("0x4601", "0x1234", ["configured twice", ":1:1 (c-RNTI)"]),
        ("start = 5", "start = 15", ["(CRBs 15-24) does not lie inside the BWP", ":12:7"]),
        ("slot = 0", "slot = 0\ncell = 1", ["cell is 1, but must be 0", ":18:1"]),
        ("slot = 0", "slot = 0\nriv = 3", ["more than one way", ":16:"]),
        ("\"4_2\"", "4_2", ["format is 42", "put it in quotes"]),
        ("{ start = 0, size = 4 }", "[0, 4]", ["must be a range, such as { start", ":20:1"]),
        ("slot = 0\n", "", ["slot is missing", ":16:"]),
        ("rbs = { start = 0, size = 4 }\n", "", ["allocates no blocks", "add rbs"]),
        ("slot = 0", "slot = = 0", ["the line reads `slot = = 0`", ":17:8"]),
    ] {
        assert_says(&refused(from, to), &parts);
    }
    assert_says(&refusal(&["run", "-"], ""), &["has no cell", "goldcast example"]);
    assert_says(&refusal(&["run", "no/such.toml"], ""), &["cannot read no/such.toml"]);
}

#[test]
fn a_feature_that_is_not_modelled_is_refused_by_name() {
    let message = refused("{ dataS", "{ dmrs-TypeEnh-r18 = \"enabled\", dataS");
    assert_says(&message, &["dmrs-TypeEnh-r18 is set, but goldcast does not model", ":14:27"]);
    let message = refused("physCellId", "lte-CRS-ToMatchAround = { v-Shift = \"n0\" }\nphysCellId");
    assert_says(&message, &["does not model rate matching around LTE CRS"]);
    let message = refused("{ dataS", "{ pdsch-AggregationFactor = 2, dataS");
    assert_says(&message, &["repetition for a whole CFR", "move it into each [[group]]"]);

    // A key that the reader had not reached yet is not taken for one of these.
    let repeated = edited(SMALL, "[[group]]", "p-Max = 99\n[[group]]\npdsch-AggregationFactor = 2");
    assert_says(&refusal(&["run", "-"], repeated), &["p-Max is 99"]);
}

#[test]
fn spellings_and_encodings_give_the_clean_result() {
    let clean = example("multicast");
    let expected = output(&["run", "-", "--json"], &clean);
    let utf16 = "\u{feff}".encode_utf16().chain(clean.encode_utf16()).flat_map(u16::to_le_bytes);
    let edit = |from, to| edited(&clean, from, to).into_bytes();
    for text in [
        utf16.collect(),
        format!("\u{feff}# Köln\n{clean}").replace('\n', "\r\n\r\n").into_bytes(),
        clean.to_lowercase().into_bytes(),
        clean.replace("ConfigMulticast", "ConfigMulticast-r17").into_bytes(),
        edit("\"nack-only\"", "\"NACK_ONLY-r17\""),
        edit("= 500", "= \" 0X1f4 \""),
        edit("[cell.cfr-ConfigMulticast]", "[cell.CFR-ConfigMulticast-r17]"),
        edit("= 500", "= 5e2"),
        edit("scramblingID0", "dmrs-DownlinkForPDSCH-MappingTypeA.scramblingID0"),
        edit("interleaved = true", "interleaved = \"True\""),
    ] {
        assert_eq!(output(&["run", "-", "--json"], text), expected);
    }
}

#[test]
fn json_has_the_same_shape() {
    let json = r#"// as a script wrote it
    {"c-RNTI": 17921, "group": [{"g-RNTI": "0x1234", "service": null}],
     "cell": [{"physCellId": 1, "subcarrierSpacing": "kHz30", "carrierBandwidth": 24,
       "cfr-ConfigMulticast": {"rbs": {"start": 5, "size": 10}, "pdsch-ConfigMulticast":
         {"dataScramblingIdentityPDSCH": 500, "vrb-ToPRB-Interleaver": "n2"}}}],
     "dci": [{"slot": 0, "format": "4_2", "rnti": 4660, "rbs": {"start": 0, "size": 4},
       "interleaved": true}]}"#;
    assert_eq!(report(json, &[]), report(SMALL, &[]));
    let message = refusal(&["run", "-"], edited(json, "\"slot\": 0", "\"slot\": -1"));
    assert_says(&message, &["<stdin>:6:15 (dci[0].slot)"]);
}

#[test]
fn two_spellings_of_one_key_are_ambiguous() {
    let message = refused("physCellId = 1", "physCellId = 1\nPHYSCELLID-r17 = 2");
    assert_says(&message, &["`PHYSCELLID-r17` repeats `physCellId`", ":8:1", ":7:1"]);
}

#[test]
fn input_past_a_limit_is_refused() {
    let deep = |depth| format!("{}{}", "[".repeat(depth), "]".repeat(depth));
    assert_says(&refusal(&["run", "-"], format!("{{\"a\": {}}}", deep(100_000))), &["32 deep"]);
    assert_says(&refusal(&["run", "-"], format!("a = {}", deep(40))), &["32 deep"]);
    assert_says(&refusal(&["run", "-"], format!("a = {}", deep(100_000))), &["32 deep"]);
    assert_says(&refusal(&["run", "-"], " ".repeat((64 << 20) + 1)), &["limit for TOML, 64 MiB"]);
    let keys: String = (0..300).map(|key| format!("k{key} = 1\n")).collect();
    assert_says(&refusal(&["run", "-"], keys), &["more than 256 keys"]);
    assert_says(&refusal(&["run", "-"], "[[cell]]\n".repeat(33)), &["33 entries, but at most 32"]);
}

#[test]
fn a_codeword_of_the_wrong_length_is_refused_with_both_lengths() {
    let message = refused("slot = 0", "slot = 0\ncodeword = { hex = \"abcd\" }");
    assert_says(&message, &["has 2 bytes (16 bits)", "takes 108 (864 bits)", "(dci[0].codeword)"]);
    let message = refused("slot = 0", "slot = 0\ncodeword = { file = \"no-such.bin\" }");
    assert_says(&message, &["cannot read no-such.bin", "(dci[0].codeword.file)"]);
}

#[test]
fn pdschs_that_collide_are_refused_naming_both() {
    let message =
        refusal(&["run", "-"], edited(&example("grid"), "\"0000001101111\"", "\"0001001101111\""));
    assert_says(&message, &["G-RNTI 0x1234 and C-RNTI 0x4601 collide in slot 0, symbol 2, CRB 12"]);
    assert_says(&message, &["(dci[0])", "(dci[1])"]);
}

#[test]
fn a_fault_of_a_later_pass_is_found_before_the_first_runs() {
    let pattern = "rateMatchPatternToAddModList = [{ rbs = { start = 5, size = 1 }, \
                   symbolsInResourceBlock = \"00100000000000\", periodicityAndPattern = \"00001\" }]";
    let scenario = edited(SMALL, "{ dataS", &format!("{{ {pattern}, dataS"));
    let repeated = |times| format!("repeat = {{ times = {times}, period = 1 }}\n{scenario}");
    assert_eq!(report(&repeated(4), &[]).len(), 8);
    assert_says(
        &refusal(&["run", "-"], repeated(5)),
        &["covers the DM-RS in slot 4, symbol 2, CRB 5"],
    );
}

#[test]
fn passes_may_not_overlap() {
    let scenario = format!("repeat = {{ times = 2, period = 10 }}\n{}", example("multicast"));
    assert_says(
        &refusal(&["run", "-"], scenario),
        &["spans 11 slots", "period = 11", ":1:1 (repeat)"],
    );
}
