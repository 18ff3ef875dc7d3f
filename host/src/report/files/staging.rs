//! Files that replace earlier ones only when they are complete.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::error::{Error, Result};

/// A hidden directory inside the destination. It goes when this is dropped.
pub struct Staging {
    destination: PathBuf,
    hidden: TempDir,
}

/// A file being written. Its errors name it as the user will know it.
pub struct StagedFile {
    shown: PathBuf,
    writer: BufWriter<File>,
}

impl Staging {
    pub fn new(destination: &Path) -> Result<Self> {
        let hidden = fs::create_dir_all(destination)
            .map_err(|error| match error.kind() {
                io::ErrorKind::AlreadyExists => io::ErrorKind::NotADirectory.into(),
                _ => error,
            })
            .and_then(|()| TempDir::with_prefix_in(".goldcast-", destination))
            .map_err(|error| {
                Error::writing(destination, &error)
                    .help("give --out a directory that you may write")
            })?;
        Ok(Self { destination: destination.into(), hidden })
    }

    pub fn create(&self, name: &str) -> Result<StagedFile> {
        self.open(name, File::create(self.hidden.path().join(name)))
    }

    /// A file without a name, for a part of `name` that is appended to it later.
    pub fn scratch(&self, name: &str) -> Result<StagedFile> {
        self.open(name, tempfile::tempfile_in(self.hidden.path()))
    }

    fn open(&self, name: &str, file: io::Result<File>) -> Result<StagedFile> {
        let shown = self.destination.join(name);
        let file = file.map_err(|error| Error::writing(&shown, &error))?;
        Ok(StagedFile { shown, writer: BufWriter::with_capacity(1 << 16, file) })
    }

    /// Moves every file into place, and removes those of the `optional` ones that were not made.
    pub fn commit(self, optional: impl Iterator<Item = String>) -> Result<()> {
        let (hidden, destination) = (self.hidden.path(), &self.destination);
        let absent: Vec<_> = optional.filter(|name| !hidden.join(name).exists()).collect();
        let names = fs::read_dir(hidden)
            .and_then(|files| {
                files.map(|file| Ok(file?.file_name())).collect::<io::Result<Vec<_>>>()
            })
            .map_err(|error| Error::writing(destination, &error))?;
        // The one obstacle that a move can meet is found before the first is made.
        if let Some(path) =
            names.iter().map(|name| destination.join(name)).find(|path| path.is_dir())
        {
            return Err(Error::writing(&path, &io::ErrorKind::IsADirectory.into()));
        }
        for name in names {
            let path = destination.join(&name);
            fs::rename(hidden.join(name), &path).map_err(|error| Error::writing(&path, &error))?;
        }
        let mut stale =
            absent.iter().map(|name| destination.join(name)).filter(|path| path.is_file());
        stale.try_for_each(|path| {
            fs::remove_file(&path).map_err(|error| Error::writing(&path, &error))
        })
    }
}

impl StagedFile {
    /// Writes with `write`.
    pub fn with(
        &mut self,
        write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<()> {
        write(&mut self.writer).map_err(|error| Error::writing(&self.shown, &error))
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.with(|writer| writer.write_all(bytes))
    }

    /// Appends all that a scratch file holds.
    pub fn append(&mut self, scratch: Self) -> Result<()> {
        self.with(|writer| {
            let mut file = scratch.writer.into_inner()?;
            io::Seek::rewind(&mut file)?;
            io::copy(&mut file, writer).map(drop)
        })
    }

    /// Closes it. Dropping it instead would hide a full disk.
    pub fn finish(mut self) -> Result<()> {
        self.with(Write::flush)
    }
}
