//! Verilog names for RustHDL's paths, in which `$` stands for the dot.

/// The channels of AXI4, whose signals are `arvalid` and the like. Other streams have `tvalid`.
const CHANNELS: [&str; 5] = ["aw", "w", "b", "ar", "r"];

/// The name of a signal, or of one field of a signal that carries a record.
///
/// `s_axis$word` with `last` is `s_axis_tlast`, `m_axi$ar$valid` is `m_axi_arvalid`, and `clock`
/// with `rst` is `rst`.
pub(super) fn net(path: &str, field: Option<&str>) -> String {
    let parts: Vec<&str> = path.split('$').collect();
    match (&parts[..], field) {
        (["clock"], Some(field)) => field.into(),
        ([stream @ .., channel, signal @ ("valid" | "ready" | "word")], _) => {
            let glue = if CHANNELS.contains(channel) { "" } else { "_t" };
            let signal = if *signal == "word" { field.unwrap_or("data") } else { signal };
            format!("{}{glue}{signal}", [stream, &[*channel]].concat().join("_"))
        }
        (_, Some(field)) => format!("{}_{field}", parts.join("_")),
        (_, None) => parts.join("_"),
    }
}

/// Works out the indices in a path: `lanes[2*i+1]$q$next` is `lanes$7$q` where `i` is 3.
pub(super) fn path(source: &str, variable: impl Fn(&str) -> Option<u128>) -> String {
    let source: String = source.split_whitespace().collect();
    let factor = |text: &str| {
        text.parse().ok().or_else(|| variable(text)).unwrap_or_else(|| panic!("index in {source}"))
    };
    let sum = |text: &str| -> u128 {
        text.split('+').map(|term| term.split('*').map(factor).product::<u128>()).sum()
    };
    let pieces = source.trim_end_matches("$next").split(['[', ']']).enumerate();
    pieces
        .map(|(n, text)| if n % 2 == 1 { format!("${}", sum(text)) } else { text.into() })
        .collect()
}
