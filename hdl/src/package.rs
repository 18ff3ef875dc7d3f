//! The files that another tool needs to build a board, or to use a core.

use crate::layout::{BAR_BYTES, DMA_WINDOW_BYTES, PCI_CLASS, PCI_DEVICE, PCI_VENDOR};
use crate::{Board, Core, Design, NoSuchWidth};

/// A text file. The files of one build all go in one directory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    /// Its name, without a directory.
    pub name: String,
    /// What it holds.
    pub text: String,
}

/// Files of one directory of `constraints/`.
macro_rules! constraints {
    ($directory:literal: $($name:literal),+) => {
        vec![$(File {
            name: $name.into(),
            text: include_str!(concat!("../constraints/", $directory, "/", $name)).into(),
        }),+]
    };
}

impl Board {
    /// Everything that Vivado needs for a bitstream. It starts at `build.tcl`.
    pub fn files(self) -> Vec<File> {
        let common =
            constraints!("common": "build.tcl", "common.xdc", "top.sv", "bar_adapter.sv", "msi.sv");
        let family = match self {
            Self::Acorn | Self::Ac701 => {
                constraints!("artix7": "bridge.tcl", "bridge.svh", "family.xdc")
            }
            Self::U50 | Self::U250 => {
                constraints!("alveo": "bridge.tcl", "bridge.svh", "family.xdc")
            }
        };
        let own = match self {
            Self::Acorn => constraints!("acorn": "board.tcl", "pins.xdc"),
            Self::Ac701 => constraints!("ac701": "board.tcl", "pins.xdc"),
            Self::U50 => constraints!("u50": "board.tcl", "pins.xdc"),
            Self::U250 => constraints!("u250": "board.tcl", "pins.xdc"),
        };
        let device = crate::device(self);
        [common, family, own, vec![self.device_tcl(&device), verilog(device)]].concat()
    }

    /// What the scripts must know of the device and its driver.
    fn device_tcl(self, device: &Design) -> File {
        let text = format!(
            "\
# Written by goldcast from the layout that its driver expects.
set device {device}
set width {width}
set clock_mhz {clock_mhz}
set vendor_id {PCI_VENDOR:#06X}
set device_id {PCI_DEVICE:#06X}
set class_code {PCI_CLASS:#08X}
set bar_bytes {BAR_BYTES}
set window_bytes {DMA_WINDOW_BYTES}
",
            device = device.name,
            width = self.width(),
            clock_mhz = self.clock_mhz(),
        );
        File { name: "device.tcl".into(), text }
    }
}

impl Core {
    /// Its Verilog, and a FuseSoC core file that offers it under the name of its top module.
    pub fn files(self, width: usize) -> Result<Vec<File>, NoSuchWidth> {
        let design = self.design(width)?;
        let fusesoc = self.fusesoc(&design.name);
        Ok(vec![verilog(design), fusesoc])
    }

    fn fusesoc(self, name: &str) -> File {
        let text = format!(
            "\
CAPI=2:
name: \"::{name}:{version}\"
description: \"{summary}\"

filesets:
  rtl:
    files: [{name}.v]
    file_type: verilogSource-2005

targets:
  default:
    filesets: [rtl]
  lint:
    filesets: [rtl]
    toplevel: {name}
    flow: lint
    flow_options:
      tool: verilator
      verilator_options: [-Wall]
",
            version = env!("CARGO_PKG_VERSION"),
            summary = self.summary(),
        );
        File { name: format!("{name}.core"), text }
    }
}

fn verilog(design: Design) -> File {
    File { name: format!("{}.v", design.name), text: design.verilog }
}
