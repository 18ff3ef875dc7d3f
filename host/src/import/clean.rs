//! Takes out of a dump what no reader should have to know, and keeps every offset as it is.

/// How far into a line its prefix may reach.
const MAX_PREFIX: usize = 120;

/// The text with `-` for `_`, and with spaces for what a log collector put before each line.
pub fn clean(text: &str) -> String {
    let mut cleaned = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let start = &line.as_bytes()[..line.len().min(MAX_PREFIX)];
        let prefix = compose(start).or(syslog(start)).filter(|&end| start[..end].is_ascii());
        let rest = &line[prefix.unwrap_or(0)..];
        cleaned.extend(std::iter::repeat_n(' ', line.len() - rest.len()));
        cleaned.extend(rest.chars().map(|c| if c == '_' { '-' } else { c }));
    }
    cleaned
}

/// The end of Docker Compose's `gnb-1  |`.
fn compose(line: &[u8]) -> Option<usize> {
    let bar = line.iter().position(|&byte| byte == b'|')?;
    let name = line[..bar].strip_suffix(b" ")?.trim_ascii_end();
    let is_name = name.iter().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(byte));
    is_name.then_some(bar + 1)
}

/// The end of the journal's `Jan 10 10:00:01 host gnb[812]:`.
fn syslog(line: &[u8]) -> Option<usize> {
    let close = line.windows(2).position(|pair| pair == b"]:")?;
    let open = line[..close].iter().rposition(|byte| !byte.is_ascii_digit())?;
    let has_content = line[..open].iter().any(|byte| b"{\"<".contains(byte));
    (line[open] == b'[' && open + 1 < close && !has_content).then_some(close + 2)
}
