//! How the command fails: with a cause, a place, the rule and a remedy.

use std::fmt;
use std::io;
use std::path::Path;

use goldcast::nr::RuleError;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure, ready to be shown.
#[derive(Debug)]
pub struct Error(Box<Parts>);

#[derive(Debug)]
struct Parts {
    kind: Kind,
    cause: String,
    places: Vec<Place>,
    notes: Vec<String>,
    help: Option<String>,
}

/// What decides the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The input or the usage is wrong: status 2.
    Input,
    /// Anything else went wrong: status 1.
    Failure,
    /// Nobody reads the output any more: status 0, and no message.
    ClosedPipe,
}

/// Where in the user's input something stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: String,
    /// Line and column, both from 1. Arguments have none.
    pub position: Option<(usize, usize)>,
    /// The keys that lead there, as the user spelt them. It may be empty.
    pub path: String,
}

impl Error {
    fn new(kind: Kind, cause: impl fmt::Display) -> Self {
        let cause = cause.to_string();
        Self(Box::new(Parts { kind, cause, places: Vec::new(), notes: Vec::new(), help: None }))
    }

    /// Bad input or usage.
    pub fn input(cause: impl fmt::Display) -> Self {
        Self::new(Kind::Input, cause)
    }

    /// Any other failure.
    pub fn failure(cause: impl fmt::Display) -> Self {
        Self::new(Kind::Failure, cause)
    }

    /// A file or directory that could not be written.
    pub fn writing(path: &Path, error: &io::Error) -> Self {
        Self::failure(format!("cannot write {}: {error}", path.display()))
    }

    /// Adds a place. Two things that clash have one each.
    #[must_use]
    pub fn at(mut self, place: Place) -> Self {
        self.0.places.push(place);
        self
    }

    /// Adds a rule or a fact that explains the cause.
    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    /// Says what to change.
    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    pub fn kind(&self) -> Kind {
        self.0.kind
    }
}

impl From<RuleError> for Error {
    fn from(rule: RuleError) -> Self {
        let rule = rule.parts();
        let mut error = Self::input(&rule.cause);
        error.0.notes.extend(match (&rule.note, rule.clause) {
            (Some(note), Some(clause)) => Some(format!("{note}\n({clause})")),
            (None, Some(clause)) => Some(format!("see {clause}")),
            (note, None) => note.clone(),
        });
        error.0.help.clone_from(&rule.remedy);
        error
    }
}

impl From<crate::input::Error> for Error {
    fn from(error: crate::input::Error) -> Self {
        Self::input(error)
    }
}

/// A failure to write standard output. Other files are named with [`Error::writing`].
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        let closed = error.kind() == io::ErrorKind::BrokenPipe;
        let kind = if closed { Kind::ClosedPipe } else { Kind::Failure };
        Self::new(kind, format!("cannot write the output: {error}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Parts { cause, places, notes, help, .. } = &*self.0;
        write!(f, "error: {cause}")?;
        for place in places {
            write!(f, "\n  --> {place}")?;
        }
        let notes = notes.iter().map(|note| ("note", note));
        for (label, text) in notes.chain(help.iter().map(|help| ("help", help))) {
            write!(f, "\n  {label}: {}", text.replace('\n', "\n        "))?;
        }
        Ok(())
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        if let Some((line, column)) = self.position {
            write!(f, ":{line}:{column}")?;
        }
        if self.path.is_empty() { Ok(()) } else { write!(f, " ({})", self.path) }
    }
}
