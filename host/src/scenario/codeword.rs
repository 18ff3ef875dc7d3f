//! The coded bits that a scenario sends.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::document::Value;
use crate::error::{Error, Place, Result};

/// More than the longest codeword has.
const MAX_FILE_BYTES: u64 = 1 << 20;

/// Where the bits of a PDSCH's codeword, or of a PDCCH, come from.
#[derive(Clone, Debug, Default)]
pub enum Codeword {
    #[default]
    PseudoRandom,
    Zeros,
    Given(Arc<[u8]>, Box<Place>),
}

impl Codeword {
    /// Checks that it can fill `bits` bits of `channel`.
    pub fn check(&self, bits: usize, channel: impl FnOnce() -> String) -> Result<()> {
        let Self::Given(bytes, place) = self else { return Ok(()) };
        let (given, needed) = (bytes.len(), bits.div_ceil(8));
        if given == needed {
            return Ok(());
        }
        let (given_bits, channel) = (8 * given, channel());
        Err(Error::input(format!(
            "the codeword has {given} bytes ({given_bits} bits), but {channel} takes {needed} ({bits} bits)"
        ))
        .at(Place::clone(place))
        .help("give that many bits, packed most significant first and padded to a whole byte"))
    }

    /// Writes the bits into a buffer of the length that was checked.
    pub fn fill(&self, seed: u64, buffer: &mut [u8]) {
        match self {
            Self::Zeros => buffer.fill(0),
            Self::Given(bytes, _) => buffer.copy_from_slice(bytes),
            Self::PseudoRandom => {
                let mut words = split_mix(seed).map(u64::to_be_bytes);
                let (whole, rest) = buffer.as_chunks_mut();
                whole.iter_mut().zip(&mut words).for_each(|(chunk, word)| *chunk = word);
                rest.iter_mut().zip(words.flatten()).for_each(|(byte, next)| *byte = next);
            }
        }
    }
}

/// SplitMix64. Stored reports depend on it, so it is ours and not a crate's that may change.
fn split_mix(seed: u64) -> impl Iterator<Item = u64> {
    (1u64..).map(move |n| {
        let z = seed.wrapping_add(n.wrapping_mul(0x9E37_79B9_7F4A_7C15));
        let z = (z ^ z >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        z ^ z >> 31
    })
}

/// Reads codewords. Each file is loaded once, however many DCIs name it.
pub struct Codewords<'p> {
    directory: Option<&'p Path>,
    files: HashMap<PathBuf, Arc<[u8]>>,
}

impl<'p> Codewords<'p> {
    pub fn new(directory: Option<&'p Path>) -> Self {
        Self { directory, files: HashMap::new() }
    }

    pub fn read(&mut self, value: Value<'_>) -> Result<Codeword> {
        let Some(table) = value.as_table() else {
            let words = [("zeros", true), ("random", false)];
            let zeros = value.choice(&words).map_err(|error| {
                error.help("for bits of your own, write { file = \"cw.bin\" } or { hex = \"…\" }")
            })?;
            return Ok(if zeros { Codeword::Zeros } else { Codeword::PseudoRandom });
        };
        let bytes = match (table.get("file"), table.get("hex")) {
            (Some(file), None) => self.load(file)?,
            (None, Some(hex)) => hex.hex()?.into(),
            _ => return Err(value.error("a codeword has either file or hex")),
        };
        Ok(Codeword::Given(bytes, value.place().into()))
    }

    fn load(&mut self, name: Value<'_>) -> Result<Arc<[u8]>> {
        let directory = self.directory.ok_or_else(|| name.error("no file can be opened here"))?;
        let path = directory.join(name.text()?);
        if let Some(bytes) = self.files.get(&path) {
            return Ok(bytes.clone());
        }
        let (mut bytes, shown) = (Vec::new(), path.display());
        let read =
            File::open(&path).and_then(|file| file.take(MAX_FILE_BYTES).read_to_end(&mut bytes));
        let length = read.map_err(|error| {
            (name.error(format!("cannot read {shown}: {error}")))
                .note("a path counts from the scenario's directory")
        })?;
        if length as u64 == MAX_FILE_BYTES {
            return Err(name.error(format!("{shown} has 1 MiB or more, which no codeword has")));
        }
        Ok(self.files.entry(path).or_insert(bytes.into()).clone())
    }
}
