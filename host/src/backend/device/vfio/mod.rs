//! The transport to a card, through Linux's VFIO.

#[cfg(target_os = "linux")]
mod kernel;
mod sysfs;

use super::{Device, SetupError, Wait};
use crate::backend::Error;
use sysfs::Machine;

/// A goldcast card in this machine.
#[derive(Debug)]
#[non_exhaustive]
pub struct FoundCard {
    /// Its PCI address.
    pub address: String,
    /// The kernel's driver that has it.
    pub driver: Option<String>,
    /// Its IOMMU group.
    pub group: Option<u32>,
    /// Its link, such as "5.0 GT/s PCIe x4".
    pub link: Option<String>,
    /// The first thing that keeps it from being opened, as far as can be told without trying.
    pub problem: Option<SetupError>,
}

/// Lists the cards, in the order of their addresses, without opening any.
pub fn find_cards() -> Result<Vec<FoundCard>, SetupError> {
    Machine::this().cards()
}

impl Device {
    /// Opens the card at a PCI address such as `0000:01:00.0`, or else the only card.
    ///
    /// It must be bound to vfio-pci; each error says how to mend what is amiss.
    #[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
    pub fn open(address: Option<&str>, wait: Wait) -> Result<Self, Error> {
        let card = Machine::this().choose(address)?;
        #[cfg(target_os = "linux")]
        return Self::bring_up(
            super::dma::Link::new(kernel::Vfio::open(&card, wait)?, card.reserved),
            wait,
        );
        #[cfg(not(target_os = "linux"))]
        Err(SetupError::NotLinux.into())
    }
}
