//! JSON into the tree.
//!
//! serde_json tells no positions and takes no `0x4601`, so it only decodes the strings. Trailing
//! commas and `//` or `#` comments pass too.

use super::{Content, Document, Site, name, value};
use crate::error::{Error, Result};

/// Adds the one value in `text` at `site`.
pub fn parse(document: &mut Document<'_>, text: &str, site: Site<'_>) -> Result<()> {
    let mut parser = Parser { document, text, at: 0 };
    let offset = parser.skip_blanks();
    parser.value(Site { offset, ..site })?;
    if parser.skip_blanks() == text.len() { Ok(()) } else { Err(parser.expected("nothing more")) }
}

struct Parser<'p, 't> {
    document: &'p mut Document<'t>,
    text: &'p str,
    at: usize,
}

impl<'p> Parser<'p, '_> {
    fn rest(&self) -> &'p str {
        &self.text[self.at..]
    }

    /// Moves to the next token, and tells where it is.
    fn skip_blanks(&mut self) -> usize {
        let mut rest = self.rest().trim_start();
        while rest.starts_with("//") || rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, rest)| rest.trim_start());
        }
        self.at = self.text.len() - rest.len();
        self.at
    }

    fn take(&mut self, token: char) -> bool {
        self.skip_blanks();
        let found = self.rest().starts_with(token);
        self.at += usize::from(found);
        found
    }

    fn expected(&self, what: &str) -> Error {
        let line = self.rest().lines().next();
        let found = line.map_or("the end".into(), name::quoted);
        Error::input(format!("this is not valid JSON: expected {what}, but found {found}"))
            .at(self.document.place(self.at))
    }

    fn value(&mut self, site: Site<'_>) -> Result<()> {
        if self.take('{') {
            let node = self.document.add(site, Content::table())?;
            self.items('}', |parser, offset| {
                let key = parser.string("a key in double quotes")?;
                if !parser.take(':') {
                    return Err(parser.expected("a colon"));
                }
                parser.value(site.inside(node, Some(&key), offset))
            })
        } else if self.take('[') {
            let node = self.document.add(site, Content::List(Vec::new()))?;
            self.items(']', |parser, offset| parser.value(site.inside(node, None, offset)))
        } else {
            let content = self.scalar()?;
            self.document.add(site, content).map(drop)
        }
    }

    fn items(
        &mut self,
        close: char,
        mut item: impl FnMut(&mut Self, usize) -> Result<()>,
    ) -> Result<()> {
        while !self.take(close) {
            item(self, self.at)?;
            if !self.take(',') && !self.rest().starts_with(close) {
                return Err(self.expected(&format!("a comma or `{close}`")));
            }
        }
        Ok(())
    }

    fn scalar(&mut self) -> Result<Content> {
        let in_word = |c: char| c.is_ascii_alphanumeric() || "+-.".contains(c);
        let word = self.rest().split(|c| !in_word(c)).next().unwrap_or_default();
        let content = match word {
            "" => return Ok(Content::Text(self.string("a value")?.into())),
            _ if word.eq_ignore_ascii_case("null") => Content::Null,
            _ if word.eq_ignore_ascii_case("true") => Content::Bool(true),
            _ if word.eq_ignore_ascii_case("false") => Content::Bool(false),
            _ => {
                value::numeral(word).ok_or_else(|| self.expected("a number, or text in quotes"))?
            }
        };
        self.at += word.len();
        Ok(content)
    }

    fn string(&mut self, what: &str) -> Result<String> {
        if !self.rest().starts_with('"') {
            return Err(self.expected(what));
        }
        let mut strings = serde_json::Deserializer::from_str(self.rest()).into_iter();
        let Some(Ok(string)) = strings.next() else {
            return Err(self.expected("text with valid escapes and a closing quote"));
        };
        self.at += strings.byte_offset();
        Ok(string)
    }
}
