//! HARQ-ACK feedback, clause by clause. The expected values are worked out from TS 38.213.

mod calc;
mod nack_only;
mod numerology;
mod overlap;
mod refusals;
mod repetitions;
mod report;
mod resources;
mod sps;
mod type1;
mod type2;
mod type3;

use serde_json::{Value, json};

use crate::support::{assert_says, events, refusal, report};

/// The C-RNTI and the CS-RNTI.
const C: u16 = 0x4601;
const CS: u16 = 0x4602;
/// Two G-RNTIs and a G-CS-RNTI, which is the lowest of them.
const G1: u16 = 0x1001;
const G2: u16 = 0x1002;
const GCS: u16 = 0x0101;

/// The slot at which a DCI points, unless it gives k1.
const UPLINK: u64 = 9;
const NACK: &str = "outcome = 'nack'";
const MISSED: &str = "outcome = 'missed'";
const NACK_ONLY: &str = "harq-FeedbackOptionMulticast = 'nack-only'";
const SEMI_STATIC: &str = "pdsch-HARQ-ACK-Codebook = 'semiStatic'";
const FDMED: &str = "fdmed-ReceptionMulticast = true";
const MODE_2: &str = "moreThanOneNackOnlyMode = 'mode2'";
/// For a PDSCH configuration.
const TWO_CODEWORDS: &str =
    "maxNrofCodeWordsScheduledByDCI = 'n2', maxLength = 'len2', dmrs-AdditionalPosition = 'pos1'";
/// Slots 4, 9, 14 and so on are uplink.
const TDD: &str = "tdd-UL-DL-ConfigurationCommon.pattern1 = \
    { dl-UL-TransmissionPeriodicity = 'ms2p5', nrofDownlinkSlots = 4, nrofUplinkSlots = 1 }";

/// A scenario. Each method takes the keys of an inline TOML table.
#[derive(Clone)]
struct Scenario(Value);

fn keys(text: &str) -> Value {
    let table: toml::Table = format!("keys = {{ {text} }}").parse().unwrap();
    serde_json::to_value(&table["keys"]).unwrap()
}

fn merge(into: &mut Value, from: Value) {
    match from {
        Value::Object(from) => {
            from.into_iter().for_each(|(key, value)| merge(&mut into[key], value))
        }
        from => *into = from,
    }
}

/// From id `first` on, in symbols 12 and 13: set 0 with 16 resources of format 0, which is cut to
/// `size`, and from id `first + 20` on set 1 with 4 of format 2.
fn pucch_config(first: u8, size: u8) -> Value {
    let resource = |n: u8| {
        let mut resource = json!({
            "id": first + n, "startingPRB": n / 12, "startingSymbolIndex": 12, "nrofSymbols": 2,
        });
        let short = json!({ "format": 0, "initialCyclicShift": n % 12 });
        merge(&mut resource, if n < 20 { short } else { json!({ "format": 2, "nrofPRBs": 4 }) });
        resource
    };
    json!({
        "dl-DataToUL-ACK": [1, 2, 3, 4, 5, 6, 7, 8],
        "format2": { "maxCodeRate": "zeroDot35" },
        "resources": Vec::from_iter((0..16).chain(20..24).map(resource)),
        "resourceSets": [
            { "resourceList": Vec::from_iter(first..first + size) },
            { "resourceList": Vec::from_iter(first + 20..first + 24) },
        ],
    })
}

impl Scenario {
    /// One cell at 30 kHz with a CFR, and pucch-Config with ids from 0 on.
    fn new() -> Self {
        let root = json!({ "c-RNTI": C, "cs-RNTI": CS, "pucch-Config": pucch_config(0, 4) });
        Self(root).more_cell("")
    }

    fn top(mut self, text: &str) -> Self {
        merge(&mut self.0, keys(text));
        self
    }

    fn without(mut self, key: &str) -> Self {
        self.0.as_object_mut().unwrap().remove(key).unwrap();
        self
    }

    fn push(mut self, list: &str, mut item: Value, text: &str) -> Self {
        merge(&mut item, keys(text));
        let list = list.split('.').fold(&mut self.0, |table, key| &mut table[key]);
        *list = Value::from_iter(list.as_array().into_iter().flatten().cloned().chain([item]));
        self
    }

    fn more_cell(self, text: &str) -> Self {
        let cell = json!({
            "physCellId": 1, "subcarrierSpacing": "kHz30", "carrierBandwidth": 100,
            "coreset0": { "start": 0, "size": 48 },
            "cfr-ConfigMulticast": { "rbs": { "start": 50, "size": 48 } },
        });
        self.push("cell", cell, text)
    }

    /// Adds to the first cell.
    fn cell(mut self, text: &str) -> Self {
        merge(&mut self.0["cell"][0], keys(text));
        self
    }

    /// pucch-ConfigMulticast1 with ids from 40 on, and pucch-ConfigMulticast2 from 80 on.
    fn multicast_pucchs(mut self, nack_resources: u8) -> Self {
        self.0["pucch-ConfigMulticast1"] = pucch_config(40, 4);
        self.0["pucch-ConfigMulticast2"] = pucch_config(80, nack_resources);
        self
    }

    /// A further resource of pucch-Config, in these symbols.
    fn resource(self, id: u8, start: u8, size: u8, text: &str) -> Self {
        let place = json!({ "id": id, "startingPRB": 20, "startingSymbolIndex": start, "nrofSymbols": size });
        self.push("pucch-Config.resources", place, text)
    }

    /// A group with feedback enabled.
    fn group(self, rnti: u16, text: &str) -> Self {
        let key = if rnti == GCS { "g-CS-RNTI" } else { "g-RNTI" };
        self.push("group", json!({ key: rnti, "harq-FeedbackEnablerMulticast": "enabled" }), text)
    }

    /// A DCI without a PDSCH, in format 1_1 or 4_2.
    fn command(self, slot: u64, rnti: u16, text: &str) -> Self {
        let format = if rnti >= C { "1_1" } else { "4_2" };
        let k1 = UPLINK.saturating_sub(slot);
        self.push("dci", json!({ "slot": slot, "rnti": rnti, "format": format, "k1": k1 }), text)
    }

    /// The same with a PDSCH.
    fn dci(self, slot: u64, rnti: u16, text: &str) -> Self {
        self.command(slot, rnti, &format!("rbs = {{ start = 0, size = 4 }}, {text}"))
    }

    /// DCIs in slots 1, 2 and so on, with an outcome for each of `1` (ACK), `0` (NACK) and `x`
    /// (missed). A `.` leaves its slot empty.
    fn dcis(self, rnti: u16, outcomes: &str) -> Self {
        (1..).zip(outcomes.chars()).fold(self, |scenario, (slot, outcome)| match outcome {
            '1' => scenario.dci(slot, rnti, ""),
            '0' => scenario.dci(slot, rnti, NACK),
            'x' => scenario.dci(slot, rnti, MISSED),
            _ => scenario,
        })
    }

    /// An entry of `[[pusch]]`, `[[sr]]` or `[[csi]]` in the slot of the feedback.
    fn uplink(self, list: &str, text: &str) -> Self {
        self.push(list, json!({ "slot": UPLINK }), text)
    }

    fn text(&self) -> String {
        serde_json::to_string_pretty(&self.0).unwrap()
    }

    #[track_caller]
    fn lines(&self, event: &str) -> Vec<Value> {
        events(&report(&self.text(), &["--explain"]), event).into_iter().cloned().collect()
    }

    /// The only line of feedback.
    #[track_caller]
    fn feedback(&self) -> Value {
        let mut lines = self.lines("feedback");
        assert_eq!(lines.len(), 1, "{lines:?}");
        lines.remove(0)
    }

    /// Asserts fields of the only line of feedback.
    #[track_caller]
    fn gives(&self, text: &str) {
        assert_has(&self.feedback(), text);
    }

    /// The bits of each line of feedback, as "slot:bits" where the slot is not the usual one.
    #[track_caller]
    fn bits(&self) -> String {
        let line = |line: &Value| match (line["slot"].as_u64(), line["bits"].as_str().unwrap()) {
            (Some(UPLINK), bits) => bits.to_string(),
            (_, bits) => format!("{}:{bits}", line["slot"]),
        };
        self.lines("feedback").iter().map(line).collect::<Vec<_>>().join(" ")
    }

    /// Asserts that it is refused, with a message that has these parts and a place.
    #[track_caller]
    fn is_refused(&self, parts: &[&str]) {
        assert_says(&refusal(&["run", "-"], self.text()), &[parts, &["-->"]].concat());
    }
}

/// Asserts that a line has these fields.
#[track_caller]
fn assert_has(line: &Value, text: &str) {
    let mut expected = line.clone();
    merge(&mut expected, keys(text));
    assert_eq!(line, &expected, "expected {text}");
}

/// The slot of each item of a list.
fn slots(list: &Value) -> Vec<i64> {
    list.as_array().unwrap().iter().map(|item| item["slot"].as_i64().unwrap()).collect()
}
