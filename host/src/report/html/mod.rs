//! `report.html`: one file that draws the run in a browser, with no network.
//!
//! The page holds the run as JSON Lines, which are written as the records come, and a script that
//! draws only the slots in view. So the length of a run costs neither memory here nor elements there.

mod data;

use std::io::Write;

use goldcast::nr::Slot;
use serde_json::{Value, json};

use super::files::{Sink, StagedFile, Staging};
use super::{Record, Totals};
use crate::error::Result;
use crate::scenario::{Schedule, Tick};

/// The most slots with a record that the page holds. A browser opens as many in a few seconds.
const MAX_SLOTS: usize = 20_000;
/// No slot is added after this much data, which is half of the longest string in a browser.
const MAX_BYTES: usize = 256 << 20;

const OPENING: &str = concat!(
    "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n",
    "<meta name=\"viewport\" content=\"width=device-width\">\n",
    "<meta http-equiv=\"Content-Security-Policy\" ",
    "content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n",
    "<title>goldcast</title>\n<style>\n",
    include_str!("page.css"),
    "</style>\n",
    include_str!("page.html"),
    "<script id=\"data\" type=\"application/jsonl\">\n",
);

const CLOSING: &str = concat!(
    "</script>\n<script>\n\"use strict\";\n",
    include_str!("run.js"),
    include_str!("timeline.js"),
    include_str!("grid.js"),
    include_str!("page.js"),
    "</script>\n</html>\n",
);

pub struct Page<'s> {
    schedule: &'s Schedule,
    file: StagedFile,
    bytes: usize,
    totals: Totals,
    /// The PCell's slot of the last record, and how many slots have had one.
    slot: Option<Slot>,
    slots: usize,
    /// Whether records are being left out.
    is_cut: bool,
}

impl<'s> Page<'s> {
    /// `name` is that of the scenario's file.
    pub fn new(name: &str, schedule: &'s Schedule, staging: &Staging) -> Result<Self> {
        let mut file = staging.create("report.html")?;
        file.write(OPENING.as_bytes())?;
        let totals = Totals::default();
        let mut page =
            Self { schedule, file, bytes: 0, totals, slot: None, slots: 0, is_cut: false };
        page.line(&data::head(name, schedule))?;
        Ok(page)
    }

    fn line(&mut self, value: &Value) -> Result<()> {
        // Without a `<`, no text can end the element that holds it.
        let line = value.to_string().replace('<', "\\u003c");
        self.bytes += line.len();
        self.file.with(|file| writeln!(file, "{line}"))
    }
}

impl<'s> Sink<'s> for Page<'s> {
    fn record(&mut self, record: &Record<'s>, _: &Staging) -> Result<()> {
        let cells = &self.schedule.cells;
        let slot = match record {
            Record::Downlink(it) => {
                Tick::of(it.slot, cells[it.cell].numerology).slot(cells[0].numerology)
            }
            Record::Feedback(feedback) => feedback.start().slot(cells[0].numerology),
        };
        if self.slot.replace(slot) != Some(slot) {
            self.slots += 1;
            self.is_cut = self.slots > MAX_SLOTS || self.bytes > MAX_BYTES;
        }
        self.totals += Totals::of(record);
        match record {
            _ if self.is_cut => Ok(()),
            Record::Downlink(downlink) => self.line(&data::downlink(downlink)),
            Record::Feedback(it) => {
                it.lines(true).try_for_each(|line| self.line(&data::uplink(&line)))
            }
        }
    }

    fn finish(mut self: Box<Self>, _: &Staging) -> Result<()> {
        let end = self.slot.map(|slot| slot.0);
        self.line(&json!({ "totals": self.totals, "end": end, "cut": self.is_cut }))?;
        self.file.write(CLOSING.as_bytes())?;
        self.file.finish()
    }
}
