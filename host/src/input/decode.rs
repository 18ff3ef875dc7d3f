//! Bytes to text: UTF-8, UTF-16 and UTF-32, with or without a mark, and any kind of line end.

/// Why bytes are no text. The message continues a sentence that starts with the file's name.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum NotText {
    #[error("is a packet capture, not text")]
    Capture,
    #[error("is a {0} archive, not text; unpack it first")]
    Archive(&'static str),
    #[error("is not text: line {line} has the control character {code:#04x}; save it as UTF-8")]
    Binary { line: usize, code: u8 },
    #[error("is UTF-{0} that ends in the middle of a character; save it again, as UTF-8")]
    Truncated(usize),
}

/// Decodes `bytes` into text whose lines end in `\n`.
///
/// Every key, number and enumeration that we read is ASCII, so a legacy code page need not be
/// guessed: its other characters become U+FFFD, which is harmless in a comment and a syntax error
/// elsewhere.
pub fn decode(bytes: &[u8]) -> Result<String, NotText> {
    let text = match bytes {
        [0xd4, 0xc3, 0xb2, 0xa1, ..]
        | [0x4d, 0x3c, 0xb2, 0xa1, ..]
        | [0xa1, 0xb2, 0xc3, 0xd4, ..]
        | [0xa1, 0xb2, 0x3c, 0x4d, ..]
        | [b'\n', b'\r', b'\r', b'\n', _, _, _, _, 0x1a | 0x4d, 0x2b | 0x3c, ..] => {
            return Err(NotText::Capture);
        }
        [0x1f, 0x8b, 8, ..] => return Err(NotText::Archive("gzip")),
        [b'P', b'K', 3, 4, ..] => return Err(NotText::Archive("zip")),
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => utf32(bytes, u32::from_be_bytes)?,
        // Without a mark the first character tells, as every format of ours starts in ASCII.
        [0xff, 0xfe, ..] | [b'\t'..=b'~', 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, b'\t'..=b'~', ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    let text = tidy(text);
    match text.bytes().position(|byte| matches!(byte, 0..=6 | 0x0e..=0x1a)) {
        Some(at) => Err(NotText::Binary {
            line: 1 + text[..at].matches('\n').count(),
            code: text.as_bytes()[at],
        }),
        None => Ok(text),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, NotText> {
    let (units, []) = bytes.as_chunks() else { return Err(NotText::Truncated(16)) };
    let characters = char::decode_utf16(units.iter().copied().map(unit));
    Ok(characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, NotText> {
    let (units, []) = bytes.as_chunks() else { return Err(NotText::Truncated(32)) };
    let characters = units.iter().copied().map(unit).map(char::from_u32);
    Ok(characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

/// Removes what editors, web pages and `cat` leave behind and nobody sees.
fn tidy(mut text: String) -> String {
    const INVISIBLE: [(&str, &str); 6] = [
        ("\u{feff}", ""),
        ("\u{200b}", ""),
        ("\u{a0}", " "),
        ("\r\r\n", "\n"),
        ("\r\n", "\n"),
        ("\r", "\n"),
    ];
    for (from, to) in INVISIBLE {
        if text.contains(from) {
            text = text.replace(from, to);
        }
    }
    // DOS tools end a file with Ctrl-Z.
    if text.ends_with('\u{1a}') {
        text.pop();
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "# café 📡\nslot = 1\n";

    #[test]
    fn every_unicode_form_gives_the_clean_text() {
        for mark in ["", "\u{feff}"] {
            for line_end in ["\n", "\r\n", "\r", "\r\r\n"] {
                let text = format!("{mark}{}", CLEAN.replace('\n', line_end));
                let forms: [Vec<u8>; 5] = [
                    text.bytes().collect(),
                    text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                    text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                    text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
                    text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
                ];
                for bytes in forms {
                    assert_eq!(decode(&bytes).as_deref(), Ok(CLEAN), "{bytes:02x?}");
                }
            }
        }
    }

    #[test]
    fn a_legacy_accent_spares_the_rest_of_the_file() {
        assert_eq!(decode(b"# caf\xe9\nslot = 1\x1a").unwrap(), "# caf\u{fffd}\nslot = 1");
    }

    #[test]
    fn what_is_no_text_is_named() {
        assert_eq!(decode(b"\xd4\xc3\xb2\xa1\x02\x00"), Err(NotText::Capture));
        assert_eq!(decode(b"\n\r\r\n\x1c\0\0\0\x4d\x3c\x2b\x1a"), Err(NotText::Capture));
        assert_eq!(decode(b"\x1f\x8b\x08\0"), Err(NotText::Archive("gzip")));
        assert_eq!(decode(b"\xff\xfea\0b"), Err(NotText::Truncated(16)));
        assert_eq!(decode(b"a = 1\nb\0"), Err(NotText::Binary { line: 2, code: 0 }));
    }
}
