//! The least work that a job's buffers allow, in the same vector code, for `goldcast bench`.

use super::isa::{Isa, dispatch};
use super::{Path, scramble};

#[doc(hidden)]
impl Path {
    /// Fills `output` with `a` XOR `b`, which are at least as long.
    #[inline]
    pub fn xor(self, a: &[u8], b: &[u8], output: &mut [u8]) {
        dispatch!(self.0, scramble::xor(a, b, output));
    }

    /// XORs every byte with `key`.
    #[inline]
    pub fn xor_in_place(self, key: u8, bytes: &mut [u8]) {
        dispatch!(self.0, xor_in_place(key, (), bytes));
    }

    /// Copies `input` to `output`, which is as long.
    #[inline]
    pub fn copy(self, input: &[u8], output: &mut [u8]) {
        dispatch!(self.0, copy((), input, output));
    }
}

#[inline(always)]
fn xor_in_place<I: Isa>(_isa: I, key: u8, _: (), bytes: &mut [u8]) {
    for byte in bytes {
        *byte ^= key;
    }
}

#[inline(always)]
fn copy<I: Isa>(_isa: I, _: (), input: &[u8], output: &mut [u8]) {
    // The key keeps the compiler from calling memcpy, whose speed depends on the C library.
    let key = std::hint::black_box(0);
    for (input, output) in input.iter().zip(output) {
        *output = input ^ key;
    }
}
