//! Const generics that `update` can use. RustHDL would print a bare `N` by its name.

use super::prelude::*;

/// The number `N`.
pub(crate) type Param<const N: usize> = Number<N, 1, false>;
/// The number `N / D`.
pub(crate) type Quotient<const N: usize, const D: usize> = Number<N, D, false>;
/// The logarithm of `N / D`, a power of two: the shift that multiplies by it.
pub(crate) type Log2<const N: usize, const D: usize = 1> = Number<N, D, true>;

#[derive(Default)]
pub(crate) struct Number<const N: usize, const D: usize, const LOG: bool>;

impl<const N: usize, const D: usize, const LOG: bool> Number<N, D, LOG> {
    /// The number as the index of a bit.
    pub fn index(&self) -> usize {
        if LOG { clog2(N / D) } else { N / D }
    }

    /// The number as a literal.
    pub fn val(&self) -> u64 {
        self.index() as u64
    }
}

impl<const N: usize, const D: usize, const LOG: bool> Logic for Number<N, D, LOG> {
    fn update(&mut self) {}
}

impl<const N: usize, const D: usize, const LOG: bool> block::Block for Number<N, D, LOG> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn probe::Probe) {
        Constant::<Bits<32>>::new(self.val().into()).accept(name, probe);
    }
}
