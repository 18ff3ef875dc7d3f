//! The tokens of the two forms with braces, ASN.1 value notation and JSON.

use super::{Fault, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    /// A name or a number, or the inside of a quoted string.
    Word(&'a str),
    /// The digits of `'0101'B` or `'5A'H`, perhaps with white space among them.
    Bits(&'a str),
    Mark(char),
    End,
}

pub struct Tokens<'a> {
    text: &'a str,
    /// The token that comes next, and its offset.
    pub next: Token<'a>,
    pub at: usize,
    end: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        let mut tokens = Self { text, next: Token::End, at, end: at };
        tokens.advance();
        tokens
    }

    pub fn advance(&mut self) {
        let rest = skip_filler(&self.text[self.end..]);
        let (token, length) = match rest.chars().next() {
            None => (Token::End, 0),
            Some(quote @ ('"' | '\'')) => quoted(rest, quote),
            Some(mark) if !is_word(mark) => (Token::Mark(mark), mark.len_utf8()),
            Some(_) => {
                let word = rest.split(|c| !is_word(c)).next().unwrap_or(rest);
                let word = word.split("--").next().unwrap_or(word);
                (Token::Word(word), word.len())
            }
        };
        self.next = token;
        self.at = self.text.len() - rest.len();
        self.end = self.at + length;
    }

    /// Takes the next token if it is `mark`.
    pub fn take(&mut self, mark: char) -> bool {
        let found = self.next == Token::Mark(mark);
        if found {
            self.advance();
        }
        found
    }

    pub fn unexpected<T>(&self, expected: &str) -> Result<T> {
        let found = match self.next {
            Token::End => "the end of the dump; copy the whole message".into(),
            _ => {
                let token = self.text[self.at..self.end].chars().take(40);
                format!("`{}`", token.collect::<String>().escape_debug())
            }
        };
        Err(Fault::new(self.at, format!("expected {expected}, found {found}")))
    }
}

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '-' | '_' | '.' | '+')
}

fn quoted(text: &str, quote: char) -> (Token<'_>, usize) {
    let mut escaped = false;
    let close = text[1..].find(|c| {
        let closes = c == quote && !escaped;
        escaped = c == '\\' && !escaped;
        closes
    });
    let Some(close) = close else { return (Token::End, text.len()) };
    let inside = &text[1..=close];
    match text.as_bytes().get(close + 2) {
        Some(b'B' | b'H' | b'b' | b'h') if quote == '\'' => (Token::Bits(inside), close + 3),
        _ => (Token::Word(inside.trim()), close + 2),
    }
}

/// Skips white space, comments, and the time stamps that a log collector puts before each line.
fn skip_filler(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let length = if let Some(comment) = text.strip_prefix("--") {
            // It ends with the line or at the next `--` (X.680 clause 12.6.3).
            let mut pairs = comment.as_bytes().windows(2);
            match pairs.position(|pair| pair[0] == b'\n' || pair == b"--") {
                Some(end) if comment[end..].starts_with('-') => end + 4,
                Some(end) => end + 2,
                None => text.len(),
            }
        } else if text.starts_with("/*") {
            text.find("*/").map_or(text.len(), |end| end + 2)
        } else if text.starts_with("//") || text.starts_with('#') {
            text.find('\n').unwrap_or(text.len())
        } else {
            time_stamp(text)
        };
        if length == 0 {
            return text;
        }
        text = &text[length..];
    }
}

/// The length of a leading `2026-03-02T09:14:07.120Z` or `09:14:07.120`; 0 if there is none.
fn time_stamp(text: &str) -> usize {
    let stamp = text.bytes().take(40).take_while(|byte| b"0123456789-+:.TZ".contains(byte));
    let (length, colons) =
        stamp.fold((0, 0), |(n, colons), b| (n + 1, colons + u8::from(b == b':')));
    if colons >= 2 { length } else { 0 }
}
