//! JER (X.697), and srsRAN's almost-JSON, which writes a SetupRelease as `{ VALUE }` or `{ }`.

use super::tokens::{Token, Tokens};
use super::{Dump, Field, Node, Result, deeper};

pub fn read<'a>(dump: &mut Dump<'a>, field: Field) -> Option<Result<Node<'a>>> {
    dump.text[..field.start].strip_suffix(['"', '\''])?;
    let at = dump.enclosing_brace(field)?;
    let mut tokens = Tokens::new(dump.text, at);
    let children = value(dump, &mut tokens, 0);
    dump.done = tokens.at;
    Some(children.and_then(|children| dump.node("", at, children)))
}

/// A value, as the children of whatever holds it.
fn value<'a>(dump: &mut Dump<'a>, tokens: &mut Tokens<'a>, depth: usize) -> Result<Vec<Node<'a>>> {
    let at = tokens.at;
    let depth = deeper(depth, at)?;
    let (close, keyless) = match tokens.next {
        Token::Mark('{') => ('}', "setup"),
        Token::Mark('[') => (']', ""),
        Token::Word(word) => {
            tokens.advance();
            let node = dump.node(word, at, Vec::new())?;
            return Ok(if node.is("null") { Vec::new() } else { vec![node] });
        }
        _ => return tokens.unexpected("a value"),
    };
    tokens.advance();
    let mut children = Vec::new();
    while !tokens.take(close) {
        let (at, first) = (tokens.at, tokens.next);
        let mut contents = value(dump, tokens, depth)?;
        let mut name = keyless;
        if let Token::Word(key) = first
            && tokens.take(':')
        {
            (name, contents) = (key, value(dump, tokens, depth)?);
        }
        children.push(dump.node(name, at, contents)?);
        if !tokens.take(',') && tokens.next != Token::Mark(close) {
            return tokens.unexpected(&format!("`,` or `{close}`"));
        }
    }
    Ok(children)
}
