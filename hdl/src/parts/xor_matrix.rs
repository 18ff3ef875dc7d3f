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
    /// Each row selects at least one bit. The bits of `y` that have no row are zero.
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
        let parities = self._rows.iter().rev().map(|row| {
            let taps = (0..I).rev().filter(|tap| row >> tap & 1 == 1);
            format!("^{{{}}}", taps.map(|tap| format!("x[{tap}]")).collect::<Vec<_>>().join(", "))
        });
        let rows: Vec<String> = zeros.into_iter().chain(parities).collect();
        Verilog::Custom(format!("assign y = {{\n    {}\n}};", rows.join(",\n    ")))
    }
}
