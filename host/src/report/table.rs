//! The report for people.
//!
//! ```text
//! slot  channel  RNTI            n_ID  c_init       bits  SHA-256
//!    0  PDCCH    G-RNTI 0x1234      1  0x00000001    432  5f0c2ab1  DCI 4_2, common search space
//!       PDSCH    G-RNTI 0x1234    500  0x091A01F4   4320  ae1174e5  16QAM, CRBs 5-14
//! ```

use goldcast::nr::{Cell, RntiKind, SearchSpace, Slot, Symbols};

use super::{Downlink, Latencies, Record, Scrambled, SentPdcch, SentPdsch, Totals};
use crate::scenario::{Dci, Schedule};

/// How many runs of blocks a row spells out.
const MAX_RUNS: usize = 4;

/// The cells, and the heads of the columns.
pub fn opening(schedule: &Schedule) -> String {
    let cells = schedule.cells.iter().enumerate().map(|(index, cell)| describe(index, cell));
    let mut rows = Rows::new(schedule, "slot".into(), "cell".into());
    if !schedule.dcis.is_empty() {
        rows.push("channel", &columns("RNTI", "n_ID", "c_init", "bits", "SHA-256"));
        rows.text.insert(0, '\n');
    }
    let Cell { numerology, bwp, .. } = schedule.uplink;
    let uplink = (numerology != schedule.cells[0].numerology)
        .then(|| format!("Uplink: {} kHz, BWP in {bwp}\n", numerology.khz()));
    cells.chain(uplink).chain([rows.text]).collect()
}

fn describe(index: usize, cell: &Cell) -> String {
    let (pci, khz) = (cell.phys_cell_id, cell.numerology.khz());
    let ranges = [
        ("BWP", Some(cell.bwp)),
        ("multicast CFR", cell.cfr(RntiKind::Multicast)),
        ("broadcast CFR", cell.broadcast.rbs),
    ];
    let ranges = ranges.into_iter().filter_map(|(name, rbs)| Some(format!(", {name} in {}", rbs?)));
    format!("Cell {index}: PCI {pci}, {khz} kHz{}\n", ranges.collect::<String>())
}

/// The rows of one record. Only the first shows the slot and the cell.
struct Rows {
    text: String,
    slot: String,
    slot_width: usize,
    /// A scenario of one cell has no such column.
    cell: Option<String>,
}

impl Rows {
    fn new(schedule: &Schedule, slot: String, cell: String) -> Self {
        let last = schedule.occasions().next_back().map_or(Slot(0), |last| {
            schedule.slot_in_pass(last.cell, last.slot, schedule.repeat.times - 1)
        });
        let slot_width = last.0.max(1000).ilog10() as usize + 1;
        Self {
            text: String::new(),
            slot,
            slot_width,
            cell: (schedule.cells.len() > 1).then_some(cell),
        }
    }

    fn push(&mut self, channel: &str, rest: &str) {
        let (slot, width) = (std::mem::take(&mut self.slot), self.slot_width);
        let cell = self.cell.as_mut().map(|cell| format!("{:>4}  ", std::mem::take(cell)));
        self.text += &format!("{slot:>width$}  {}{channel:<7}  {rest}", cell.unwrap_or_default());
        self.text.truncate(self.text.trim_end().len());
        self.text.push('\n');
    }

    fn explain(&mut self, explanation: Option<Vec<String>>) {
        explanation.iter().flatten().for_each(|line| self.push("", &format!("  {line}")));
    }
}

fn columns(rnti: &str, n_id: &str, c_init: &str, bits: &str, sha256: &str) -> String {
    format!("{rnti:<17} {n_id:>5}  {c_init:<10} {bits:>7}  {sha256:<8}  ")
}

fn scrambling(dci: &Dci, n_id: u16, c_init: u32, scrambled: &Scrambled) -> String {
    let rnti = match dci.header.kind {
        RntiKind::MulticastMcch => "Mcast MCCH-RNTI".into(),
        kind => format!("{kind} {}", dci.header.rnti),
    };
    let (c_init, bits) = (format!("{c_init:#010X}"), scrambled.bits.to_string());
    columns(&rnti, &n_id.to_string(), &c_init, &bits, &scrambled.sha256[..8])
}

pub fn record(record: &Record<'_>, schedule: &Schedule, explain: bool) -> String {
    match record {
        Record::Downlink(Downlink { cell, slot, pdcchs, pdschs, .. }) => {
            let mut rows = Rows::new(schedule, slot.to_string(), cell.to_string());
            for sent in pdcchs {
                pdcch(&mut rows, sent);
                rows.explain(explain.then(|| sent.explanation()));
            }
            for sent in pdschs {
                pdsch(&mut rows, sent);
                rows.explain(explain.then(|| sent.explanation()));
            }
            rows.text
        }
        Record::Feedback(feedback) => {
            let mut rows = Rows::new(schedule, feedback.slot().to_string(), "0".into());
            for line in feedback.lines(explain) {
                rows.push(line.label(), &line.summary());
                rows.explain(Some(line.explanation()));
                line.consequences().iter().for_each(|text| rows.push("gNB", text));
            }
            rows.text
        }
    }
}

fn pdcch(rows: &mut Rows, SentPdcch { dci, scrambled, .. }: &SentPdcch<'_>) {
    let space = match dci.header.search_space {
        SearchSpace::Ue => "UE",
        SearchSpace::Type0 => "Type0",
        _ => "common",
    };
    let columns = scrambling(dci, dci.pdcch.n_id.value(), dci.pdcch.c_init(), scrambled);
    rows.push("PDCCH", &format!("{columns}DCI {}, {space} search space", dci.header.format));
}

fn pdsch(rows: &mut Rows, sent: &SentPdsch<'_>) {
    let pdsch = &sent.pdsch;
    for (q, (job, modulation)) in pdsch.codewords().iter().zip(sent.modulations()).enumerate() {
        let layers = job.placement.layers;
        let parts = [
            Some(modulation.into()),
            (layers > 1).then(|| format!("{layers} layers")),
            Some(if q == 0 { blocks(sent) } else { "second codeword".into() }),
            (q == 0 && pdsch.symbols() != Symbols::new(2, 12)).then(|| pdsch.symbols().to_string()),
            sent.bit_errors.as_ref().map(|errors| counted(errors[q], "bit error")),
        ];
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        let columns = scrambling(sent.dci, pdsch.n_id().value(), job.c_init, &sent.scrambled[q]);
        rows.push("PDSCH", &(columns + &parts.join(", ")));
    }
}

/// "CRBs 5-9 30-34", or "40 CRBs within 5-54" for many runs.
fn blocks(sent: &SentPdsch<'_>) -> String {
    let mut crbs: Vec<_> = sent.pdsch.crbs().map(u16::from).collect();
    crbs.sort_unstable();
    let spell = |run: &[u16]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run.iter().map(u16::to_string).collect(),
    };
    let runs: Vec<_> = crbs.chunk_by(|a, b| a + 1 == *b).map(spell).collect();
    match crbs.len() {
        1 => format!("CRB {}", runs.concat()),
        count if runs.len() > MAX_RUNS => format!("{count} CRBs within {}", spell(&crbs)),
        _ => format!("CRBs {}", runs.join(" ")),
    }
}

fn counted(count: u64, unit: &str) -> String {
    format!("{count} {unit}{}", if count == 1 { "" } else { "s" })
}

pub fn closing(totals: &Totals, latencies: Option<&Latencies>) -> String {
    let (pdcchs, pdschs) = (counted(totals.pdcchs, "PDCCH"), counted(totals.pdschs, "PDSCH"));
    let (bits, feedback) = (totals.n_bits, counted(totals.feedback_slots, "slot"));
    let mut text =
        format!("Sent {pdcchs} and {pdschs} of {bits} bits; {feedback} with feedback.\n");
    if let Some(errors) = totals.bit_errors {
        let percent = 100.0 * errors as f64 / bits as f64;
        text += &format!("Loopback: {} ({percent:.1}%).\n", counted(errors, "bit error"));
    }
    if let Some(latencies @ Latencies { slots, missed, .. }) = latencies {
        let [median, p99, worst] = [50, 99, 100].map(|percent| latencies.percentile(percent));
        text += &format!(
            "Latency: median {median} µs, 99th percentile {p99} µs, worst {worst} µs; \
             {missed} of {slots} deadlines missed.\n"
        );
    }
    text
}
