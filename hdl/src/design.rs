//! A piece of hardware as Verilog text.

/// One self-contained Verilog file and the ports of its top module.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Design {
    /// The top module's name. Every other module in the file starts with it.
    pub name: String,
    /// Verilog-2005.
    pub verilog: String,
    /// The top module's ports, in order.
    pub ports: Vec<Port>,
}

impl Design {
    /// Describes Verilog that came from elsewhere, such as a test bench's.
    pub fn new(name: &str, verilog: &str, ports: Vec<Port>) -> Self {
        Self { name: name.into(), verilog: verilog.into(), ports }
    }
}

/// A port of a [`Design`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    /// Its name in the Verilog.
    pub name: String,
    /// Its width in bits.
    pub width: usize,
    /// Who drives it.
    pub direction: Direction,
}

/// The direction of a [`Port`], seen from inside the design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// The design reads it.
    Input,
    /// The design drives it.
    Output,
}
