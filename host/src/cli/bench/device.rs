//! Measuring a device through the driver: clocks in simulation, wall time on a card.

use std::time::{Duration, Instant};

use goldcast::backend::job::Job;
use goldcast::backend::{self, Backend, Batch, Board, Device, cpu};

use super::line::Figures;
use super::work::{Sequences, Work};
use crate::error::{Error, Result};

/// The clocks from the doorbell to the last completion, for each job.
pub fn count_clocks(work: Work, job: Job, device: &mut Device, board: Board) -> Result<Figures> {
    let batch = batch_for(work, job, device)?;
    round(work, job, device, batch, &mut Sequences::default())?;
    let clocks = device.clocks_after_doorbell();
    let clocks = clocks.ok_or_else(|| Error::failure("this device does not count its clocks"))?;
    // Reads and writes have channels of their own, so the longer buffer sets the limit.
    let limit_clocks = (8 * job.input_bytes().max(job.output_bytes())).div_ceil(board.width());
    let clocks = clocks.div_ceil(work.queued() as u64);
    Ok(Figures::Rtl { board, clocks, limit_clocks: limit_clocks as u64 })
}

/// The least time from submitting to collecting, for each job.
pub fn time(work: Work, job: Job, backend: &mut dyn Backend, time: Duration) -> Result<Figures> {
    let (mut batch, mut sequences) = (batch_for(work, job, backend)?, Sequences::default());
    let (start, mut best) = (Instant::now(), Duration::MAX);
    while best == Duration::MAX || start.elapsed() < time {
        let taken;
        (batch, taken) = round(work, job, backend, batch, &mut sequences)?;
        best = best.min(taken);
    }
    Ok(Figures::Fpga { ns: best.as_secs_f64() * 1e9 / work.queued() as f64 })
}

fn batch_for(work: Work, job: Job, backend: &mut dyn Backend) -> Result<Batch, backend::Error> {
    backend.batch(work.queued() * Batch::room_for([job.input_bytes(), job.output_bytes()]))
}

/// Runs the work's jobs as one batch, and times it. Speed counts only if the outputs are right.
fn round(
    work: Work,
    mut job: Job,
    backend: &mut dyn Backend,
    mut batch: Batch,
    sequences: &mut Sequences,
) -> Result<(Batch, Duration)> {
    batch.clear();
    let (mut rng, mut expected) = (fastrand::Rng::with_seed(1), Vec::new());
    for _ in 0..work.queued() {
        sequences.renew(&mut job);
        let (input, output) = (batch.buffer(job.input_bytes())?, batch.buffer(job.output_bytes())?);
        rng.fill(&mut batch[input]);
        let mut answer = batch[output].to_vec();
        cpu::run(&job, &batch[input], &mut answer).map_err(Error::failure)?;
        batch.push(job, input, output)?;
        expected.push((output, answer));
    }
    let start = Instant::now();
    let batch = backend.run_batch(batch)?;
    let taken = start.elapsed();
    if expected.iter().any(|(output, answer)| batch[*output] != answer[..]) {
        let cause = format!("the device's output for {} differs from the CPU's", work.name());
        return Err(Error::failure(cause).help("`goldcast device selftest` looks closer"));
    }
    Ok((batch, taken))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_jobs_for_a_card_fit_their_batch_round_after_round() {
        for work in [Work::Scramble, Work::ScrambleShort, Work::DescrambleLlr, Work::PdschSlot] {
            let (job, length) = (work.job().unwrap(), Duration::from_millis(20));
            let figures = time(work, job, &mut backend::Cpu::new(), length).unwrap();
            assert!(matches!(figures, Figures::Fpga { ns } if ns > 0.0), "{work:?}");
        }
    }
}
