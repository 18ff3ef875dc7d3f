//! From an RRC dump to the configuration part of a scenario.
//!
//! ```text
//! text ──> clean ──> read: a reader for each form ──> tree ──> map ──> output: TOML
//! ```

mod clean;
mod map;
mod output;
mod read;
mod tree;

use std::num::NonZero;

use crate::error::{Error, Place, Result};
use crate::scenario::Scenario;
use map::Warnings;
use tree::{ABSENT, Fault, Node};

const FORMS: &str =
    "import reads ASN.1 value notation, JER, XER, srsRAN's JSON and Wireshark's text tree";

/// How a capture becomes text.
pub fn capture_help(file: &str) -> String {
    let file = quoted(file);
    format!(
        "let Wireshark 4.4 or later decode it:\ntshark -r {file} -V -Y nr-rrc | goldcast import -"
    )
}

/// How UPER becomes text. `reader` is the command that prints the bytes that `file` holds.
pub fn uper_help(reader: &str, file: &str) -> String {
    let file = quoted(file);
    format!(
        "if it is UPER, let Wireshark 4.4 or later decode it:\n\
         {reader} {file} | od -Ax -tx1 -v | text2pcap -q -P nr-rrc.cellgroupconfig_msg - - |\n  \
         tshark -r - -V | goldcast import -\n\
         for a whole message, use -P nr-rrc.dl.dcch (RRCReconfiguration) or nr-rrc.dl.ccch (RRCSetup)"
    )
}

/// A file's name as a shell takes it.
fn quoted(file: &str) -> String {
    match file {
        "<stdin>" => "FILE".into(),
        _ if file.chars().all(|c| c.is_alphanumeric() || "./_-".contains(c)) => file.into(),
        _ => format!("'{}'", file.replace('\'', r"'\''")),
    }
}

pub struct Imported {
    /// The scenario. It repeats the warnings as comments, so that they stay with it.
    pub toml: String,
    pub warnings: Vec<String>,
}

/// Imports the CellGroupConfig in the text of `file`; of several, the `nth`.
pub fn import(file: &str, text: &str, nth: Option<NonZero<usize>>) -> Result<Imported> {
    let text = &clean::clean(text);
    let dump = Dump { file, text };
    let config = dump.cell_group_config(nth)?;
    let sib1s = distinct(read::sequences_with(text, "cellAccessRelatedInfo").unwrap_or_default());
    let sib1s = sib1s.iter().flatten().map(|sib1| sib1.get("servingCellConfigCommon"));
    // Of several SIB1s, nothing says which is this cell's.
    let sib1 = match Vec::from_iter(sib1s.filter_map(Node::present))[..] {
        [only] => only,
        _ => &ABSENT,
    };

    let mut warnings = Warnings::default();
    if config.has(read::UNDECODED) {
        warnings.add(
            "Wireshark skipped fields that it does not know (see its remark \"Undecoded\"), so this \
             may lack multicast's PUCCH and more; decode it with a newer one, 4.4 or later",
        );
    }
    let table = map::scenario(&config, sib1, &mut warnings).map_err(|fault| dump.error(fault))?;
    let (body, blanks) = (table.to_string(), table.blank_keys());
    if !blanks.is_empty() {
        warnings.add(format!("the dump lacks {}; fill in the commented lines", blanks.join(", ")));
    }
    let is_complete = !["physCellId", "subcarrierSpacing", "carrierBandwidth"]
        .iter()
        .any(|key| blanks.contains(key));
    if is_complete && let Err(error) = Scenario::parse(file, &body, None) {
        warnings.add(format!("`goldcast run` will refuse this: {}", error.cause()));
    }
    let comments = warnings.lines.iter().map(|warning| format!("# Warning: {warning}.\n"));
    let toml = format!(
        "# Imported from a CellGroupConfig. Add [[dci]] entries at the end, and run it.\n{}\n{body}",
        comments.collect::<String>()
    );
    Ok(Imported { toml, warnings: warnings.lines })
}

/// Logs repeat a message, as it passes from layer to layer.
fn distinct<T: PartialEq>(items: Vec<T>) -> Vec<T> {
    let mut distinct = Vec::new();
    for item in items {
        if !distinct.contains(&item) {
            distinct.push(item);
        }
    }
    distinct
}

struct Dump<'a> {
    file: &'a str,
    text: &'a str,
}

impl<'a> Dump<'a> {
    fn cell_group_config(&self, nth: Option<NonZero<usize>>) -> Result<Node<'a>> {
        let found = read::sequences_with(self.text, "cellGroupId").map_err(|it| self.error(it))?;
        let mut found = distinct(found);
        if found.iter().flatten().any(map::concerns_us) {
            found.retain(|config| config.as_ref().map_or(true, map::concerns_us));
        }
        let index = match (found.len(), nth) {
            (0, _) => return Err(self.has_none()),
            (1, None) => 0,
            (count, Some(nth)) if nth.get() <= count => nth.get() - 1,
            (count, _) => {
                let plural =
                    if count == 1 { "CellGroupConfig" } else { "different CellGroupConfigs" };
                let error = Error::input(format!("{} holds {count} {plural}", self.file))
                    .note(
                        "each may be for another UE, or change an earlier one, so none are merged",
                    )
                    .help(format!("choose one with --nth, from 1 to {count}"));
                let starts = found.iter().map(|it| it.as_ref().map_or_else(|it| it.at, |it| it.at));
                return Err(starts.take(20).fold(error, |error, at| error.at(self.place(at))));
            }
        };
        found.swap_remove(index).map_err(|fault| self.error(fault))
    }

    fn has_none(&self) -> Error {
        let (file, text) = (self.file, self.text);
        let is_hex = |c: char| c.is_ascii_hexdigit() || c.is_whitespace() || "xX:,".contains(c);
        let lower = text.to_ascii_lowercase();
        if text.trim().is_empty() {
            Error::input(format!("{file} is empty")).note(FORMS)
        } else if text.chars().all(is_hex) {
            Error::input(format!("{file} holds bytes in hexadecimal, not a decoded message"))
                .help(uper_help("xxd -r -p", file))
        } else if lower.contains("[[cell]]") {
            Error::input(format!("{file} is a scenario already")).help("give it to `goldcast run`")
        } else if let Some(at) = lower.find("mastercellgroup").or(lower.find("secondarycellgroup"))
        {
            Error::input("the message holds its CellGroupConfig only as bytes")
                .at(self.place(at))
                .note("OpenAirInterface and srsRAN log it decoded too, as a message of its own")
                .help(uper_help("xxd -r -p", "THOSE-BYTES.hex"))
        } else {
            Error::input(format!("{file} holds no CellGroupConfig: it has no field cellGroupId"))
                .note(FORMS)
                .help(uper_help("cat", file))
        }
    }

    fn error(&self, fault: Fault) -> Error {
        Error::input(fault.message).at(self.place(fault.at))
    }

    fn place(&self, at: usize) -> Place {
        let before = &self.text[..at];
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        let position = Some((before.matches('\n').count() + 1, column));
        Place { file: self.file.into(), position, path: String::new() }
    }
}
