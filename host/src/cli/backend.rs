//! The flags that choose where jobs run.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError::Timeout};
use std::thread;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use goldcast::backend::{self, Backend, Board, Cpu, Device, SetupError};

use crate::error::{Error, Result};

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

    /// The refusal of a flag that this backend would ignore.
    pub fn misplaced(self, flag: &str, needs: &str) -> Error {
        let cause = format!("{flag} does not apply to the {} backend", self.name());
        Error::input(cause).help(format!("use it with --backend {needs}"))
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

    /// The same flags, with `fpga` as the backend if none is named and `assume` holds or a card is.
    pub fn or_fpga(self, assume: bool) -> Self {
        let fpga = (assume || self.device.is_some()).then_some(BackendKind::Fpga);
        Self { backend: self.backend.or(fpga), ..self }
    }

    /// The backend, ready for jobs.
    pub fn open(&self) -> Result<Box<dyn Backend>> {
        Ok(match self.open_device()? {
            Some(device) => Box::new(device),
            None => Box::new(Cpu::new()),
        })
    }

    /// The device of `rtl` or `fpga`; `cpu` has none.
    pub fn open_device(&self) -> Result<Option<Device>> {
        self.check()?;
        let wait = match self.wait {
            None | Some(Wait::Poll) => backend::Wait::Poll,
            Some(Wait::Msi) => backend::Wait::Msi,
        };
        Ok(match self.kind() {
            BackendKind::Cpu => None,
            BackendKind::Rtl => Some(self.simulate(wait)?),
            BackendKind::Fpga => Some(Device::open(self.device.as_deref(), wait)?),
        })
    }

    /// Starts the simulation, and tells a user at a terminal why if that takes a while.
    fn simulate(&self, wait: backend::Wait) -> Result<Device> {
        let (started, starting) = mpsc::channel::<()>();
        thread::spawn(move || {
            let is_slow = starting.recv_timeout(Duration::from_secs(3)) == Err(Timeout);
            if is_slow && io::stderr().is_terminal() {
                let _ = writeln!(io::stderr(), "compiling the device; later runs start at once");
            }
        });
        let device = Device::simulate(self.board(), wait, self.trace.as_deref());
        drop(started);
        Ok(device?)
    }

    /// Refuses a flag that the chosen backend would ignore, and a trace that would replace a file
    /// of another kind.
    pub fn check(&self) -> Result<()> {
        let is_other = |path: &&PathBuf| {
            let has_content = path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
            has_content && path.extension().is_none_or(|extension| extension != "fst")
        };
        if let Some(path) = self.trace.as_ref().filter(is_other) {
            let cause = format!("--trace would replace {}, which is no .fst file", path.display());
            return Err(Error::input(cause).help("name one such as run.fst"));
        }
        let chosen = self.kind();
        let flags = [
            ("--board", "rtl", self.board.is_some() && chosen != BackendKind::Rtl),
            ("--trace", "rtl", self.trace.is_some() && chosen != BackendKind::Rtl),
            ("--device", "fpga", self.device.is_some() && chosen != BackendKind::Fpga),
            ("--wait", "fpga or rtl", self.wait.is_some() && chosen == BackendKind::Cpu),
        ];
        let Some((flag, needs, _)) = flags.into_iter().find(|&(.., misplaced)| misplaced) else {
            return Ok(());
        };
        Err(chosen.misplaced(flag, needs))
    }
}

impl From<backend::Error> for Error {
    fn from(error: backend::Error) -> Self {
        match error {
            backend::Error::Job(_)
            | backend::Error::Setup(
                SetupError::BadAddress { .. } | SetupError::SeveralCards { .. },
            ) => Self::input(error),
            _ => Self::failure(error),
        }
    }
}
