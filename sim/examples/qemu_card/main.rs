//! Runs QEMU 7.2 with the Verilated device as a PCI card at 00:03.0. `tests/vfio/run` uses it.
//!
//!     qemu_card BOARD QEMU [ARGUMENT...]
//!
//! The machine must have shared RAM and an Intel IOMMU that remaps interrupts.

#[cfg(target_os = "linux")]
mod linux;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    #[cfg(target_os = "linux")]
    return linux::main();
    #[cfg(not(target_os = "linux"))]
    Err("QEMU's proxy device needs Linux".into())
}
