//! The slow path, and the only one that reads registers. docs/registers.md gives the order.

use goldcast_hdl::layout::{Control, IDENTITY, RING_ENTRIES, Register, State, VERSION};

use super::ring::Ring;
use super::transport::{PATIENCE, Transport};
use super::{Fault, SetupError};
use crate::backend::Error;

/// Makes sure that the device is one that this driver knows, before anything is written to it.
pub(super) fn identify(device: &dyn Transport) -> Result<(), Error> {
    let [identity, layout, entries] =
        [Register::Identity, Register::Layout, Register::RingEntries].map(|at| device.read(at));
    match identity {
        u32::MAX => Err(gone(device).into()),
        IDENTITY if layout == VERSION && entries == RING_ENTRIES => Ok(()),
        IDENTITY => Err(SetupError::OtherLayout { layout }.into()),
        _ => Err(SetupError::OtherBitstream { identity }.into()),
    }
}

/// Starts a device that is stopped, with no job in flight.
pub(super) fn start(device: &dyn Transport, ring: &mut Ring) -> Result<(), Error> {
    ring.due = ring.next;
    device.set(Register::Window, 0);
    device.set(Register::Completions, ring.address());
    device.set(Register::Doorbell, ring.next);
    device.set_bus_master(true)?;
    set_enable(device, true);
    Ok(())
}

/// Abandons all jobs. Once this has succeeded, the device touches no memory.
pub(super) fn stop(device: &dyn Transport) -> Result<(), Fault> {
    set_enable(device, false);
    let since = device.now();
    loop {
        // The time is taken first, so that a host that was held up gets another look.
        let late = device.now() - since > 2 * PATIENCE;
        match state(device)?.running {
            0 => return Ok(()),
            _ if late => return Err(Fault::Stuck),
            _ => device.pause()?,
        }
    }
}

fn set_enable(device: &dyn Transport, enable: bool) {
    let mut control = Control::default();
    control.enable = enable.into();
    device.write(Register::Control.offset(), &control.to_words());
}

fn state(device: &dyn Transport) -> Result<State, Fault> {
    match device.read(Register::State) {
        u32::MAX => Err(gone(device)),
        word => Ok(State::from_words([word])),
    }
}

/// Why the registers read as all ones. A simulation may know better than that the card is gone.
fn gone(device: &dyn Transport) -> Fault {
    device.pause().err().unwrap_or(Fault::Vanished)
}

/// Watches over the wait for one job.
pub(super) struct Watchdog {
    /// When the wait began, or when the device was last asked.
    since: u64,
    /// The beats that it had moved then.
    beats: Option<[u32; 2]>,
    rounds: u32,
}

impl Watchdog {
    /// The most times [`PATIENCE`] that a job may take even though data moves.
    const ROUNDS: u32 = 256;

    pub fn new(device: &dyn Transport) -> Self {
        Self { since: device.now(), beats: None, rounds: 0 }
    }

    /// Fails if the job will not come. Until patience has run out, it does not touch the device.
    pub fn check(&mut self, device: &dyn Transport) -> Result<(), Fault> {
        if device.now() - self.since < PATIENCE {
            return Ok(());
        }
        let state = state(device)?;
        let beats = Some([Register::BeatsRead, Register::BeatsWritten].map(|at| device.read(at)));
        let signs = [
            (state.running == 0, Fault::Reset),
            (state.completion_lost == 1, Fault::CompletionLost),
            (state.overrun == 1, Fault::Overrun),
            (beats == self.beats || self.rounds == Self::ROUNDS, Fault::Timeout),
        ];
        *self = Self { since: device.now(), beats, rounds: self.rounds + 1 };
        signs.into_iter().find(|(seen, _)| *seen).map_or(Ok(()), |(_, fault)| Err(fault))
    }
}

/// What a device says of itself. Its counters start at a reset and wrap at 2^32.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// The version of its registers and descriptors.
    pub layout: u32,
    /// The width of its DMA port in bits.
    pub width: u32,
    /// The jobs that completed.
    pub jobs: u32,
    /// The jobs that completed with an error.
    pub failures: u32,
    /// The clocks in which a job was in flight.
    pub busy_clocks: u32,
    /// The beats that the DMA port read.
    pub beats_read: u32,
    /// The beats that the DMA port wrote, completions included.
    pub beats_written: u32,
}

pub(super) fn info(device: &dyn Transport) -> Result<Info, Fault> {
    let info = Info {
        layout: device.read(Register::Layout),
        width: device.read(Register::Width),
        jobs: device.read(Register::Jobs),
        failures: device.read(Register::Failures),
        busy_clocks: device.read(Register::BusyClocks),
        beats_read: device.read(Register::BeatsRead),
        beats_written: device.read(Register::BeatsWritten),
    };
    state(device).map(|_| info)
}
