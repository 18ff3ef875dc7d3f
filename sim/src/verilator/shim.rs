//! The Rust side of `shim.cpp`.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::path::Path;
use std::{ptr, slice};

use libloading::Library;

use crate::Error;

type Open = unsafe extern "C" fn(c_int, *const c_char, *mut Storage) -> *mut c_void;
type Call = unsafe extern "C" fn(*mut c_void);

/// Where Verilator keeps a port's value, as a little-endian number.
#[derive(Clone, Copy)]
#[repr(C)]
struct Storage {
    address: *mut u8,
    bytes: usize,
}

/// One instance of a compiled design.
pub(super) struct Instance {
    handle: *mut c_void,
    ports: Vec<Storage>,
    eval: Call,
    dump: Call,
    close: Call,
    _library: Library,
}

// SAFETY: the instance has a Verilator context of its own, which the shim makes current on the
// calling thread, and it runs only through `&mut self`.
unsafe impl Send for Instance {}

impl Instance {
    /// Loads what `build::library` made of a design with so many ports. `seed` is positive.
    pub fn open(path: &Path, ports: usize, seed: c_int, trace: &CStr) -> Result<Self, Error> {
        let mut ports = vec![Storage { address: ptr::null_mut(), bytes: 0 }; ports];
        // SAFETY: the library is the shim, compiled for these ports: it exports these functions
        // with these types and fills one `Storage` for each port. It stays loaded beside them.
        let load = || unsafe {
            let library = Library::new(path)?;
            let open = *library.get::<Open>("shim_open")?;
            let call = |name: &str| library.get::<Call>(name).map(|symbol| *symbol);
            let (eval, dump, close) = (call("shim_eval")?, call("shim_dump")?, call("shim_close")?);
            let handle = open(seed, trace.as_ptr(), ports.as_mut_ptr());
            Ok(Self { handle, ports, eval, dump, close, _library: library })
        };
        load().map_err(|cause: libloading::Error| Error::Load {
            path: path.into(),
            cause: std::error::Error::source(&cause).unwrap_or(&cause).to_string(),
        })
    }

    #[inline]
    pub fn port(&self, index: usize) -> &[u8] {
        let Storage { address, bytes } = self.ports[index];
        // SAFETY: the storage lives as long as the instance, and changes only through `&mut self`.
        unsafe { slice::from_raw_parts(address, bytes) }
    }

    #[inline]
    pub fn port_mut(&mut self, index: usize) -> &mut [u8] {
        let Storage { address, bytes } = self.ports[index];
        // SAFETY: as in `port`, and `&mut self` rules out any other view of it.
        unsafe { slice::from_raw_parts_mut(address, bytes) }
    }

    pub fn eval(&mut self) {
        // SAFETY: the handle came from `shim_open` and is not closed.
        unsafe { (self.eval)(self.handle) }
    }

    pub fn dump(&mut self) {
        // SAFETY: as in `eval`.
        unsafe { (self.dump)(self.handle) }
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: as in `eval`; this is the handle's last use.
        unsafe { (self.close)(self.handle) }
    }
}
