//! What lies behind the DMA port.

/// The host's memory as a card sees it. An access lies within one page of 4 KiB.
pub trait HostMemory {
    /// Fills `data`, or returns `false` if the card may not read there.
    fn read(&mut self, address: u64, data: &mut [u8]) -> bool;

    /// Stores `data`, or returns `false` if the card may not write there.
    fn write(&mut self, address: u64, data: &[u8]) -> bool;
}

/// Plain memory from address 0.
impl HostMemory for Vec<u8> {
    fn read(&mut self, address: u64, data: &mut [u8]) -> bool {
        span(self, address, data.len()).map(|bytes| data.copy_from_slice(bytes)).is_some()
    }

    fn write(&mut self, address: u64, data: &[u8]) -> bool {
        span(self, address, data.len()).map(|bytes| bytes.copy_from_slice(data)).is_some()
    }
}

fn span(memory: &mut [u8], address: u64, bytes: usize) -> Option<&mut [u8]> {
    memory.get_mut(usize::try_from(address).ok()?..)?.get_mut(..bytes)
}

/// The widest beat.
pub(super) const MAX_BEAT_BYTES: usize = 64;

/// The AXI response to an access that worked, or did not.
pub(super) fn response(worked: bool) -> u8 {
    const OKAY: u8 = 0;
    const SLVERR: u8 = 2;
    if worked { OKAY } else { SLVERR }
}

/// Whether the beat at `address` holds the byte at which an error is planted, which uses it up.
pub(super) fn trips(planted: &mut Option<u64>, address: u64, beat_bytes: usize) -> bool {
    planted.take_if(|byte| byte.wrapping_sub(address) < beat_bytes as u64).is_some()
}
