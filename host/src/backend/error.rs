//! Why a backend did not do what it was asked.

use super::Batch;
use super::job::JobError;

/// An error of a backend or a batch.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The job is not valid.
    #[error(transparent)]
    Job(#[from] JobError),
    /// The batch has no room for another buffer.
    #[error("the batch has room for {left} more bytes, not {wanted}; make a larger one")]
    NoRoom {
        /// The buffer's length.
        wanted: usize,
        /// The room that is left.
        left: usize,
    },
    /// The batch has as many jobs as it can hold.
    #[error("a batch holds at most {} jobs; put the rest in another", Batch::MAX_JOBS)]
    TooManyJobs,
    /// The memory for a batch cannot be had.
    #[error("there is no memory for a batch of {bytes} bytes; use smaller or fewer batches")]
    NoMemory {
        /// The room that was asked for.
        bytes: usize,
    },
    /// A buffer would be both read and written by the jobs of one batch.
    #[error("a batch's jobs cannot both read and write one buffer; run them one after the other")]
    ReadAndWritten,
    /// The buffer is not one of this batch's.
    #[error("the buffer is another batch's, or is from before this one was cleared")]
    ForeignBuffer,
    /// The call needs the backend to itself.
    #[error("other batches are in flight; collect them first")]
    Busy,
    /// The batch's memory is not this device's.
    #[error("the batch was made by another backend; make it with the one that is to run it")]
    ForeignBatch,
    /// The device ended a job with an error. The other batches in flight are not affected.
    #[cfg(any(feature = "fpga", feature = "rtl"))]
    #[error(
        "the device ended job {index} of a batch with {status:?}: {}\n  help: see `sudo dmesg` for \
         IOMMU errors, and check the card with `goldcast device selftest --backend fpga`",
        status.doc()
    )]
    JobFailed {
        /// The first such job, counted in the order in which they were pushed.
        index: usize,
        /// How it ended.
        status: super::Status,
    },
    /// The device stopped working.
    #[cfg(any(feature = "fpga", feature = "rtl"))]
    #[error(transparent)]
    Fault(#[from] super::Fault),
    /// The machine is not set up for the card.
    #[cfg(any(feature = "fpga", feature = "rtl"))]
    #[error(transparent)]
    Setup(#[from] super::SetupError),
    /// The simulation cannot start.
    #[cfg(feature = "rtl")]
    #[error(transparent)]
    Simulation(#[from] goldcast_sim::Error),
}
