//! Runs the jobs of one cell's slot as one batch.

use goldcast::backend::job::Job;
use goldcast::backend::{Backend, Batch, Buffer};
use goldcast::nr::Slot;
use goldcast::nr::pdsch::Pdsch;

use super::loopback::Loopback;
use super::pacer::Pacer;
use crate::error::Result;
use crate::report::{Downlink, Latencies, Scrambled, SentPdcch, SentPdsch};
use crate::scenario::{Codeword, Dci, Occasion, Schedule};

/// What is done besides scrambling.
#[derive(Clone, Copy)]
pub struct Work {
    /// The PDSCHs are mapped into the slot's grid.
    pub grid: bool,
    /// The grid and the scrambled bits are kept, for files.
    pub keep: bool,
    pub loopback: Option<Loopback>,
}

pub struct Transmitter<'s> {
    schedule: &'s Schedule,
    backend: Box<dyn Backend>,
    /// The largest that was needed so far.
    batch: Option<Batch>,
    work: Work,
    pacer: Option<Pacer>,
}

/// The buffers of a PDCCH or of a PDSCH's codeword.
#[derive(Clone, Copy)]
pub struct Coded {
    pub bits: usize,
    pub plain: Buffer,
    scrambled: Buffer,
}

/// A PDSCH on its way.
pub struct Planned<'s> {
    dci_index: usize,
    pub dci: &'s Dci,
    pub pdsch: Pdsch,
    pub codewords: Vec<Coded>,
}

impl<'s> Transmitter<'s> {
    pub fn new(
        schedule: &'s Schedule,
        backend: Box<dyn Backend>,
        work: Work,
        pacer: Option<Pacer>,
    ) -> Self {
        Self { schedule, backend, batch: None, work, pacer }
    }

    pub fn work(&self) -> Work {
        self.work
    }

    /// Closes the backend.
    pub fn into_latencies(self) -> Option<Latencies> {
        self.pacer.map(|pacer| pacer.latencies)
    }

    /// Sends what `occasion` holds in `slot`.
    pub fn send(&mut self, occasion: &Occasion, slot: Slot) -> Result<Downlink<'s>> {
        let (schedule, Work { keep, loopback, .. }) = (self.schedule, self.work);
        let cell = &schedule.cells[occasion.cell];
        let dcis = || occasion.pdcchs.iter().map(|&index| &schedule.dcis[index]);
        let mut pdschs = Vec::with_capacity(occasion.pdschs.len());
        for &transmission in &occasion.pdschs {
            let (dci_index, pdsch) = (transmission.dci, schedule.pdsch(transmission, slot)?);
            pdschs.push(Planned {
                dci_index,
                dci: &schedule.dcis[dci_index],
                pdsch,
                codewords: Vec::new(),
            });
        }
        let layers = pdschs.iter().map(|planned| planned.pdsch.ports().count() as u8).max();
        let grid_bytes =
            layers.filter(|_| self.work.grid).map_or(0, |layers| cell.grid_bytes(layers));

        let mut batch = self.empty_batch(dcis(), &pdschs, grid_bytes)?;
        let grid = batch.buffer(grid_bytes)?;
        batch[grid].fill(0);
        let pdcch = |dci: &Dci| {
            let seed = seed(slot, dci, PDCCH_STREAM);
            scramble(&mut batch, &dci.pdcch_codeword, seed, dci.pdcch.c_init(), dci.pdcch_bits)
        };
        let pdcchs = dcis().map(pdcch).collect::<Result<Vec<_>>>()?;
        for planned in &mut pdschs {
            planned.push_jobs(&mut batch, slot, self.work.grid.then_some(grid))?;
        }

        let jobs = || Ok(self.backend.run_batch(batch)?);
        let mut batch = match &mut self.pacer {
            Some(pacer) => pacer.pace(slot, cell.numerology, jobs)?,
            None => jobs()?,
        };
        let mut bit_errors = Vec::new();
        if let Some(loopback) = loopback {
            (batch, bit_errors) = loopback.receive(&mut *self.backend, batch, grid, &pdschs)?;
        }

        let (batch, mut bit_errors) = (self.batch.insert(batch), bit_errors.into_iter());
        let result = |coded: &Coded| Scrambled::new(coded.bits, &batch[coded.scrambled], keep);
        let pdcchs = dcis().zip(&occasion.pdcchs).zip(&pdcchs).map(|((dci, &dci_index), coded)| {
            SentPdcch { dci, dci_index, scrambled: result(coded) }
        });
        let pdschs = pdschs.into_iter().map(|Planned { dci_index, dci, pdsch, codewords }| {
            let scrambled = codewords.iter().map(result).collect();
            let bit_errors = loopback.map(|_| bit_errors.by_ref().take(codewords.len()).collect());
            SentPdsch { dci, dci_index, pdsch, scrambled, bit_errors }
        });
        let grid = (keep && grid_bytes > 0).then(|| batch[grid].to_vec());
        Ok(Downlink {
            cell: occasion.cell,
            slot,
            pdcchs: pdcchs.collect(),
            pdschs: pdschs.collect(),
            grid,
        })
    }

    /// A batch with room for the slot.
    fn empty_batch(
        &mut self,
        dcis: impl Iterator<Item = &'s Dci>,
        pdschs: &[Planned<'_>],
        grid_bytes: usize,
    ) -> Result<Batch> {
        let jobs = || pdschs.iter().flat_map(|planned| planned.pdsch.codewords());
        let bits = dcis.map(|dci| dci.pdcch_bits).chain(jobs().map(|job| job.codeword_bits()));
        let received =
            jobs().filter(|_| self.work.loopback.is_some()).flat_map(Loopback::buffer_lengths);
        let room = Batch::room_for(
            bits.flat_map(|bits| [bits.div_ceil(8); 2]).chain(received).chain([grid_bytes]),
        );
        // One that is too small goes before the next is made, because a card's memory is locked.
        let mut batch = match self.batch.take().filter(|batch| batch.capacity() >= room) {
            Some(batch) => batch,
            None => self.backend.batch(room)?,
        };
        batch.clear();
        Ok(batch)
    }
}

impl Planned<'_> {
    fn push_jobs(&mut self, batch: &mut Batch, slot: Slot, grid: Option<Buffer>) -> Result<()> {
        let sources = self.dci.pdsch.iter().flat_map(|scheduled| &scheduled.codewords);
        for ((q, job), source) in (0..).zip(self.pdsch.codewords()).zip(sources) {
            let coded =
                scramble(batch, source, seed(slot, self.dci, q), job.c_init, job.codeword_bits())?;
            if let Some(grid) = grid {
                batch.push(Job::Pdsch(*job), coded.plain, grid)?;
            }
            self.codewords.push(coded);
        }
        Ok(())
    }
}

/// Streams 0 and 1 are a PDSCH's codewords.
const PDCCH_STREAM: u64 = 2;

/// What makes pseudo-random bits differ from channel to channel, and repeat from run to run.
fn seed(slot: Slot, dci: &Dci, stream: u64) -> u64 {
    slot.0 << 23 | u64::from(dci.header.rnti.0) << 7 | (dci.cell as u64) << 2 | stream
}

fn scramble(
    batch: &mut Batch,
    source: &Codeword,
    seed: u64,
    c_init: u32,
    bits: usize,
) -> Result<Coded> {
    let (plain, scrambled) = (batch.buffer(bits.div_ceil(8))?, batch.buffer(bits.div_ceil(8))?);
    source.fill(seed, &mut batch[plain]);
    batch.push(Job::Scramble { c_init, bits }, plain, scrambled)?;
    Ok(Coded { bits, plain, scrambled })
}
