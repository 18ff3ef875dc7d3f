//! The guest's RAM, by physical address.
#![allow(unsafe_code)]

use std::fs::File;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::{io, slice};

use memmap2::{MmapOptions, MmapRaw};

/// A part of the RAM, and where in which file it lies.
pub struct Region {
    pub address: u64,
    pub bytes: u64,
    pub offset: u64,
    pub file: File,
}

#[derive(Default)]
pub struct Ram(Vec<(u64, MmapRaw)>);

impl Ram {
    pub fn remap(&mut self, regions: &[Region]) -> io::Result<()> {
        let map = |region: &Region| {
            let (offset, bytes) = (region.offset, region.bytes as usize);
            Ok((
                region.address,
                MmapOptions::new().offset(offset).len(bytes).map_raw(&region.file)?,
            ))
        };
        self.0 = regions.iter().map(map).collect::<io::Result<_>>()?;
        Ok(())
    }

    /// The aligned eight bytes that hold this address.
    fn cell(&self, address: u64) -> Option<&AtomicU64> {
        self.0.iter().find_map(|(start, pages)| {
            // SAFETY: the pages are aligned and live as long as `self`, and atomics may change
            // behind a shared reference, as they do when the guest writes them.
            let cells: &[AtomicU64] =
                unsafe { slice::from_raw_parts(pages.as_ptr().cast(), pages.len() / 8) };
            cells.get(address.checked_sub(*start)? as usize / 8)
        })
    }

    pub fn load(&self, address: u64) -> Option<u64> {
        Some(self.cell(address)?.load(SeqCst))
    }

    pub fn read(&self, address: u64, data: &mut [u8]) -> Option<()> {
        for (address, byte) in (address..).zip(data) {
            *byte = self.load(address)?.to_le_bytes()[address as usize % 8];
        }
        Some(())
    }

    /// Writes in ascending order, and each aligned word at once, as PCIe does.
    pub fn write(&self, mut address: u64, mut data: &[u8]) -> Option<()> {
        while !data.is_empty() {
            let skip = address as usize % 8;
            let (part, rest) = data.split_at(data.len().min(8 - skip));
            let merge = |old: u64| {
                let mut bytes = old.to_le_bytes();
                bytes[skip..][..part.len()].copy_from_slice(part);
                Some(u64::from_le_bytes(bytes))
            };
            self.cell(address)?.fetch_update(SeqCst, SeqCst, merge).ok()?;
            (address, data) = (address + part.len() as u64, rest);
        }
        Some(())
    }
}
