//! Ctrl-C as an error, so that everything is dropped in order: a device stops before its memory
//! goes, and unfinished files are removed.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::error::{Error, Result};

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on the first Ctrl-C or SIGTERM only makes [`check`] fail. A second ends the process.
pub fn watch() -> Result<()> {
    register().map_err(|error| Error::failure(format!("cannot catch signals: {error}")))
}

fn register() -> io::Result<()> {
    for signal in [SIGINT, SIGTERM] {
        flag::register_conditional_default(signal, INTERRUPTED.clone())?;
        flag::register(signal, INTERRUPTED.clone())?;
    }
    // A terminal that closes may send its signal twice. Under nohup there is no terminal, and the
    // signal must stay ignored.
    if io::stdout().is_terminal() || io::stderr().is_terminal() {
        #[cfg(unix)]
        flag::register(signal_hook::consts::SIGHUP, INTERRUPTED.clone())?;
    }
    Ok(())
}

/// Fails once the user has asked to stop.
pub fn check() -> Result<()> {
    if INTERRUPTED.load(Ordering::Relaxed) { Err(Error::failure("interrupted")) } else { Ok(()) }
}
