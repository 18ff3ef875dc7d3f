//! Why the feedback is as it is.

use std::fmt;

use super::Source;

/// One decision and its clause. It displays as a sentence without a full stop.
///
/// It costs nothing to note: the text is put together only when it is displayed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reason {
    /// What was decided.
    pub topic: Topic,
    /// The DCI that decided it, if one did.
    pub source: Option<Source>,
    clause: &'static str,
    /// The numbers take the places of its `{}`.
    text: &'static str,
    numbers: [usize; 3],
}

/// What a [`Reason`] is about. It displays as one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Topic {
    /// Which bits there are.
    Codebook,
    /// ACK/NACK or NACK-only.
    Mode,
    /// Which PUCCH configuration applies.
    Configuration,
    /// The set, the resource and its PRBs.
    Resource,
    /// An SR, a CSI report, a PUSCH or another priority.
    Overlap,
}

impl Topic {
    /// A reason on this topic, from a clause of TS 38.213.
    pub(super) const fn by(self, clause: &'static str, text: &'static str) -> Reason {
        Reason { topic: self, source: None, clause, text, numbers: [0; 3] }
    }
}

impl Reason {
    pub(super) fn with<const N: usize>(mut self, numbers: [usize; N]) -> Self {
        self.numbers[..N].copy_from_slice(&numbers);
        self
    }

    pub(super) fn of(self, source: Source) -> Self {
        Self { source: Some(source), ..self }
    }

    /// The clause, such as "TS 38.213 clause 18".
    pub fn clause(&self) -> String {
        format!("TS 38.213 clause {}", self.clause)
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pieces = self.text.split("{}");
        f.write_str(pieces.next().unwrap_or_default())?;
        self.numbers.iter().zip(pieces).try_for_each(|(number, rest)| write!(f, "{number}{rest}"))
    }
}

impl fmt::Display for Topic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Codebook => "codebook",
            Self::Mode => "mode",
            Self::Configuration => "configuration",
            Self::Resource => "resource",
            Self::Overlap => "overlap",
        })
    }
}
