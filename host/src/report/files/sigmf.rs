//! A resource grid as a SigMF recording, written slot by slot.
//!
//! The samples are `[slot][symbol][subcarrier][layer]`, so a layer is a SigMF channel. Only slots
//! that carry something are stored, each as one capture.

use std::io::Write;

use goldcast::nr::{Cell, Crb, Slot, Symbols};
use serde_json::{Value, json};

use super::{StagedFile, Staging};
use crate::error::Result;

/// I and Q, with 1.0 = 2^14.
pub type Sample = [i16; 2];
/// 1.0 in a sample.
pub const UNIT: f32 = 16384.0;

/// How a recording stores its samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum SampleFormat {
    /// 16-bit I and Q, with 1.0 = 2^14, as the device writes them
    #[default]
    #[value(name = "ci16_le", alias = "ci16")]
    Ci16,
    /// 32-bit floats, with 1.0 = 1.0
    #[value(name = "cf32_le", alias = "cf32")]
    Cf32,
}

/// The two files of a recording.
pub fn file_names(name: &str) -> [String; 2] {
    ["data", "meta"].map(|part| format!("{name}.sigmf-{part}"))
}

/// What a recording says of one channel in the slot that was added last.
pub struct Annotation {
    pub label: String,
    /// Its first block and its last, each as a symbol and a CRB.
    pub corners: [(u8, Crb); 2],
    /// Further fields, in an object.
    pub fields: Value,
}

pub struct Recording<'s> {
    cell: &'s Cell,
    layers: usize,
    format: SampleFormat,
    data: StagedFile,
    /// Up to the annotations. The captures come after them, from their own file.
    meta: StagedFile,
    captures: StagedFile,
    slots: u64,
}

impl<'s> Recording<'s> {
    pub fn new(
        staging: &Staging,
        name: &str,
        cell: &'s Cell,
        layers: u8,
        format: SampleFormat,
    ) -> Result<Self> {
        let [data, meta] = file_names(name);
        let captures = staging.scratch(&meta)?;
        let (data, mut meta) = (staging.create(&data)?, staging.create(&meta)?);
        let (datatype, unit) = match format {
            SampleFormat::Ci16 => ("ci16_le", UNIT),
            SampleFormat::Cf32 => ("cf32_le", 1.0),
        };
        let global = json!({
            "core:datatype": datatype,
            "core:version": "1.2.0",
            "core:num_channels": layers,
            "core:recorder": "goldcast",
            "core:description": "5G NR resource grid in the frequency domain: \
                                 [slot][symbol][subcarrier][layer]",
            "core:extensions": [{ "name": "goldcast", "version": "1.0.0", "optional": true }],
            "goldcast:phys_cell_id": cell.phys_cell_id,
            "goldcast:subcarrier_spacing_khz": cell.numerology.khz(),
            "goldcast:first_crb": cell.carrier.start.0,
            "goldcast:subcarriers": 12 * cell.carrier.size,
            "goldcast:symbols": Symbols::SLOT.size,
            "goldcast:unit": unit,
        });
        meta.with(|out| write!(out, "{{\"global\": {global:#},\n\"annotations\": ["))?;
        Ok(Self { cell, layers: layers.into(), format, data, meta, captures, slots: 0 })
    }

    /// The samples that one layer has in a slot.
    pub fn slot_samples(&self) -> usize {
        self.position(Symbols::SLOT.size, self.cell.carrier.start)
    }

    /// Where in a layer's samples a block starts.
    pub fn position(&self, symbol: u8, crb: Crb) -> usize {
        let carrier = self.cell.carrier;
        12 * (usize::from(symbol) * usize::from(carrier.size)
            + usize::from(crb.0 - carrier.start.0))
    }

    /// Adds a slot with at least one annotation. `planar` holds layer after layer, as far as they
    /// are in use.
    pub fn add(&mut self, slot: Slot, planar: &[Sample], mut notes: Vec<Annotation>) -> Result<()> {
        let length = self.slot_samples();
        let mut samples = vec![Sample::default(); length * self.layers];
        for (layer, plane) in planar.chunks(length).enumerate() {
            samples[layer..]
                .iter_mut()
                .step_by(self.layers)
                .zip(plane)
                .for_each(|(to, from)| *to = *from);
        }
        let parts = samples.as_flattened().iter();
        let bytes: Vec<u8> = match self.format {
            SampleFormat::Ci16 => parts.flat_map(|part| part.to_le_bytes()).collect(),
            SampleFormat::Cf32 => {
                parts.flat_map(|&part| (f32::from(part) / UNIT).to_le_bytes()).collect()
            }
        };
        self.data.write(&bytes)?;

        let start = self.slots * length as u64;
        let separator = |index: usize| if self.slots == 0 && index == 0 { "\n" } else { ",\n" };
        let capture = json!({ "core:sample_start": start, "goldcast:slot": slot.0 });
        self.captures.with(|out| write!(out, "{}{capture}", separator(0)))?;
        notes.sort_by_key(|note| note.corners);
        for (index, Annotation { label, corners, mut fields }) in notes.into_iter().enumerate() {
            let [first, last] = corners.map(|(symbol, crb)| self.position(symbol, crb) as u64);
            fields["core:sample_start"] = (start + first).into();
            fields["core:sample_count"] = (last + 12 - first).into();
            fields["core:label"] = label.into();
            fields["goldcast:slot"] = slot.0.into();
            self.meta.with(|out| write!(out, "{}{fields}", separator(index)))?;
        }
        self.slots += 1;
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        self.meta.write(b"\n],\n\"captures\": [")?;
        self.meta.append(self.captures)?;
        self.meta.write(b"\n]}\n")?;
        self.data.finish().and(self.meta.finish())
    }
}
