//! What a rule answers when it is broken.

use std::fmt;

/// A configuration or a DCI that the specification forbids, or that goldcast does not model.
///
/// It displays as its cause and clause. The other parts are for a fuller message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleError(Box<Broken>);

/// The parts of a [`RuleError`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Broken {
    /// What is wrong, with the values concerned.
    pub cause: String,
    /// The RRC field or scenario key to look at.
    pub key: Option<&'static str>,
    /// The rule, in words.
    pub note: Option<String>,
    /// Where the rule stands, such as "TS 38.211 clause 4.4.6".
    pub clause: Option<&'static str>,
    /// What to change.
    pub remedy: Option<String>,
}

impl RuleError {
    /// The error with this cause.
    pub fn new(cause: impl Into<String>) -> Self {
        Self(Box::new(Broken { cause: cause.into(), ..Broken::default() }))
    }

    /// Names the field to look at.
    #[must_use]
    pub fn key(mut self, key: &'static str) -> Self {
        self.0.key = Some(key);
        self
    }

    /// States the rule.
    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.0.note = Some(note.into());
        self
    }

    /// Cites the rule.
    #[must_use]
    pub fn clause(mut self, clause: &'static str) -> Self {
        self.0.clause = Some(clause);
        self
    }

    /// Says what to change.
    #[must_use]
    pub fn remedy(mut self, remedy: impl Into<String>) -> Self {
        self.0.remedy = Some(remedy.into());
        self
    }

    /// The cause, key, note, clause and remedy.
    pub fn parts(&self) -> &Broken {
        &self.0
    }
}

impl fmt::Display for RuleError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.cause)?;
        self.0.clause.map_or(Ok(()), |clause| write!(f, " ({clause})"))
    }
}

impl std::error::Error for RuleError {}
