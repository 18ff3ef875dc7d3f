//! The driver. It is the same code for a card and for the simulated device.

mod control;
mod describe;
mod dma;
mod fault;
mod ring;
mod setup;
mod transport;
#[cfg(feature = "rtl")]
mod verilator;
#[cfg(feature = "fpga")]
mod vfio;

use std::collections::VecDeque;
use std::sync::Arc;

use goldcast_hdl::layout::{RING_ENTRIES, Register, Status};

use super::batch::{Arena, Task};
use super::{Backend, Batch, Error, Submitted};
pub use control::Info;
use control::Watchdog;
pub(super) use dma::DmaBytes;
use dma::Link;
pub use fault::Fault;
use ring::Ring;
pub use setup::SetupError;
#[cfg(feature = "fpga")]
pub use vfio::{FoundCard, find_cards};

const _: () = assert!(Batch::MAX_JOBS == RING_ENTRIES as usize);

/// How [`Backend::wait`] passes the time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wait {
    /// It watches memory, with no system call. This is quickest, but keeps a core busy.
    #[default]
    Poll,
    /// It sleeps until the device interrupts, which it does once for each batch.
    Msi,
}

/// The backend that runs jobs on the hardware: on a card, or in Verilator.
///
/// After the first batch, and while all goes well, submitting and polling allocate nothing, read no
/// register and make no system call. Dropping it stops the device before any memory is taken from it.
pub struct Device {
    wait: Wait,
    ring: Ring,
    flights: VecDeque<Flight>,
    /// The jobs of `flights`.
    jobs: usize,
    watchdog: Option<Watchdog>,
    interrupts: u64,
    /// A fault for each batch that was given up and whose outcome is still to be collected.
    given_up: VecDeque<Fault>,
    /// Set from a fault until the next start. It holds the batches that were in flight, because
    /// their addresses must not be used again until the device is known to have stopped.
    quarantine: Option<Vec<Batch>>,
    link: Arc<Link>,
}

/// A batch that the device owns.
struct Flight {
    batch: Batch,
    /// The numbers of its first job and of the job after its last.
    first: u32,
    end: u32,
    /// The first of its jobs that failed, and how.
    failure: Option<(u32, Status)>,
}

impl Flight {
    fn outcome(self) -> Result<Batch, Error> {
        let Some((number, status)) = self.failure else { return Ok(self.batch) };
        let sent = self.batch.tasks().iter().enumerate().filter(|(_, task)| needs_device(task));
        let index = sent.map(|(index, _)| index).nth(number.wrapping_sub(self.first) as usize);
        Err(Error::JobFailed { index: index.unwrap_or_default(), status })
    }
}

/// A job with no output is done as it stands, and the device would refuse it.
fn needs_device(task: &Task) -> bool {
    !task.output.is_empty()
}

impl Device {
    /// Brings a device up, whatever an earlier process left it doing.
    fn bring_up(link: Arc<Link>, wait: Wait) -> Result<Self, Error> {
        control::identify(&*link.transport)?;
        control::stop(&*link.transport)?;
        let mut ring = Ring::new(&link)?;
        control::start(&*link.transport, &mut ring)?;
        Ok(Self {
            wait,
            ring,
            flights: VecDeque::with_capacity(Batch::MAX_JOBS),
            jobs: 0,
            watchdog: None,
            interrupts: 0,
            given_up: VecDeque::new(),
            quarantine: None,
            link,
        })
    }

    /// Reads the device's registers.
    pub fn info(&self) -> Result<Info, Error> {
        Ok(control::info(&*self.link.transport)?)
    }

    /// The interrupts that [`wait`](Backend::wait) has seen.
    pub fn interrupts(&self) -> u64 {
        self.interrupts
    }

    /// In simulation, and with nothing in flight: the clocks from the last doorbell until the last
    /// completion was in memory. A card cannot tell.
    pub fn clocks_after_doorbell(&self) -> Option<u64> {
        self.link.transport.clocks_after_doorbell()
    }

    /// Takes in the oldest batch's completions, and says whether all have come.
    fn reap(&mut self) -> Result<bool, Fault> {
        let (device, Some(flight)) = (&*self.link.transport, self.flights.front_mut()) else {
            return Ok(false);
        };
        device.pause()?;
        while self.ring.due != flight.end {
            let number = self.ring.due;
            let Some(status) = self.ring.pop()? else {
                self.watchdog.get_or_insert_with(|| Watchdog::new(device)).check(device)?;
                return Ok(false);
            };
            self.watchdog = None;
            if status != Status::Done {
                flight.failure.get_or_insert((number, status));
            }
        }
        Ok(true)
    }

    /// Stops the device and fails every batch in flight.
    fn give_up(&mut self, fault: Fault) {
        self.given_up.extend(self.flights.iter().map(|_| fault));
        let mut batches: Vec<_> = self.flights.drain(..).map(|flight| flight.batch).collect();
        if control::stop(&*self.link.transport).is_ok() {
            batches.clear();
        }
        (self.quarantine, self.jobs, self.watchdog) = (Some(batches), 0, None);
    }

    fn restart(&mut self) -> Result<(), Error> {
        control::identify(&*self.link.transport)?;
        control::stop(&*self.link.transport)?;
        control::start(&*self.link.transport, &mut self.ring)?;
        self.quarantine = None;
        Ok(())
    }
}

impl Backend for Device {
    fn batch(&mut self, bytes: usize) -> Result<Batch, Error> {
        Ok(Batch::new(Arena::Dma(DmaBytes::new(&self.link, Batch::room_for([bytes]))?)))
    }

    fn submit(&mut self, batch: Batch) -> Result<Submitted, Error> {
        let base = batch.dma().and_then(|memory| memory.address_on(&self.link));
        let base = base.ok_or(Error::ForeignBatch)?;
        if self.jobs + batch.jobs() > Batch::MAX_JOBS {
            return Ok(Submitted::Full(batch));
        }
        if self.quarantine.is_some() {
            self.restart()?;
        }
        let (device, first) = (&*self.link.transport, self.ring.next);
        let mut tasks = batch.tasks().iter().filter(|task| needs_device(task)).peekable();
        while let Some(task) = tasks.next() {
            let buffers = [task.input.start, task.output.start].map(|at| base + at as u32);
            let interrupt = self.wait == Wait::Msi && tasks.peek().is_none();
            self.ring.push(device, &task.job, buffers, interrupt);
        }
        device.set(Register::Doorbell, self.ring.next);
        self.jobs += batch.jobs();
        self.flights.push_back(Flight { batch, first, end: self.ring.next, failure: None });
        Ok(Submitted::Accepted)
    }

    fn poll(&mut self) -> Result<Option<Batch>, Error> {
        if self.given_up.is_empty() {
            match self.reap() {
                Ok(false) => return Ok(None),
                Ok(true) => {}
                Err(fault) => self.give_up(fault),
            }
        }
        if let Some(fault) = self.given_up.pop_front() {
            return Err(fault.into());
        }
        let done = self.flights.pop_front().inspect(|flight| self.jobs -= flight.batch.jobs());
        done.map(Flight::outcome).transpose()
    }

    fn wait(&mut self) -> Result<Option<Batch>, Error> {
        while self.in_flight() > 0 {
            if let Some(batch) = self.poll()? {
                return Ok(Some(batch));
            }
            // An interrupt is only a cue to look at the completions.
            if self.wait == Wait::Msi {
                self.interrupts += self.link.transport.sleep();
            }
        }
        Ok(None)
    }

    fn in_flight(&self) -> usize {
        self.given_up.len() + self.flights.len()
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // The fields' memory is unmapped after this. If the device does not stop, the end of bus
        // mastering and then the IOMMU keep it out, so there is nothing to do about an error.
        let _ = control::stop(&*self.link.transport);
        let _ = self.link.transport.set_bus_master(false);
    }
}

#[cfg(all(test, feature = "cli"))]
mod tests;
