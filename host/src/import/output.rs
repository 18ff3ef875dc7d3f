//! The scenario being written: TOML in a fixed order, with comments where the dump lacks a value.

use std::fmt::{self, Display, Formatter};

/// A value in TOML's notation.
pub enum Value {
    Plain(String),
    List(Vec<Value>),
    Table(Table),
}

impl Value {
    pub fn text(text: &str) -> Self {
        let printable = |c: char| if c.is_ascii_graphic() && !"\"\\".contains(c) { c } else { '?' };
        Self::Plain(format!("\"{}\"", text.chars().map(printable).collect::<String>()))
    }

    pub fn rnti(rnti: i64) -> Self {
        if rnti < 0 { rnti.into() } else { Self::Plain(format!("0x{rnti:04X}")) }
    }

    pub fn span(start: impl Display, size: impl Display) -> Self {
        Self::Plain(format!("{{ start = {start}, size = {size} }}"))
    }

    pub fn bits(bits: &[bool]) -> Self {
        Self::text(&bits.iter().map(|&bit| if bit { '1' } else { '0' }).collect::<String>())
    }
}

impl From<i64> for Value {
    fn from(integer: i64) -> Self {
        Self::Plain(integer.to_string())
    }
}

impl From<Table> for Value {
    fn from(table: Table) -> Self {
        Self::Table(table)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

/// On one line.
impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plain(text) => f.write_str(text),
            Self::List(items) => {
                write!(f, "[{}]", items.iter().map(Self::to_string).collect::<Vec<_>>().join(", "))
            }
            Self::Table(table) if table.values.is_empty() => f.write_str("{}"),
            Self::Table(table) => {
                let pairs = table.values.iter().map(|(key, value)| format!("{key} = {value}"));
                write!(f, "{{ {} }}", pairs.collect::<Vec<_>>().join(", "))
            }
        }
    }
}

/// A line for the user to complete.
struct Blank {
    key: &'static str,
    /// The value, with `?` for what is not known.
    pattern: String,
    remark: String,
}

#[derive(Default)]
pub struct Table {
    comments: Vec<String>,
    values: Vec<(&'static str, Value)>,
    blanks: Vec<Blank>,
    /// Each with its key, and whether it is an entry of a list: `[[key]]`.
    sections: Vec<(&'static str, bool, Table)>,
    templates: Vec<(&'static str, Table)>,
}

impl Table {
    pub fn is_empty(&self) -> bool {
        self.values.is_empty() && self.blanks.is_empty() && self.sections.is_empty()
    }

    /// Sets `key`, unless the value is an empty list.
    pub fn set(&mut self, key: &'static str, value: impl Into<Value>) {
        match value.into() {
            Value::List(items) if items.is_empty() => {}
            value => self.values.push((key, value)),
        }
    }

    pub fn set_if_known(&mut self, key: &'static str, value: Option<impl Into<Value>>) {
        if let Some(value) = value {
            self.set(key, value);
        }
    }

    /// Adds a comment below the section's header.
    pub fn comment(&mut self, comment: String) {
        self.comments.push(comment);
    }

    /// Adds an entry that is commented out as a whole, after all sections.
    pub fn template(&mut self, key: &'static str, table: Table) {
        self.templates.push((key, table));
    }

    /// Leaves `key` as a commented line. A table with such lines must become a section.
    pub fn blank(&mut self, key: &'static str, pattern: impl Display, remark: impl Display) {
        self.blanks.push(Blank { key, pattern: pattern.to_string(), remark: remark.to_string() });
    }

    /// Sets `key` if its value is known, and else says where to find it.
    pub fn set_or_blank(&mut self, key: &'static str, value: Option<Value>, source: &str) {
        match value {
            Some(value) => self.set(key, value),
            None => self.blank(key, "?", source),
        }
    }

    /// Adds `[key]`, unless the table is empty.
    pub fn section(&mut self, key: &'static str, table: Table) {
        if !table.is_empty() {
            self.section_even_if_empty(key, table);
        }
    }

    pub fn section_even_if_empty(&mut self, key: &'static str, table: Table) {
        self.sections.push((key, false, table));
    }

    /// Adds one `[[key]]`.
    pub fn entry(&mut self, key: &'static str, table: Table) {
        self.sections.push((key, true, table));
    }

    /// The keys of all commented lines, each once.
    pub fn blank_keys(&self) -> Vec<&'static str> {
        let inner = self.sections.iter().flat_map(|(_, _, table)| table.blank_keys());
        let mut keys = Vec::new();
        for key in self.blanks.iter().map(|blank| blank.key).chain(inner) {
            if !keys.contains(&key) {
                keys.push(key);
            }
        }
        keys
    }

    fn write(&self, path: &str, f: &mut Formatter<'_>) -> fmt::Result {
        self.comments.iter().try_for_each(|comment| writeln!(f, "# {comment}"))?;
        for Blank { key, pattern, remark } in &self.blanks {
            writeln!(f, "{:<44} # {remark}", format!("# {key} = {pattern}"))?;
        }
        for (key, value) in &self.values {
            match value {
                Value::List(items) if matches!(items[0], Value::Table(_)) => {
                    writeln!(f, "{key} = [")?;
                    items.iter().try_for_each(|item| writeln!(f, "  {item},"))?;
                    writeln!(f, "]")?;
                }
                _ => writeln!(f, "{key} = {value}")?,
            }
        }
        for (key, is_entry, table) in &self.sections {
            let (open, close) = if *is_entry { ("[[", "]]") } else { ("[", "]") };
            writeln!(f, "\n{open}{path}{key}{close}")?;
            table.write(&format!("{path}{key}."), f)?;
        }
        for (key, table) in &self.templates {
            writeln!(f, "\n# [[{key}]]")?;
            for line in table.to_string().lines() {
                writeln!(f, "# {}", line.strip_prefix("# ").unwrap_or(line))?;
            }
        }
        Ok(())
    }
}

/// As a whole document.
impl Display for Table {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write("", f)
    }
}
