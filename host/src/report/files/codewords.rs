//! The scrambled bits: `codewords.bin` holds them end to end, and `codewords.jsonl` says where.

use serde::Serialize;

use super::{Sink, StagedFile, Staging};
use crate::error::Result;
use crate::report::{Record, json};

pub struct Codewords {
    bits: StagedFile,
    index: StagedFile,
    offset: u64,
}

#[derive(Serialize)]
struct Entry {
    channel: &'static str,
    slot: u64,
    cell: usize,
    rnti: u16,
    q: usize,
    offset: u64,
    n_bits: usize,
}

impl Codewords {
    pub fn new(staging: &Staging) -> Result<Self> {
        let (bits, index) = (staging.create("codewords.bin")?, staging.create("codewords.jsonl")?);
        Ok(Self { bits, index, offset: 0 })
    }
}

impl Sink<'_> for Codewords {
    fn record(&mut self, record: &Record<'_>, _: &Staging) -> Result<()> {
        let Record::Downlink(downlink) = record else { return Ok(()) };
        let pdcchs = downlink.pdcchs.iter().map(|sent| ("pdcch", sent.dci, 0, &sent.scrambled));
        let pdschs = downlink.pdschs.iter().flat_map(|sent| {
            sent.scrambled
                .iter()
                .enumerate()
                .map(|(q, scrambled)| ("pdsch", sent.dci, q, scrambled))
        });
        let (slot, cell, mut lines) = (downlink.slot.0, downlink.cell, Vec::new());
        for (channel, dci, q, scrambled) in pdcchs.chain(pdschs) {
            let (rnti, offset, n_bits) = (dci.header.rnti.0, self.offset, scrambled.bits);
            json::write_line(&mut lines, &Entry { channel, slot, cell, rnti, q, offset, n_bits });
            self.bits.write(&scrambled.bytes)?;
            self.offset += scrambled.bytes.len() as u64;
        }
        self.index.write(&lines)
    }

    fn finish(self: Box<Self>, _: &Staging) -> Result<()> {
        self.bits.finish().and(self.index.finish())
    }
}
