//! Why a simulation cannot start.

use std::io;
use std::path::{Path, PathBuf};

/// An error in building or loading a design.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A tool cannot be started.
    #[error(
        "cannot run `{tool}`: {cause}\n  help: simulation needs Verilator 5, a C++ compiler and \
         zlib; on Debian or Ubuntu: sudo apt install verilator g++ zlib1g-dev"
    )]
    MissingTool {
        /// The command.
        tool: String,
        /// What the system said.
        cause: io::Error,
    },
    /// The installed Verilator is too old.
    #[error("simulation needs Verilator 5 or later, but `verilator --version` says \"{0}\"")]
    OldVerilator(String),
    /// A tool ran and failed.
    #[error("`{tool}` failed:\n{log}")]
    Build {
        /// The command.
        tool: String,
        /// The start of what it printed.
        log: String,
    },
    /// The cache cannot be used.
    #[error(
        "cannot keep compiled designs in {}: {cause}\n  help: set GOLDCAST_CACHE to a directory \
         that you can write",
        path.display()
    )]
    Cache {
        /// The file or directory.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A compiled design cannot be loaded.
    #[error("cannot load {}: {cause}\n  help: delete it, and it will be built again", path.display())]
    Load {
        /// The library.
        path: PathBuf,
        /// What the loader said.
        cause: String,
    },
    /// The trace file cannot be written.
    #[error("cannot write the trace {}: {cause}", path.display())]
    Trace {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The design has no such port.
    #[error("{design} has no port `{port}`")]
    NoPort {
        /// The top module.
        design: String,
        /// The name that was asked for.
        port: String,
    },
    /// A port is not as wide as the design's description says.
    #[error("the Verilog's port `{port}` is not {width} bits wide")]
    PortWidth {
        /// The port.
        port: String,
        /// The width in the description.
        width: usize,
    },
}

impl Error {
    /// Blames the cache for an I/O error at `path`.
    pub(crate) fn cache(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Cache { path: path.into(), cause }
    }
}
