//! How quickly the device's surroundings answer it.

use fastrand::Rng;

/// The pace of a [`Card`](super::Card)'s buses. Memory is pipelined: it takes a request in each
/// clock in which it does not stall, and answers in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// Nothing stalls, and memory answers each read and write after so many clocks.
    Fixed(u32),
    /// Every channel stalls at random, in spells from free-flowing to nearly blocked, and memory
    /// answers after 1 to 300 clocks.
    Random,
}

/// Decides, clock by clock, whether one channel moves.
pub(super) struct Pace {
    timing: Timing,
    rng: Rng,
    /// The chance of a stall in this spell, in sixteenths.
    sixteenths: u8,
    /// The decisions until the next spell.
    left: u32,
}

impl Pace {
    pub fn new(timing: Timing, rng: &mut Rng) -> Self {
        Self { timing, rng: rng.fork(), sixteenths: 0, left: 0 }
    }

    pub fn moves(&mut self) -> bool {
        if self.timing != Timing::Random {
            return true;
        }
        if self.left == 0 {
            self.sixteenths = [0, 0, 0, 0, 1, 4, 8, 15][self.rng.usize(..8)];
            self.left = self.rng.u32(1..400);
        }
        self.left -= 1;
        self.rng.u8(..16) >= self.sixteenths
    }

    /// The clocks until a request is answered.
    pub fn latency(&mut self) -> u64 {
        match self.timing {
            Timing::Fixed(clocks) => clocks.into(),
            Timing::Random => {
                let most = [1, 8, 40, 300][self.rng.usize(..4)];
                self.rng.u64(1..=most)
            }
        }
    }
}
