//! Ctrl-C as an error, so that everything is dropped in order: a device stops before its memory
//! goes, and unfinished files are removed.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::error::{Error, Result};

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on the first Ctrl-C or SIGTERM only makes [`check`] fail. A second ends the process.
pub fn watch() -> Result<()> {
    [SIGINT, SIGTERM].into_iter().try_for_each(|signal| {
        flag::register_conditional_default(signal, INTERRUPTED.clone())
            .and_then(|_| flag::register(signal, INTERRUPTED.clone()))
            .map(drop)
            .map_err(|error| Error::failure(format!("cannot catch signal {signal}: {error}")))
    })
}

/// Fails once the user has asked to stop.
pub fn check() -> Result<()> {
    if INTERRUPTED.load(Ordering::Relaxed) { Err(Error::failure("interrupted")) } else { Ok(()) }
}
