//! Wireshark's text tree (`tshark -V`, or Export Packet Dissections), which nests by indentation.

use super::{Dump, Fault, Field, Node, Result, UNDECODED, deeper};
use crate::import::tree::parse_integer;

pub fn read<'a>(dump: &mut Dump<'a>, field: Field) -> Option<Result<Node<'a>>> {
    let before = dump.text[..field.start].trim_end_matches([' ', '\t']);
    if !(before.is_empty() || before.ends_with('\n')) {
        return None;
    }
    // In ASN.1, a value or a brace follows the name.
    let line = next_line(dump.text, before.len())?;
    let brace_follows = dump.text[line.end..].trim_start().starts_with('{');
    if line.name.contains(' ') || brace_follows {
        return None;
    }
    dump.done = before.len();
    Some(sequence(dump, field.start, line.indent))
}

/// Reads the fields from `at` on, and heeds what Wireshark remarks on its own decoding of them.
fn sequence<'a>(dump: &mut Dump<'a>, at: usize, indent: usize) -> Result<Node<'a>> {
    let mut children = lines(dump, indent, 0)?;
    let text = &dump.text[at..dump.done];
    let find = |remark| text.find(remark).map(|offset| at + offset);
    if let Some(at) = find("[Malformed Packet").or(find("[Packet size limited")) {
        let message = "Wireshark's decoding ends here: the bytes are cut short, or are not this \
                       type of message";
        return Err(Fault::new(at, message));
    }
    if let Some(at) = find("/Undecoded)") {
        children.push(dump.node(UNDECODED, at, Vec::new())?);
    }
    dump.node("", at, children)
}

struct Line<'a> {
    indent: usize,
    name: &'a str,
    /// What follows the colon.
    value: &'a str,
    at: usize,
    end: usize,
}

/// The next line from `start` that is neither blank nor one of Wireshark's `[remarks]`.
fn next_line(text: &str, mut start: usize) -> Option<Line<'_>> {
    for line in text[start..].split_inclusive('\n') {
        let (at, label) = (start, line.trim_start());
        start += line.len();
        if label.is_empty() || label.starts_with(['[', '#']) {
            continue;
        }
        // A BOOLEAN comes after a picture of its bit: `.... ..1. name: True`.
        let field = label.trim_start_matches(['.', '0', '1', ' ']);
        let (name, value) = field.split_once(':').unwrap_or((field, ""));
        // A long value is announced: `name [truncated]: 5c04...`.
        let name = name.split(" [").next().unwrap_or(name).trim();
        let indent = line.len() - label.len();
        return Some(Line { indent, name, value: value.trim(), at: at + indent, end: start });
    }
    None
}

/// Reads the lines that are indented by `indent` or more.
fn lines<'a>(dump: &mut Dump<'a>, indent: usize, depth: usize) -> Result<Vec<Node<'a>>> {
    let mut nodes = Vec::new();
    while let Some(line) = next_line(dump.text, dump.done) {
        if line.indent < indent {
            dump.done = line.at - line.indent;
            return Ok(nodes);
        }
        dump.done = line.end;
        let mut below = lines(dump, line.indent + 1, deeper(depth, line.at)?)?;
        if line.name.get(..5).is_some_and(|word| word.eq_ignore_ascii_case("Item ")) {
            nodes.append(&mut below);
        } else {
            let children = contents(dump, &line, below)?;
            nodes.push(dump.node(line.name, line.at, children)?);
        }
    }
    dump.done = dump.text.len();
    Ok(nodes)
}

/// A field's children, from its own line's value and the lines below it.
fn contents<'a>(
    dump: &mut Dump<'a>,
    line: &Line<'a>,
    below: Vec<Node<'a>>,
) -> Result<Vec<Node<'a>>> {
    let (word, rest) = line.value.split_once(' ').unwrap_or((line.value, ""));
    let is_list = ["item", "items"].iter().any(|items| rest.eq_ignore_ascii_case(items));
    let is_choice = below.first().is_some_and(|chosen| chosen.word.eq_ignore_ascii_case(word));
    let is_folded = word.eq_ignore_ascii_case("setup") && !is_choice;
    if is_folded || is_list && word.parse() != Ok(below.len()) {
        let message = format!(
            "the lines below `{}` are incomplete; export with all subtrees expanded (tshark -V)",
            line.name.escape_debug()
        );
        return Err(Fault::new(line.at, message));
    }
    if is_list || is_choice || word.is_empty() || word.eq_ignore_ascii_case("NULL") {
        return Ok(below);
    }
    // An enumeration is `n2 (0)`, but an integer is `23`, `23dBm` or `-140 dBm (-70)`.
    let number = word.trim_end_matches("dBm").trim_end_matches("dB");
    let raw = rest.rsplit_once('(').and_then(|(_, raw)| raw.strip_suffix(')'));
    let value = match parse_integer(number) {
        Some(_) => raw.unwrap_or(number),
        None => word.trim_matches('"'),
    };
    Ok(vec![dump.node(value, line.at, Vec::new())?])
}
