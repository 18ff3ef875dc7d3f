//! A line on the terminal that shows how far a long run has come.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

/// A run that is over sooner shows nothing.
const DELAY: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
const BAR: usize = 30;

/// It shows only if standard error is a terminal, and leaves no trace when it is dropped.
pub struct Progress {
    total: u64,
    done: u64,
    start: Instant,
    /// When to draw next, counted from the start. Never, without a terminal.
    due: Duration,
    shown: bool,
    shares_terminal: bool,
}

impl Progress {
    pub fn new(total: u64) -> Self {
        let due = if io::stderr().is_terminal() { DELAY } else { Duration::MAX };
        let shares_terminal = io::stdout().is_terminal();
        Self { total, done: 0, start: Instant::now(), due, shown: false, shares_terminal }
    }

    pub fn advance(&mut self, steps: u64) {
        self.done += steps;
        let elapsed = self.start.elapsed();
        if elapsed < self.due {
            return;
        }
        let share = self.done as f64 / self.total as f64;
        let (bar, percent) = ("#".repeat((share * BAR as f64) as usize), 100.0 * share);
        let left = elapsed.as_secs_f64() * (1.0 / share - 1.0);
        draw(&format!("[{bar:<BAR$}] {percent:3.0}%, {left:.0} s left"));
        (self.due, self.shown) = (elapsed + REDRAW, true);
    }

    /// Steps aside for the report, if that goes to the terminal too.
    pub fn make_way(&mut self) {
        if self.shown && self.shares_terminal {
            draw("");
            (self.due, self.shown) = (Duration::ZERO, false);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.shown {
            draw("");
        }
    }
}

fn draw(line: &str) {
    // A terminal that has gone is no reason to end the run.
    let _ = io::stderr().write_all(format!("\r{line}\x1b[K").as_bytes());
}
