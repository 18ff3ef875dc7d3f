//! Where jobs run: on the CPU, on a card, or on the card's Verilog in a simulator.
//!
//! Fill a [`Batch`] in place, submit it, and get it back when its jobs are done. A backend owns the
//! batches that it works on, so no buffer can be touched while a device reads or writes it.
//!
//! ```
//! use goldcast::backend::{Backend, Cpu, Submitted, job::Job};
//!
//! let mut backend = Cpu::new();
//! let mut batch = backend.batch(4096)?;
//! let (input, output) = (batch.buffer(4)?, batch.buffer(4)?);
//! batch[input].fill(0);
//! batch.push(Job::Scramble { c_init: 0x091A_01F4, bits: 32 }, input, output)?;
//! assert!(matches!(backend.submit(batch)?, Submitted::Accepted));
//!
//! let batch = backend.wait()?.expect("one batch is in flight");
//! assert_eq!(batch[output], [0x47, 0x76, 0x1C, 0xB7]);
//! # Ok::<(), goldcast::backend::Error>(())
//! ```
//!
//! Touching a buffer in between does not compile:
//!
//! ```compile_fail,E0382
//! # use goldcast::backend::{Backend, Cpu};
//! # let mut backend = Cpu::new();
//! # let mut batch = backend.batch(4096)?;
//! # let input = batch.buffer(4)?;
//! let _ = backend.submit(batch)?;
//! batch[input].fill(1);
//! # Ok::<(), goldcast::backend::Error>(())
//! ```

mod batch;
pub mod cpu;
#[cfg(any(feature = "fpga", feature = "rtl"))]
mod device;
mod error;
pub mod job;
mod software;

pub use batch::{Batch, Buffer};
#[cfg(any(feature = "fpga", feature = "rtl"))]
pub use device::{Device, Fault, Info, SetupError, Wait};
#[cfg(feature = "fpga")]
pub use device::{FoundCard, find_cards};
pub use error::Error;
#[cfg(any(feature = "fpga", feature = "rtl"))]
pub use goldcast_hdl::{Board, layout::Status};
use job::Job;
pub use software::Cpu;

/// Something that runs jobs. All backends give the same bytes.
///
/// Each batch that is accepted has exactly one outcome, and outcomes come in the order of
/// submission: [`poll`](Self::poll) or [`wait`](Self::wait) returns the batch with every output
/// complete, or an error in its place. The backend stays usable after an error.
pub trait Backend: Send {
    /// Makes an empty batch with this much room for buffers; see [`Batch::room_for`].
    ///
    /// This allocates, so keep batches and [`clear`](Batch::clear) them.
    fn batch(&mut self, bytes: usize) -> Result<Batch, Error>;

    /// Starts a batch's jobs, without waiting for a device.
    ///
    /// At most [`Batch::MAX_JOBS`] jobs are in flight. A batch that would pass that limit is handed
    /// back as it was; with nothing in flight, none is.
    fn submit(&mut self, batch: Batch) -> Result<Submitted, Error>;

    /// The oldest batch in flight, if it is done.
    fn poll(&mut self) -> Result<Option<Batch>, Error>;

    /// The oldest batch in flight, once it is done, or `None` if there is none.
    fn wait(&mut self) -> Result<Option<Batch>, Error>;

    /// The batches whose outcome is still to be collected.
    fn in_flight(&self) -> usize;

    /// Submits a batch and waits for it. No other may be in flight.
    fn run_batch(&mut self, batch: Batch) -> Result<Batch, Error> {
        if self.in_flight() > 0 {
            return Err(Error::Busy);
        }
        match self.submit(batch)? {
            Submitted::Accepted => self.wait()?.ok_or(Error::Busy),
            Submitted::Full(_) => Err(Error::Busy),
        }
    }

    /// Runs one job on the caller's own buffers. A device works on copies, in a batch made for the
    /// purpose, and no other batch may be in flight.
    fn run(&mut self, job: &Job, input: &[u8], output: &mut [u8]) -> Result<(), Error> {
        let mut batch = self.batch(Batch::room_for([input.len(), output.len()]))?;
        let (from, to) = (batch.buffer(input.len())?, batch.buffer(output.len())?);
        batch[from].copy_from_slice(input);
        batch[to].copy_from_slice(output);
        batch.push(*job, from, to)?;
        output.copy_from_slice(&self.run_batch(batch)?[to]);
        Ok(())
    }
}

/// What [`Backend::submit`] did with a batch.
#[derive(Debug)]
#[must_use = "a batch that was handed back has not run"]
pub enum Submitted {
    /// It is in flight.
    Accepted,
    /// There is no room. Collect a batch, then submit this one again.
    Full(Batch),
}
