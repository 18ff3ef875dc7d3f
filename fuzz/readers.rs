//! The command's readers, and what must hold for any input. They are private to the binary, so
//! their modules are compiled here again.
#![allow(dead_code, unused_imports, reason = "the rest of the command is not here")]

#[path = "../host/src/calc/mod.rs"]
mod calc;
#[path = "../host/src/document/mod.rs"]
mod document;
#[path = "../host/src/error.rs"]
mod error;
#[path = "../host/src/import/mod.rs"]
mod import;
#[path = "../host/src/input/mod.rs"]
mod input;
mod mutate;
#[path = "../host/src/report/mod.rs"]
mod report;
#[path = "../host/src/scenario/mod.rs"]
mod scenario;

use error::{Error, Kind};
use goldcast::backend::{Cpu, job::Job};
pub use mutate::mutate;
use report::{Printer, Record};

/// Decoded text has no mark and no carriage return, and is the same after a trip through UTF-16.
pub fn text(bytes: &[u8]) {
    let Ok(text) = input::decode(bytes) else { return };
    assert!(!text.contains(['\r', '\u{feff}', '\0']));
    let utf16 =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
    assert_eq!(input::decode(&utf16), Ok(text));
}

/// A dump gives TOML or a refusal.
pub fn dump(bytes: &[u8]) {
    let Ok(text) = input::decode(bytes) else { return };
    match import::import("dump", &text, None) {
        Ok(imported) => drop(imported.toml.parse::<toml::Table>().unwrap()),
        Err(error) => check_refusal(&error),
    }
}

/// A scenario is refused, or else each of its PDSCHs can be sent and its feedback reported.
pub fn scenario(bytes: &[u8]) {
    let Ok(text) = input::decode(bytes) else { return };
    let scenario = match scenario::Scenario::parse("scenario", &text, None) {
        Ok(scenario) => scenario,
        Err(error) => return check_refusal(&error),
    };
    let schedule = &scenario.schedule;
    let last_pass = schedule.repeat.times - 1;
    for occasion in schedule.occasions() {
        let slot = schedule.slot_in_pass(occasion.cell, occasion.slot, last_pass);
        for &transmission in &occasion.pdschs {
            for &job in schedule.pdsch(transmission, slot).unwrap().codewords() {
                Job::Pdsch(job).check().unwrap();
            }
        }
    }
    for feedback in &scenario.feedback {
        let feedback = feedback.later(last_pass * schedule.repeat.period);
        feedback.waveforms();
        let record = Record::Feedback(feedback);
        for json in [false, true] {
            Printer { schedule, json, explain: true, quiet: false }
                .record(&record, &mut Vec::new());
        }
    }
}

/// The first word is a kind. Its cases are refused, or else each has an answer.
pub fn calc(bytes: &[u8]) {
    let Some((word, text)) = str::from_utf8(bytes).ok().and_then(|it| it.split_once(' ')) else {
        return;
    };
    let Some(kind) = calc::KINDS.iter().find(|kind| kind.name == word) else { return };
    let mut engine = calc::Engine { backend: Box::new(Cpu::new()), is_cpu: true };
    match kind.read_text("cases", text) {
        Ok(cases) => cases.into_iter().for_each(|case| drop(case(&mut engine).unwrap())),
        Err(error) => check_refusal(&error),
    }
}

fn check_refusal(error: &Error) {
    assert_eq!(error.kind(), Kind::Input, "{error}");
    assert!(error.to_string().len() > "error: ".len());
}
