//! Finds the messages in a dump and reads each into a tree.
//!
//! A log holds much that is no RRC, and each tool wraps a message in its own way. So we look for a
//! mandatory field of the wanted type, tell the form from how that field is written, and read only
//! the sequence around it.

mod asn1;
mod json;
mod tokens;
mod wireshark;
mod xer;

use std::borrow::Cow;

use super::tree::{Fault, Node, Result};

/// RRC nests about 20 deep below a CellGroupConfig.
const MAX_DEPTH: usize = 100;
/// A large CellGroupConfig has about 20,000 names and values.
const MAX_NODES: usize = 2_000_000;
/// The longest list that concerns us has 128 items.
const MAX_CHILDREN: usize = 1024;
const MAX_MESSAGES: usize = 1000;
/// How often the text after an unclosed message is read again.
const MAX_REWINDS: usize = 20;

/// A sequence gains a field of this name if the dump's own decoder skipped something in it.
pub const UNDECODED: &str = "(undecoded)";

/// Reads the sequence around a field, or returns `None` if the field is not in its form.
type Reader = for<'a> fn(&mut Dump<'a>, Field) -> Option<Result<Node<'a>>>;

const READERS: [Reader; 4] = [xer::read, json::read, wireshark::read, asn1::read];

/// The byte range of a field's name.
#[derive(Clone, Copy)]
struct Field {
    start: usize,
    end: usize,
}

/// A dump while it is read.
struct Dump<'a> {
    text: &'a str,
    /// All before this offset is done with. No reader looks back past it, so the time stays linear.
    done: usize,
    nodes: usize,
}

impl<'a> Dump<'a> {
    /// Makes a node, within the limit on their number.
    fn node(
        &mut self,
        word: impl Into<Cow<'a, str>>,
        at: usize,
        children: Vec<Node<'a>>,
    ) -> Result<Node<'a>> {
        self.nodes += 1;
        if self.nodes > MAX_NODES {
            return Err(too_many(at, MAX_NODES, "names and values"));
        }
        if children.len() > MAX_CHILDREN {
            return Err(Fault::new(
                at,
                format!("this has more than {MAX_CHILDREN} fields or items"),
            ));
        }
        Ok(Node { word: word.into(), at, children })
    }

    /// The offset of the `{` that encloses `field`.
    fn enclosing_brace(&self, field: Field) -> Option<usize> {
        let mut depth = 0;
        let before = &self.text.as_bytes()[self.done..field.start];
        let found = before.iter().rposition(|byte| {
            depth += i64::from(*byte == b'}') - i64::from(*byte == b'{');
            depth < 0
        });
        found.map(|offset| self.done + offset)
    }
}

fn too_many(at: usize, limit: usize, what: &str) -> Fault {
    Fault::new(at, format!("the limit of {limit} {what} is reached; cut out the message you want"))
}

fn deeper(depth: usize, at: usize) -> Result<usize> {
    if depth >= MAX_DEPTH {
        return Err(Fault::new(at, format!("this nests deeper than the limit of {MAX_DEPTH}")));
    }
    Ok(depth + 1)
}

fn cut_short(at: usize) -> Fault {
    Fault::new(at, "the dump ends before this is closed; copy the whole message")
}

/// Each sequence in `text` that has the field `name`, or the reason why it cannot be read.
pub fn sequences_with<'a>(text: &'a str, name: &str) -> Result<Vec<Result<Node<'a>>>> {
    let mut dump = Dump { text, done: 0, nodes: 0 };
    let (mut found, mut rewinds) = (Vec::new(), 0);
    let (lower, lower_name) = (text.to_ascii_lowercase(), name.to_ascii_lowercase());
    let mut starts = (lower.match_indices(&lower_name).map(|(start, _)| start))
        .filter(|&start| !text[..start].ends_with(|c: char| c.is_ascii_alphabetic()))
        .peekable();
    while let Some(start) = starts.next() {
        if start < dump.done {
            continue;
        }
        let field = Field { start, end: start + name.len() };
        let mut sequence = READERS.iter().find_map(|read| read(&mut dump, field));
        if let Some(Err(fault)) = &mut sequence
            && starts.peek().is_some_and(|&next| next <= dump.done)
            && rewinds < MAX_REWINDS
        {
            let message = "the next message begins before this is closed; copy the whole message";
            (*fault, dump.done, rewinds) = (Fault::new(start, message), field.end, rewinds + 1);
        }
        // The name may have stood in a comment or a string.
        found.extend(sequence.filter(|it| it.as_ref().map_or(true, |node| node.has(name))));
        dump.done = dump.done.max(field.end);
        if dump.nodes > MAX_NODES {
            return Err(too_many(start, MAX_NODES, "names and values"));
        }
        if found.len() > MAX_MESSAGES {
            return Err(too_many(start, MAX_MESSAGES, "messages"));
        }
    }
    Ok(found)
}
