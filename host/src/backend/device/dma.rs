//! Memory that the device can reach.
#![allow(unsafe_code)]

use std::ops::Range;
use std::slice;
use std::sync::atomic::AtomicU32;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use goldcast_hdl::layout::DMA_WINDOW_BYTES;
use memmap2::MmapRaw;

use super::transport::Transport;
use crate::backend::Error;

/// The largest page of any usual IOMMU and kernel. Mappings start on multiples of it, and at least
/// this much lies unmapped between them, so that an access just outside one fails.
pub(super) const GAP: u64 = 1 << 16;

/// A transport, and which of its DMA addresses are in use.
pub(super) struct Link {
    pub transport: Box<dyn Transport>,
    addresses: Mutex<Addresses>,
}

impl Link {
    /// `reserved` are addresses that the IOMMU keeps for itself.
    pub fn new(transport: impl Transport + 'static, reserved: Vec<Range<u64>>) -> Arc<Self> {
        Arc::new(Self { transport: Box::new(transport), addresses: Addresses(reserved).into() })
    }

    fn addresses(&self) -> MutexGuard<'_, Addresses> {
        self.addresses.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The ranges that are taken.
struct Addresses(Vec<Range<u64>>);

impl Addresses {
    /// Takes the lowest free range. The window is small enough for any bridge and IOMMU, and ends
    /// below the addresses of MSI.
    fn take(&mut self, bytes: u64) -> Option<u32> {
        self.0.sort_unstable_by_key(|range| range.start);
        let mut start = GAP;
        for taken in &self.0 {
            if start.checked_add(bytes)?.checked_add(GAP)? > taken.start {
                start = start.max(taken.end.checked_add(2 * GAP - 1)? / GAP * GAP);
            }
        }
        let end = start.checked_add(bytes).filter(|&end| end <= DMA_WINDOW_BYTES)?;
        self.0.push(start..end);
        Some(start as u32)
    }

    fn free(&mut self, start: u32) {
        self.0.retain(|range| range.start != u64::from(start));
    }
}

/// Pages that are mapped for the device until they are dropped. They may outlive the device, and
/// are then ordinary memory.
struct Mapping {
    pages: Arc<MmapRaw>,
    address: u32,
    link: Weak<Link>,
}

impl Mapping {
    fn new(link: &Arc<Link>, bytes: usize) -> Result<Self, Error> {
        let rounded = (bytes as u64).max(1).checked_next_multiple_of(GAP);
        let found = rounded.and_then(|rounded| Some((link.addresses().take(rounded)?, rounded)));
        let (address, rounded) = found.ok_or(Error::NoMemory { bytes })?;
        let pages = link.transport.map(address, rounded as usize);
        let pages = pages.inspect_err(|_| link.addresses().free(address))?;
        Ok(Self { pages, address, link: Arc::downgrade(link) })
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // If unmapping fails, the transport keeps the pages alive and the address stays taken.
        if let Some(link) = self.link.upgrade()
            && link.transport.unmap(self.address, self.pages.len())
        {
            link.addresses().free(self.address);
        }
    }
}

/// Memory that the host and the device take turns to own.
///
/// The device touches only what the jobs in flight name. The driver holds the memory of those jobs
/// and makes no slice of it until they are complete or the device has stopped.
pub(in crate::backend) struct DmaBytes {
    mapping: Mapping,
    bytes: usize,
}

impl DmaBytes {
    pub(super) fn new(link: &Arc<Link>, bytes: usize) -> Result<Self, Error> {
        Ok(Self { mapping: Mapping::new(link, bytes)?, bytes })
    }

    /// Its address for this link's device, unless it is another's.
    pub(super) fn address_on(&self, link: &Arc<Link>) -> Option<u32> {
        (self.mapping.link.as_ptr() == Arc::as_ptr(link)).then_some(self.mapping.address)
    }

    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the pages are initialised, are at least this long and live as long as `self`;
        // and whoever can borrow `self` has the turn, so the device leaves them alone.
        unsafe { slice::from_raw_parts(self.mapping.pages.as_ptr(), self.bytes) }
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        // SAFETY: as in `bytes`, and `&mut self` rules out any other slice.
        unsafe { slice::from_raw_parts_mut(self.mapping.pages.as_mut_ptr(), self.bytes) }
    }
}

/// Memory that the device may use at any time, and that the host therefore reaches by atomics.
pub(super) struct DmaWords(Mapping);

impl DmaWords {
    pub fn new(link: &Arc<Link>, bytes: usize) -> Result<Self, Error> {
        Mapping::new(link, bytes).map(Self)
    }

    pub fn address(&self) -> u32 {
        self.0.address
    }

    pub fn words(&self) -> &[AtomicU32] {
        // SAFETY: the pages are aligned, initialised and live as long as `self`, and atomics may
        // change behind a shared reference.
        unsafe { slice::from_raw_parts(self.0.pages.as_ptr().cast(), self.0.pages.len() / 4) }
    }
}

/// Keeps the host's accesses to memory on their side of this point, as a device sees them.
#[inline]
pub(super) fn barrier() {
    std::sync::atomic::fence(std::sync::atomic::Ordering::SeqCst);
    // Rust's fences order for other processors only, and Arm tells those from devices.
    #[cfg(target_arch = "aarch64")]
    // SAFETY: the instruction changes no register and no memory.
    unsafe {
        std::arch::asm!("dmb osh", options(nostack, preserves_flags));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_stay_inside_the_window_and_so_within_a_39_bit_iommu() {
        let mut addresses = Addresses(Vec::new());
        assert_eq!(addresses.take(DMA_WINDOW_BYTES), None);
        assert_eq!(addresses.take(u64::MAX), None);
        assert_eq!(addresses.take(DMA_WINDOW_BYTES - GAP), Some(GAP as u32));
        assert_eq!(addresses.take(GAP), None);
    }

    #[test]
    fn addresses_keep_clear_of_each_other_and_of_reserved_ones() {
        let mut addresses = Addresses(vec![1 << 40..u64::MAX, 0x5_0000..0x5_1000]);
        let taken = [GAP; 3].map(|bytes| addresses.take(bytes).unwrap());
        assert_eq!(taken, [0x1_0000, 0x3_0000, 0x7_0000]);
        addresses.free(0x3_0000);
        assert_eq!(addresses.take(2 * GAP), Some(0x9_0000));
        assert_eq!(addresses.take(GAP), Some(0x3_0000));
    }
}
