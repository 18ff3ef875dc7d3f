//! Scenarios as earlier releases took them, and the reports that they gave.
//!
//! The files in `stored/` never change. A later release may add lines and fields to a report, but
//! must give these.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{json_lines, output};

fn holds(line: &Value, stored: &Value) -> bool {
    stored.as_object().unwrap().iter().all(|(field, value)| line.get(field) == Some(value))
}

#[test]
fn stored_scenarios_give_their_stored_reports() {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/stored");
    for name in ["downlink.toml", "multicast.json"] {
        let scenario = directory.join(name);
        let report = output(&["run", scenario.to_str().unwrap(), "--json", "--loopback"], "");
        let mut lines = json_lines(&report).into_iter();
        for stored in json_lines(&fs::read_to_string(scenario.with_extension("jsonl")).unwrap()) {
            assert!(lines.any(|line| holds(&line, &stored)), "{name} no longer gives {stored}");
        }
    }
}
