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

const DEGREE: usize = 62;
const TAPS: [usize; 8] = [0, 1, 2, 4, 5, 6, 32, 33];

/// The bytes that come straight from c_init. They hold any PDCCH.
pub(super) const SEED_BYTES: usize = 256;
/// The bytes that a [`Sequence`] holds at a time.
pub(super) const WINDOW_BYTES: usize = 64 * LINE_BYTES;

/// The hexadecimal digits of c_init.
const DIGITS: usize = 8;

#[repr(align(64))]
struct Aligned<T>(T);

/// The seed is linear in c_init. Entry `[line][digit][value]` is what one digit of c_init adds to a
/// line of it; the lowest digit brings x1 along.
static SEED_TERMS: Aligned<[[[[u8; LINE_BYTES]; 16]; DIGITS]; SEED_BYTES / LINE_BYTES]> = {
    let mut terms = [[[[0; LINE_BYTES]; 16]; DIGITS]; SEED_BYTES / LINE_BYTES];
    let mut entry = 0;
    while entry < terms.len() * DIGITS * 16 {
        let (line, digit, value) = (entry / 16 / DIGITS, entry / 16 % DIGITS, entry % 16);
        let (term, offset) = (&mut terms[line][digit][value], (8 * LINE_BYTES * line) as u64);
        X2.add_output((value << (4 * digit)) as u32 & 0x7FFF_FFFF, offset, term);
        if digit == 0 {
            X1.add_output(1, offset, term);
        }
        entry += 1;
    }
    Aligned(terms)
};

/// The vector of the seed that starts at byte `at`, a multiple of the vector's length.
#[inline(always)]
pub(super) fn seed<I: Isa>(isa: I, c_init: u32, at: usize) -> I::Vector {
    let terms = &SEED_TERMS.0[at % SEED_BYTES / LINE_BYTES];
    let column = at % LINE_BYTES / I::BYTES * I::BYTES;
    let mut sum = bytemuck::Zeroable::zeroed();
    for (digit, terms) in terms.iter().enumerate() {
        sum = isa.xor(sum, isa.load(&terms[c_init as usize >> (4 * digit) & 15][column..]));
    }
    sum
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
        let (isa, window) = (self.isa, &mut self.window.0);
        let seed_bytes = bytes.min(SEED_BYTES);
        if offset == 0 {
            for at in (0..seed_bytes).step_by(I::BYTES) {
                isa.store(seed(isa, c_init, at), &mut window[at..]);
            }
        } else {
            window[..seed_bytes].fill(0);
            X1.add_output(1, offset, &mut window[..seed_bytes]);
            X2.add_output(c_init, offset, &mut window[..seed_bytes]);
        }
        self.first = 0;
        self.double::<4>(bytes);
        self.double::<8>(bytes);
        self.double::<16>(bytes);
        self.double::<32>(bytes);
    }

    /// The rest of the window from byte `at` of the sequence on. The window never moves back.
    #[inline(always)]
    pub(super) fn bytes_from(&mut self, at: usize) -> &[u8] {
        while at >= self.first + WINDOW_BYTES {
            self.advance();
        }
        &self.window.0[at - self.first..]
    }

    /// Extends 64 x `STRIDE` bytes to twice as many, or to `bytes`, with taps `STRIDE` bytes apart.
    #[inline(always)]
    fn double<const STRIDE: usize>(&mut self, bytes: usize) {
        let (isa, window) = (self.isa, &mut self.window.0);
        let mut at = 64 * STRIDE;
        while at < bytes.min(128 * STRIDE) {
            let history = &mut window[at - DEGREE * STRIDE..][..DEGREE * STRIDE + I::BYTES];
            let mut sum = bytemuck::Zeroable::zeroed();
            for tap in TAPS {
                sum = isa.xor(sum, isa.load(&history[tap * STRIDE..]));
            }
            isa.store(sum, &mut history[DEGREE * STRIDE..]);
            at += I::BYTES;
        }
    }

    /// Replaces each line with the one 64 later. Eight lines at a time share most of their taps.
    #[inline(always)]
    fn advance(&mut self) {
        let isa = self.isa;
        let groups: &mut [[[u8; LINE_BYTES]; 8]; 8] = bytemuck::cast_mut(&mut self.window.0);
        for group in 0..8 {
            for column in (0..LINE_BYTES).step_by(I::BYTES) {
                let mut sums = [bytemuck::Zeroable::zeroed(); 8];
                for tap in TAPS {
                    for (line, sum) in sums.iter_mut().enumerate() {
                        let ahead = line + 64 - DEGREE + tap;
                        let earlier = &groups[(group + ahead / 8) % 8][ahead % 8];
                        *sum = isa.xor(*sum, isa.load(&earlier[column..]));
                    }
                }
                for (sum, line) in sums.into_iter().zip(&mut groups[group]) {
                    isa.store(sum, &mut line[column..]);
                }
            }
        }
        self.first += WINDOW_BYTES;
    }
}
