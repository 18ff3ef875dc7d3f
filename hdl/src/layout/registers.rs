//! The registers at the start of BAR 0.

use rust_hdl_core::prelude::{Bit, Bits};

use super::codes::codes;
use super::fields::words;

codes! {
    /// A 32-bit register, numbered by its byte offset. Writable ones and counters reset to 0, and
    /// counters wrap. Other offsets read 0, and a write of less than a whole word is ignored.
    enum Register {
        /// 0x474F4C44, "GOLD" in ASCII.
        Identity = 0x00,
        /// The version of this layout.
        Layout = 0x04,
        /// The width of the DMA port in bits.
        Width = 0x08,
        /// The entries in each ring.
        RingEntries = 0x0C,
        /// Starts and stops the device.
        Control = 0x10,
        /// What the device is doing.
        State = 0x14,
        /// The upper 32 bits of every DMA address. Set it while the device is stopped.
        Window = 0x18,
        /// The address of the ring of completions, a multiple of 4096. Set it while the device is
        /// stopped.
        Completions = 0x1C,
        /// One more than the number of the last job that the host has described. The value that
        /// it holds when the device is enabled is the number of the first job.
        Doorbell = 0x20,
        /// The number of the next job to complete.
        Completed = 0x24,
        /// Counts the jobs that completed.
        Jobs = 0x28,
        /// Counts the jobs that completed with an error.
        Failures = 0x2C,
        /// Counts the clocks in which a job was in flight, from its doorbell until its completion
        /// was handed to the DMA port.
        BusyClocks = 0x30,
        /// Counts the beats that the DMA port read.
        BeatsRead = 0x34,
        /// Counts the beats that the DMA port wrote, completions included.
        BeatsWritten = 0x38,
    }
}

/// What the host can do with a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// Writes are ignored.
    ReadOnly,
    /// It reads what was written.
    ReadWrite,
}

impl Register {
    /// Its byte offset in BAR 0.
    pub const fn offset(self) -> u32 {
        self as u32
    }

    /// What the host can do with it.
    pub fn access(self) -> Access {
        match self {
            Self::Control | Self::Window | Self::Completions | Self::Doorbell => Access::ReadWrite,
            _ => Access::ReadOnly,
        }
    }
}

words! {
    /// The fields of [`Register::Control`].
    struct Control / ControlBits {
        /// Run jobs. Clearing it abandons every job in flight and lets the bus transfers that
        /// have begun finish; `running` falls when they have.
        enable: Bit,
        /// Zero.
        reserved: Bits<31>,
    }
}

words! {
    /// The fields of [`Register::State`]. Stopping the device clears them.
    struct State / StateBits {
        /// The device is enabled or still finishing bus transfers. While this is 0 it does not
        /// touch host memory.
        running: Bit,
        /// The write of a completion was answered with an error.
        completion_lost: Bit,
        /// The doorbell named more jobs in flight than the ring holds. The device takes no
        /// further job.
        overrun: Bit,
        /// Zero.
        reserved: Bits<29>,
    }
}
