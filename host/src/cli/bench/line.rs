//! One measurement, as JSON and as a row of a table.

use std::fmt;

use goldcast::backend::Board;
use goldcast::backend::cpu::Path;
use serde_json::{Value, json};

use super::work::Work;

pub struct Line {
    pub work: Work,
    pub figures: Figures,
}

/// What one call or one job took.
#[derive(Clone, Copy)]
pub enum Figures {
    Cpu { path: Path, ns: f64, limit_ns: f64 },
    Rtl { board: Board, clocks: u64, limit_clocks: u64 },
    Fpga { ns: f64 },
}

impl Line {
    pub fn json(&self) -> Value {
        let name = self.work.name();
        match self.figures {
            Figures::Cpu { path, ns, limit_ns } => json!({
                "name": name,
                "backend": "cpu",
                "path": path.name(),
                "ns": rounded(ns),
                "limit_ns": rounded(limit_ns),
                "share_of_limit": share(ns, limit_ns),
            }),
            Figures::Rtl { board, clocks, limit_clocks } => json!({
                "name": name,
                "backend": "rtl",
                "board": board.name(),
                "clocks": clocks,
                "limit_clocks": limit_clocks,
                "share_of_limit": share(clocks as f64, limit_clocks as f64),
            }),
            Figures::Fpga { ns } => json!({ "name": name, "backend": "fpga", "ns": rounded(ns) }),
        }
    }

    /// What stands above the first row.
    pub fn heading(&self) -> String {
        let (title, columns): (_, &[_]) = match self.figures {
            Figures::Cpu { path, .. } => (
                format!("cpu: one core, {} path, a new c_init on each call", path.name()),
                &["time", "limit", "share"],
            ),
            Figures::Rtl { board, .. } => (
                format!(
                    "rtl: {} in simulation, doorbell to last completion, per job; the time is \
                     derived from {} MHz",
                    board.name(),
                    board.clock_mhz()
                ),
                &["clocks", "bus limit", "share", "time"],
            ),
            Figures::Fpga { .. } => {
                ("fpga: from submitting to collecting, per job".into(), &["time"])
            }
        };
        format!("{title}\n\n{}", row("name", columns))
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cells = match self.figures {
            Figures::Cpu { ns, limit_ns, .. } => {
                vec![time(ns), time(limit_ns), format!("{:.2}", share(ns, limit_ns))]
            }
            Figures::Rtl { board, clocks, limit_clocks } => vec![
                clocks.to_string(),
                limit_clocks.to_string(),
                format!("{:.2}", share(clocks as f64, limit_clocks as f64)),
                time(clocks as f64 * 1e3 / f64::from(board.clock_mhz())),
            ],
            Figures::Fpga { ns } => vec![time(ns)],
        };
        f.write_str(&row(&self.work.name(), &cells))
    }
}

fn row(name: &str, cells: &[impl fmt::Display]) -> String {
    cells.iter().fold(format!("{name:20}"), |row, cell| format!("{row}{cell:>11}"))
}

/// The limit divided by what was taken. Noise cannot lift it above 1.
fn share(taken: f64, limit: f64) -> f64 {
    rounded((limit / taken).min(1.0))
}

fn rounded(value: f64) -> f64 {
    (value * 1e3).round() / 1e3
}

fn time(ns: f64) -> String {
    if ns < 1e3 { format!("{ns:.1} ns") } else { format!("{:.2} µs", ns / 1e3) }
}
