//! Turns a file or standard input into text, however it was saved.
//!
//! Scenarios, `calc` lines and RRC dumps all come in through here.

mod decode;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub use decode::{NotText, decode};

/// The size of the largest input, in bytes.
const MAX_BYTES: u64 = 256 << 20;

/// A decoded input: lines end in `\n` alone, and there is no byte-order mark.
#[derive(Debug)]
pub struct Text {
    /// What messages call it: the path, or `<stdin>`.
    pub name: String,
    pub text: String,
}

/// Why an input gave no text. Each is bad input, and its message names the file.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot read {name}: {cause}")]
    Unreadable { name: String, cause: io::Error },
    #[error("{name} is larger than the limit of {} MiB; split it", MAX_BYTES >> 20)]
    TooLarge { name: String },
    #[error("{name} {cause}")]
    NotText { name: String, cause: NotText },
}

/// Reads and decodes `path`; `-` is standard input.
pub fn read(path: &Path) -> Result<Text, Error> {
    if path == Path::new("-") {
        return read_from("<stdin>".into(), Ok(io::stdin().lock()));
    }
    read_from(path.display().to_string(), File::open(path))
}

fn read_from(name: String, source: io::Result<impl Read>) -> Result<Text, Error> {
    let mut bytes = Vec::new();
    match source.and_then(|source| source.take(MAX_BYTES + 1).read_to_end(&mut bytes)) {
        Err(cause) => Err(Error::Unreadable { name, cause }),
        Ok(length) if length as u64 > MAX_BYTES => Err(Error::TooLarge { name }),
        Ok(_) => match decode(&bytes) {
            Ok(text) => Ok(Text { name, text }),
            Err(cause) => Err(Error::NotText { name, cause }),
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_input_is_refused() {
        let error = read_from("pipe".into(), Ok(io::repeat(b' '))).unwrap_err();
        assert_eq!(error.to_string(), "pipe is larger than the limit of 256 MiB; split it");
    }

    #[test]
    fn a_missing_file_is_named() {
        let error = read(Path::new("no/such.toml")).unwrap_err();
        assert!(error.to_string().starts_with("cannot read no/such.toml: "), "{error}");
    }
}
