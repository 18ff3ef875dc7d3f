//! A constant matrix over GF(2).

use super::prelude::*;

/// Bit i of `y` is the parity of the bits of `x` that row i selects.
///
/// This is Verilog text because, as a loop in RustHDL, a wide one is slow to build and to run.
#[derive(LogicBlock)]
pub(crate) struct XorMatrix<const I: usize, const O: usize> {
    pub x: Signal<In, Bits<I>>,
    pub y: Signal<Out, Bits<O>>,
    _rows: Vec<u64>,
}

impl<const I: usize, const O: usize> XorMatrix<I, O> {
    /// Rows that are not given are zero.
    pub fn new(rows: impl Iterator<Item = u64>) -> Self {
        Self { x: Signal::default(), y: Signal::default(), _rows: rows.take(O).collect() }
    }
}

impl<const I: usize, const O: usize> Logic for XorMatrix<I, O> {
    fn update(&mut self) {
        for (i, &row) in self._rows.iter().enumerate() {
            self.y.next = self.y.next.replace_bit(i, (self.x.val() & row).xor());
        }
    }

    fn hdl(&self) -> Verilog {
        let zeros = (O > self._rows.len()).then(|| format!("{}'d0", O - self._rows.len()));
        let parities = self._rows.iter().rev().map(|row| format!("^(x & {I}'h{row:x})"));
        let rows: Vec<String> = zeros.into_iter().chain(parities).collect();
        let lines: Vec<_> = rows.chunks(3).map(|rows| rows.join(", ")).collect();
        Verilog::Custom(format!("assign y = {{\n    {}\n}};", lines.join(",\n    ")))
    }
}
