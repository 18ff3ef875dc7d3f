//! The CPU's jobs behind the [`Backend`] trait.

use std::collections::VecDeque;

use super::batch::Arena;
use super::job::Job;
use super::{Backend, Batch, Error, Submitted, cpu};

/// The backend that needs no device. Jobs run inside [`submit`](Backend::submit), on the caller's
/// thread; to use more cores, give each thread one.
#[derive(Debug, Default)]
pub struct Cpu {
    done: VecDeque<Batch>,
    /// The jobs in `done`. They are limited as on a device, so that a loop behaves alike on both.
    jobs: usize,
}

impl Cpu {
    /// A backend with nothing in flight.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Backend for Cpu {
    fn batch(&mut self, bytes: usize) -> Result<Batch, Error> {
        Ok(Batch::new(Arena::heap(bytes)?))
    }

    fn submit(&mut self, mut batch: Batch) -> Result<Submitted, Error> {
        if self.jobs + batch.jobs() > Batch::MAX_JOBS {
            return Ok(Submitted::Full(batch));
        }
        batch.for_each_job(cpu::run)?;
        self.jobs += batch.jobs();
        self.done.push_back(batch);
        Ok(Submitted::Accepted)
    }

    fn poll(&mut self) -> Result<Option<Batch>, Error> {
        Ok(self.done.pop_front().inspect(|batch| self.jobs -= batch.jobs()))
    }

    fn wait(&mut self) -> Result<Option<Batch>, Error> {
        self.poll()
    }

    fn in_flight(&self) -> usize {
        self.done.len()
    }

    fn run(&mut self, job: &Job, input: &[u8], output: &mut [u8]) -> Result<(), Error> {
        Ok(cpu::run(job, input, output)?)
    }
}
