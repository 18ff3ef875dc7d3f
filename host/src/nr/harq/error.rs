//! A broken rule, and what broke it.

use super::PucchConfigName;
use crate::nr::RuleError;

pub(super) type Result<T, E = Error> = std::result::Result<T, E>;

/// A configuration or a schedule that the specification forbids, or that goldcast does not model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{rule}")]
#[non_exhaustive]
pub struct Error {
    /// Where to look.
    pub subject: Subject,
    /// What is wrong there.
    pub rule: RuleError,
}

/// The part of the input that an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// The configuration as a whole.
    Config,
    /// The cell with this index.
    Cell(usize),
    /// The group with this index.
    Group(usize),
    /// A PUCCH configuration of this priority.
    Pucch(u8, PucchConfigName),
    /// The reception with this id.
    Reception(usize),
    /// The slot's PUSCH with this index.
    Pusch(usize),
    /// The slot's SR with this index.
    Sr(usize),
    /// The slot's CSI report with this index.
    Csi(usize),
}

impl Subject {
    pub(super) fn breaks(self, rule: RuleError) -> Error {
        Error { subject: self, rule }
    }
}

/// Names the subject of a rule's error.
pub(super) trait About<T> {
    fn about(self, subject: Subject) -> Result<T>;
}

impl<T> About<T> for std::result::Result<T, RuleError> {
    fn about(self, subject: Subject) -> Result<T> {
        self.map_err(|rule| subject.breaks(rule))
    }
}
