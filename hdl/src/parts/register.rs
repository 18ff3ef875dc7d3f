//! Registers, and the clock and reset that reach them together.

use rust_hdl_core::prelude::Clock;

use super::prelude::*;

record! {
    /// A clock with its synchronous reset, which is active high.
    struct Domain { clk: Clock, rst: Bit }
}

/// A register for data. It has no reset and no initial value.
pub(crate) type Reg<T> = Register<T, false>;
/// A register that the reset clears.
pub(crate) type ResetReg<T> = Register<T, true>;

// The printer knows registers by these texts, and writes them into their parent's module.
pub(crate) const PLAIN_REGISTER: &str = "always @(posedge clk) q <= d;";
pub(crate) const RESET_REGISTER: &str = "always @(posedge clk) q <= rst ? 0 : d;";

/// RustHDL's `DFF` with a reset, so that no block can forget to pass the reset on.
#[derive(LogicBlock, Default)]
pub(crate) struct Register<T: Synth, const RESET: bool> {
    pub clock: Signal<In, Domain>,
    pub d: Signal<In, T>,
    pub q: Signal<Out, T>,
    _edge: Edge,
}

impl<T: Synth, const RESET: bool> Logic for Register<T, RESET> {
    fn update(&mut self) {
        if self._edge.rises(self.clock.val()) {
            self.q.next = if RESET && self.clock.val().rst { T::default() } else { self.d.val() };
        }
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom(if RESET { RESET_REGISTER } else { PLAIN_REGISTER }.into())
    }
}

/// Finds the clock's rising edges in RustHDL's simulator.
#[derive(Default)]
pub(super) struct Edge {
    was_high: bool,
}

impl Edge {
    pub fn rises(&mut self, clock: Domain) -> bool {
        !std::mem::replace(&mut self.was_high, clock.clk.clk) && clock.clk.clk
    }
}

/// Gives blocks their clock and reset. Unlike RustHDL's own macro, it takes `blocks[i]` too.
macro_rules! clock {
    ($self:ident, $clock:ident, $($block:ident $([$index:expr])?),+) => {
        $($self.$block$([$index])?.clock.next = $self.$clock.val());+
    };
}
pub(crate) use clock;

/// Gives registers their clock, and has them hold their value unless it is assigned later.
macro_rules! dff_setup {
    ($self:ident, $clock:ident, $($register:ident $([$index:expr])?),+) => {
        $($self.$register$([$index])?.clock.next = $self.$clock.val();
        $self.$register$([$index])?.d.next = $self.$register$([$index])?.q.val());+
    };
}
pub(crate) use dff_setup;
