//! ASN.1 value notation (X.680), and the looser kind in Amarisoft's logs.

use super::tokens::{Token, Tokens};
use super::{Dump, Field, Node, Result, deeper};

pub fn read<'a>(dump: &mut Dump<'a>, field: Field) -> Option<Result<Node<'a>>> {
    let after = dump.text[field.end..].chars().next()?;
    let brace = dump.enclosing_brace(field).filter(|_| after.is_whitespace() || after == '-')?;
    let mut tokens = Tokens::new(dump.text, brace);
    let node = value(dump, &mut tokens, 0);
    dump.done = tokens.at;
    Some(node)
}

/// A value, as one node: a word, `alternative : value`, or a nameless `{ ... }`.
fn value<'a>(dump: &mut Dump<'a>, tokens: &mut Tokens<'a>, depth: usize) -> Result<Node<'a>> {
    let at = tokens.at;
    let depth = deeper(depth, at)?;
    match tokens.next {
        Token::Mark('{') => {
            tokens.advance();
            let mut children = Vec::new();
            while !tokens.take('}') {
                children.push(element(dump, tokens, depth)?);
                if !tokens.take(',') && tokens.next != Token::Mark('}') {
                    return tokens.unexpected("`,` or `}`");
                }
            }
            dump.node("", at, children)
        }
        Token::Bits(digits) => {
            tokens.advance();
            // A long string goes on over lines, which may have time stamps.
            let digits = digits.split_whitespace().filter(|word| !word.contains(':'));
            dump.node(digits.collect::<String>(), at, Vec::new())
        }
        Token::Word(word) => {
            tokens.advance();
            let chosen = tokens.take(':') || word.eq_ignore_ascii_case("CONTAINING");
            let children = if chosen { contents(value(dump, tokens, depth)?) } else { Vec::new() };
            dump.node(word, at, children)
        }
        _ => tokens.unexpected("a value"),
    }
}

/// What stands between commas: a list's item, or a field's name and its value.
fn element<'a>(dump: &mut Dump<'a>, tokens: &mut Tokens<'a>, depth: usize) -> Result<Node<'a>> {
    let mut node = value(dump, tokens, depth)?;
    let is_name = node.children.is_empty() && node.word.starts_with(|c: char| !c.is_ascii_digit());
    if is_name && !matches!(tokens.next, Token::Mark(',' | '}')) {
        node.children = contents(value(dump, tokens, depth)?);
    }
    Ok(node)
}

/// The children that a value gives to the field or alternative that holds it.
fn contents(value: Node) -> Vec<Node> {
    if value.word.is_empty() || value.is("NULL") { value.children } else { vec![value] }
}
