//! The card's PCI configuration space: one 32-bit BAR and one MSI.

use goldcast_hdl::layout::{BAR_BYTES, PCI_CLASS, PCI_DEVICE, PCI_VENDOR};

const COMMAND: usize = 0x04;
const BUS_MASTER: u64 = 1 << 2;
/// Where the MSI capability lies.
const MSI: usize = 0x40;
const MSI_ENABLE: u64 = 1 << 16;

pub struct ConfigSpace {
    bytes: [u8; 256],
    writable: [u8; 256],
}

impl ConfigSpace {
    pub fn new() -> Self {
        // Each word's offset, its value after reset, and the bits that can be written.
        let words: [(usize, u32, u32); 9] = [
            (0x00, u32::from(PCI_DEVICE) << 16 | u32::from(PCI_VENDOR), 0),
            (COMMAND, 0x0010_0000, 0x0000_0546), // It has capabilities.
            (0x08, PCI_CLASS << 8, 0),
            (0x10, 0, !(BAR_BYTES - 1)),
            (0x34, MSI as u32, 0),
            (MSI, 0x0080_0005, MSI_ENABLE as u32), // One vector, with a 64-bit address.
            (MSI + 4, 0, !3),
            (MSI + 8, 0, !0),
            (MSI + 12, 0, 0xFFFF),
        ];
        let mut space = Self { bytes: [0; 256], writable: [0; 256] };
        for (at, value, writable) in words {
            space.bytes[at..at + 4].copy_from_slice(&value.to_le_bytes());
            space.writable[at..at + 4].copy_from_slice(&writable.to_le_bytes());
        }
        space
    }

    pub fn read(&self, at: usize, bytes: usize) -> u64 {
        let field = self.bytes.iter().skip(at).take(bytes);
        field.rfold(0, |value, &byte| value << 8 | u64::from(byte))
    }

    pub fn write(&mut self, at: usize, bytes: usize, value: u32) {
        let field = self.bytes.iter_mut().zip(self.writable).skip(at).take(bytes);
        for ((byte, writable), new) in field.zip(value.to_le_bytes()) {
            *byte = *byte & !writable | new & writable;
        }
    }

    pub fn is_bus_master(&self) -> bool {
        self.read(COMMAND, 2) & BUS_MASTER != 0
    }

    /// The address and data of an interrupt, if MSI is on.
    pub fn msi(&self) -> Option<(u64, u64)> {
        (self.read(MSI, 4) & MSI_ENABLE != 0)
            .then(|| (self.read(MSI + 4, 8), self.read(MSI + 12, 2)))
    }
}
