//! Any design, compiled by Verilator and driven port by port.

mod build;
mod cache;
mod shim;
mod trace;

use std::path::PathBuf;

use goldcast_hdl::{Design, Direction};

use crate::Error;
use trace::Trace;

/// How often the trace's disk is looked at.
const WATCH_CLOCKS: u64 = 1024;

/// How a simulation starts.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Decides all that is random, such as the value of each register that has no `initial`.
    pub seed: u64,
    /// An FST file to write. It is complete once the simulation is dropped.
    pub trace: Option<PathBuf>,
}

impl Options {
    /// This seed, and no trace.
    pub fn seeded(seed: u64) -> Self {
        Self { seed, trace: None }
    }
}

/// A port of the design in a [`Simulator`]. That of another design is a bug, and may panic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pin {
    index: usize,
    width: usize,
}

impl Pin {
    /// Its width in bits.
    pub fn width(self) -> usize {
        self.width
    }
}

/// A running design. Its inputs start at zero, and its clock is the port `clk`, if it has one.
///
/// One clock goes: [`set`](Self::set) inputs, [`eval`](Self::eval), [`get`](Self::get) outputs,
/// [`tick`](Self::tick). Outputs that come straight from registers need no `eval`.
///
/// The Verilog becomes native code in this process, so it must be trusted, and a `$stop` aborts.
pub struct Simulator {
    instance: shim::Instance,
    name: String,
    pins: Vec<(String, Pin)>,
    clock: Option<Pin>,
    /// Nothing has changed since the last `eval`.
    settled: bool,
    clocks: u64,
    trace: Option<Trace>,
    trace_is_cut: bool,
}

impl Simulator {
    /// Starts a design, compiling it first unless the cache holds it.
    pub fn new(design: &Design, options: &Options) -> Result<Self, Error> {
        let library = build::library(design, options.trace.is_some())?;
        let trace = options.trace.as_deref().map(Trace::create).transpose()?;
        // To Verilator, a seed of 0 means a different one each time.
        let seed = fastrand::Rng::with_seed(options.seed).i32(1..);
        let file = trace.as_ref().map_or(c"", |trace| &trace.name);
        let mut instance = shim::Instance::open(&library, design.ports.len(), seed, file)?;

        let mut pins = Vec::new();
        for (index, port) in design.ports.iter().enumerate() {
            if port.direction == Direction::Input {
                instance.port_mut(index).fill(0);
            }
            pins.push((port.name.clone(), Pin { index, width: port.width }));
        }
        let name = design.name.clone();
        let mut simulator = Self {
            instance,
            name,
            pins,
            clock: None,
            settled: false,
            clocks: 0,
            trace,
            trace_is_cut: false,
        };
        simulator.clock = simulator.pin("clk").ok();
        simulator.eval();
        Ok(simulator)
    }

    /// The port of this name.
    pub fn pin(&self, name: &str) -> Result<Pin, Error> {
        let found = self.pins.iter().find(|(port, _)| port == name).map(|(_, pin)| *pin);
        found.ok_or_else(|| Error::NoPort { design: self.name.clone(), port: name.into() })
    }

    /// The low 64 bits of a port.
    #[inline]
    pub fn get(&self, pin: Pin) -> u64 {
        self.bytes(pin).iter().take(8).rfold(0, |value, &byte| value << 8 | u64::from(byte))
    }

    /// Whether bit 0 of a port is set.
    #[inline]
    pub fn is_high(&self, pin: Pin) -> bool {
        self.instance.port(pin.index)[0] & 1 == 1
    }

    /// A port of any width, lowest byte first.
    #[inline]
    pub fn bytes(&self, pin: Pin) -> &[u8] {
        &self.instance.port(pin.index)[..pin.width.div_ceil(8)]
    }

    /// Drives an input with a number or a `bool`. Bits beyond its width are dropped.
    #[inline]
    pub fn set(&mut self, pin: Pin, value: impl Into<u64>) {
        self.set_bytes(pin, &value.into().to_le_bytes());
    }

    /// Drives an input of any width, lowest byte first, cut or filled with zeros to fit.
    #[inline]
    pub fn set_bytes(&mut self, pin: Pin, value: &[u8]) {
        assert!(self.pins[pin.index].1 == pin, "the pin is of another design");
        let bytes = pin.width.div_ceil(8);
        let port = &mut self.instance.port_mut(pin.index)[..bytes];
        for (index, byte) in port.iter_mut().enumerate() {
            *byte = value.get(index).copied().unwrap_or(0);
        }
        // Verilator relies on the unused bits being zero.
        port[bytes - 1] &= 0xFF >> (8 * bytes - pin.width);
        self.settled = false;
    }

    /// Lets the outputs follow the inputs, with the clock low.
    pub fn eval(&mut self) {
        if !self.settled {
            self.eval_with_clock(false);
            self.settled = true;
        }
    }

    /// Gives one rising edge of the clock.
    pub fn tick(&mut self) {
        self.eval();
        self.dump();
        self.eval_with_clock(true);
        self.dump();
        self.settled = false;
        self.clocks += 1;
    }

    /// Lets the time of one clock pass without an edge.
    pub(crate) fn skip(&mut self) {
        self.clocks += 1;
    }

    /// The clocks so far.
    pub fn clocks(&self) -> u64 {
        self.clocks
    }

    /// Whether the trace has ended early, because its disk was nearly full.
    pub fn trace_is_cut(&self) -> bool {
        self.trace_is_cut
    }

    fn dump(&mut self) {
        let Some(trace) = &self.trace else { return };
        self.trace_is_cut |= self.clocks.is_multiple_of(WATCH_CLOCKS) && !trace.has_room();
        if !self.trace_is_cut {
            self.instance.dump();
        }
    }

    fn eval_with_clock(&mut self, level: bool) {
        if let Some(clock) = self.clock {
            self.set(clock, level);
        }
        self.instance.eval();
    }
}

#[cfg(test)]
mod tests;
