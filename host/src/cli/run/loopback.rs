//! `--loopback`: a UE's way back from the grid to the codewords.
//!
//! The backend gathers each codeword's samples, the CPU decides on their bits, and the backend
//! descrambles the LLRs.

use goldcast::backend::job::{self, Job};
use goldcast::backend::{Backend, Batch, Buffer, cpu};
use goldcast::nr::{Rnti, pdsch};

use super::transmitter::Planned;
use crate::error::{Error, Result};
use crate::report::Totals;

/// The receiver, and what it takes for the truth in place of each PDSCH's own values.
#[derive(Clone, Copy)]
pub struct Loopback {
    pub rnti: Option<Rnti>,
    pub n_id: Option<u16>,
}

impl Loopback {
    /// A codeword's samples, its LLRs, and those descrambled.
    pub fn buffer_lengths(job: &job::Pdsch) -> [usize; 3] {
        [Job::Gather(job.placement).output_bytes(), job.codeword_bits(), job.codeword_bits()]
    }

    /// Counts each codeword's wrong bits. `batch` holds the grid and the codewords as they were sent.
    pub fn receive(
        self,
        backend: &mut dyn Backend,
        mut batch: Batch,
        grid: Buffer,
        pdschs: &[Planned<'_>],
    ) -> Result<(Batch, Vec<u64>)> {
        batch.clear_jobs();
        let mut codewords = Vec::new();
        for Planned { dci, pdsch, codewords: sent, .. } in pdschs {
            let rnti = self.rnti.unwrap_or(dci.header.rnti);
            let n_id = self.n_id.unwrap_or(pdsch.n_id().value());
            for (q, (job, sent)) in pdsch.codewords().iter().zip(sent).enumerate() {
                let [samples, llrs, descrambled] =
                    Self::buffer_lengths(job).map(|bytes| batch.buffer(bytes));
                let buffers = [samples?, llrs?, descrambled?];
                batch.push(Job::Gather(job.placement), grid, buffers[0])?;
                codewords.push((job.modulation, pdsch::c_init(rnti, q == 1, n_id), sent, buffers));
            }
        }

        let mut batch = backend.run_batch(batch)?;
        batch.clear_jobs();
        for &(modulation, c_init, sent, [samples, llrs, descrambled]) in &codewords {
            let samples = batch[samples].to_vec();
            cpu::demap(modulation, &samples, bytemuck::cast_slice_mut(&mut batch[llrs]))
                .map_err(Error::failure)?;
            batch.push(Job::DescrambleLlr { c_init, llrs: sent.bits }, llrs, descrambled)?;
        }

        let batch = backend.run_batch(batch)?;
        let errors = codewords
            .iter()
            .map(|&(.., sent, [.., llrs])| bit_errors(&batch[sent.plain], &batch[llrs]));
        let errors = errors.collect();
        Ok((batch, errors))
    }

    /// Errors are a failure, unless the receiver was given other values on purpose.
    pub fn judge(self, totals: &Totals) -> Result<()> {
        match (totals.bit_errors, self.rnti, self.n_id) {
            (Some(errors @ 1..), None, None) => {
                Err(Error::failure(format!("the loopback got {errors} bits wrong"))
                    .help("compare with --backend cpu, and try `goldcast device selftest`"))
            }
            _ => Ok(()),
        }
    }
}

/// A negative LLR is a 1.
fn bit_errors(sent: &[u8], llrs: &[u8]) -> u64 {
    let wrong = |(&byte, llrs): (&u8, &[u8])| {
        let decided = llrs.iter().fold(0, |bits, llr| bits << 1 | llr >> 7);
        u64::from((decided ^ byte >> (8 - llrs.len())).count_ones())
    };
    sent.iter().zip(llrs.chunks(8)).map(wrong).sum()
}
