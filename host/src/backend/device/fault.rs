//! What can go wrong with a device that was working.

/// Why the driver gave up every batch in flight. It starts the device afresh for the next one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The registers read as all ones.
    #[error(
        "the card has left the bus: its registers read as all ones\n  help: see `sudo dmesg` for \
         link errors; after loading a bitstream, remove the card and rescan the bus, or reboot"
    )]
    Vanished,
    /// The device stopped without being told to.
    #[error("the device was reset while it had jobs\n  help: run them again")]
    Reset,
    /// A job neither ended nor moved any data.
    #[error(
        "the device did not finish a job in time\n  help: see `sudo dmesg` for link or IOMMU errors"
    )]
    Timeout,
    /// The device was told to stop, but its transfers did not end.
    #[error(
        "the device cannot stop, because memory does not answer it\n  help: reset the card: \
         echo 1 | sudo tee /sys/bus/pci/devices/ADDRESS/reset"
    )]
    Stuck,
    /// The write of a completion was answered with an error.
    #[error("the device could not write a completion\n  help: see `sudo dmesg` for IOMMU errors")]
    CompletionLost,
    /// The device saw a doorbell that the driver did not ring.
    #[error(
        "the device was given more jobs than its ring holds\n  help: make sure that nothing else \
         writes to the card"
    )]
    Overrun,
    /// A completion is not that of the job that was due.
    #[error(
        "the device reported status {status} for job {job}, but job {due} was due\n  help: check \
         the card with `goldcast device selftest --backend fpga`"
    )]
    StrayCompletion {
        /// The number in the completion.
        job: u32,
        /// The status in the completion.
        status: u32,
        /// The number of the oldest job in flight.
        due: u32,
    },
    /// The disk of the simulation's trace is nearly full.
    #[cfg(feature = "rtl")]
    #[error(
        "the trace ends here, because its disk is nearly full\n  help: make room, or trace a shorter run"
    )]
    TraceCut,
    /// The simulated device broke a rule of its bus.
    #[cfg(feature = "rtl")]
    #[error(transparent)]
    Protocol(#[from] goldcast_sim::Violation),
}
