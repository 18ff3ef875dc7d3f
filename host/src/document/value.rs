//! One value of a document, and the types that it can be read as.

use std::fmt::Display;
use std::ops::RangeInclusive;

use super::{Content, Document, Node, Table, name};
use crate::error::{Error, Place, Result};

/// A value and where it stands.
#[derive(Clone, Copy)]
pub struct Value<'d> {
    pub(super) document: &'d Document<'d>,
    pub(super) index: usize,
}

/// The number that a text spells: in decimal, or with `0x` or `0b`.
///
/// "010" is none, since it could as well be octal, hex or binary.
pub fn numeral(text: &str) -> Option<Content> {
    let text = text.trim();
    let integer = |digits, radix| i64::from_str_radix(digits, radix).ok().map(Content::Integer);
    match text.trim_start_matches(['+', '-']).as_bytes() {
        [b'0', b'x' | b'X', ..] => integer(&text[2..], 16),
        [b'0', b'b' | b'B', ..] => integer(&text[2..], 2),
        [b'0', b'0'..=b'9', b'0'..=b'9', ..] => None,
        [b'0'..=b'9' | b'.', ..] => integer(text, 10).or(text.parse().ok().map(Content::Float)),
        _ => None,
    }
}

/// "a, b or c".
fn either(items: impl Iterator<Item = impl Display>) -> String {
    let items: Vec<_> = items.map(|item| item.to_string()).collect();
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} or {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

impl<'d> Value<'d> {
    pub(super) fn new(document: &'d Document<'d>, index: usize) -> Self {
        Self { document, index }
    }

    pub(super) fn node(self) -> &'d Node {
        &self.document.nodes[self.index]
    }

    pub(super) fn at(self, index: usize) -> Self {
        Self { index, ..self }
    }

    /// Its key as the user spelt it; for an item, that of its list.
    pub fn key(self) -> &'d str {
        match &self.node().key {
            Some(key) => key,
            None if self.index == 0 => "the input",
            None => self.at(self.node().parent).key(),
        }
    }

    /// The keys and indices that lead here, such as `dci[2].rbs`.
    pub(super) fn path(self) -> String {
        if self.index == 0 {
            return String::new();
        }
        let parent = self.at(self.node().parent);
        match &parent.node().content {
            Content::List(items) => {
                format!("{}[{}]", parent.path(), items.partition_point(|&item| item < self.index))
            }
            _ if parent.index == 0 => name::shown(self.key()),
            _ => format!("{}.{}", parent.path(), name::shown(self.key())),
        }
    }

    pub fn place(self) -> Place {
        Place { path: self.path(), ..self.document.place(self.node().offset) }
    }

    /// An error at this value.
    pub fn error(self, cause: impl Display) -> Error {
        Error::input(cause).at(self.place())
    }

    /// The error that this value is not what it must be.
    pub fn must_be(self, what: impl Display) -> Error {
        let found = match &self.node().content {
            Content::Null => "null".into(),
            Content::Bool(flag) => flag.to_string(),
            Content::Integer(number) => number.to_string(),
            Content::Float(number) => format!("{number:?}"),
            Content::Text(text) => format!("\"{}\"", name::shown(text)),
            Content::List(_) => "a list".into(),
            Content::Table { .. } => "a table".into(),
        };
        let verb = if self.node().key.is_some() || self.index == 0 { "is" } else { "holds" };
        self.error(format!("{} {verb} {found}, but must be {what}", name::shown(self.key())))
    }

    /// A real number, also in quotes.
    pub fn number(self) -> Result<f64> {
        let real = |content: &Content| match *content {
            Content::Integer(number) => Some(number as f64),
            Content::Float(number) => number.is_finite().then_some(number),
            _ => None,
        };
        let number = match &self.node().content {
            Content::Text(text) => numeral(text).as_ref().and_then(real),
            content => real(content),
        };
        number.ok_or_else(|| self.must_be("a number"))
    }

    /// A whole number in `range`, also in hex or in quotes. No range goes beyond 2^53.
    pub fn int<T>(self, range: RangeInclusive<T>) -> Result<T>
    where
        T: TryFrom<i64> + PartialOrd + Display,
    {
        let whole = self.number().ok().filter(|number| number.fract() == 0.0);
        let number = whole.and_then(|number| T::try_from(number as i64).ok());
        number.filter(|number| range.contains(number)).ok_or_else(|| {
            let (least, most) = (range.start(), range.end());
            let error = match whole {
                _ if least == most => self.must_be(least),
                Some(_) => self.must_be(format!("from {least} to {most}")),
                None => self.must_be(format!("a whole number from {least} to {most}")),
            };
            match self.text() {
                Ok(text) if whole.is_none() && text.bytes().all(|b| b.is_ascii_hexdigit()) => {
                    error.help("write hex with 0x, and decimal without leading zeros")
                }
                _ => error,
            }
        })
    }

    /// True or false, also as 1 or 0, or as RRC's "true" and "enabled".
    pub fn flag(self) -> Result<bool> {
        let words = [("true", true), ("enabled", true), ("1", true)];
        let opposites = [("false", false), ("disabled", false), ("0", false)];
        self.lookup(&words).or(self.lookup(&opposites)).ok_or_else(|| self.must_be("true or false"))
    }

    pub fn text(self) -> Result<&'d str> {
        match &self.node().content {
            Content::Text(text) => Ok(text),
            _ => Err(self.must_be("text in quotes")),
        }
    }

    /// Bytes as pairs of hex digits. `0x` and white space are skipped.
    pub fn hex(self) -> Result<Vec<u8>> {
        let digits: String = self.text()?.split_whitespace().collect();
        let digits = digits.strip_prefix("0x").or(digits.strip_prefix("0X")).unwrap_or(&digits);
        hex::decode(digits).map_err(|error| {
            self.must_be("hex, with two digits for each byte").note(error.to_string())
        })
    }

    /// A string of 0 and 1 with one of these lengths. Spaces and underscores are skipped.
    pub fn bits(self, lengths: &[usize]) -> Result<Vec<bool>> {
        let digits = self.text().unwrap_or("?").chars().filter(|digit| !" _".contains(*digit));
        let bits: Option<Vec<_>> = digits.map(|digit| Some(digit.to_digit(2)? == 1)).collect();
        match bits {
            Some(bits) if lengths.contains(&bits.len()) => Ok(bits),
            Some(bits) => {
                let error = self.must_be(format!("{} bits long", either(lengths.iter())));
                Err(error.note(format!("it has {}", bits.len())))
            }
            None => Err(self.must_be("a string of 0 and 1, in quotes")),
        }
    }

    /// What the user's word stands for, in any letter case and with any release suffix.
    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Result<T> {
        self.lookup(choices).ok_or_else(|| {
            let words = || choices.iter().map(|&(word, _)| word);
            let error = self.must_be(either(words().map(|word| format!("\"{word}\""))));
            match self.text().ok().and_then(|text| name::nearest(text, words())) {
                Some(word) => error.help(format!("did you mean \"{word}\"?")),
                // TOML reads 4_2 as 42.
                None if self.text().is_err() && words().any(|word| word.contains('_')) => {
                    error.help("put it in quotes")
                }
                None => error,
            }
        })
    }

    fn lookup<T: Copy>(self, choices: &[(&str, T)]) -> Option<T> {
        let find = |text: &str| choices.iter().find(|(word, _)| name::same(word, text));
        let found = match &self.node().content {
            Content::Text(text) => find(text),
            Content::Bool(flag) => find(&flag.to_string()),
            _ => None,
        };
        found.or_else(|| find(&self.number().ok()?.to_string())).map(|&(_, choice)| choice)
    }

    /// The items of a list of at most `most`. A lone value is a list of one.
    pub fn list(self, most: usize) -> Result<Vec<Self>> {
        let Content::List(items) = &self.node().content else { return Ok(vec![self]) };
        if items.len() > most {
            let (key, count) = (name::shown(self.key()), items.len());
            return Err(self.error(format!("{key} has {count} entries, but at most {most} fit")));
        }
        Ok(items.iter().map(|&item| self.at(item)).collect())
    }

    /// A list of at most `most` whole numbers in `range`.
    pub fn ints<T>(self, range: RangeInclusive<T>, most: usize) -> Result<Vec<T>>
    where
        T: TryFrom<i64> + PartialOrd + Display + Clone,
    {
        self.list(most)?.into_iter().map(|item| item.int(range.clone())).collect()
    }

    pub fn table(self) -> Result<Table<'d>> {
        self.as_table().ok_or_else(|| self.must_be("a table of keys and values"))
    }

    /// The table, for a key that takes either a table or something simpler.
    pub fn as_table(self) -> Option<Table<'d>> {
        Table::new(self.document, self.index)
    }
}
