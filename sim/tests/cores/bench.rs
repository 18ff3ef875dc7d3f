//! The one test bench that every core meets.

use std::collections::VecDeque;

use fastrand::Rng;
use goldcast_hdl::Core;
use goldcast_hdl::layout::Field;
use goldcast_sim::{Options, Simulator};

/// The signals of one word, such as `data` and `last`, each with its lowest byte first.
pub type Word = Vec<(&'static str, Vec<u8>)>;

/// The words that go in for one block, and those that must come out.
#[derive(Clone, Default)]
pub struct Block {
    pub input: Vec<Word>,
    pub map: Vec<Word>,
    pub output: Vec<Word>,
}

/// The clocks in which words moved.
#[derive(Default)]
pub struct Times {
    pub input: Vec<u64>,
    pub output: Vec<u64>,
}

/// Clocks with no output after which a core is taken to hang.
const PATIENCE: u64 = 100_000;

pub struct Bench {
    sim: Simulator,
    name: String,
    pub rng: Rng,
}

impl Bench {
    /// A core whose registers came up at random and were then reset for one clock.
    pub fn new(core: Core, width: usize, seed: u64) -> Self {
        let design = core.design(width).unwrap();
        let sim = Simulator::new(&design, &Options::seeded(seed)).unwrap_or_else(|e| panic!("{e}"));
        let mut bench = Self { sim, name: design.name, rng: Rng::with_seed(seed) };
        bench.reset();
        bench
    }

    /// Runs the blocks back to back under every mix of gaps and stalls, then with resets.
    pub fn exercise(&mut self, blocks: &[Block]) {
        for (gaps, stalls) in [(0.0, 0.0), (0.5, 0.0), (0.0, 0.5), (0.3, 0.3), (0.0, 0.9)] {
            self.run(blocks, gaps, stalls);
        }
        let few = &blocks[..blocks.len().min(6)];
        let busy = self.run(few, 0.2, 0.2);
        for _ in 0..10 {
            let clocks = self.rng.u64(1..=busy.output[busy.output.len() - 1]);
            self.run_for(few, 0.2, 0.2, clocks);
            self.reset();
            self.run(few, 0.2, 0.2);
        }
    }

    /// Runs the blocks, with a gap or a stall in those shares of the clocks.
    pub fn run(&mut self, blocks: &[Block], gaps: f64, stalls: f64) -> Times {
        self.run_for(blocks, gaps, stalls, u64::MAX)
    }

    /// Checks that a word leaves in every clock, and returns the clocks from first in to first out.
    pub fn latency_at_full_rate(&mut self, blocks: &[Block]) -> u64 {
        let Times { input, output } = self.run(blocks, 0.0, 0.0);
        let span = output[output.len() - 1] - output[0] + 1;
        assert_eq!(span, output.len() as u64, "{} has idle clocks", self.name);
        output[0] - input[0]
    }

    fn run_for(&mut self, blocks: &[Block], gaps: f64, stalls: f64, clocks: u64) -> Times {
        let all =
            |of: fn(&Block) -> &Vec<Word>| blocks.iter().flat_map(of).collect::<VecDeque<_>>();
        let mut senders = vec![("s_axis", all(|block| &block.input), false)];
        if self.sim.pin("s_axis_map_tvalid").is_ok() {
            senders.push(("s_axis_map", all(|block| &block.map), false));
        }
        let (mut due, mut times) = (all(|block| &block.output), Times::default());
        let (mut stalled, mut quiet) = (false, 0);
        for clock in 0..clocks {
            let ready: Vec<_> = senders.iter().map(|(port, ..)| self.high(port, "ready")).collect();
            let valid = self.high("m_axis", "valid");
            for (port, words, offered) in &mut senders {
                *offered |= !words.is_empty() && self.rng.f64() >= gaps;
                self.offer(port, words.front().copied(), *offered);
            }
            let taken = self.rng.f64() >= stalls;
            self.set("m_axis_tready", &[taken.into()]);
            self.sim.eval();

            let at = format!("{}, clock {clock}, word {}", self.name, times.output.len());
            assert_eq!(valid, self.high("m_axis", "valid"), "{at}: valid follows an input");
            assert!(valid || !stalled, "{at}: a stalled word was withdrawn");
            if valid {
                for (signal, value) in *due.front().unwrap_or_else(|| panic!("{at}: an extra word"))
                {
                    let pin = self.sim.pin(&format!("m_axis_t{signal}")).unwrap();
                    assert_eq!(&self.sim.bytes(pin)[..value.len()], value, "{at}: t{signal}");
                }
            }
            (stalled, quiet) = (valid && !taken, if valid { 0 } else { quiet + 1 });
            if valid && taken {
                due.pop_front();
                times.output.push(clock);
            }
            for ((port, words, offered), ready) in senders.iter_mut().zip(ready) {
                assert_eq!(ready, self.high(port, "ready"), "{at}: ready follows an input");
                if ready && std::mem::take(offered) {
                    words.pop_front();
                    times.input.extend((*port == "s_axis").then_some(clock));
                }
            }
            self.sim.tick();
            if quiet > 100 && due.is_empty() && senders.iter().all(|sender| sender.1.is_empty()) {
                break;
            }
            assert!(quiet < PATIENCE, "{at}: the core hangs");
        }
        times
    }

    /// Puts a word on a port, or noise in its place.
    fn offer(&mut self, port: &str, word: Option<&Word>, valid: bool) {
        self.set(&format!("{port}_tvalid"), &[valid.into()]);
        for signal in ["data", "keep", "last", "user"] {
            let Ok(pin) = self.sim.pin(&format!("{port}_t{signal}")) else { continue };
            let given = word.filter(|_| valid).and_then(|word| word.iter().find(|s| s.0 == signal));
            let noise = || bytes((0..pin.width()).map(|_| self.rng.bool()));
            let value = given.map_or_else(noise, |given| given.1.clone());
            self.sim.set_bytes(pin, &value);
        }
    }

    fn reset(&mut self) {
        self.set("rst", &[1]);
        self.sim.tick();
        self.set("rst", &[0]);
        self.sim.eval();
        assert!(!self.high("m_axis", "valid"), "{}: valid after a reset", self.name);
    }

    fn set(&mut self, pin: &str, value: &[u8]) {
        self.sim.set_bytes(self.sim.pin(pin).unwrap(), value);
    }

    fn high(&self, port: &str, signal: &str) -> bool {
        self.sim.is_high(self.sim.pin(&format!("{port}_t{signal}")).unwrap())
    }
}

/// Bits as they lie on a port: the earliest lowest.
pub fn bytes(bits: impl IntoIterator<Item = bool>) -> Vec<u8> {
    let bits: Vec<bool> = bits.into_iter().collect();
    let byte = |bits: &[bool]| bits.iter().rev().fold(0, |byte, &bit| 2 * byte + u8::from(bit));
    bits.chunks(8).map(byte).collect()
}

/// Packs fields by name. Those that are not named are zero.
pub fn pack(fields: &[Field], values: &[(&str, u32)]) -> Vec<u8> {
    for (name, _) in values {
        assert!(fields.iter().any(|field| field.name == *name), "there is no field {name}");
    }
    bytes(fields.iter().flat_map(|field| {
        let value = values.iter().find(|value| value.0 == field.name).map_or(0, |value| value.1);
        (0..field.width).map(move |bit| value >> bit & 1 == 1)
    }))
}

/// Cuts data into words of `width` bits. The last has `last`, and may be short.
pub fn words(data: &[u8], width: usize) -> Vec<Word> {
    let count = data.len().div_ceil(width / 8);
    let word = |(n, data): (usize, &[u8])| {
        vec![("data", data.to_vec()), ("last", vec![(n + 1 == count).into()])]
    };
    data.chunks(width / 8).enumerate().map(word).collect()
}

/// As [`words`], with parameters in the first word alone.
pub fn words_with(parameters: Vec<u8>, data: &[u8], width: usize) -> Vec<Word> {
    let mut words = words(data, width);
    words[0].push(("user", parameters));
    words
}
