//! The report as JSON Lines. Outside scripts rely on every field.

use serde::Serialize;

use super::{Downlink, Latencies, Record, SentPdcch, SentPdsch, Totals, word};
use crate::scenario::{Dci, SEARCH_SPACES};

/// What each line of the downlink opens with.
#[derive(Clone, Copy, Serialize)]
struct Head {
    event: &'static str,
    slot: u64,
    cell: usize,
    rnti: u16,
    rnti_type: &'static str,
    format: &'static str,
}

impl Head {
    fn new(event: &'static str, downlink: &Downlink<'_>, dci: &Dci) -> Self {
        let (slot, cell, header) = (downlink.slot.0, downlink.cell, dci.header);
        let (rnti, rnti_type, format) = (header.rnti.0, header.kind.name(), header.format.name());
        Self { event, slot, cell, rnti, rnti_type, format }
    }
}

#[derive(Serialize)]
struct Line<T> {
    #[serde(flatten)]
    head: Head,
    #[serde(flatten)]
    body: T,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<Vec<String>>,
}

#[derive(Serialize)]
struct Pdcch<'r> {
    search_space: &'static str,
    coreset: Option<u8>,
    n_id: u16,
    n_rnti: u16,
    c_init: u32,
    n_bits: usize,
    scrambled_sha256: &'r str,
}

impl<'r> Pdcch<'r> {
    fn new(sent: &'r SentPdcch<'_>) -> Self {
        let pdcch = sent.dci.pdcch;
        Self {
            search_space: word(SEARCH_SPACES, sent.dci.header.search_space),
            coreset: pdcch.coreset,
            n_id: pdcch.n_id.value(),
            n_rnti: pdcch.n_rnti,
            c_init: pdcch.c_init(),
            n_bits: sent.scrambled.bits,
            scrambled_sha256: &sent.scrambled.sha256,
        }
    }
}

#[derive(Serialize)]
struct Pdsch<'r> {
    n_id: u16,
    crbs: Vec<u16>,
    bundle_size: Option<u8>,
    start_symbol: u8,
    n_symbols: u8,
    ports: Vec<u16>,
    dmrs_symbols: Vec<u8>,
    dmrs_n_id: u16,
    dmrs_c_init: Vec<u32>,
    modulation: Vec<&'static str>,
    c_init: Vec<u32>,
    n_bits: Vec<usize>,
    scrambled_sha256: Vec<&'r str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bit_errors: Option<&'r [u64]>,
}

impl<'r> Pdsch<'r> {
    fn new(sent: &'r SentPdsch<'_>) -> Self {
        let pdsch = &sent.pdsch;
        Self {
            n_id: pdsch.n_id().value(),
            crbs: pdsch.crbs().map(u16::from).collect(),
            bundle_size: sent.bundle(),
            start_symbol: pdsch.symbols().start,
            n_symbols: pdsch.symbols().size,
            ports: pdsch.ports().collect(),
            dmrs_symbols: pdsch.dmrs_symbols().collect(),
            dmrs_n_id: pdsch.dmrs_n_id(0).value(),
            dmrs_c_init: pdsch.dmrs_symbols().map(|symbol| pdsch.dmrs_c_init(symbol, 0)).collect(),
            modulation: sent.modulations().collect(),
            c_init: pdsch.codewords().iter().map(|job| job.c_init).collect(),
            n_bits: sent.scrambled.iter().map(|scrambled| scrambled.bits).collect(),
            scrambled_sha256: sent.scrambled.iter().map(|scrambled| &*scrambled.sha256).collect(),
            bit_errors: sent.bit_errors.as_deref(),
        }
    }
}

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "lowercase")]
enum Closing<'r> {
    Totals(&'r Totals),
    Realtime { slots: u64, missed: u64, median_us: u64, p99_us: u64, worst_us: u64 },
}

/// Appends one line.
pub fn write_line(out: &mut Vec<u8>, line: &impl Serialize) {
    serde_json::to_writer(&mut *out, line).expect("a report has only text for keys");
    out.push(b'\n');
}

pub fn record(record: &Record<'_>, explain: bool, out: &mut Vec<u8>) {
    let downlink = match record {
        Record::Downlink(downlink) => downlink,
        Record::Feedback(feedback) => return feedback.write_json(out, explain),
    };
    for sent in &downlink.pdcchs {
        let (head, body) = (Head::new("pdcch", downlink, sent.dci), Pdcch::new(sent));
        write_line(out, &Line { head, body, explanation: explain.then(|| sent.explanation()) });
    }
    for sent in &downlink.pdschs {
        let (head, body) = (Head::new("pdsch", downlink, sent.dci), Pdsch::new(sent));
        write_line(out, &Line { head, body, explanation: explain.then(|| sent.explanation()) });
    }
}

pub fn closing(totals: Option<&Totals>, latencies: Option<&Latencies>) -> Vec<u8> {
    let realtime = latencies.map(|latencies| {
        let [median_us, p99_us, worst_us] =
            [50, 99, 100].map(|percent| latencies.percentile(percent));
        let Latencies { slots, missed, .. } = *latencies;
        Closing::Realtime { slots, missed, median_us, p99_us, worst_us }
    });
    let mut out = Vec::new();
    totals.map(Closing::Totals).iter().chain(&realtime).for_each(|line| write_line(&mut out, line));
    out
}
