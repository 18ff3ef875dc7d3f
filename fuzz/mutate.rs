//! Changes that leave a text well-formed, so that the fuzzer gets past the syntax to the rules.

use fastrand::Rng;

/// The ends of the specification's ranges and of our integer types.
const EDGES: &[u64] =
    &[0, 1, 2, 4, 8, 13, 16, 32, 127, 255, 275, 1023, 2473, 0xFFFF, (1 << 31) - 1, (1 << 40) - 1];

/// Rewrites the first `size` bytes of `data`, and returns their new length, at most `most`.
pub fn mutate(data: &mut [u8], size: usize, most: usize, seed: u32) -> usize {
    let mut rng = Rng::with_seed(seed.into());
    let changed = str::from_utf8(&data[..size]).ok().and_then(|text| match rng.u8(..4) {
        0 => None,
        1 => other_lines(text, &mut rng),
        _ => other_number(text, &mut rng),
    });
    let Some(text) = changed.filter(|text| text.len() <= most) else {
        return libfuzzer_sys::fuzzer_mutate(data, size, most);
    };
    data[..text.len()].copy_from_slice(text.as_bytes());
    text.len()
}

/// Drops some lines, or repeats them elsewhere.
fn other_lines(text: &str, rng: &mut Rng) -> Option<String> {
    let mut lines: Vec<_> = text.lines().collect();
    let first = rng.choice(0..lines.len())?;
    let some = first..lines.len().min(first + rng.usize(1..=8));
    if rng.bool() {
        lines.drain(some);
    } else {
        let at = rng.usize(..=lines.len());
        lines.splice(at..at, lines[some].to_vec());
    }
    Some(lines.join("\n"))
}

/// Puts an edge, or one of its neighbours, in the place of a number.
fn other_number(text: &str, rng: &mut Rng) -> Option<String> {
    let digits: Vec<_> = text.match_indices(|c: char| c.is_ascii_digit()).collect();
    let (before, after) = text.split_at(rng.choice(digits)?.0);
    let number = (rng.choice(EDGES)? + rng.u64(..3)).saturating_sub(1);
    let (before, after) =
        (before.trim_end_matches(char::is_numeric), after.trim_start_matches(char::is_numeric));
    Some(format!("{before}{number}{after}"))
}
