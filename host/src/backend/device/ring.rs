//! Descriptors on their way to the device, and completions on their way back.
//!
//! ```text
//!          due              next
//!  ─────────┼────────────────┼────────> job numbers, wrapping at 2^32
//!  complete │   in flight    │ not yet described
//! ```

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use goldcast_hdl::layout::{Completion, Descriptor, RING_ENTRIES, RING_OFFSET, Status};

use super::Fault;
use super::describe::{self, MAP_BYTES};
use super::dma::{DmaWords, Link, barrier};
use super::transport::Transport;
use crate::backend::Error;
use crate::backend::job::Job;

/// Job numbers start just short of their wrap, so that it is met in every run, not once in a month.
const FIRST_JOB: u32 = 0u32.wrapping_sub(100);

/// A completion's last word is its job's number.
const JOB_WORD: usize = Completion::WORDS - 1;
/// The shared memory holds a completion for each entry, and then a map for each.
const MAPS_AT: usize = RING_ENTRIES as usize * Completion::WORDS * 4;

pub(super) struct Ring {
    memory: DmaWords,
    /// The number that the next job gets.
    pub next: u32,
    /// The number of the next job to complete.
    pub due: u32,
}

impl Ring {
    pub fn new(link: &Arc<Link>) -> Result<Self, Error> {
        let memory = DmaWords::new(link, MAPS_AT + RING_ENTRIES as usize * MAP_BYTES)?;
        Ok(Self { memory, next: FIRST_JOB, due: FIRST_JOB })
    }

    /// The address of the completions.
    pub fn address(&self) -> u32 {
        self.memory.address()
    }

    /// Describes one more job, whose buffers are at these addresses. The caller has seen to it
    /// that there is room, and rings the doorbell.
    pub fn push(&mut self, to: &dyn Transport, job: &Job, buffers: [u32; 2], interrupt: bool) {
        let entry = self.next % RING_ENTRIES;
        let mut descriptor = describe::descriptor(job, buffers[0], buffers[1]);
        (descriptor.job, descriptor.interrupt) = (self.next, interrupt.into());
        if let Some(map) = describe::map(job) {
            let at = MAPS_AT + entry as usize * MAP_BYTES;
            for (word, bytes) in self.memory.words()[at / 4..].iter().zip(map.as_chunks().0) {
                word.store(u32::from_ne_bytes(*bytes), Relaxed);
            }
            descriptor.map = self.address() + at as u32;
        }
        // Whatever the entry held must not pass for this job's completion.
        self.completion(self.next)[JOB_WORD].store(pending(self.next).to_le(), Relaxed);
        to.write(RING_OFFSET + entry * 4 * Descriptor::WORDS as u32, &descriptor.to_words());
        self.next = self.next.wrapping_add(1);
    }

    /// How the oldest job in flight ended, if it has. Its output is then there to be read.
    pub fn pop(&mut self) -> Result<Option<Status>, Fault> {
        let (due, entry) = (self.due, self.completion(self.due));
        let word = |index: usize| u32::from_le(entry[index].load(Relaxed));
        if word(JOB_WORD) == pending(due) {
            return Ok(None);
        }
        barrier();
        let Completion { job, status, .. } = Completion::from_words(std::array::from_fn(word));
        let known = Status::from_code(status).filter(|_| job == due);
        let status = known.ok_or(Fault::StrayCompletion { job, status, due })?;
        self.due = due.wrapping_add(1);
        Ok(Some(status))
    }

    fn completion(&self, job: u32) -> &[AtomicU32] {
        let entry = (job % RING_ENTRIES) as usize;
        &self.memory.words()[entry * Completion::WORDS..][..Completion::WORDS]
    }
}

/// What stands in place of a job's number until its completion comes.
fn pending(job: u32) -> u32 {
    !job
}
