//! What the IOMMU would do for the card, since the proxy device bypasses it: the tables that the
//! guest's kernel wrote are walked for each access (Intel VT-d specification, chapter 9).

use std::io;

use goldcast_sim::HostMemory;

use super::SLOT;
use super::qtest::Qtest;
use super::ram::Ram;

/// Where q35 has the IOMMU's registers.
const REGISTERS: u64 = 0xFED9_0000;
const PRESENT: u64 = 1;
const MAY_READ: u64 = 1;
const MAY_WRITE: u64 = 2;
const LARGE_PAGE: u64 = 1 << 7;
/// The bits of an entry that are a page's address.
const PAGE: u64 = 0x000F_FFFF_FFFF_F000;

/// The addresses of the root table and of the interrupt remapping table.
#[derive(Clone, Copy)]
pub struct Tables {
    root: u64,
    interrupts: u64,
}

impl Tables {
    pub fn find(qtest: &mut Qtest) -> io::Result<Self> {
        let (root, interrupts) = (qtest.read(REGISTERS + 0x20)?, qtest.read(REGISTERS + 0xB8)?);
        Ok(Self { root: root & PAGE, interrupts: interrupts & PAGE })
    }
}

#[derive(Default)]
pub struct Iommu {
    pub ram: Ram,
    /// Known while the card is bus master. Without them it reaches nothing.
    pub tables: Option<Tables>,
    /// The accesses that a bus master made and the tables did not allow.
    pub refused: u64,
}

impl Iommu {
    fn translate(&mut self, address: u64, right: u64) -> Option<u64> {
        let physical = self.walk(self.tables?.root, address, right);
        self.refused += u64::from(physical.is_none());
        physical
    }

    fn walk(&self, root: u64, address: u64, right: u64) -> Option<u64> {
        let entry = |at: u64, needs: u64| self.ram.load(at).filter(|entry| entry & needs != 0);
        let context = (entry(root, PRESENT)? & PAGE) + 16 * (SLOT << 3);
        let levels = 2 + (self.ram.load(context + 8)? & 7);
        if address >> (12 + 9 * levels) != 0 {
            return None;
        }
        let mut found = entry(context, PRESENT)?;
        for shift in (0..levels).rev().map(|level| 12 + 9 * level) {
            found = entry((found & PAGE) + 8 * (address >> shift & 0x1FF), right)?;
            if shift == 12 || found & LARGE_PAGE != 0 {
                return Some((found & PAGE) + address % (1 << shift));
            }
        }
        None
    }

    /// The plain MSI for which a remappable one stands.
    pub fn remap_interrupt(&self, (address, data): (u64, u64)) -> Option<(u64, u32)> {
        let handle = address >> 5 & 0x7FFF | (address >> 2 & 1) << 15;
        let index = handle + if address & 1 << 3 != 0 { data } else { 0 };
        let entry = self.ram.load(self.tables?.interrupts + 16 * index)?;
        let (destination, modes) = (entry >> 40 & 0xFF, entry & 0b1100);
        let (vector, delivery) = (entry >> 16 & 0xFF, entry >> 5 & 7);
        let message = (0xFEE0_0000 | destination << 12 | modes, (delivery << 8 | vector) as u32);
        (entry & PRESENT != 0).then_some(message)
    }
}

impl HostMemory for Iommu {
    fn read(&mut self, address: u64, data: &mut [u8]) -> bool {
        self.translate(address, MAY_READ).and_then(|at| self.ram.read(at, data)).is_some()
    }

    /// A write is posted: the card never learns that the IOMMU dropped it.
    fn write(&mut self, address: u64, data: &[u8]) -> bool {
        self.translate(address, MAY_WRITE).and_then(|at| self.ram.write(at, data));
        self.tables.is_some()
    }
}
