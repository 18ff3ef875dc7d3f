//! The Type-3 (one-shot) codebook (TS 38.213 clause 9.1.4).

use super::bits::{Bit, Bits, Section, Shape};
use super::entry::{Entry, Split};
use super::error::Result;
use super::{Cell, Config, Content, OneShot, Origin, Reception, Source, Subject, timing};
use crate::nr::{RuleError, Slot};

/// The most HARQ processes of a cell.
const PROCESSES: usize = 32;

/// What a Type-3 codebook is made from. It is empty unless one is configured.
#[derive(Clone, Debug)]
pub(super) struct History {
    /// For each cell, the last PDSCH of each HARQ process.
    cells: Vec<[Option<Record>; PROCESSES]>,
    /// The PDSCHs that had not ended by the last uplink slot.
    waiting: Vec<Entry>,
}

#[derive(Clone, Copy, Debug)]
struct Record {
    entry: Entry,
    reported: bool,
}

impl History {
    pub fn new(config: &Config) -> Self {
        let cells = if config.one_shots.is_empty() { 0 } else { config.cells.len() };
        Self { cells: vec![[None; PROCESSES]; cells], waiting: Vec::new() }
    }

    pub fn note(&mut self, entry: &Entry) {
        let Reception { content, displaced, .. } = entry.reception;
        if !self.cells.is_empty() && content.has_pdsch() && !displaced {
            self.waiting.push(*entry);
        }
    }

    /// Records the PDSCHs that end before an uplink slot, or that point at it.
    pub fn advance(&mut self, config: &Config, slot: Slot) {
        self.waiting.retain(|entry| {
            let index = usize::from(entry.reception.cell);
            let next = timing::uplink_slot(config, &config.cells[index], entry.reception.slot, 1);
            let ended = next <= slot || entry.uplink == Some(slot);
            if ended {
                for entry in by_process(entry) {
                    let process = usize::from(entry.reception.process);
                    self.cells[index][process] = Some(Record { entry, reported: false });
                }
            }
            !ended
        });
    }

    /// Notes that a codebook of another type was sent with these bits.
    pub fn mark_bits(&mut self, bits: &[Bit]) {
        for bit in bits {
            let Origin::Result(source, span) = bit.origin else { continue };
            for source in span.iter().map(|(_, part)| span.source_of(source, part)) {
                let records = &mut self.cells[usize::from(source.cell)];
                if let Some(record) = &mut records[usize::from(source.process)] {
                    record.reported |= record.entry.source() == source;
                }
            }
        }
    }

    /// Notes that a Type-3 codebook was sent.
    pub fn mark_codebook(&mut self, config: &Config, index: u8) {
        let codebook = &config.one_shots[usize::from(index)];
        for (cell, records) in self.cells.iter_mut().enumerate() {
            for process in processes(config, codebook, cell) {
                if let Some(record) = &mut records[usize::from(process)] {
                    record.reported = true;
                }
            }
        }
    }

    /// Appends the bits: by cell, then HARQ process, then transport block, then code block group.
    pub fn append(&self, config: &Config, index: u8, bundling: bool, bits: &mut Bits) {
        let codebook = &config.one_shots[usize::from(index)];
        bits.begin(Section::Type3);
        for ((index, cell), records) in (0..).zip(&config.cells).zip(&self.cells) {
            let shape = shape(cell, codebook, bundling);
            for process in processes(config, codebook, index.into()) {
                let record = records[usize::from(process)].as_ref();
                let first_sps = |record: &Record| {
                    matches!(record.entry.reception.content, Content::Sps { first: true, .. })
                };
                if cell.is_disabled(process)
                    && !(cell.first_sps_enabled && record.is_some_and(first_sps))
                {
                    continue;
                }
                // Without the NDI, the gNB could take an old ACK for a new one.
                let entry = record.filter(|r| codebook.ndi || !r.reported).map(|r| &r.entry);
                let idle = Origin::Idle { cell: index, process };
                for block in 0..shape.blocks {
                    push_block(entry, shape, block, codebook.ndi, idle, bits);
                }
            }
        }
    }
}

/// Refuses a codebook that leaves out a process whose feedback is due in its slot.
pub(super) fn check_covers(config: &Config, index: u8, due: &[Entry]) -> Result<()> {
    let codebook = &config.one_shots[usize::from(index)];
    let pdschs = due.iter().filter(|entry| entry.reports() && entry.reception.content.has_pdsch());
    let mut sources = pdschs.flat_map(by_process).map(|it| it.source());
    let left_out =
        sources.find(|it| processes(config, codebook, it.cell.into()).all(|own| own != it.process));
    left_out.map_or(Ok(()), |Source { id, cell, process, .. }| {
        let cause = format!("Type-3 codebook {index} leaves out process {process} of cell {cell}");
        let rule = RuleError::new(cause)
            .key("k1")
            .note("it replaces the other codebooks of its slot, so it must cover their processes")
            .clause("TS 38.213 clause 9.1.4")
            .remedy("point k1 at another slot, or choose a process that the codebook has");
        Err(Subject::Reception(id).breaks(rule))
    })
}

/// A reception as each of its HARQ processes has it. Several PDSCHs of one DCI take consecutive
/// processes (TS 38.214 clause 5.1).
fn by_process(entry: &Entry) -> impl Iterator<Item = Entry> + use<> {
    let entry = *entry;
    let Reception { process: first, ndi, decoding, .. } = entry.reception;
    let several = entry.split == Split::Pdschs;
    let masks = (0..if several { decoding.parts } else { 1 })
        .map(move |part| if several { 1 << part } else { !0 })
        .filter(move |mask| decoding.sent[0] & mask != 0);
    masks.zip(first..).zip(ndi).map(move |((mask, process), ndi)| {
        let mut one = entry;
        (one.reception.process, one.reception.ndi[0]) = (process % entry.processes, ndi);
        one.reception.decoding.sent = decoding.sent.map(|sent| sent & mask);
        one
    })
}

fn push_block(
    entry: Option<&Entry>,
    shape: Shape,
    block: u8,
    ndi: bool,
    idle: Origin,
    bits: &mut Bits,
) {
    let end = bits.len() + usize::from(shape.groups) + usize::from(ndi);
    let Some(entry) = entry else { return bits.fill_to(end, idle) };
    bits.push_block(entry, shape, block);
    if ndi && block < entry.reception.decoding.blocks {
        bits.push(entry.reception.ndi[0][usize::from(block)], Origin::Ndi(entry.source(), block));
    }
    bits.fill_to(end, Origin::Padding(entry.source()));
}

/// The processes of a cell that a codebook covers.
fn processes(config: &Config, codebook: &OneShot, cell: usize) -> impl Iterator<Item = u8> + use<> {
    let mask = codebook.processes.as_ref().map_or(!0, |all| all.get(cell).copied().unwrap_or(0));
    (0..config.processes(&config.cells[cell])).filter(move |process| mask >> process & 1 == 1)
}

/// N_TB is 1 only with spatial bundling, no NDI, and no code block groups on the cell.
fn shape(cell: &Cell, codebook: &OneShot, bundling: bool) -> Shape {
    let blocks = cell.multicast.iter().fold(cell.unicast.blocks(), |n, m| n.max(m.blocks()));
    let groups = cell.code_block_groups.filter(|_| codebook.code_block_groups);
    let bundled = bundling && !codebook.ndi && groups.is_none();
    let blocks = if bundled && cell.code_block_groups.is_none() { 1 } else { blocks };
    Shape { blocks, groups: groups.unwrap_or(1), bundled }
}
