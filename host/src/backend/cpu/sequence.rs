//! The Gold sequence c(n) of TS 38.211 clause 5.2.1, a whole vector at a time.
//!
//! As the sum of x1 and x2, c obeys the product of their polynomials:
//!
//! ```text
//! c(n + 62) = c(n + 33) + c(n + 32) + c(n + 6) + c(n + 5) + c(n + 4) + c(n + 2) + c(n + 1) + c(n)
//! ```
//!
//! Squaring a polynomial over GF(2) doubles its exponents, so the same holds with all distances
//! doubled, any number of times: between bytes, words and whole cache lines. Each doubling needs
//! twice the history. So a short seed is doubled in length until it fills a window of 64 lines,
//! and from there on each line is the XOR of eight earlier ones.

use super::isa::{Isa, LINE_BYTES};
use super::lfsr::{X1, X2};
use crate::backend::job::MAX_C_INIT;

const DEGREE: usize = 62;

/// The bytes that come straight from c_init. They hold any PDCCH.
pub(super) const SEED_BYTES: usize = 256;
/// The bytes that a [`Sequence`] holds at a time.
pub(super) const WINDOW_BYTES: usize = 64 * LINE_BYTES;

/// The hexadecimal digits of c_init.
const DIGITS: usize = 8;

#[repr(align(64))]
struct Aligned<T>(T);

/// What one digit of c_init adds to the seed, for each of its 16 values. The spare line moves each
/// digit's terms to other sets of the cache, and lets a vector run past the last term.
type Terms = [u8; 16 * SEED_BYTES + LINE_BYTES];

/// The seed is linear in c_init, so it is the XOR of one term for each digit. Those of the lowest
/// digit bring x1 along.
static TERMS: Aligned<[Terms; DIGITS]> = {
    let mut terms = [[0; size_of::<Terms>()]; DIGITS];
    let mut entry = 0;
    while entry < DIGITS * 16 {
        let (digit, value) = (entry / 16, entry % 16);
        let term = &mut terms[digit].as_chunks_mut::<SEED_BYTES>().0[value];
        X2.add_output((value << (4 * digit)) as u32 & MAX_C_INIT, 0, term);
        if digit == 0 {
            X1.add_output(1, 0, term);
        }
        entry += 1;
    }
    Aligned(terms)
};

/// The first [`SEED_BYTES`] of a sequence, as the place of each digit's term.
pub(super) struct Seed([usize; DIGITS]);

impl Seed {
    #[inline(always)]
    pub(super) fn new(c_init: u32) -> Self {
        Self(std::array::from_fn(|digit| (c_init as usize >> (4 * digit) & 15) * SEED_BYTES))
    }

    /// The vector that starts at byte `at`.
    #[inline(always)]
    pub(super) fn vector<I: Isa>(&self, isa: I, at: usize) -> I::Vector {
        let mut sum = bytemuck::Zeroable::zeroed();
        for (terms, term) in TERMS.0.iter().zip(&self.0) {
            sum = isa.xor(sum, isa.load(&terms[at % SEED_BYTES..][*term..]));
        }
        sum
    }
}

/// A window that moves forward over a sequence, packed most significant bit first.
pub(super) struct Sequence<I> {
    isa: I,
    window: Aligned<[u8; WINDOW_BYTES]>,
    /// The byte of the sequence at which the window starts.
    first: usize,
}

impl<I: Isa> Sequence<I> {
    /// A window that waits for [`Sequence::start`].
    #[inline(always)]
    pub(super) fn new(isa: I) -> Self {
        Self { isa, window: Aligned([0; WINDOW_BYTES]), first: 0 }
    }

    /// Starts at c(`offset`) of a sequence, of which no more than `bytes` bytes will be used.
    #[inline(always)]
    pub(super) fn start(&mut self, c_init: u32, offset: u64, bytes: usize) {
        self.sow(c_init, offset, bytes);
        self.grow(bytes);
    }

    /// Starts at c(0), with each four bytes in the order of [`Isa::arrange`]. The recurrence never
    /// works on less than four, so it is enough to arrange the seed.
    #[inline(always)]
    pub(super) fn start_arranged(&mut self, c_init: u32, bytes: usize) {
        self.sow(c_init, 0, bytes);
        for word in self.window.0[..SEED_BYTES].as_chunks_mut().0 {
            *word = self.isa.arrange(*word);
        }
        self.grow(bytes);
    }

    /// The rest of the window from byte `at` of the sequence on. The window never moves back.
    #[inline(always)]
    pub(super) fn bytes_from(&mut self, at: usize) -> &[u8] {
        while at >= self.first + WINDOW_BYTES {
            self.advance();
        }
        &self.window.0[at - self.first..]
    }

    /// Writes the seed, or its first `bytes` bytes.
    #[inline(always)]
    fn sow(&mut self, c_init: u32, offset: u64, bytes: usize) {
        let (isa, window, bytes) = (self.isa, &mut self.window.0, bytes.min(SEED_BYTES));
        if offset == 0 {
            let seed = Seed::new(c_init);
            for at in (0..bytes).step_by(I::BYTES) {
                isa.store(seed.vector(isa, at), &mut window[at..]);
            }
        } else {
            window[..bytes].fill(0);
            X1.add_output(1, offset, &mut window[..bytes]);
            X2.add_output(c_init, offset, &mut window[..bytes]);
        }
        self.first = 0;
    }

    /// Extends the seed to the whole window, or to `bytes`.
    #[inline(always)]
    fn grow(&mut self, bytes: usize) {
        self.double::<4>(bytes);
        self.double::<8>(bytes);
        self.double::<16>(bytes);
        self.double::<32>(bytes);
    }

    /// Extends 64 x `STRIDE` bytes to twice as many, or to `bytes`, with taps `STRIDE` bytes apart.
    #[inline(always)]
    fn double<const STRIDE: usize>(&mut self, bytes: usize) {
        let (isa, window) = (self.isa, &mut self.window.0);
        let mut at = 64 * STRIDE;
        while at < bytes.min(128 * STRIDE) {
            let history = &mut window[at - DEGREE * STRIDE..][..DEGREE * STRIDE + I::BYTES];
            let sum = recur(isa, |tap| isa.load(&history[tap * STRIDE..]));
            isa.store(sum, &mut history[DEGREE * STRIDE..]);
            at += I::BYTES;
        }
    }

    /// Replaces each line with the one 64 later. Eight lines at a time share most of their taps.
    #[inline(always)]
    fn advance(&mut self) {
        let isa = self.isa;
        let groups: &mut Groups = bytemuck::cast_mut(&mut self.window.0);
        for group in 0..8 {
            for column in (0..LINE_BYTES).step_by(I::BYTES) {
                let sums = [
                    later::<I, 0>(isa, groups, group, column),
                    later::<I, 1>(isa, groups, group, column),
                    later::<I, 2>(isa, groups, group, column),
                    later::<I, 3>(isa, groups, group, column),
                    later::<I, 4>(isa, groups, group, column),
                    later::<I, 5>(isa, groups, group, column),
                    later::<I, 6>(isa, groups, group, column),
                    later::<I, 7>(isa, groups, group, column),
                ];
                for (line, sum) in groups[group].iter_mut().zip(&sums) {
                    isa.store(*sum, &mut line[column..]);
                }
            }
        }
        self.first += WINDOW_BYTES;
    }
}

/// The window as a ring of lines, in groups of eight.
type Groups = [[[u8; LINE_BYTES]; 8]; 8];

/// One vector of the line that comes 64 after line `LINE` of a group.
#[inline(always)]
fn later<I: Isa, const LINE: usize>(
    isa: I,
    ring: &Groups,
    group: usize,
    column: usize,
) -> I::Vector {
    recur(
        isa,
        #[inline(always)]
        |tap| {
            let ahead = LINE + 64 - DEGREE + tap;
            isa.load(&ring[(group + ahead / 8) % 8][ahead % 8][column..])
        },
    )
}

/// c(n + 62), where `c(k)` gives c(n + k).
#[inline(always)]
fn recur<I: Isa>(isa: I, c: impl Fn(usize) -> I::Vector) -> I::Vector {
    let low = isa.xor(isa.xor(c(0), c(1)), c(2));
    let middle = isa.xor(isa.xor(c(4), c(5)), c(6));
    isa.xor(isa.xor(low, middle), isa.xor(c(32), c(33)))
}
