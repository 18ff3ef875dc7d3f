//! All that the driver needs of a card, real or simulated.

use std::sync::Arc;

use goldcast_hdl::layout::Register;
use memmap2::MmapRaw;

use super::Fault;
use crate::backend::Error;

/// The way to one device.
pub(super) trait Transport: Send + Sync {
    /// Reads a register. A card that is gone reads as all ones.
    fn read(&self, register: Register) -> u32;

    /// Writes words of BAR 0, in order, and after all earlier writes to memory.
    fn write(&self, offset: u32, words: &[u32]);

    /// Lets the card reach memory, or stops it from doing so.
    fn set_bus_master(&self, enabled: bool) -> Result<(), Error>;

    /// Makes whole pages of zeros that the device reaches at `address`.
    fn map(&self, address: u32, bytes: usize) -> Result<Arc<MmapRaw>, Error>;

    /// Takes them from the device again, and says whether that worked.
    fn unmap(&self, address: u32, bytes: usize) -> bool;

    /// Gives the device a moment, without a system call.
    fn pause(&self) -> Result<(), Fault>;

    /// Sleeps until an interrupt comes, but not for long, as it may be lost. Returns how many came.
    fn sleep(&self) -> u64;

    /// The time, without a system call, in a unit of which [`PATIENCE`] is far more than a working
    /// device ever stays silent.
    fn now(&self) -> u64;

    /// The clocks from the last doorbell to the last completion, if they can be seen from outside.
    fn clocks_after_doorbell(&self) -> Option<u64> {
        None
    }

    /// Writes a register.
    fn set(&self, register: Register, value: u32) {
        self.write(register.offset(), &[value]);
    }
}

/// How long the driver waits before it asks what is wrong: half a second on a card, and 32,000
/// clocks in simulation.
pub(super) const PATIENCE: u64 = 500;
