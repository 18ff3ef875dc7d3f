//! The files of `run --out`. They grow in a hidden directory, and move into place when all are
//! complete.

mod codewords;
mod grids;
mod sigmf;
mod staging;

use std::path::Path;

use super::Record;
use super::html::Page;
use crate::error::Result;
use crate::scenario::{MAX_CELLS, Scenario};
use codewords::Codewords;
use grids::Grids;
pub use sigmf::SampleFormat;
pub use staging::{StagedFile, Staging};

/// Something that turns a run's records into files.
pub trait Sink<'s> {
    /// Takes the next record. Files are made with `staging`.
    fn record(&mut self, record: &Record<'s>, staging: &Staging) -> Result<()>;

    /// Completes and closes its files.
    fn finish(self: Box<Self>, staging: &Staging) -> Result<()>;
}

/// All files of a run. Dropped unfinished, it leaves the directory's files as they were.
pub struct Files<'s> {
    sinks: Vec<Box<dyn Sink<'s> + 's>>,
    staging: Staging,
}

impl<'s> Files<'s> {
    /// `name` is that of the scenario's file.
    pub fn new(
        directory: &Path,
        name: &str,
        scenario: &'s Scenario,
        format: SampleFormat,
    ) -> Result<Self> {
        let staging = Staging::new(directory)?;
        let sinks: Vec<Box<dyn Sink<'s>>> = vec![
            Box::new(Grids::new(&scenario.schedule, format)),
            Box::new(Codewords::new(&staging)?),
            Box::new(Page::new(name, &scenario.schedule, &staging)?),
        ];
        Ok(Self { sinks, staging })
    }

    pub fn record(&mut self, record: &Record<'s>) -> Result<()> {
        self.sinks.iter_mut().try_for_each(|sink| sink.record(record, &self.staging))
    }

    pub fn finish(self) -> Result<()> {
        self.sinks.into_iter().try_for_each(|sink| sink.finish(&self.staging))?;
        // A recording that this run does not have would pass for one of its own.
        let recordings = (0..MAX_CELLS).map(grids::downlink_name).chain([grids::PUCCH_NAME.into()]);
        self.staging.commit(recordings.flat_map(|name| sigmf::file_names(&name)))
    }
}
