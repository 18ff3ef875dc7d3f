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

#[cfg(test)]
mod tests {
    use super::*;

    const SCRAMBLE: Job = Job::Scramble { c_init: 0x091A_01F4, bits: 32 };
    const SEQUENCE: [u8; 4] = [0x47, 0x76, 0x1C, 0xB7];

    #[test]
    fn an_input_may_lie_on_either_side_of_its_output() {
        let mut batch = Cpu::new().batch(256).unwrap();
        let [before, input, after] = [4; 3].map(|bytes| batch.buffer(bytes).unwrap());
        let nothing = batch.buffer(0).unwrap();
        batch[input].fill(0xFF);
        batch.push(SCRAMBLE, input, before).unwrap();
        batch.push(SCRAMBLE, input, after).unwrap();
        batch.push(Job::Gold { c_init: 1, bits: 0 }, nothing, nothing).unwrap();
        let batch = Cpu::new().run_batch(batch).unwrap();
        assert_eq!([&batch[before], &batch[after]], [SEQUENCE.map(|byte| !byte); 2]);
    }

    #[test]
    fn an_output_can_be_read_only_in_a_later_run() {
        let mut cpu = Cpu::new();
        let mut batch = cpu.batch(256).unwrap();
        let [plain, scrambled, back] = [4; 3].map(|bytes| batch.buffer(bytes).unwrap());
        batch.push(SCRAMBLE, plain, scrambled).unwrap();
        for (input, output) in [(scrambled, back), (back, plain), (back, back)] {
            assert!(matches!(batch.push(SCRAMBLE, input, output), Err(Error::ReadAndWritten)));
        }
        batch = cpu.run_batch(batch).unwrap();
        batch.clear_jobs();
        batch[back].fill(1);
        batch.push(SCRAMBLE, scrambled, back).unwrap();
        batch = cpu.run_batch(batch).unwrap();
        assert_eq!([&batch[scrambled], &batch[back]], [SEQUENCE, [0; 4]]);
    }

    #[test]
    fn a_batch_refuses_what_does_not_fit_or_belong() {
        assert!(matches!(Cpu::new().batch(usize::MAX), Err(Error::NoMemory { .. })));
        let mut batch = Cpu::new().batch(Batch::room_for([4, 5])).unwrap();
        let (input, output) = (batch.buffer(4).unwrap(), batch.buffer(5).unwrap());
        assert!(matches!(batch.buffer(1), Err(Error::NoRoom { wanted: 1, left: 0 })));
        assert!(matches!(batch.push(SCRAMBLE, input, output), Err(Error::Job(_))));
        batch.clear();
        let fresh = batch.buffer(4).unwrap();
        assert!(matches!(batch.push(SCRAMBLE, fresh, output), Err(Error::ForeignBuffer)));
    }

    #[test]
    fn the_limit_on_jobs_is_a_devices() {
        let mut cpu = Cpu::new();
        let mut filled = |jobs| {
            let mut batch = cpu.batch(128).unwrap();
            let (input, output) = (batch.buffer(4).unwrap(), batch.buffer(4).unwrap());
            (0..jobs).try_for_each(|_| batch.push(SCRAMBLE, input, output)).map(|()| batch)
        };
        assert!(matches!(filled(Batch::MAX_JOBS + 1), Err(Error::TooManyJobs)));
        let (full, one) = (filled(Batch::MAX_JOBS).unwrap(), filled(1).unwrap());
        assert!(matches!(cpu.submit(full), Ok(Submitted::Accepted)));
        let Ok(Submitted::Full(one)) = cpu.submit(one) else { panic!("it has room") };
        assert_eq!(cpu.wait().unwrap().unwrap().jobs(), Batch::MAX_JOBS);
        assert!(matches!(cpu.submit(one), Ok(Submitted::Accepted)));
    }
}
