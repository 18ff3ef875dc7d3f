//! Finding a card, and checking that it is set up, without touching it.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use goldcast_hdl::layout::{PCI_DEVICE, PCI_VENDOR};

use super::{FoundCard, SetupError};

/// Drivers that do no DMA of their own, and so may share a group with a device of VFIO's.
const HARMLESS_DRIVERS: [&str; 3] = ["vfio-pci", "pci-stub", "pcieport"];

/// The directory that holds `sys` and `dev`.
pub(super) struct Machine(PathBuf);

/// A card that has passed the checks.
#[derive(Debug)]
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub(super) struct ReadyCard {
    /// Its directory in sysfs.
    pub directory: PathBuf,
    /// DMA addresses that its IOMMU cannot map.
    pub reserved: Vec<Range<u64>>,
}

impl Machine {
    /// `/`, or the tree that `GOLDCAST_SYSROOT` names.
    pub fn this() -> Self {
        Self(env::var_os("GOLDCAST_SYSROOT").map_or_else(|| "/".into(), Into::into))
    }

    pub fn cards(&self) -> Result<Vec<FoundCard>, SetupError> {
        let describe = |address: String| {
            let directory = self.device(&address);
            let attribute = |name| read(&directory.join(name));
            let link = attribute("current_link_speed").zip(attribute("current_link_width"));
            FoundCard {
                driver: driver(&directory),
                group: group(&directory),
                link: link.map(|(speed, width)| format!("{speed} x{width}")),
                problem: self.check(&address).err(),
                address,
            }
        };
        Ok(self.card_addresses()?.into_iter().map(describe).collect())
    }

    /// The card at this address, or else the only one.
    pub fn choose(&self, address: Option<&str>) -> Result<ReadyCard, SetupError> {
        if let Some(text) = address {
            let malformed = || SetupError::BadAddress { text: text.into() };
            return self.check(&parse_address(text).ok_or_else(malformed)?);
        }
        let addresses = self.card_addresses()?;
        match addresses.as_slice() {
            [] => Err(SetupError::NoCard),
            [only] => self.check(only),
            _ => Err(SetupError::SeveralCards { addresses }),
        }
    }

    fn device(&self, address: &str) -> PathBuf {
        self.0.join("sys/bus/pci/devices").join(address)
    }

    fn card_addresses(&self) -> Result<Vec<String>, SetupError> {
        let mut addresses = names(&self.device(""))?;
        addresses.retain(|address| id(&self.device(address)) == Some((PCI_VENDOR, PCI_DEVICE)));
        Ok(addresses)
    }

    /// Goes through the set-up in the order in which it is done.
    fn check(&self, address: &str) -> Result<ReadyCard, SetupError> {
        let (directory, address) = (self.device(address), String::from(address));
        match id(&directory) {
            Some((PCI_VENDOR, PCI_DEVICE)) => {}
            Some((vendor, device)) => {
                return Err(SetupError::OtherDevice { address, vendor, device });
            }
            None => return Err(SetupError::NoDevice { address }),
        }
        // In VFIO's mode without an IOMMU there is a group, but nothing that guards memory.
        let is_sham = read(&directory.join("iommu_group/name")).as_deref() == Some("vfio-noiommu");
        let Some(group) = group(&directory).filter(|_| !is_sham) else {
            return Err(SetupError::NoIommu { address });
        };
        match driver(&directory) {
            Some(driver) if driver == "vfio-pci" => {}
            driver => return Err(SetupError::WrongDriver { address, driver }),
        }
        for other in names(&directory.join("iommu_group/devices"))? {
            if let Some(driver) = driver(&self.device(&other))
                && !HARMLESS_DRIVERS.contains(&driver.as_str())
            {
                return Err(SetupError::GroupNotViable { address, group, other, driver });
            }
        }
        for file in ["vfio".into(), group.to_string()] {
            let path = self.0.join("dev/vfio").join(file);
            may_open(&path).map_err(|cause| open_error(path, cause))?;
        }
        Ok(ReadyCard { reserved: reserved(&directory), directory })
    }
}

/// Says why a file of VFIO's cannot be opened.
pub(super) fn open_error(path: PathBuf, cause: io::Error) -> SetupError {
    match cause.kind() {
        io::ErrorKind::NotFound => SetupError::NoVfioFile { path },
        io::ErrorKind::PermissionDenied => SetupError::NoPermission { path },
        io::ErrorKind::ResourceBusy => SetupError::InUse { path },
        _ => SetupError::System { step: "open the card's file in /dev/vfio", cause },
    }
}

/// Opening a group's file would claim the group, so this only asks.
#[cfg(target_os = "linux")]
fn may_open(path: &Path) -> io::Result<()> {
    use rustix::fs::Access;
    Ok(rustix::fs::access(path, Access::READ_OK | Access::WRITE_OK)?)
}

#[cfg(not(target_os = "linux"))]
fn may_open(_: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// An address as sysfs spells it. The domain may be left out, as `lspci` does.
fn parse_address(text: &str) -> Option<String> {
    let number = |digits: &str, most: u32| {
        let is_hex = digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        u32::from_str_radix(digits, 16).ok().filter(|&value| is_hex && value <= most)
    };
    let (rest, function) = text.rsplit_once('.')?;
    let (rest, device) = rest.rsplit_once(':')?;
    let (domain, bus) = rest.split_once(':').unwrap_or(("0", rest));
    let (domain, bus) = (number(domain, u32::MAX)?, number(bus, 0xFF)?);
    Some(format!("{domain:04x}:{bus:02x}:{:02x}.{}", number(device, 0x1F)?, number(function, 7)?))
}

fn id(device: &Path) -> Option<(u16, u16)> {
    let number = |name| u16::try_from(hex(&read(&device.join(name))?)?).ok();
    number("vendor").zip(number("device"))
}

fn driver(device: &Path) -> Option<String> {
    link_name(&device.join("driver"))
}

fn group(device: &Path) -> Option<u32> {
    link_name(&device.join("iommu_group"))?.parse().ok()
}

/// Each line of the file is a first address, a last address and a kind.
fn reserved(device: &Path) -> Vec<Range<u64>> {
    let range = |line: &str| {
        let mut numbers = line.split_whitespace().map(hex);
        Some(numbers.next()??..numbers.next()??.saturating_add(1))
    };
    let text = read(&device.join("iommu_group/reserved_regions")).unwrap_or_default();
    text.lines().filter_map(range).collect()
}

fn hex(text: &str) -> Option<u64> {
    u64::from_str_radix(text.strip_prefix("0x")?, 16).ok()
}

fn read(path: &Path) -> Option<String> {
    Some(fs::read_to_string(path).ok()?.trim().into())
}

fn link_name(link: &Path) -> Option<String> {
    Some(link.read_link().ok()?.file_name()?.to_str()?.into())
}

/// The sorted names in a directory. A machine without PCI lacks it altogether.
fn names(directory: &Path) -> Result<Vec<String>, SetupError> {
    let mut names: Vec<_> = match fs::read_dir(directory) {
        Ok(entries) => {
            entries.flatten().filter_map(|it| it.file_name().into_string().ok()).collect()
        }
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Vec::new(),
        Err(cause) => return Err(SetupError::System { step: "list the PCI devices", cause }),
    };
    names.sort();
    Ok(names)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_are_read_as_people_write_them() {
        for text in ["0000:0a:00.0", "0A:00.0", "0:a:0.0"] {
            assert_eq!(parse_address(text).as_deref(), Some("0000:0a:00.0"));
        }
        for text in ["", "01:00", "01:20.0", "01:00.8", "../01:00.0", "0:0:0:0.0", "+1:00.0"] {
            assert_eq!(parse_address(text), None, "{text}");
        }
    }

    #[test]
    fn reserved_regions_are_read() {
        let device = tempfile::tempdir().unwrap();
        let group = device.path().join("iommu_group");
        fs::create_dir(&group).unwrap();
        let text = "0x0000000008000000 0x00000000080fffff msi\n0x10 0xffffffffffffffff reserved\n";
        fs::write(group.join("reserved_regions"), text).unwrap();
        assert_eq!(reserved(device.path()), [0x800_0000..0x810_0000, 0x10..u64::MAX]);
    }

    #[test]
    fn a_refused_file_is_named_with_its_remedy() {
        let message =
            |kind: io::ErrorKind| open_error("/dev/vfio/7".into(), kind.into()).to_string();
        assert!(message(io::ErrorKind::PermissionDenied).ends_with("sudo chown $USER /dev/vfio/7"));
        assert!(message(io::ErrorKind::ResourceBusy).ends_with("sudo fuser -v /dev/vfio/7"));
    }
}
