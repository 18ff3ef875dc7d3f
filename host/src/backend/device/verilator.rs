//! The transport to the device's Verilog, which runs on the caller's thread whenever the driver
//! touches it or waits for it.
#![allow(unsafe_code)]

use std::path::Path;
use std::ptr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use goldcast_hdl::Board;
use goldcast_hdl::layout::Register;
use goldcast_sim::{Card, HostMemory, Options, Timing};
use memmap2::{MmapMut, MmapRaw};

use super::dma::Link;
use super::transport::Transport;
use super::{Device, Fault, Wait};
use crate::backend::Error;

/// About what a read over PCIe takes, in the device's clocks.
const LATENCY: u32 = 200;
const PAUSE_CLOCKS: u64 = 16;
/// The longest sleep.
const SLEEP_CLOCKS: u64 = 4096;
/// The unit of [`Transport::now`].
const TIME_CLOCKS: u64 = 64;

impl Device {
    /// Starts a board's device in Verilator, with memory that answers after 200 clocks.
    ///
    /// The first call for each width compiles the Verilog; later ones find it in a cache. `trace`
    /// names an FST file, which is complete once the device is dropped.
    pub fn simulate(board: Board, wait: Wait, trace: Option<&Path>) -> Result<Self, Error> {
        let mut options = Options::default();
        options.trace = trace.map(Into::into);
        let card = SimulatedCard::new(board, &options, Timing::Fixed(LATENCY))?;
        Self::bring_up(Link::new(card, Vec::new()), wait)
    }
}

/// A handle on a simulated card.
#[derive(Clone)]
pub(super) struct SimulatedCard(Arc<Mutex<Card<Iommu>>>);

impl SimulatedCard {
    pub fn new(board: Board, options: &Options, timing: Timing) -> Result<Self, Error> {
        let card = Card::new(&goldcast_hdl::device(board), options, timing, Iommu::default())?;
        Ok(Self(Arc::new(card.into())))
    }

    pub fn lock(&self) -> MutexGuard<'_, Card<Iommu>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Transport for SimulatedCard {
    fn read(&self, register: Register) -> u32 {
        self.lock().read(register.offset())
    }

    fn write(&self, offset: u32, words: &[u32]) {
        let mut card = self.lock();
        (offset..).step_by(4).zip(words).for_each(|(offset, &word)| card.write(offset, word));
    }

    fn set_bus_master(&self, enabled: bool) -> Result<(), Error> {
        self.lock().memory.bus_master = enabled;
        Ok(())
    }

    fn map(&self, address: u32, bytes: usize) -> Result<Arc<MmapRaw>, Error> {
        let pages = MmapMut::map_anon(bytes).map_err(|_| Error::NoMemory { bytes })?;
        let pages = Arc::new(MmapRaw::from(pages));
        self.lock().memory.mappings.push((address.into(), Arc::clone(&pages)));
        Ok(pages)
    }

    fn unmap(&self, address: u32, _: usize) -> bool {
        self.lock().memory.mappings.retain(|(start, _)| *start != u64::from(address));
        true
    }

    fn pause(&self) -> Result<(), Fault> {
        let mut card = self.lock();
        card.run(PAUSE_CLOCKS);
        if card.trace_is_cut() {
            return Err(Fault::TraceCut);
        }
        Ok(card.check()?)
    }

    fn sleep(&self) -> u64 {
        let mut card = self.lock();
        let mut looks = (0..SLEEP_CLOCKS).map(|_| {
            card.run(1);
            card.take_interrupts()
        });
        looks.find(|&interrupts| interrupts > 0).unwrap_or(0)
    }

    fn now(&self) -> u64 {
        self.lock().clocks() / TIME_CLOCKS
    }

    fn clocks_after_doorbell(&self) -> Option<u64> {
        Some(self.lock().clocks_after_doorbell())
    }
}

/// Lets the simulated device reach what is mapped for it, and only while it is bus master.
#[derive(Default)]
pub(super) struct Iommu {
    pub bus_master: bool,
    pub mappings: Vec<(u64, Arc<MmapRaw>)>,
}

impl Iommu {
    fn translate(&self, address: u64, bytes: usize) -> Option<*mut u8> {
        self.mappings.iter().filter(|_| self.bus_master).find_map(|(start, pages)| {
            let offset = usize::try_from(address.checked_sub(*start)?).ok()?;
            (pages.len().checked_sub(offset)? >= bytes)
                .then(|| pages.as_mut_ptr().wrapping_add(offset))
        })
    }
}

impl HostMemory for Iommu {
    fn read(&mut self, address: u64, data: &mut [u8]) -> bool {
        let Some(from) = self.translate(address, data.len()) else { return false };
        // SAFETY: the bytes lie in pages that `self` keeps alive. They are a job's or the ring's,
        // which only the driver can reach now, and it is waiting for this call.
        unsafe { ptr::copy_nonoverlapping(from, data.as_mut_ptr(), data.len()) };
        true
    }

    fn write(&mut self, address: u64, data: &[u8]) -> bool {
        let Some(to) = self.translate(address, data.len()) else { return false };
        // SAFETY: as in `read`.
        unsafe { ptr::copy_nonoverlapping(data.as_ptr(), to, data.len()) };
        true
    }
}
