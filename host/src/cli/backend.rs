//! The flags that choose where jobs run.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use goldcast::backend::{self, Backend, Cpu};
use goldcast_hdl::Board;

/// Where jobs run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum BackendKind {
    /// Vector code on this processor
    #[default]
    Cpu,
    /// The device's Verilog in Verilator, through the driver
    Rtl,
    /// A card, through VFIO
    Fpga,
}

impl BackendKind {
    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cpu => "cpu",
            Self::Rtl => "rtl",
            Self::Fpga => "fpga",
        }
    }
}

/// How the driver waits for a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Wait {
    /// Watch memory: the least delay, but it keeps a core busy
    Poll,
    /// Sleep until the device interrupts
    Msi,
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Backend")]
pub struct BackendArgs {
    /// Where jobs run [default: cpu]
    #[arg(long, value_enum)]
    backend: Option<BackendKind>,
    /// rtl: the board whose device is simulated [default: acorn]
    #[arg(long, value_parser = board_parser())]
    board: Option<Board>,
    /// rtl: write the device's signals to this file
    #[arg(long, value_name = "FILE.fst")]
    trace: Option<PathBuf>,
    /// fpga: the card's PCI address, such as 0000:01:00.0 [default: the only card]
    #[arg(long, value_name = "ADDRESS")]
    device: Option<String>,
    /// rtl, fpga: how to wait for the device [default: poll]
    #[arg(long, value_enum)]
    wait: Option<Wait>,
}

/// Why the backend was not opened.
#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    /// A mistake of usage.
    #[error("{flag} does not apply to the {} backend; add --backend {needs}", chosen.name())]
    Flag { flag: &'static str, needs: &'static str, chosen: BackendKind },
    #[error(transparent)]
    Backend(#[from] backend::Error),
}

/// Reads a board's name.
pub fn board_parser() -> impl TypedValueParser<Value = Board> {
    PossibleValuesParser::new(Board::ALL.iter().map(|board| board.name())).try_map(|name| {
        Board::ALL
            .iter()
            .copied()
            .find(|board| board.name() == name)
            .ok_or("there is no such board")
    })
}

impl BackendArgs {
    pub fn kind(&self) -> BackendKind {
        self.backend.unwrap_or_default()
    }

    /// The board that `rtl` simulates.
    pub fn board(&self) -> Board {
        self.board.unwrap_or_default()
    }

    /// Refuses a flag that the chosen backend would ignore.
    pub fn check(&self) -> Result<(), OpenError> {
        let chosen = self.kind();
        let flags = [
            ("--board", "rtl", self.board.is_some() && chosen != BackendKind::Rtl),
            ("--trace", "rtl", self.trace.is_some() && chosen != BackendKind::Rtl),
            ("--device", "fpga", self.device.is_some() && chosen != BackendKind::Fpga),
            ("--wait", "fpga", self.wait.is_some() && chosen == BackendKind::Cpu),
        ];
        match flags.into_iter().find(|&(.., misplaced)| misplaced) {
            Some((flag, needs, _)) => Err(OpenError::Flag { flag, needs, chosen }),
            None => Ok(()),
        }
    }

    pub fn open(&self) -> Result<Box<dyn Backend>, OpenError> {
        self.check()?;
        match self.kind() {
            BackendKind::Cpu => Ok(Box::new(Cpu::new())),
            BackendKind::Rtl | BackendKind::Fpga => unimplemented!(),
        }
    }
}
