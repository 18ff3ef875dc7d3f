//! A TOML or JSON text as a tree that knows where each value stands and which keys were read.
//!
//! A reader asks a [`Table`] for the keys it knows. Whatever nobody asked for is refused at the
//! end, with the nearest key that somebody did ask for. So no list of keys is kept anywhere.

mod json;
mod name;
mod table;
mod toml;
mod value;

use std::cell::{Cell, RefCell};

use crate::error::{Error, Place, Result};
pub use table::Table;
pub use value::Value;

/// How deep tables and lists may nest. A scenario needs 7 levels.
const MAX_DEPTH: usize = 32;
/// The most keys in one table.
const MAX_KEYS: usize = 256;
/// The most values in one document. The LLRs of the longest codeword are a sixth of it.
const MAX_VALUES: usize = 10_000_000;

/// A parsed scenario, or one case for `calc`.
pub struct Document<'t> {
    file: &'t str,
    text: &'t str,
    /// The number of the text's first line in its file. Arguments have none.
    first_line: Option<usize>,
    /// Where in the text each line starts.
    lines: Vec<usize>,
    /// The root comes first, and each node before its children.
    nodes: Vec<Node>,
}

struct Node {
    parent: usize,
    /// Its key as the user spelt it. An item of a list has none.
    key: Option<Box<str>>,
    /// Where in the text it starts, or its key does.
    offset: usize,
    content: Content,
    read: Cell<bool>,
}

enum Content {
    Null,
    Bool(bool),
    Integer(i64),
    Float(f64),
    Text(Box<str>),
    List(Vec<usize>),
    Table { entries: Vec<usize>, asked: RefCell<Vec<&'static str>> },
}

impl Content {
    fn table() -> Self {
        Self::Table { entries: Vec::new(), asked: RefCell::default() }
    }
}

/// Where a new node goes.
#[derive(Clone, Copy, Default)]
struct Site<'k> {
    parent: usize,
    key: Option<&'k str>,
    offset: usize,
    depth: usize,
}

impl Site<'_> {
    /// A site inside `node`, which stands at this one.
    fn inside<'k>(self, node: usize, key: Option<&'k str>, offset: usize) -> Site<'k> {
        Site { parent: node, key, offset, depth: self.depth + 1 }
    }
}

fn too_deep() -> Error {
    Error::input(format!("tables and lists nest more than {MAX_DEPTH} deep"))
}

impl<'t> Document<'t> {
    fn empty(file: &'t str, text: &'t str, first_line: Option<usize>) -> Self {
        let lines = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1));
        Self { file, text, first_line, lines: lines.collect(), nodes: Vec::new() }
    }

    /// Parses a whole file: JSON if it opens with a brace or a `//` comment, else TOML.
    pub fn parse(file: &'t str, text: &'t str) -> Result<Self> {
        let mut document = Self::empty(file, text, Some(1));
        if ["{", "//"].iter().any(|opening| text.trim_start().starts_with(opening)) {
            json::parse(&mut document, text, Site::default())?;
        } else {
            toml::parse(&mut document)?;
        }
        Ok(document)
    }

    /// Parses the JSON that starts in line `line` of a file.
    pub fn parse_json(file: &'t str, line: usize, text: &'t str) -> Result<Self> {
        let mut document = Self::empty(file, text, Some(line));
        json::parse(&mut document, text, Site::default())?;
        Ok(document)
    }

    /// Makes a table of `KEY=VALUE` arguments. A list is JSON, or has commas between its items.
    pub fn from_arguments(arguments: &[(&str, &str)]) -> Result<Self> {
        let mut document = Self::empty("the arguments", "", None);
        let root = document.add(Site::default(), Content::table())?;
        for &(key, value) in arguments {
            let site = Site::default().inside(root, Some(key), 0);
            if value.starts_with(['[', '{', '"']) || value == "null" {
                json::parse(&mut document, value, site)?;
            } else if value.contains(',') {
                json::parse(&mut document, &format!("[{value}]"), site)?;
            } else {
                document.add(site, Content::Text(value.into()))?;
            }
        }
        Ok(document)
    }

    /// Hands the top-level table to `reader`, then refuses any key that it did not ask for.
    pub fn read<T>(&self, reader: impl FnOnce(Table<'_>) -> Result<T>) -> Result<T> {
        self.judge(reader(Value::new(self, 0).table()?))
    }

    /// The same for a document that is one table or a list of them.
    pub fn read_each<T>(&self, reader: impl Fn(Table<'_>) -> Result<T>) -> Result<Vec<T>> {
        let items = Value::new(self, 0).list(MAX_VALUES)?;
        self.judge(items.into_iter().map(|item| reader(item.table()?)).collect())
    }

    fn tables(&self) -> impl Iterator<Item = Table<'_>> {
        (0..self.nodes.len()).filter_map(|node| Table::new(self, node))
    }

    fn judge<T>(&self, result: Result<T>) -> Result<T> {
        let mut tables = self.tables();
        // A misspelt key reads as an absent one, so it may be what made the reader fail.
        let unread = match result {
            Ok(_) => tables.find_map(Table::unknown_key),
            Err(_) => tables.find_map(Table::misspelt_key),
        };
        unread.map_or(result, Err)
    }

    fn add(&mut self, site: Site<'_>, content: Content) -> Result<usize> {
        let Site { parent, key, offset, depth } = site;
        let refuse = |cause: String| Err(Error::input(cause).at(self.place(offset)));
        let node = self.nodes.len();
        if depth > MAX_DEPTH {
            return Err(too_deep().at(self.place(offset)));
        }
        if node == MAX_VALUES {
            return refuse(format!("the input has more than {MAX_VALUES} values"));
        }
        if let (Some(table), Some(key)) = (Table::new(self, parent), key) {
            if table.entries().len() == MAX_KEYS {
                return refuse(format!("a table has more than {MAX_KEYS} keys"));
            }
            if let Some(twin) = table.find(key) {
                // Two spellings of a table's name open one table, whose keys must then differ.
                if twin.key() != key
                    && twin.as_table().is_some()
                    && matches!(content, Content::Table { .. })
                {
                    return Ok(twin.index);
                }
                let cause = format!("{} repeats {}", name::quoted(key), name::quoted(twin.key()));
                return Err(Error::input(cause)
                    .at(self.place(offset))
                    .at(twin.place())
                    .note("keys that differ in letter case or release suffix are the same key")
                    .help("keep one of the two"));
            }
        }
        if let Some(Content::List(children) | Content::Table { entries: children, .. }) =
            self.nodes.get_mut(parent).map(|parent| &mut parent.content)
        {
            children.push(node);
        }
        let key = key.map(Into::into);
        self.nodes.push(Node { parent, key, offset, content, read: Cell::new(false) });
        Ok(node)
    }

    /// The index of the line that holds an offset.
    fn line_of(&self, offset: usize) -> usize {
        self.lines.partition_point(|&start| start <= offset) - 1
    }

    fn line_at(&self, offset: usize) -> &str {
        self.text[self.lines[self.line_of(offset)]..].lines().next().unwrap_or_default().trim()
    }

    fn place(&self, offset: usize) -> Place {
        let position = self.first_line.map(|first_line| {
            let line = self.line_of(offset);
            let before = self.text.get(self.lines[line]..offset).unwrap_or_default();
            (first_line + line, before.chars().count() + 1)
        });
        Place { file: self.file.into(), position, path: String::new() }
    }
}
