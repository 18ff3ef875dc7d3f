//! Guards a trace's file against Verilator's writer, which reports no errors.

use std::ffi::CString;
use std::fs::File;
use std::io;
use std::path::Path;

use crate::Error;

/// The writer dies of SIGBUS on a full disk, so it must be left room to finish its file.
const RESERVE_BYTES: u64 = 64 << 20;

/// A file that the writer may have.
pub(super) struct Trace {
    pub name: CString,
    file: File,
}

impl Trace {
    pub fn create(path: &Path) -> Result<Self, Error> {
        let create = || {
            // The writer removes whatever has the name, even a device such as /dev/null.
            if path.exists() && !path.is_file() {
                return Err(io::Error::other("it is not a regular file; name one such as run.fst"));
            }
            let name = CString::new(path.as_os_str().as_encoded_bytes())?;
            let trace = Self { name, file: File::create(path)? };
            if !trace.has_room() {
                std::fs::remove_file(path)?;
                return Err(io::Error::other("its disk has less than 64 MiB free; make room"));
            }
            Ok(trace)
        };
        create().map_err(|cause| Error::Trace { path: path.into(), cause })
    }

    pub fn has_room(&self) -> bool {
        free_bytes(&self.file).is_none_or(|free| free >= RESERVE_BYTES)
    }
}

#[cfg(unix)]
fn free_bytes(file: &File) -> Option<u64> {
    // A file system of no stated size has no blocks at all.
    let disk = rustix::fs::fstatvfs(file).ok().filter(|disk| disk.f_blocks > 0)?;
    Some(disk.f_bavail.saturating_mul(disk.f_frsize))
}

#[cfg(not(unix))]
fn free_bytes(_: &File) -> Option<u64> {
    None
}
