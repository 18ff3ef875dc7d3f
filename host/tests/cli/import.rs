//! `goldcast import`: every form of dump, however it was saved, and what is no dump.
//!
//! `dumps/` holds one message in five forms. The JER is pycrate's and the text tree is tshark's;
//! the two logs follow the layouts of asn1c and srsRAN.

use crate::support::{assert_says, edited, events, finish, goldcast, output, refusal, report};

pub const ASN1: &str = include_str!("dumps/cell.asn1");
const JER: &str = include_str!("dumps/cell.jer.json");
const XER: &str = include_str!("dumps/cell.oai.log");
const SRSRAN: &str = include_str!("dumps/cell.srsran.log");
const WIRESHARK: &str = include_str!("dumps/cell.wireshark.txt");
const FORMS: [&str; 5] = [ASN1, JER, XER, SRSRAN, WIRESHARK];
const SCENARIO: &str = include_str!("dumps/cell.toml");

const IMPORT: &[&str] = &["import", "-"];

#[track_caller]
pub fn import(dump: impl AsRef<[u8]>) -> String {
    output(IMPORT, dump)
}

fn prefixed(dump: &str, prefix: &str) -> String {
    dump.lines().map(|line| format!("{prefix}{line}\n")).collect()
}

#[test]
fn every_form_gives_the_same_scenario() {
    let amarisoft = ASN1.replace(" : ", ": ").replace("CONTAINING ", "").replace("::=", "");
    let amarisoft =
        format!("10:00:00.001 [RRC] DL 0001 01 DCCH-NR: RRC reconfiguration\n{amarisoft}");
    for dump in FORMS.into_iter().chain([&*amarisoft]) {
        assert_eq!(import(dump), SCENARIO);
    }
}

#[test]
fn the_output_runs_once_it_has_dcis() {
    let dcis = "
        [[dci]]\nslot = 0\nformat = '4_2'\nrnti = 0x1234\nrbs = { start = 0, size = 2 }\nk1 = 4\noutcome = 'nack'
        [[dci]]\nslot = 11\nformat = '1_1'\nrnti = 0x4601\nrbs = { start = 0, size = 2 }\nk1 = 4";
    let report = report(&(import(XER) + dcis), &[]);
    let pdschs = events(&report, "pdsch");
    assert_eq!([&pdschs[0]["n_id"], &pdschs[0]["crbs"][0]], [500, 22]);
    assert_eq!([&pdschs[1]["n_id"], &pdschs[1]["crbs"][0]], [0, 4]);
    let feedback = events(&report, "feedback");
    assert_eq!([&feedback[0]["mode"], &feedback[0]["bits"]], ["nack-only", "0"]);
    assert_eq!([&feedback[1]["slot"], &feedback[1]["resource_id"]], [15, 1]);
}

#[test]
fn how_a_dump_was_saved_does_not_matter() {
    for dump in FORMS {
        let windows = format!("\u{feff}{}", dump.replace('\n', "\r\n\r\n"));
        let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let latin1 = [b"-- r\xe9seau\n", dump.as_bytes()].concat();
        let respelt = [dump.to_uppercase(), dump.to_lowercase(), dump.replace("-r17", "")];
        let underscores = dump.replace('-', "_").into_bytes();
        for saved in [utf16, latin1, underscores].into_iter().chain(respelt.map(String::into_bytes))
        {
            assert_eq!(import(saved), SCENARIO);
        }
    }
    for number in ["0x4601", "17921.0", "\"17921\""] {
        for dump in FORMS {
            assert_eq!(import(edited(dump, "17921", number)), SCENARIO);
        }
    }
}

#[test]
fn time_stamps_and_other_threads_lines_are_skipped() {
    for dump in [ASN1, JER, XER, SRSRAN] {
        assert_eq!(import(prefixed(dump, "2026-01-05T10:00:00.000000001Z ")), SCENARIO);
    }
    for prefix in ["gnb_1  | ", "Jan 10 10:00:01 host gnb[812]: "] {
        FORMS.iter().for_each(|dump| assert_eq!(import(prefixed(dump, prefix)), SCENARIO));
    }
    let interrupted = edited(XER, "<maxCodeRate>", "<maxCodeRate>[PHY] slot 1 --> a < b\n");
    assert_eq!(import(prefixed(&interrupted, "Jan 10 10:00:01 \x1b[0m")), SCENARIO);
}

#[test]
fn a_later_releases_field_leaves_the_known_ones_intact() {
    for (dump, before, field) in [
        (ASN1, "tag-Id", "novel-r19 on : { physCellId 9, bits '01'B, list { } }, "),
        (JER, "\"tag-Id", "\"novel-r19\": { \"physCellId\": [9, null] }, "),
        (XER, "<tag-Id>", "<ext9><novel-r19><physCellId>9</physCellId></novel-r19></ext9>"),
        (WIRESHARK, "tag-Id", "novel-r19: 9\n                "),
    ] {
        assert_eq!(import(edited(dump, before, &format!("{field}{before}"))), SCENARIO);
    }
}

#[test]
fn what_wireshark_could_not_decode_is_not_taken_for_absent() {
    let remarked =
        |remark| edited(WIRESHARK, "tag-Id", &format!("{remark}\n                tag-Id"));
    let too_old = remarked("[Expert Info (Note/Undecoded): unknown sequence extension]");
    assert_says(&import(too_old), &["# Warning: Wireshark skipped fields", "4.4 or later"]);
    for remark in ["[Malformed Packet: NR RRC]", "[Packet size limited during capture]"] {
        assert_says(&refusal(IMPORT, remarked(remark)), &["decoding ends here", "<stdin>:"]);
    }
}

#[test]
fn of_several_messages_the_user_chooses() {
    let bearer = "{ cellGroupId 0, rlc-BearerToReleaseList { 4 } }";
    assert_eq!(import([ASN1, bearer, ASN1].concat()), SCENARIO);

    let log = [ASN1, &edited(ASN1, "physCellId 77", "physCellId 78")].concat();
    let parts = ["2 different CellGroupConfigs", "<stdin>:7:", "<stdin>:205:", "--nth"];
    assert_says(&refusal(IMPORT, &log), &parts);
    assert_says(&output(&["import", "-", "--nth", "2"], &log), &["physCellId = 78"]);
    assert_says(&refusal(&["import", "-", "--nth", "3"], &log), &["from 1 to 2"]);
}

#[test]
fn warnings_go_to_standard_error_too() {
    let stderr = finish(&mut goldcast(IMPORT), ASN1).stderr;
    assert_eq!(stderr, b"warning: phaseTrackingRS is left out: goldcast does not model PT-RS\n");
}

#[test]
fn bytes_get_the_command_that_decodes_them() {
    let pcap = b"\xd4\xc3\xb2\xa1\x02\x00\x04\x00";
    assert_says(&refusal(IMPORT, pcap), &["packet capture", "tshark -r FILE -V"]);
    let inside = "<rrcSetup><masterCellGroup>5C 00 B0</masterCellGroup></rrcSetup>";
    for (dump, cause) in [
        (&b"\x5c\x04\xf0\x01\x10"[..], "not text"),
        (b"5c04f001 10437470\n", "hexadecimal"),
        (inside.as_bytes(), "only as bytes"),
        (b"{ note \"a cellGroupId here\", sourceCellGroupId 1 }", "no CellGroupConfig"),
    ] {
        assert_says(&refusal(IMPORT, dump), &[cause, "text2pcap", "tshark -r - -V"]);
    }
    assert_says(&refusal(IMPORT, "\n"), &["is empty"]);
    assert_says(&refusal(IMPORT, SCENARIO), &["is a scenario already"]);
}

#[test]
fn a_dump_that_is_cut_short_is_refused() {
    for dump in [ASN1, JER, XER, SRSRAN] {
        assert_says(&refusal(IMPORT, &dump[..dump.len() / 2]), &["copy the whole message"]);
        let log = [&dump[..dump.len() / 2], "\n", dump].concat();
        assert_eq!(output(&["import", "-", "--nth", "2"], log), SCENARIO);
    }
    let cut = |at| &WIRESHARK[..WIRESHARK.find(at).unwrap()];
    assert_says(&refusal(IMPORT, cut("pucch-ResourceSetId")), &["are incomplete"]);
    assert_says(&import(cut("pdsch-ServingCellConfig")), &["may be cut short"]);
}

#[test]
fn a_wrong_value_is_refused_at_its_place() {
    for (from, to, parts) in [
        ("physCellId 77,", "physCellId 77", ["expected `,` or `}`", ":28:17"]),
        ("physCellId 77,", "physCellId 77, physCellId 78,", ["stands twice", ":27:32"]),
        ("physCellId 77,", "physCellId 7.7,", ["found `7.7`", ":27:17"]),
        ("27227", "37950", ["within 275", ":84:41"]),
        ("'00110000'H", "'0011'H", ["32 bits", ":189:51"]),
        ("pucch-ResourceId 5", "pucch-ResourceId 1", ["pucch-ResourceId 1 stands twice", ":165:"]),
    ] {
        assert_says(&refusal(IMPORT, edited(ASN1, from, to)), &parts);
    }
}

#[test]
fn the_limits_end_in_a_refusal() {
    let indented = (1..200).map(|depth| format!("{:depth$}a\n", "")).collect::<String>();
    for deep in [
        format!("{{ cellGroupId 0, a {}", "{".repeat(100_000)),
        format!("{{ cellGroupId 0, a {}", "b:".repeat(100_000)),
        format!("{{\"cellGroupId\": {}", "[".repeat(100_000)),
        format!("<cellGroupId>{}", "<a>".repeat(100_000)),
        format!("cellGroupId: 0\n{indented}"),
    ] {
        assert_says(&refusal(IMPORT, deep), &["deeper than the limit of 100"]);
    }
    let list = |item: &str, count| format!("{{ {} }},", item.repeat(count));
    let holding = |list: String| format!("{{ cellGroupId 0, a {list} }}");
    assert_says(&refusal(IMPORT, holding(list("1,", 1025))), &["more than 1024 fields or items"]);
    let large = list(&list(&list("1,", 1000), 1000), 2);
    assert_says(&refusal(IMPORT, holding(large)), &["limit of 2000000"]);
    assert_says(&refusal(IMPORT, "{ cellGroupId 0 }".repeat(1001)), &["limit of 1000 messages"]);
}
