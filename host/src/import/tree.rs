//! The one tree that every form of dump is read into.
//!
//! Without the ASN.1 schema a reader cannot tell an enumeration from a choice, or a list from a
//! sequence, so the tree does not either. Every node is a word with children, and the mapping,
//! which knows what it expects, says how to take it:
//!
//! | ASN.1 | Tree |
//! |---|---|
//! | `physCellId 17` | `physCellId` > `17` |
//! | `periodicityAndOffset sl40 : 19` | `periodicityAndOffset` > `sl40` > `19` |
//! | `drx-Config release : NULL` | `drx-Config` > `release` |
//! | `list { { k0 1 } }` | `list` > (no name, or the item's type) > `k0` > `1` |

use std::borrow::Cow;

/// Something wrong at a byte offset of the dump.
#[derive(Debug, PartialEq)]
pub struct Fault {
    pub at: usize,
    pub message: String,
}

impl Fault {
    pub fn new(at: usize, message: impl Into<String>) -> Self {
        Self { at, message: message.into() }
    }
}

pub type Result<T> = std::result::Result<T, Fault>;

#[derive(Debug)]
pub struct Node<'a> {
    pub word: Cow<'a, str>,
    /// The byte offset in the dump.
    pub at: usize,
    pub children: Vec<Node<'a>>,
}

/// Stands for a field that the dump lacks, so that paths through it need no checks.
pub static ABSENT: Node = Node { word: Cow::Borrowed(""), at: 0, children: Vec::new() };

/// Equal wherever they stand in the file.
impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.word == other.word && self.children == other.children
    }
}

impl<'a> Node<'a> {
    pub fn is_present(&self) -> bool {
        !std::ptr::eq(self, &ABSENT)
    }

    pub fn present(&self) -> Option<&Self> {
        self.is_present().then_some(self)
    }

    /// This node, or `other` if it is absent.
    pub fn or<'n>(&'n self, other: &'n Self) -> &'n Self {
        self.present().unwrap_or(other)
    }

    /// Whether the word is `name`, in any letter case and with any release suffix. Hyphens do not
    /// count: V17.3.0, which OpenAirInterface follows, has `type1-Codebook-GenerationMode`.
    pub fn is(&self, name: &str) -> bool {
        let [own, name] = [split_release(&self.word).0, name]
            .map(|word| word.bytes().filter(|&b| b != b'-').map(|b| b.to_ascii_lowercase()));
        own.eq(name)
    }

    /// Whether there is a field `name`, even an empty or a released one.
    pub fn has(&self, name: &str) -> bool {
        self.children.iter().any(|child| child.is(name))
    }

    /// The field `name` of each release that has it set up, without its SetupRelease wrapper.
    pub fn releases(&self, name: &str) -> impl Iterator<Item = &Self> {
        let mut fields: Vec<_> = self.children.iter().filter(|child| child.is(name)).collect();
        fields.sort_by_key(|field| split_release(&field.word).1);
        fields.into_iter().filter_map(|field| match &field.children[..] {
            [inner] if inner.is("setup") => Some(inner),
            [inner] if inner.is("release") => None,
            // srsRAN writes `release` as an empty object.
            [] => None,
            _ => Some(field),
        })
    }

    /// The node at a dotted path. Each step takes the earliest release of its field, since a later
    /// sequence of the same name (`uplinkConfigCommon-v1700`) only adds to it.
    pub fn get(&self, path: &str) -> &Self {
        path.split('.').fold(self, |node, name| node.releases(name).next().unwrap_or(&ABSENT))
    }

    /// The latest release of a value or a list, which in TS 38.331 replaces the earlier ones.
    pub fn latest(&self, name: &str) -> &Self {
        self.releases(name).last().unwrap_or(&ABSENT)
    }

    /// The chosen alternative of a choice.
    pub fn choice(&self) -> &Self {
        self.children.first().unwrap_or(&ABSENT)
    }

    /// The word at the end of a chain of wrappers: a number, an enumeration or a bit string.
    pub fn value(&self) -> Result<&str> {
        match &self.children[..] {
            [] => Ok(&self.word),
            [inner] => inner.value(),
            _ => Err(Fault::new(self.at, format!("`{}` must be a single value", self.word))),
        }
    }

    /// The value as an integer, decimal or hexadecimal; `None` if the field is absent.
    pub fn integer(&self) -> Result<Option<i64>> {
        let Some(node) = self.present() else { return Ok(None) };
        let value = node.value()?;
        match parse_integer(value) {
            Some(integer) => Ok(Some(integer)),
            None => Err(self.wrong(value, "an integer")),
        }
    }

    /// An integer field that TS 38.331 makes mandatory.
    pub fn required(&self, name: &str) -> Result<i64> {
        let lacking = || Fault::new(self.at, format!("the mandatory field `{name}` is missing"));
        self.latest(name).integer()?.ok_or_else(lacking)
    }

    /// A bit string of `length` bits, leftmost first, from binary or left-aligned hexadecimal.
    ///
    /// The number of digits tells the two apart. They tie only for two bits, where the padded
    /// hexadecimal strings (00, 40, 80, C0) and the binary ones still never disagree.
    pub fn bits(&self, length: usize) -> Result<Vec<bool>> {
        let value = match self.get("value").present() {
            Some(with_length) => with_length.value()?,
            None => self.value()?,
        };
        let digits = value.strip_prefix("0x").unwrap_or(value);
        if digits.len() == length && digits.bytes().all(|digit| matches!(digit, b'0' | b'1')) {
            return Ok(digits.bytes().map(|digit| digit == b'1').collect());
        }
        let fits = [length.div_ceil(4), 2 * length.div_ceil(8)].contains(&digits.len());
        match digits.chars().map(|digit| digit.to_digit(16)).collect::<Option<Vec<_>>>() {
            Some(nibbles) if fits => {
                Ok((0..length).map(|bit| nibbles[bit / 4] & (8 >> (bit % 4)) != 0).collect())
            }
            _ => Err(self.wrong(value, &format!("a string of {length} bits"))),
        }
    }

    pub fn wrong(&self, value: &str, expected: &str) -> Fault {
        let value: String = value.chars().take(40).flat_map(char::escape_debug).collect();
        Fault::new(self.at, format!("expected {expected}, found `{value}`"))
    }
}

/// Splits `dl-DataToUL-ACK-r16` into the name and 1600, and `k0-v1710` into the name and 1710.
pub fn split_release(word: &str) -> (&str, u16) {
    let split = word.rsplit_once('-').and_then(|(name, suffix)| {
        let version = match suffix.as_bytes() {
            [b'r' | b'R', b'1' | b'2', _] => 100 * suffix[1..].parse::<u16>().ok()?,
            // A late minor version has letters: v16a0.
            [b'v' | b'V', b'1' | b'2', b'0'..=b'9', _, _] => {
                let (major, minor) = suffix[1..].split_at(2);
                100 * major.parse::<u16>().ok()? + minor.parse::<u16>().unwrap_or(99)
            }
            _ => return None,
        };
        Some((name, version))
    });
    split.unwrap_or((word, 0))
}

pub fn parse_integer(word: &str) -> Option<i64> {
    // No INTEGER that we read is wider; the bound keeps later arithmetic from overflowing.
    let integer = match word.strip_prefix("0x").or_else(|| word.strip_prefix("0X")) {
        Some(digits) => i32::from_str_radix(digits, 16),
        None => word.strip_suffix(".0").unwrap_or(word).parse(),
    };
    integer.ok().map(i64::from)
}
