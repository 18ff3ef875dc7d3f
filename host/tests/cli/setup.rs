//! Each mistake in setting up a card, on a mock of `/sys` and `/dev`. No test here opens a card:
//! `tests/run vfio` does that, in a guest.
#![cfg(target_os = "linux")]

use std::fs;
use std::os::unix::fs::symlink;
use std::path::PathBuf;

use tempfile::TempDir;

use crate::support::{assert_says, finish, goldcast};

const CARD: &str = "0000:01:00.0";
const GOLDCAST: [&str; 2] = ["0x10ee", "0x601d"];
const OTHER: [&str; 2] = ["0x8086", "0x1572"];

struct Machine(TempDir);

impl Machine {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn directory(&self, path: &str) -> PathBuf {
        let directory = self.0.path().join(path);
        fs::create_dir_all(&directory).unwrap();
        directory
    }

    fn with(self, address: &str, id: [&str; 2], group: Option<u32>, driver: Option<&str>) -> Self {
        let device = self.directory(&format!("sys/bus/pci/devices/{address}"));
        let link = ["5.0 GT/s PCIe", "4"];
        let names = ["vendor", "device", "current_link_speed", "current_link_width"];
        for (name, value) in names.into_iter().zip(id.into_iter().chain(link)) {
            fs::write(device.join(name), format!("{value}\n")).unwrap();
        }
        if let Some(group) = group {
            let members = self.directory(&format!("sys/kernel/iommu_groups/{group}/devices"));
            symlink(members.parent().unwrap(), device.join("iommu_group")).unwrap();
            symlink(&device, members.join(address)).unwrap();
        }
        if let Some(driver) = driver {
            let driver = self.directory(&format!("sys/bus/pci/drivers/{driver}"));
            symlink(driver, device.join("driver")).unwrap();
        }
        self
    }

    fn with_file(self, directory: &str, name: &str, text: &str) -> Self {
        fs::write(self.directory(directory).join(name), text).unwrap();
        self
    }

    /// All that the command prints. It must end with this status.
    #[track_caller]
    fn says(&self, status: i32, line: &str) -> String {
        let mut command = goldcast(&line.split(' ').collect::<Vec<_>>());
        let output = finish(command.env("GOLDCAST_SYSROOT", self.0.path()), "");
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{text}");
        text
    }

    /// Opening the card must fail with these words, and listing it must give them too.
    #[track_caller]
    fn refuses(&self, parts: &[&str]) {
        assert_says(&self.says(1, &format!("device selftest --device {CARD}")), parts);
        assert_says(&self.says(0, "device list"), &[parts, &["not set up"]].concat());
    }
}

#[test]
fn without_a_card_nothing_falls_back() {
    let machine = Machine::new().with(CARD, OTHER, Some(1), Some("i40e"));
    let parts = ["there is no goldcast card", "/sys/bus/pci/rescan", "--backend rtl"];
    assert_says(&machine.says(0, "device list"), &parts);
    assert_says(&machine.says(1, "calc gold c_init=1 length=8 --backend fpga"), &parts);
    assert_says(&Machine::new().says(1, "device info"), &parts);
}

#[test]
fn a_wrong_address_is_told_from_another_device() {
    let machine = Machine::new().with(CARD, OTHER, Some(1), Some("vfio-pci"));
    let at = |status, address| machine.says(status, &format!("device info --device {address}"));
    assert_says(&at(2, "/dev/fpga0"), &["`/dev/fpga0` is not a PCI address", "device list"]);
    assert_says(&at(1, "02:00.0"), &["there is no PCI device at 0000:02:00.0", "device list"]);
    assert_says(&at(1, "01:00.0"), &["is not a goldcast card", "8086:1572", "device list"]);
}

#[test]
fn one_of_several_cards_is_not_guessed() {
    let machine = Machine::new().with(CARD, GOLDCAST, None, None);
    let machine = machine.with("0000:02:00.0", GOLDCAST, None, None);
    assert_says(&machine.says(2, "device info"), &["0000:01:00.0, 0000:02:00.0", "--device"]);
}

#[test]
fn a_missing_iommu_is_named() {
    let parts = ["is not behind an IOMMU", "intel_iommu=on"];
    Machine::new().with(CARD, GOLDCAST, None, None).refuses(&parts);
    let machine = Machine::new().with(CARD, GOLDCAST, Some(0), Some("vfio-pci"));
    machine.with_file("sys/kernel/iommu_groups/0", "name", "vfio-noiommu\n").refuses(&parts);
}

#[test]
fn a_wrong_driver_is_named_with_the_commands_that_bind_the_right_one() {
    Machine::new().with(CARD, GOLDCAST, Some(7), Some("xdma")).refuses(&[
        "0000:01:00.0 is bound to xdma, not to vfio-pci",
        "echo vfio-pci | sudo tee /sys/bus/pci/devices/0000:01:00.0/driver_override",
        "echo 0000:01:00.0 | sudo tee /sys/bus/pci/devices/0000:01:00.0/driver/unbind",
        "echo 0000:01:00.0 | sudo tee /sys/bus/pci/drivers_probe",
    ]);
    let unbound = Machine::new().with(CARD, GOLDCAST, Some(7), None).says(1, "device info");
    assert!(unbound.contains("is bound to no driver") && !unbound.contains("unbind"), "{unbound}");
}

#[test]
fn a_group_that_is_not_viable_names_the_device_in_the_way() {
    let machine = Machine::new().with(CARD, GOLDCAST, Some(7), Some("vfio-pci"));
    machine.with("0000:01:00.1", OTHER, Some(7), Some("nvme")).refuses(&[
        "IOMMU group 7 is not viable",
        "0000:01:00.1, which is bound to nvme",
        "sudo tee /sys/bus/pci/devices/0000:01:00.1/driver/unbind",
    ]);
}

#[test]
fn a_card_is_ready_once_vfios_files_are_there() {
    let machine = Machine::new()
        .with("0000:00:01.0", OTHER, Some(7), Some("pcieport"))
        .with(CARD, GOLDCAST, Some(7), Some("vfio-pci"))
        .with("0000:01:00.1", OTHER, Some(7), None)
        .with_file("dev/vfio", "vfio", "");
    machine.refuses(&["there is no", "/dev/vfio/7", "modprobe vfio-pci"]);
    assert_eq!(
        machine.with_file("dev/vfio", "7", "").says(0, "device list"),
        "address       driver      group  link                 state\n\
         0000:01:00.0  vfio-pci    7      5.0 GT/s PCIe x4     ready\n"
    );
}
