//! Many blocks of one kind.

use std::ops::{Deref, DerefMut};

/// `N / PER` blocks. Unlike an array it has a default at any length, and the length may be the
/// quotient of const generics: one block for every `PER` of `N` bits.
pub(crate) struct Array<B, const N: usize, const PER: usize = 1>(Vec<B>);

impl<B, const N: usize, const PER: usize> Array<B, N, PER> {
    pub fn from_fn(block: impl FnMut(usize) -> B) -> Self {
        Self((0..N / PER).map(block).collect())
    }
}

impl<B: Default, const N: usize, const PER: usize> Default for Array<B, N, PER> {
    fn default() -> Self {
        Self::from_fn(|_| B::default())
    }
}

impl<B, const N: usize, const PER: usize> Deref for Array<B, N, PER> {
    type Target = Vec<B>;

    fn deref(&self) -> &Vec<B> {
        &self.0
    }
}

impl<B, const N: usize, const PER: usize> DerefMut for Array<B, N, PER> {
    fn deref_mut(&mut self) -> &mut Vec<B> {
        &mut self.0
    }
}
