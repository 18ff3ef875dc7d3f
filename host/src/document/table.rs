//! A table of a document. Its getters give `None` for an absent key, or for JSON's null.

use std::cell::RefCell;
use std::fmt::Display;
use std::ops::RangeInclusive;

use goldcast::nr::RuleError;

use super::{Content, Document, Value, name};
use crate::error::{Error, Place, Result};

/// Keys and their values. It remembers which keys it was asked for.
#[derive(Clone, Copy)]
pub struct Table<'d> {
    value: Value<'d>,
    entries: &'d [usize],
    asked: &'d RefCell<Vec<&'static str>>,
}

impl<'d> Table<'d> {
    pub(super) fn new(document: &'d Document<'d>, index: usize) -> Option<Self> {
        let Content::Table { entries, asked } = &document.nodes.get(index)?.content else {
            return None;
        };
        Some(Self { value: Value::new(document, index), entries, asked })
    }

    pub(super) fn entries(self) -> impl ExactSizeIterator<Item = Value<'d>> {
        self.entries.iter().map(move |&entry| self.value.at(entry))
    }

    /// The value of a key, which does not thereby count as known.
    pub fn find(self, key: &str) -> Option<Value<'d>> {
        self.entries().find(|entry| name::same(entry.key(), key))
    }

    /// The value of a key, which from now on counts as known.
    pub fn get(self, key: &'static str) -> Option<Value<'d>> {
        self.asked.borrow_mut().push(key);
        let value = self.find(key)?;
        value.node().read.set(true);
        (!matches!(value.node().content, Content::Null)).then_some(value)
    }

    /// The value of a key that must be there.
    pub fn require(self, key: &'static str) -> Result<Value<'d>> {
        self.get(key)
            .ok_or_else(|| self.error(format!("{key} is missing")).help(format!("add {key}")))
    }

    /// See [`Value::int`].
    pub fn int<T>(self, key: &'static str, range: RangeInclusive<T>) -> Result<Option<T>>
    where
        T: TryFrom<i64> + PartialOrd + Display,
    {
        self.get(key).map(|value| value.int(range)).transpose()
    }

    /// See [`Value::ints`].
    pub fn ints<T>(
        self,
        key: &'static str,
        range: RangeInclusive<T>,
        most: usize,
    ) -> Result<Option<Vec<T>>>
    where
        T: TryFrom<i64> + PartialOrd + Display + Clone,
    {
        self.get(key).map(|value| value.ints(range, most)).transpose()
    }

    /// See [`Value::flag`].
    pub fn flag(self, key: &'static str) -> Result<Option<bool>> {
        self.get(key).map(Value::flag).transpose()
    }

    /// See [`Value::choice`].
    pub fn choice<T: Copy>(self, key: &'static str, choices: &[(&str, T)]) -> Result<Option<T>> {
        self.get(key).map(|value| value.choice(choices)).transpose()
    }

    pub fn table(self, key: &'static str) -> Result<Option<Self>> {
        self.get(key).map(Value::table).transpose()
    }

    /// A list of at most `most` tables, which is empty if the key is absent.
    pub fn tables(self, key: &'static str, most: usize) -> Result<Vec<Self>> {
        let Some(list) = self.get(key) else { return Ok(Vec::new()) };
        list.list(most)?.into_iter().map(Value::table).collect()
    }

    /// Refuses a key of TS 38.331 that switches on a `feature` which goldcast does not model,
    /// unless a reader has taken it.
    pub fn refuse(self, key: &str, feature: &str) -> Result<()> {
        self.find(key).filter(|value| !value.node().read.get()).map_or(Ok(()), |value| {
            let key = name::shown(value.key());
            Err(value
                .error(format!("{key} is set, but goldcast does not model {feature}"))
                .help(format!("remove {key} to get the answer without it")))
        })
    }

    /// Accepts a key whatever it holds, for one that changes no answer.
    pub fn skip(self, key: &str) {
        self.find(key).inspect(|value| value.node().read.set(true));
    }

    pub fn place(self) -> Place {
        self.value.place()
    }

    /// An error at this table.
    pub fn error(self, cause: impl Display) -> Error {
        self.value.error(cause)
    }

    /// A broken rule, at its key in or below this table, or else at this table.
    pub fn rule(self, rule: RuleError) -> Error {
        let value = rule.parts().key.and_then(|key| self.search(key));
        Error::from(rule).at(value.unwrap_or(self.value).place())
    }

    fn search(self, key: &str) -> Option<Value<'d>> {
        self.find(key).or_else(|| self.inner_tables().find_map(|table| table.search(key)))
    }

    /// The tables that are its values, or items of its lists.
    pub fn inner_tables(self) -> impl Iterator<Item = Self> {
        let items = self.entries().flat_map(|entry| entry.list(usize::MAX).unwrap_or_default());
        items.filter_map(Value::as_table)
    }

    pub fn has_unread_keys(self) -> bool {
        self.unread().next().is_some()
    }

    /// The keys that were not asked for, if any key was.
    fn unread(self) -> impl Iterator<Item = Value<'d>> {
        let opened = !self.asked.borrow().is_empty();
        self.entries().filter(move |entry| opened && !entry.node().read.get())
    }

    /// The error for the first key that was not asked for.
    pub(super) fn unknown_key(self) -> Option<Error> {
        let entry = self.unread().next()?;
        let mut known = self.asked.borrow().clone();
        known.sort_unstable_by_key(|key| key.to_ascii_lowercase());
        known.dedup();
        let home = self.home_of(entry.key());
        Some(match (name::nearest(entry.key(), known.iter().copied()), home) {
            (Some(key), None) => misspelt(entry, key),
            (Some(key), Some(home)) => misspelt(entry, key).note(format!("it is a key {home}")),
            (None, Some(home)) => unknown(entry).help(format!("move it: it is a key {home}")),
            (None, None) => unknown(entry).help(format!("the keys here are {}", known.join(", "))),
        })
    }

    /// The table of another kind that was asked for this key.
    fn home_of(self, key: &str) -> Option<String> {
        let knows = |table: &Self| table.asked.borrow().iter().any(|own| name::same(own, key));
        let mut others =
            self.value.document.tables().filter(|it| it.value.key() != self.value.key());
        Some(match &*others.find(knows)?.value.path() {
            "" => "at the top, before the first table".into(),
            path => format!("of {path}"),
        })
    }

    /// The error for a key that is all but one which was asked for in vain.
    ///
    /// The reader stopped early, so an unread key may be a right one. Those that differ in a digit
    /// or in a whole word, such as `format2` and `format3`, are given the benefit of the doubt.
    pub(super) fn misspelt_key(self) -> Option<Error> {
        let digits = |key: &str| key.matches(char::is_numeric).collect::<String>();
        let asked = self.asked.borrow();
        self.unread().find_map(|entry| {
            let alike = |key: &str| {
                let slips = (1.0 - name::likeness(entry.key(), key)) * key.len() as f64;
                name::likeness(entry.key(), key) >= 0.75
                    && slips < 2.5
                    && digits(key) == digits(entry.key())
            };
            let key = asked.iter().find(|key| alike(key) && self.find(key).is_none())?;
            Some(misspelt(entry, key))
        })
    }
}

fn unknown(entry: Value<'_>) -> Error {
    entry.error(format!("unknown key {}", name::quoted(entry.key())))
}

fn misspelt(entry: Value<'_>, key: &str) -> Error {
    unknown(entry).help(format!("did you mean `{key}`?"))
}
