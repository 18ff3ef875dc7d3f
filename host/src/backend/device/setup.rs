//! The mistakes that keep a card from being used, each with the command that mends it.

use std::io;
use std::path::PathBuf;

use goldcast_hdl::layout::{PCI_DEVICE, PCI_VENDOR, VERSION};

/// Why a card cannot be used as the machine is set up. `address` is always the card's PCI address.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum SetupError {
    /// VFIO is Linux's.
    #[error("cards can be driven on Linux only\n  help: use --backend cpu or --backend rtl")]
    NotLinux,
    /// The text is not a PCI address.
    #[error(
        "`{text}` is not a PCI address such as 0000:01:00.0\n  help: `goldcast device list` shows \
         the cards"
    )]
    BadAddress { text: String },
    /// No address was given, and there is no card.
    #[error(
        "there is no goldcast card (PCI ID {PCI_VENDOR:04x}:{PCI_DEVICE:04x}) in this machine\n  \
         help: after loading the bitstream, reboot or run: echo 1 | sudo tee /sys/bus/pci/rescan\n  \
         help: without a card, --backend rtl runs the same design in a simulator"
    )]
    NoCard,
    /// No address was given, and there is more than one card.
    #[error("there are several cards: {}\n  help: choose one with --device", addresses.join(", "))]
    SeveralCards { addresses: Vec<String> },
    /// Nothing is at the address.
    #[error("there is no PCI device at {address}\n  help: `goldcast device list` shows the cards")]
    NoDevice { address: String },
    /// Some other device is at the address.
    #[error(
        "{address} is not a goldcast card: its PCI ID is {vendor:04x}:{device:04x}, not \
         {PCI_VENDOR:04x}:{PCI_DEVICE:04x}\n  help: `goldcast device list` shows the cards"
    )]
    OtherDevice { address: String, vendor: u16, device: u16 },
    /// The card is not behind an IOMMU.
    #[error(
        "{address} is not behind an IOMMU, which VFIO needs\n  help: turn on VT-d or AMD-Vi in the \
         firmware; on Intel, also add intel_iommu=on to GRUB_CMDLINE_LINUX in /etc/default/grub, \
         then run: sudo update-grub && sudo reboot"
    )]
    NoIommu { address: String },
    /// The card is bound to another driver, or to none.
    #[error(
        "{address} is bound to {}, not to vfio-pci\n  help: run:\n{}",
        driver.as_deref().unwrap_or("no driver"),
        bind_commands(address, driver.is_some())
    )]
    WrongDriver { address: String, driver: Option<String> },
    /// Another device in the card's IOMMU group has a driver of the kernel's.
    #[error(
        "IOMMU group {group} is not viable: {address} shares it with {other}, which is bound to \
         {driver}\n  help: move the card to another slot, or, if the machine can do without \
         {other}, run: echo {other} | sudo tee /sys/bus/pci/devices/{other}/driver/unbind"
    )]
    GroupNotViable { address: String, group: u32, other: String, driver: String },
    /// A file of VFIO's does not exist.
    #[error(
        "there is no {path}\n  help: run: sudo modprobe vfio-pci; in a container, pass it in with \
         --device {path}"
    )]
    NoVfioFile { path: PathBuf },
    /// A file of VFIO's may not be opened.
    #[error("you may not open {path}\n  help: run: sudo chown $USER {path}")]
    NoPermission { path: PathBuf },
    /// Another process has the card.
    #[error("the card is in use\n  help: see by whom: sudo fuser -v {path}")]
    InUse { path: PathBuf },
    /// The limit on locked memory is too low. Both numbers are bytes.
    #[error(
        "DMA needs {} KiB of locked memory, but the memlock limit is {} KiB\n  help: run: sudo \
         prlimit --pid $$ --memlock=unlimited, or raise memlock in /etc/security/limits.conf",
        needed.div_ceil(1024),
        limit / 1024
    )]
    Memlock { needed: u64, limit: u64 },
    /// The card has goldcast's PCI ID, but not its design.
    #[error(
        "the card's bitstream is not goldcast's: its identity register reads {identity:#010x}\n  \
         help: build one with `goldcast emit --board BOARD --out build`, and load it"
    )]
    OtherBitstream { identity: u32 },
    /// The bitstream is from another version of goldcast.
    #[error(
        "the card's bitstream has register layout {layout}, but this goldcast drives layout \
         {VERSION}\n  help: build one with `goldcast emit --board BOARD --out build`, and load it"
    )]
    OtherLayout { layout: u32 },
    /// The kernel refused a step for some other reason.
    #[error("cannot {step}: {cause}\n  help: `sudo dmesg` may say why")]
    System { step: &'static str, cause: io::Error },
}

fn bind_commands(address: &str, is_bound: bool) -> String {
    let device = format!("/sys/bus/pci/devices/{address}");
    let commands = [
        Some("sudo modprobe vfio-pci".into()),
        Some(format!("echo vfio-pci | sudo tee {device}/driver_override")),
        is_bound.then(|| format!("echo {address} | sudo tee {device}/driver/unbind")),
        Some(format!("echo {address} | sudo tee /sys/bus/pci/drivers_probe")),
    ];
    commands.iter().flatten().map(|line| format!("    {line}")).collect::<Vec<_>>().join("\n")
}
