//! `goldcast device selftest`: random jobs, checked against the CPU's portable code.

use std::collections::VecDeque;
use std::io::Write;

use fastrand::Rng;
use goldcast::backend::cpu::Path;
use goldcast::backend::job::{Job, KINDS, random_of_kind};
use goldcast::backend::{self, Backend, Batch, Buffer, Cpu, Submitted};

use crate::cli::backend::BackendArgs;
use crate::cli::interrupt;
use crate::error::{Error, Result};

/// Two batches of this size fit the usual memlock limit, and each fits the largest random job.
const BATCH_BYTES: usize = 2 << 20;
const BATCH_JOBS: usize = 16;
const LARGEST_JOB_BYTES: usize = 1 << 20;

#[derive(clap::Args)]
pub struct Args {
    /// How many jobs to run
    #[arg(long, default_value_t = 350, value_parser = clap::value_parser!(u64).range(1..))]
    jobs: u64,
    /// Chooses the jobs and their data
    #[arg(long, default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    backend: BackendArgs,
}

pub fn run(args: Args, out: &mut dyn Write) -> Result<()> {
    let Args { jobs, seed, backend } = args;
    interrupt::watch()?;
    let mut test = Test { rng: Rng::with_seed(seed), seed, made: 0, jobs };
    let Some(mut device) = backend.or_fpga(false).open_device()? else {
        test.run(&mut Cpu::new())?;
        let path = Path::best().name();
        writeln!(out, "passed: {jobs} jobs on the CPU's {path} path equal its portable path's")?;
        return Ok(writeln!(out, "no device was tested: add --backend fpga or --backend rtl")?);
    };
    test.run(&mut device)?;
    let (width, interrupts) = (device.info()?.width, device.interrupts());
    writeln!(out, "passed: {jobs} jobs on the {width}-bit device equal the CPU's")?;
    if interrupts > 0 {
        writeln!(out, "interrupts: {interrupts}")?;
    }
    Ok(())
}

struct Test {
    rng: Rng,
    seed: u64,
    made: u64,
    jobs: u64,
}

/// A job in a batch, and what its output must hold afterwards.
struct Expected {
    number: u64,
    job: Job,
    output: Buffer,
    answer: Vec<u8>,
}

impl Test {
    /// Keeps two batches in flight, so that jobs follow each other closely.
    fn run(&mut self, backend: &mut dyn Backend) -> Result<()> {
        let mut spare = vec![backend.batch(BATCH_BYTES)?, backend.batch(BATCH_BYTES)?];
        let mut in_flight = VecDeque::new();
        loop {
            interrupt::check()?;
            while self.made < self.jobs
                && let Some(mut batch) = spare.pop()
            {
                in_flight.push_back(self.fill(&mut batch)?);
                let Submitted::Accepted = backend.submit(batch)? else {
                    return Err(backend::Error::Busy.into());
                };
            }
            let (Some(batch), Some(expected)) = (backend.wait()?, in_flight.pop_front()) else {
                return Ok(());
            };
            expected.iter().try_for_each(|expected| self.compare(&batch, expected))?;
            spare.push(batch);
        }
    }

    fn fill(&mut self, batch: &mut Batch) -> Result<Vec<Expected>, backend::Error> {
        batch.clear();
        let portable = Path::available().last().unwrap_or_else(Path::best);
        let (mut expected, mut used) = (Vec::new(), 0);
        while self.made < self.jobs
            && expected.len() < BATCH_JOBS
            && used + LARGEST_JOB_BYTES <= BATCH_BYTES
        {
            // Each kind in turn. Most are small, since mistakes gather at the ends of jobs.
            let blocks = if self.rng.u8(..16) == 0 { 275 } else { 12 };
            let job = random_of_kind(&mut self.rng, (self.made % KINDS as u64) as usize, blocks);
            let lengths = [job.input_bytes(), job.output_bytes()];
            let (input, output) = (batch.buffer(lengths[0])?, batch.buffer(lengths[1])?);
            self.rng.fill(&mut batch[input]);
            self.rng.fill(&mut batch[output]);
            let mut answer = batch[output].to_vec();
            portable.run(&job, &batch[input], &mut answer)?;
            batch.push(job, input, output)?;
            expected.push(Expected { number: self.made, job, output, answer });
            (self.made, used) = (self.made + 1, used + Batch::room_for(lengths));
        }
        Ok(expected)
    }

    fn compare(&self, batch: &Batch, expected: &Expected) -> Result<()> {
        let Expected { number, job, output, answer } = expected;
        let mut pairs = batch[*output].iter().zip(answer).enumerate();
        let Some((at, (got, right))) = pairs.find(|(_, (got, right))| got != right) else {
            return Ok(());
        };
        let cause = format!(
            "job {number} of seed {} is wrong: byte {at} of its output is {got:#04x}, not {right:#04x}",
            self.seed
        );
        let help = "if the same seed passes with --backend rtl, the card or its bitstream is at \
                    fault: check the build's timing report";
        Err(Error::failure(cause).note(format!("{job:?}")).help(help))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A backend that accepts batches and runs none of their jobs.
    struct Idle(Cpu);

    impl Backend for Idle {
        fn batch(&mut self, bytes: usize) -> Result<Batch, backend::Error> {
            self.0.batch(bytes)
        }

        fn submit(&mut self, mut batch: Batch) -> Result<Submitted, backend::Error> {
            batch.clear_jobs();
            self.0.submit(batch)
        }

        fn poll(&mut self) -> Result<Option<Batch>, backend::Error> {
            self.0.poll()
        }

        fn wait(&mut self) -> Result<Option<Batch>, backend::Error> {
            self.0.wait()
        }

        fn in_flight(&self) -> usize {
            self.0.in_flight()
        }
    }

    #[test]
    fn a_wrong_output_fails_the_test() {
        let test = || Test { rng: Rng::with_seed(5), seed: 5, made: 0, jobs: 40 };
        test().run(&mut Cpu::new()).unwrap();
        let error = test().run(&mut Idle(Cpu::new())).unwrap_err().to_string();
        assert!(
            error.starts_with("error: job 0 of seed 5 is wrong: byte 0 of its output"),
            "{error}"
        );
    }
}
