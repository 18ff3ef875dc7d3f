//! XER (X.693) as asn1c prints it into OpenAirInterface's log.
//!
//! This is no XML to an XML parser: each line may start with a time stamp, other threads' lines
//! fall in between, and a tag's name may have spaces (`<BIT STRING>`).

use super::{Dump, Fault, Field, Node, Result, cut_short, deeper};

pub fn read<'a>(dump: &mut Dump<'a>, field: Field) -> Option<Result<Node<'a>>> {
    let at = dump.text[..field.start].strip_suffix('<')?.len();
    dump.done = at;
    // The field is the first of its sequence, or near enough; its parent's name does not matter.
    Some(contents(dump, at, 0).and_then(|(children, _)| dump.node("", at, children)))
}

struct Tag<'a> {
    name: &'a str,
    kind: Kind,
    at: usize,
}

enum Kind {
    Open,
    Close,
    Empty,
}

/// Reads up to the closing tag of the element opened at `opened`, and returns that tag too.
fn contents<'a>(
    dump: &mut Dump<'a>,
    opened: usize,
    depth: usize,
) -> Result<(Vec<Node<'a>>, Tag<'a>)> {
    let depth = deeper(depth, opened)?;
    let start = dump.done;
    let mut children = Vec::new();
    loop {
        let tag = next_tag(dump).ok_or_else(|| cut_short(opened))?;
        match tag.kind {
            Kind::Empty => children.push(dump.node(tag.name, tag.at, Vec::new())?),
            Kind::Open => {
                let (inner, close) = contents(dump, tag.at, depth)?;
                if !close.name.eq_ignore_ascii_case(tag.name) {
                    let message = format!("expected </{}>, found </{}>", tag.name, close.name);
                    return Err(Fault::new(close.at, message));
                }
                if is_extension_group(tag.name) {
                    children.extend(inner);
                } else {
                    children.push(dump.node(tag.name, tag.at, inner)?);
                }
            }
            Kind::Close => {
                if children.is_empty() {
                    let value = text_value(&dump.text[start..tag.at]);
                    if !value.is_empty() {
                        children.push(dump.node(value, start, Vec::new())?);
                    }
                }
                return Ok((children, tag));
            }
        }
    }
}

/// asn1c wraps the fields of each `[[ ]]` in `<ext1>`, `<ext2>`, ...
fn is_extension_group(name: &str) -> bool {
    name.split_at_checked(3)
        .is_some_and(|(ext, n)| ext.eq_ignore_ascii_case("ext") && n.parse::<u8>().is_ok())
}

fn next_tag<'a>(dump: &mut Dump<'a>) -> Option<Tag<'a>> {
    let text = dump.text;
    loop {
        let Some(offset) = text[dump.done..].find('<') else {
            dump.done = text.len();
            return None;
        };
        let at = dump.done + offset;
        dump.done = at + 1;
        let rest = &text[dump.done..];
        if rest.starts_with("!--") {
            dump.done += rest.find("-->").unwrap_or(rest.len());
            continue;
        }
        let inside = rest.split(['<', '>', '\n']).next().unwrap_or(rest);
        let (name, kind) = match (inside.strip_prefix('/'), inside.strip_suffix('/')) {
            (Some(name), _) => (name, Kind::Close),
            (_, Some(name)) => (name, Kind::Empty),
            _ => (inside, Kind::Open),
        };
        if rest[inside.len()..].starts_with('>') && name.starts_with(char::is_alphabetic) {
            dump.done += inside.len() + 1;
            return Some(Tag { name: name.split(' ').next().unwrap_or(name), kind, at });
        }
    }
}

/// The value in an element's text. asn1c puts a bit string on lines of its own, where it is the
/// last word, after any time stamp; the closing tag's line has only the stamp.
fn text_value(text: &str) -> String {
    let Some((first, rest)) = text.split_once('\n') else {
        return text.trim().trim_matches('"').into();
    };
    let lines = rest.rsplit_once('\n').map_or("", |(lines, _)| lines).lines();
    let last_words = lines.filter_map(|line| line.split_whitespace().next_back());
    let digits = last_words.filter(|word| word.bytes().all(|b| b.is_ascii_hexdigit() || b == b'-'));
    std::iter::once(first.trim()).chain(digits).collect()
}
