//! Copies the fields that the scenario has under their RRC names.

use crate::import::output::{Table, Value};
use crate::import::tree::{Fault, Node, Result, parse_integer, split_release};

/// The enumerations that are not all in lower case.
const SPELLINGS: &[&str] = &[
    "dynamicSwitch",
    "resourceAllocationType0",
    "resourceAllocationType1",
    "semiStatic",
    "twoStates",
    "typeA",
    "typeB",
];

impl Table {
    /// A table of those of the single values `keys` that `node` has.
    pub fn of(node: &Node, keys: &[&'static str]) -> Result<Self> {
        let mut table = Self::default();
        table.copy(node, keys)?;
        Ok(table)
    }

    /// Copies those of the single values `keys` that `node` has.
    pub fn copy(&mut self, node: &Node, keys: &[&'static str]) -> Result<()> {
        for key in keys {
            self.set_if_known(key, field(node, key)?);
        }
        Ok(())
    }

    /// Sets `key` to the single values `keys` of the field of that name, if it has any.
    pub fn inline(&mut self, node: &Node, key: &'static str, keys: &[&'static str]) -> Result<()> {
        let table = Self::of(node.get(key), keys)?;
        self.set_if_known(key, (!table.is_empty()).then_some(table));
        Ok(())
    }

    /// Copies those of the lists of single values `keys` that `node` has.
    pub fn copy_lists(&mut self, node: &Node, keys: &[&'static str]) -> Result<()> {
        for key in keys {
            self.set(key, each(node.latest(key), single)?);
        }
        Ok(())
    }
}

/// The single value of the field `key`, if `node` has it.
pub fn field(node: &Node, key: &str) -> Result<Option<Value>> {
    let mut fields = node.children.iter().filter(|child| child.is(key));
    if let Some(first) = fields.next()
        && let Some(twin) = fields.find(|other| other.word.eq_ignore_ascii_case(&first.word))
    {
        return Err(Fault::new(twin.at, format!("`{key}` stands twice; keep one")));
    }
    node.latest(key).present().map(single).transpose()
}

/// A number, a flag or an enumeration, spelt as in TS 38.331.
pub fn single(node: &Node) -> Result<Value> {
    let word = node.value()?;
    if let Some(integer) = parse_integer(word) {
        return Ok(integer.into());
    }
    if !word.starts_with(|c: char| c.is_ascii_alphabetic()) {
        return Err(node.wrong(word, "an integer or an enumeration"));
    }
    let word = split_release(word).0.to_ascii_lowercase();
    Ok(match SPELLINGS.iter().find(|spelling| spelling.eq_ignore_ascii_case(&word)) {
        Some(spelling) => Value::text(spelling),
        None if word == "true" || word == "false" => Value::Plain(word),
        None => Value::text(&word.replace("khz", "kHz").replace("zerodot", "zeroDot")),
    })
}

/// The number in an enumeration such as `kHz30` or `sl40`.
pub fn number_in(word: &str) -> Option<i64> {
    parse_integer(split_release(word).0.trim_start_matches(|c: char| c.is_ascii_alphabetic()))
}

/// Maps each item of a list.
pub fn each<T>(list: &Node, map: impl FnMut(&Node) -> Result<T>) -> Result<Vec<T>> {
    list.children.iter().map(map).collect()
}

/// The items of a list with their identities, in the order of these.
pub fn by_id<'n>(list: &'n Node, id: &str) -> Result<Vec<(i64, &'n Node<'n>)>> {
    let items = list.children.iter().map(|item| Ok((item.required(id)?, item)));
    let mut items = items.collect::<Result<Vec<_>>>()?;
    items.sort_by_key(|&(id, _)| id);
    match items.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        Some(pair) => Err(Fault::new(pair[1].1.at, format!("{id} {} stands twice", pair[1].0))),
        None => Ok(items),
    }
}

/// The positions of a bitmap's ones.
pub fn ones(bits: &[bool]) -> Vec<i64> {
    (0..).zip(bits).filter_map(|(position, &bit)| bit.then_some(position)).collect()
}
