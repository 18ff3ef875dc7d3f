//! The recordings: each cell's downlink, and the UE's PUCCH of formats 0 and 1.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use goldcast::nr::Cell;
use serde_json::json;

use super::sigmf::{Annotation, Recording, Sample, UNIT};
use super::{SampleFormat, Sink, Staging};
use crate::error::Result;
use crate::report::feedback::Waveform;
use crate::report::{Downlink, Feedback, Record, SentPdsch};
use crate::scenario::Schedule;

pub const PUCCH_NAME: &str = "pucch";

pub fn downlink_name(cell: usize) -> String {
    if cell == 0 { "downlink".into() } else { format!("downlink-cell{cell}") }
}

/// A recording is opened with its first slot, so there is no empty one.
pub struct Grids<'s> {
    schedule: &'s Schedule,
    format: SampleFormat,
    recordings: BTreeMap<String, Recording<'s>>,
}

impl<'s> Grids<'s> {
    pub fn new(schedule: &'s Schedule, format: SampleFormat) -> Self {
        Self { schedule, format, recordings: BTreeMap::new() }
    }

    fn recording(
        &mut self,
        staging: &Staging,
        name: String,
        cell: &'s Cell,
        layers: impl FnOnce() -> u8,
    ) -> Result<&mut Recording<'s>> {
        Ok(match self.recordings.entry(name) {
            Entry::Occupied(open) => open.into_mut(),
            Entry::Vacant(new) => {
                let recording = Recording::new(staging, new.key(), cell, layers(), self.format)?;
                new.insert(recording)
            }
        })
    }

    fn downlink(&mut self, downlink: &Downlink<'_>, staging: &Staging) -> Result<()> {
        let Downlink { cell, slot, ref pdschs, grid: Some(ref grid), .. } = *downlink else {
            return Ok(());
        };
        let of_cell = self.schedule.dcis.iter().filter(|dci| dci.cell == cell);
        let layers = of_cell.flat_map(|dci| &dci.pdsch).map(|pdsch| pdsch.assignment.layers);
        let (name, cell) = (downlink_name(cell), &self.schedule.cells[cell]);
        let recording = self.recording(staging, name, cell, || layers.fold(1, u8::max))?;
        let part = |low, high| i16::from_le_bytes([low, high]);
        let samples = grid.as_chunks().0.iter().map(|&[a, b, c, d]| [part(a, b), part(c, d)]);
        recording.add(slot, &samples.collect::<Vec<_>>(), pdschs.iter().map(annotate).collect())
    }

    fn pucch(&mut self, feedback: &Feedback, staging: &Staging) -> Result<()> {
        let waveforms = feedback.waveforms();
        if waveforms.is_empty() {
            return Ok(());
        }
        let recording = self.recording(staging, PUCCH_NAME.into(), &self.schedule.uplink, || 1)?;
        let mut samples = vec![Sample::default(); recording.slot_samples()];
        for &(symbol, crb, block) in waveforms.iter().flat_map(|waveform| &waveform.blocks) {
            let block = block.map(|sample| sample.map(|part| (part * UNIT).round() as i16));
            samples[recording.position(symbol, crb)..][..block.len()].copy_from_slice(&block);
        }
        let annotate = |Waveform { summary, blocks }: Waveform| {
            let corners =
                [blocks[0], blocks[blocks.len() - 1]].map(|(symbol, crb, _)| (symbol, crb));
            let fields = json!({
                "core:comment": summary,
                "goldcast:start_symbol": blocks[0].0,
                "goldcast:n_symbols": blocks.len(),
                "goldcast:crb_of_symbol": blocks.iter().map(|block| block.1.0).collect::<Vec<_>>(),
            });
            Annotation { label: "PUCCH".into(), corners, fields }
        };
        let mut annotations: Vec<_> = waveforms.into_iter().map(annotate).collect();
        annotations.sort_by_key(|annotation| annotation.corners[0]);
        recording.add(feedback.slot(), &samples, annotations)
    }
}

fn annotate(sent: &SentPdsch<'_>) -> Annotation {
    let (pdsch, header, symbols) = (&sent.pdsch, sent.dci.header, sent.pdsch.symbols());
    let (lowest, highest) =
        (pdsch.crbs().min().unwrap_or_default(), pdsch.crbs().max().unwrap_or_default());
    Annotation {
        label: format!("PDSCH {} {}", header.kind, header.rnti),
        corners: [(symbols.start, lowest), (symbols.end() - 1, highest)],
        fields: json!({
            "goldcast:rnti": header.rnti.0,
            "goldcast:n_id": pdsch.n_id().value(),
            "goldcast:crbs": pdsch.crbs().map(u16::from).collect::<Vec<_>>(),
            "goldcast:start_symbol": symbols.start,
            "goldcast:n_symbols": symbols.size,
            "goldcast:dmrs_symbols": pdsch.dmrs_symbols().collect::<Vec<_>>(),
            "goldcast:ports": pdsch.ports().collect::<Vec<_>>(),
            "goldcast:modulation": sent.modulations().collect::<Vec<_>>(),
        }),
    }
}

impl<'s> Sink<'s> for Grids<'s> {
    fn record(&mut self, record: &Record<'s>, staging: &Staging) -> Result<()> {
        match record {
            Record::Downlink(downlink) => self.downlink(downlink, staging),
            Record::Feedback(feedback) => self.pucch(feedback, staging),
        }
    }

    fn finish(self: Box<Self>, _: &Staging) -> Result<()> {
        self.recordings.into_values().try_for_each(Recording::finish)
    }
}
