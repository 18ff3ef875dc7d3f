//! Jobs together with the memory that they read and write.

use std::fmt;
use std::ops::{Index, IndexMut, Range};
use std::sync::atomic::{AtomicU64, Ordering};

use super::Error;
use super::job::{Job, JobError};

/// Buffers start on multiples of this: a cache line, and a beat of the widest DMA port.
const ALIGNMENT: usize = 64;

/// Some jobs, such as one slot's, and their buffers. [`Backend::batch`](super::Backend::batch)
/// makes one.
///
/// Index it with a [`Buffer`] to fill an input or to read an output. Like a slice with an index out
/// of range, it panics on a buffer that is not its own.
///
/// Jobs may share a buffer, as PDSCHs share a grid, and write it in the order in which they were
/// pushed. But no job may read what another writes, because a device reads ahead.
pub struct Batch {
    arena: Arena,
    /// Tells this batch's buffers from all others, and from those before the last `clear`.
    stamp: u64,
    buffers: Vec<Span>,
    tasks: Vec<Task>,
}

/// Names a run of bytes in a [`Batch`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Buffer {
    stamp: u64,
    index: usize,
}

/// Where a buffer lies in the arena, and how the jobs use it.
struct Span {
    bytes: Range<usize>,
    read: bool,
    written: bool,
}

/// A job and where its buffers lie in the arena.
pub(super) struct Task {
    pub job: Job,
    pub input: Range<usize>,
    pub output: Range<usize>,
}

impl Batch {
    /// The most jobs in a batch, and in all batches in flight on one backend.
    pub const MAX_JOBS: usize = 256;

    pub(super) fn new(arena: Arena) -> Self {
        Self { arena, stamp: new_stamp(), buffers: Vec::new(), tasks: Vec::new() }
    }

    /// The room that buffers of these lengths take together.
    pub fn room_for(lengths: impl IntoIterator<Item = usize>) -> usize {
        let padded = |length: usize| length.div_ceil(ALIGNMENT).saturating_mul(ALIGNMENT);
        lengths.into_iter().map(padded).fold(0, usize::saturating_add)
    }

    /// The room that it has when it is empty.
    pub fn capacity(&self) -> usize {
        self.arena.bytes().len()
    }

    /// The number of jobs.
    pub fn jobs(&self) -> usize {
        self.tasks.len()
    }

    /// Sets a buffer aside. It holds whatever the batch last had in that place, at first zeros.
    pub fn buffer(&mut self, bytes: usize) -> Result<Buffer, Error> {
        let start = Self::room_for(self.buffers.last().map(|span| span.bytes.end));
        let left = self.capacity() - start;
        if bytes > left {
            return Err(Error::NoRoom { wanted: bytes, left });
        }
        self.buffers.push(Span { bytes: start..start + bytes, read: false, written: false });
        Ok(Buffer { stamp: self.stamp, index: self.buffers.len() - 1 })
    }

    /// Checks a job and adds it. One that has no input takes an empty buffer.
    pub fn push(&mut self, job: Job, input: Buffer, output: Buffer) -> Result<(), Error> {
        let (from, to) = (self.span(input)?, self.span(output)?);
        job.check_buffers(from.bytes.len(), to.bytes.len())?;
        let both = |span: &Span, other_use: bool| other_use && !span.bytes.is_empty();
        if both(from, from.written || input == output) || both(to, to.read) {
            return Err(Error::ReadAndWritten);
        }
        if self.tasks.len() == Self::MAX_JOBS {
            return Err(Error::TooManyJobs);
        }
        self.tasks.push(Task { job, input: from.bytes.clone(), output: to.bytes.clone() });
        self.buffers[input.index].read = true;
        self.buffers[output.index].written = true;
        Ok(())
    }

    /// Forgets the jobs but keeps the buffers, so that new jobs can read what the old ones wrote.
    pub fn clear_jobs(&mut self) {
        self.tasks.clear();
        for span in &mut self.buffers {
            (span.read, span.written) = (false, false);
        }
    }

    /// Forgets the jobs and the buffers.
    pub fn clear(&mut self) {
        self.tasks.clear();
        self.buffers.clear();
        self.stamp = new_stamp();
    }

    /// Calls `run` with each job, its input and its output.
    pub(super) fn for_each_job(
        &mut self,
        mut run: impl FnMut(&Job, &[u8], &mut [u8]) -> Result<(), JobError>,
    ) -> Result<(), JobError> {
        let arena = self.arena.bytes_mut();
        self.tasks.iter().try_for_each(|Task { job, input, output }| {
            let (before, rest) = arena.split_at_mut(output.start);
            let (written, after) = rest.split_at_mut(output.len());
            let read = match input.start.checked_sub(output.end) {
                Some(start) => &after[start..][..input.len()],
                None => &before[input.clone()],
            };
            run(job, read, written)
        })
    }

    fn span(&self, buffer: Buffer) -> Result<&Span, Error> {
        let span = self.buffers.get(buffer.index).filter(|_| buffer.stamp == self.stamp);
        span.ok_or(Error::ForeignBuffer)
    }

    #[track_caller]
    fn range(&self, buffer: Buffer) -> Range<usize> {
        match self.span(buffer) {
            Ok(span) => span.bytes.clone(),
            Err(error) => panic!("{error}"),
        }
    }
}

#[cfg(any(feature = "fpga", feature = "rtl"))]
impl Batch {
    pub(super) fn tasks(&self) -> &[Task] {
        &self.tasks
    }

    /// Its memory, if a device can reach that.
    pub(super) fn dma(&self) -> Option<&super::device::DmaBytes> {
        match &self.arena {
            Arena::Heap(_) => None,
            Arena::Dma(memory) => Some(memory),
        }
    }
}

impl Index<Buffer> for Batch {
    type Output = [u8];

    fn index(&self, buffer: Buffer) -> &[u8] {
        &self.arena.bytes()[self.range(buffer)]
    }
}

impl IndexMut<Buffer> for Batch {
    fn index_mut(&mut self, buffer: Buffer) -> &mut [u8] {
        let range = self.range(buffer);
        &mut self.arena.bytes_mut()[range]
    }
}

impl fmt::Debug for Batch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Batch").field("capacity", &self.capacity()))
            .field("buffers", &self.buffers.len())
            .field("jobs", &self.jobs())
            .finish()
    }
}

fn new_stamp() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// The memory of a batch. Its start and its length are multiples of [`ALIGNMENT`].
pub(super) enum Arena {
    Heap(Vec<Line>),
    #[cfg(any(feature = "fpga", feature = "rtl"))]
    Dma(super::device::DmaBytes),
}

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(super) struct Line([u8; ALIGNMENT]);

impl Arena {
    pub fn heap(bytes: usize) -> Result<Self, Error> {
        let (mut lines, count) = (Vec::new(), bytes.div_ceil(ALIGNMENT));
        lines.try_reserve_exact(count).map_err(|_| Error::NoMemory { bytes })?;
        lines.resize(count, Line([0; ALIGNMENT]));
        Ok(Self::Heap(lines))
    }

    fn bytes(&self) -> &[u8] {
        match self {
            Self::Heap(lines) => bytemuck::cast_slice(lines),
            #[cfg(any(feature = "fpga", feature = "rtl"))]
            Self::Dma(memory) => memory.bytes(),
        }
    }

    fn bytes_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Heap(lines) => bytemuck::cast_slice_mut(lines),
            #[cfg(any(feature = "fpga", feature = "rtl"))]
            Self::Dma(memory) => memory.bytes_mut(),
        }
    }
}
