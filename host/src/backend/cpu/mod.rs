//! The CPU backend.

use super::job::{Job, JobError, Modulation};

/// Runs a job on the best path that this processor has.
pub fn run(job: &Job, input: &[u8], output: &mut [u8]) -> Result<(), JobError> {
    job.check_buffers(input.len(), output.len())?;
    unimplemented!()
}

/// Turns samples into hard decisions: one LLR for each bit.
pub fn demap(_modulation: Modulation, _samples: &[u8], _llrs: &mut [i8]) -> Result<(), JobError> {
    unimplemented!()
}
