//! How the user's spelling of a key or an enumeration is matched with ours.

/// The name without a release suffix such as `-r17` or `-v1700`.
fn stem(name: &str) -> &[u8] {
    let name = name.trim_ascii().as_bytes();
    let digits = name.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    match (&name[..name.len() - digits], digits) {
        ([stem @ .., b'-' | b'_', b'r' | b'R'], 2) | ([stem @ .., b'-' | b'_', b'v' | b'V'], 4) => {
            stem
        }
        _ => name,
    }
}

/// What is left of a name when letter case, suffix and the kind of dash are set aside.
fn folded(name: &str) -> impl ExactSizeIterator<Item = u8> {
    stem(name).iter().map(|&byte| if byte == b'_' { b'-' } else { byte.to_ascii_lowercase() })
}

/// Whether two spellings name the same thing.
pub fn same(a: &str, b: &str) -> bool {
    let (a, b) = (folded(a), folded(b));
    a.len() == b.len() && a.eq(b)
}

/// How alike two names are, from 0 to 1.
pub fn likeness(a: &str, b: &str) -> f64 {
    let letters = |name| folded(name).take(80).filter(|&byte| byte != b'-').collect::<Vec<_>>();
    let (a, b) = (letters(a), letters(b));
    1.0 - strsim::generic_damerau_levenshtein(&a, &b) as f64 / a.len().max(b.len()).max(1) as f64
}

/// The known name most like the user's, if one is like it at all or holds it. Two letters are like
/// too much: `rv` is no `riv`, and `k2` no `k1`.
pub fn nearest<'k>(name: &str, known: impl Iterator<Item = &'k str>) -> Option<&'k str> {
    let lower = (name.len() > 2).then(|| name.to_ascii_lowercase())?;
    let score = |known: &str| {
        let holds = known.to_ascii_lowercase().contains(&lower);
        likeness(name, known) + if holds { 0.5 } else { 0.0 }
    };
    let scored = known.map(|known| (score(known), known)).filter(|&(score, _)| score >= 0.5);
    scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, known)| known)
}

/// The user's text, short and harmless enough to stand in a message.
pub fn shown(text: &str) -> String {
    let start =
        text.chars().take(60).map(|c| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c });
    start.chain(text.chars().nth(60).map(|_| '…')).collect()
}

/// The same in backticks.
pub fn quoted(text: &str) -> String {
    format!("`{}`", shown(text))
}
