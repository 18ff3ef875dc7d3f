//! Every system call that drives a card, and every access to its BAR.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, BorrowedFd};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use goldcast_hdl::layout::{BAR_BYTES, Register};
use memmap2::{MmapOptions, MmapRaw};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{MemfdFlags, memfd_create};
use rustix::io::Errno;
use rustix::process::{Resource, getrlimit};
use rustix::time::{ClockId, clock_gettime};
use vfio_bindings::bindings::vfio::{VFIO_PCI_BAR0_REGION_INDEX, VFIO_PCI_CONFIG_REGION_INDEX};
use vfio_ioctls::{VfioContainer, VfioDevice, VfioError};
use vmm_sys_util::eventfd::{EFD_CLOEXEC, EFD_NONBLOCK, EventFd};

use super::sysfs::{ReadyCard, open_error};
use crate::backend::Error;
use crate::backend::device::transport::Transport;
use crate::backend::device::{Fault, SetupError, Wait, dma};

/// The command register in configuration space, and two of its bits.
const COMMAND: u64 = 0x04;
const MEMORY_SPACE: u16 = 1 << 1;
const BUS_MASTER: u16 = 1 << 2;

/// The longest sleep, and so the delay that a lost interrupt costs.
const SLEEP: Timespec = Timespec { tv_sec: 0, tv_nsec: 10_000_000 };

/// An open card. The fields are in the order in which they must be closed.
pub(super) struct Vfio {
    bar: MmapRaw,
    /// The device's file. vfio-ioctls swallows errors of its own reads and writes.
    file: File,
    device: VfioDevice,
    container: Arc<VfioContainer>,
    interrupt: EventFd,
    /// The bytes that are mapped for DMA, and so locked.
    locked: AtomicU64,
}

impl Vfio {
    /// Opens the card and maps its BAR. The kernel hands it over with bus mastering off.
    pub fn open(card: &ReadyCard, wait: Wait) -> Result<Self, SetupError> {
        let container = Arc::new(VfioContainer::new(None).map_err(refused)?);
        let device = VfioDevice::new(&card.directory, container.clone(), false).map_err(refused)?;
        let file = File::from(borrow(&device).try_clone_to_owned().map_err(at("open the card"))?);
        let bar = map_bar(&device, &file).map_err(at("map the card's BAR 0"))?;
        let interrupt = EventFd::new(EFD_NONBLOCK | EFD_CLOEXEC).map_err(at("set up MSI"))?;
        if wait == Wait::Msi {
            let enabled = device.enable_msi(vec![&interrupt]).map_err(io::Error::other);
            enabled.map_err(at("enable MSI (--wait poll needs none)"))?;
        }
        let vfio = Self { bar, file, device, container, interrupt, locked: AtomicU64::new(0) };
        vfio.command(false)?;
        Ok(vfio)
    }

    fn command(&self, bus_master: bool) -> Result<(), SetupError> {
        let place = self.device.get_region_offset(VFIO_PCI_CONFIG_REGION_INDEX) + COMMAND;
        let mut bytes = [0; 2];
        self.file.read_exact_at(&mut bytes, place).map_err(at("read the command register"))?;
        let others = u16::from_le_bytes(bytes) & !BUS_MASTER;
        let command = others | MEMORY_SPACE | if bus_master { BUS_MASTER } else { 0 };
        self.file.write_all_at(&command.to_le_bytes(), place).map_err(at("set bus mastering"))
    }

    /// Where a word of the BAR is mapped.
    fn word(&self, offset: u32) -> *mut u32 {
        assert!(offset < BAR_BYTES && offset.is_multiple_of(4));
        self.bar.as_mut_ptr().wrapping_add(offset as usize).cast()
    }

    fn map_error(&self, error: VfioError, bytes: usize) -> SetupError {
        let needed = self.locked.load(Relaxed) + bytes as u64;
        match (&error, getrlimit(Resource::Memlock).current) {
            (VfioError::IommuDmaMap(cause), Some(limit))
                if cause.errno() == Errno::NOMEM.raw_os_error() && needed > limit =>
            {
                SetupError::Memlock { needed, limit }
            }
            _ => at("map memory for DMA")(io::Error::other(error)),
        }
    }
}

impl Transport for Vfio {
    fn read(&self, register: Register) -> u32 {
        // SAFETY: the word is aligned and inside the BAR, which is mapped while `self` lives.
        u32::from_le(unsafe { self.word(register.offset()).read_volatile() })
    }

    fn write(&self, offset: u32, words: &[u32]) {
        dma::barrier();
        for (offset, word) in (offset..).step_by(4).zip(words) {
            // SAFETY: as in `read`. The device goes only where the IOMMU lets it.
            unsafe { self.word(offset).write_volatile(word.to_le()) };
        }
    }

    fn set_bus_master(&self, enabled: bool) -> Result<(), Error> {
        Ok(self.command(enabled)?)
    }

    /// VFIO's view of the pages must never have a Rust reference, so they are mapped twice. That
    /// view goes at once, since the kernel keeps the pages pinned until they are unmapped for DMA.
    fn map(&self, address: u32, bytes: usize) -> Result<Arc<MmapRaw>, Error> {
        let [ours, theirs] = two_views(bytes).map_err(|_| Error::NoMemory { bytes })?;
        // SAFETY: `theirs` is this long, and no reference to it is ever made.
        unsafe { self.container.vfio_dma_map(address.into(), bytes, theirs.as_mut_ptr()) }
            .map_err(|error| self.map_error(error, bytes))?;
        self.locked.fetch_add(bytes as u64, Relaxed);
        Ok(Arc::new(ours))
    }

    fn unmap(&self, address: u32, bytes: usize) -> bool {
        let unmapped = self.container.vfio_dma_unmap(address.into(), bytes);
        unmapped.map(|()| self.locked.fetch_sub(bytes as u64, Relaxed)).is_ok()
    }

    fn pause(&self) -> Result<(), Fault> {
        std::hint::spin_loop();
        Ok(())
    }

    fn sleep(&self) -> u64 {
        // Whatever ends the sleep, a signal included, the caller looks at the completions next.
        let _ = poll(&mut [PollFd::new(&borrow(&self.interrupt), PollFlags::IN)], Some(&SLEEP));
        self.interrupt.read().unwrap_or(0)
    }

    /// Milliseconds. Unlike `Instant`, the coarse clock needs no system call on any clock source.
    fn now(&self) -> u64 {
        let time = clock_gettime(ClockId::MonotonicCoarse);
        time.tv_sec as u64 * 1000 + time.tv_nsec as u64 / 1_000_000
    }
}

fn map_bar(device: &VfioDevice, file: &File) -> io::Result<MmapRaw> {
    let size = device.get_region_size(VFIO_PCI_BAR0_REGION_INDEX);
    if size < u64::from(BAR_BYTES) {
        return Err(io::Error::other(format!("it has {size} bytes, not {BAR_BYTES}")));
    }
    let offset = device.get_region_offset(VFIO_PCI_BAR0_REGION_INDEX);
    MmapOptions::new().offset(offset).len(BAR_BYTES as usize).map_raw(file)
}

fn two_views(bytes: usize) -> io::Result<[MmapRaw; 2]> {
    let file = File::from(memfd_create("goldcast", MemfdFlags::CLOEXEC)?);
    file.set_len(bytes as u64)?;
    Ok([MmapRaw::map_raw(&file)?, MmapRaw::map_raw(&file)?])
}

/// What `AsFd` would give, for the types that have only `AsRawFd`.
fn borrow(owner: &impl AsRawFd) -> BorrowedFd<'_> {
    // SAFETY: both types that come here keep their descriptor open for as long as they live.
    unsafe { BorrowedFd::borrow_raw(owner.as_raw_fd()) }
}

fn at(step: &'static str) -> impl Fn(io::Error) -> SetupError {
    move |cause| SetupError::System { step, cause }
}

fn refused(error: VfioError) -> SetupError {
    let files = Path::new("/dev/vfio");
    match error {
        VfioError::OpenContainer(cause) => open_error(files.join("vfio"), cause),
        VfioError::OpenGroup(cause, group) => open_error(files.join(group), cause),
        other => at("open the card through VFIO")(io::Error::other(other)),
    }
}
