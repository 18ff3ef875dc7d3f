//! The device among models of all that surrounds it on a card.
//!
//! ```text
//!  read, write ──> AXI4-Lite master ──> ┌────────┐ ──> AXI4 slave and checker ──> HostMemory
//!                                       │ device │
//!  take_interrupts <── acknowledge <─── └────────┘
//! ```

mod burst;
mod channel;
mod lite;
mod memory;
mod reads;
mod timing;
mod writes;

use fastrand::Rng;
use goldcast_hdl::Design;
use goldcast_hdl::layout::Register;

use crate::{Error, Options, Pin, Simulator};
use channel::Broken;
use lite::LiteMaster;
pub use memory::HostMemory;
use reads::Reads;
use timing::Pace;
pub use timing::Timing;
use writes::Writes;

const RESET_CLOCKS: u32 = 4;
/// A register access that takes longer than this has hung.
const ACCESS_CLOCKS: u32 = 10_000;

/// Something that goes wrong around the device; see [`Card::inject`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The next read of the beat that holds this address is answered with an error.
    ReadError(u64),
    /// The next write of the beat that holds this address is lost and answered with an error.
    WriteError(u64),
    /// Memory takes and answers nothing for so many clocks from now.
    Stall(u64),
    /// The next interrupt does not reach the host.
    LostInterrupt,
    /// The host gets an interrupt that the device did not raise.
    SpuriousInterrupt,
    /// The card leaves the bus until its next [`reset`](Card::reset): it reads as all ones, ignores
    /// writes, and reaches no memory.
    Vanish,
    /// The host's next write to an offset in BAR 0 arrives with some bits flipped.
    FlipBits {
        /// The word's offset.
        offset: u32,
        /// The bits.
        mask: u32,
    },
}

/// A rule of the bus that the device broke.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the device broke a rule of AXI in clock {clock}: {rule}")]
#[non_exhaustive]
pub struct Violation {
    /// The clock, counted from the start of the simulation.
    pub clock: u64,
    /// What it did.
    pub rule: &'static str,
}

/// A simulated card. Time passes only inside [`run`](Self::run) and accesses to the BAR.
///
/// After a [`Violation`] the device is frozen and the card behaves as if it had vanished.
pub struct Card<M> {
    /// What the DMA port reaches.
    pub memory: M,
    sim: Simulator,
    rst: Pin,
    irq: Pin,
    irq_ack: Pin,
    lite: LiteMaster,
    reads: Reads,
    writes: Writes,
    acknowledging: Pace,
    interrupts: u64,
    irq_pending: bool,
    doorbell_at: u64,
    violation: Option<Violation>,
    faults: Faults,
}

/// The faults that are in force, besides those of reads and writes.
#[derive(Default)]
struct Faults {
    stalled_until: u64,
    lose_interrupt: bool,
    vanished: bool,
    flip: Option<(u32, u32)>,
}

impl<M: HostMemory> Card<M> {
    /// Puts a design with the device's ports on a card, and resets it.
    pub fn new(
        device: &Design,
        options: &Options,
        timing: Timing,
        memory: M,
    ) -> Result<Self, Error> {
        let (sim, rng) = (Simulator::new(device, options)?, &mut Rng::with_seed(options.seed));
        let mut card = Self {
            memory,
            rst: sim.pin("rst")?,
            irq: sim.pin("irq")?,
            irq_ack: sim.pin("irq_ack")?,
            lite: LiteMaster::new(&sim, timing, rng)?,
            reads: Reads::new(&sim, timing, rng)?,
            writes: Writes::new(&sim, timing, rng)?,
            acknowledging: Pace::new(timing, rng),
            sim,
            interrupts: 0,
            irq_pending: false,
            doorbell_at: 0,
            violation: None,
            faults: Faults::default(),
        };
        card.reset();
        Ok(card)
    }

    /// Resets the device and its buses, as a reset of the PCIe link does. Faults end with it.
    pub fn reset(&mut self) {
        self.lite.reset();
        self.reads.reset();
        self.writes.reset();
        (self.reads.planted, self.writes.planted) = (None, None);
        (self.faults, self.irq_pending) = (Faults::default(), false);
        self.drive();
        self.sim.set(self.rst, true);
        (0..RESET_CLOCKS).for_each(|_| self.sim.tick());
        self.sim.set(self.rst, false);
    }

    /// Reads a word of BAR 0. As on a bus, the offset's bits outside the BAR's words are dropped.
    pub fn read(&mut self, offset: u32) -> u32 {
        self.lite.start_read(&mut self.sim, offset);
        self.finish_access()
    }

    /// Writes a word of BAR 0.
    pub fn write(&mut self, offset: u32, value: u32) {
        self.write_bytes(offset, value, 0xF);
    }

    /// Writes those bytes of a word whose bits are set in `strobes`.
    pub fn write_bytes(&mut self, offset: u32, value: u32, strobes: u8) {
        if offset == Register::Doorbell.offset() {
            self.doorbell_at = self.clocks();
        }
        let flip = self.faults.flip.take_if(|(at, _)| *at == offset).map_or(0, |(_, mask)| mask);
        self.lite.start_write(&mut self.sim, offset, value ^ flip, strobes);
        self.finish_access();
    }

    /// Lets so many clocks pass.
    pub fn run(&mut self, clocks: u64) {
        (0..clocks).for_each(|_| self.tick());
    }

    /// The interrupts that have reached the host since the last call.
    pub fn take_interrupts(&mut self) -> u64 {
        std::mem::take(&mut self.interrupts)
    }

    /// Makes something go wrong.
    pub fn inject(&mut self, fault: Fault) {
        match fault {
            Fault::ReadError(address) => self.reads.planted = Some(address),
            Fault::WriteError(address) => self.writes.planted = Some(address),
            Fault::Stall(clocks) => {
                self.faults.stalled_until = self.clocks().saturating_add(clocks)
            }
            Fault::LostInterrupt => self.faults.lose_interrupt = true,
            Fault::SpuriousInterrupt => self.interrupts += 1,
            Fault::Vanish => self.faults.vanished = true,
            Fault::FlipBits { offset, mask } => self.faults.flip = Some((offset, mask)),
        }
    }

    /// The first rule of the bus that the device broke, if it broke any.
    pub fn check(&self) -> Result<(), Violation> {
        self.violation.map_or(Ok(()), Err)
    }

    /// Whether no transfer is under way on the DMA port.
    pub fn is_dma_idle(&self) -> bool {
        self.reads.is_idle() && self.writes.is_idle()
    }

    /// The clocks so far.
    pub fn clocks(&self) -> u64 {
        self.sim.clocks()
    }

    /// The clocks from the start of the last write to the doorbell until the last write to memory
    /// arrived there. Once all jobs are done, that write was the last completion.
    pub fn clocks_after_doorbell(&self) -> u64 {
        self.writes.last_stored.saturating_sub(self.doorbell_at)
    }

    /// As [`Simulator::trace_is_cut`].
    pub fn trace_is_cut(&self) -> bool {
        self.sim.trace_is_cut()
    }

    fn is_gone(&self) -> bool {
        self.faults.vanished || self.violation.is_some()
    }

    fn finish_access(&mut self) -> u32 {
        for _ in 0..ACCESS_CLOCKS {
            self.tick();
            if self.is_gone() {
                return u32::MAX;
            }
            if let Some(word) = self.lite.result() {
                return word;
            }
        }
        self.note(Err("the register port did not answer"));
        u32::MAX
    }

    fn tick(&mut self) {
        if self.is_gone() {
            self.sim.skip();
            return;
        }
        self.drive();
        self.sim.eval();
        let kept = self.sample();
        self.note(kept);
        self.sim.tick();
    }

    fn drive(&mut self) {
        let stalled = self.clocks() < self.faults.stalled_until;
        self.lite.drive(&mut self.sim);
        self.reads.drive(&mut self.sim, &mut self.memory, stalled);
        self.writes.drive(&mut self.sim, &mut self.memory, stalled);
        self.sim.set(self.irq_ack, self.irq_pending && self.acknowledging.moves());
    }

    fn sample(&mut self) -> Result<(), Broken> {
        let (irq, acknowledged) = (self.sim.is_high(self.irq), self.sim.is_high(self.irq_ack));
        if self.irq_pending && !irq {
            return Err("irq fell before irq_ack");
        }
        self.irq_pending = irq && !acknowledged;
        if acknowledged && !std::mem::take(&mut self.faults.lose_interrupt) {
            self.interrupts += 1;
        }
        self.lite.sample(&self.sim)?;
        self.reads.sample(&self.sim)?;
        self.writes.sample(&self.sim)
    }

    fn note(&mut self, kept: Result<(), Broken>) {
        self.violation = kept.err().map(|rule| Violation { clock: self.clocks(), rule });
    }
}

#[cfg(test)]
mod tests;
