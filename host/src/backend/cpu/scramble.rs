//! Scrambling bits and descrambling LLRs (TS 38.211 clauses 7.3.1.1 and 7.3.2.3).

use super::isa::Isa;
use super::sequence::{Seed, Sequence, WINDOW_BYTES};

/// Writes the sequence itself, from c(`offset`) on.
#[inline(always)]
pub(super) fn gold<I: Isa>(isa: I, c_init: u32, offset: u64, output: &mut [u8]) {
    let mut sequence = Sequence::new(isa);
    sequence.start(c_init, offset, output.len());
    for (window, output) in output.chunks_mut(WINDOW_BYTES).enumerate() {
        output.copy_from_slice(&sequence.bytes_from(window * WINDOW_BYTES)[..output.len()]);
    }
}

/// Scrambles no more than the seed covers, without the sequence ever leaving the registers.
#[inline(always)]
pub(super) fn short<I: Isa>(isa: I, c_init: u32, input: &[u8], output: &mut [u8]) {
    let (seed, input) = (Seed::new(c_init), &input[..output.len()]);
    let mut at = 0;
    while at + I::BYTES <= output.len() {
        isa.store(isa.xor(seed.vector(isa, at), isa.load(&input[at..])), &mut output[at..]);
        at += I::BYTES;
    }
    if at < output.len() && (at == 0 || I::HAS_MASKS) {
        isa.xor_partial(seed.vector(isa, at), &input[at..], &mut output[at..]);
    } else if at < output.len() {
        // The last vector overlaps the one before it.
        at = output.len() - I::BYTES;
        isa.store(isa.xor(seed.vector(isa, at), isa.load(&input[at..])), &mut output[at..]);
    }
}

/// Scrambles any number of bytes.
#[inline(always)]
pub(super) fn bits<I: Isa>(isa: I, c_init: u32, input: &[u8], output: &mut [u8]) {
    let mut sequence = Sequence::new(isa);
    sequence.start(c_init, 0, input.len());
    part(isa, &mut sequence, 0, input, output);
}

/// Scrambles the part of a codeword that starts at its byte `at`.
#[inline(always)]
pub(super) fn part<I: Isa>(
    isa: I,
    sequence: &mut Sequence<I>,
    at: usize,
    input: &[u8],
    output: &mut [u8],
) {
    let mut done = 0;
    while done < input.len() {
        let c = sequence.bytes_from(at + done);
        let bytes = c.len().min(input.len() - done);
        xor(isa, c, &input[done..], &mut output[done..][..bytes]);
        done += bytes;
    }
}

/// Fills `output` with `a` XOR `b`.
#[inline(always)]
pub(super) fn xor<I: Isa>(isa: I, a: &[u8], b: &[u8], output: &mut [u8]) {
    let (a, b) = (&a[..output.len()], &b[..output.len()]);
    let Some(last) = output.len().checked_sub(I::BYTES) else {
        for ((a, b), output) in a.iter().zip(b).zip(output) {
            *output = a ^ b;
        }
        return;
    };
    let inputs = a.chunks_exact(I::BYTES).zip(b.chunks_exact(I::BYTES));
    for ((a, b), output) in inputs.zip(output.chunks_exact_mut(I::BYTES)) {
        isa.store(isa.xor(isa.load(a), isa.load(b)), output);
    }
    // The last vector overlaps the one before it.
    isa.store(isa.xor(isa.load(&a[last..]), isa.load(&b[last..])), &mut output[last..]);
}

/// Negates LLRs where c(n) = 1.
#[inline(always)]
pub(super) fn llrs<I: Isa>(isa: I, c_init: u32, input: &[u8], output: &mut [u8]) {
    negate(isa, c_init, Some(input), output);
}

/// The same within one buffer.
#[inline(always)]
pub(super) fn llrs_in_place<I: Isa>(isa: I, c_init: u32, _input: (), llrs: &mut [u8]) {
    negate(isa, c_init, None, llrs);
}

#[inline(always)]
fn negate<I: Isa>(isa: I, c_init: u32, input: Option<&[u8]>, output: &mut [u8]) {
    let mut sequence = Sequence::new(isa);
    sequence.start_arranged(c_init, output.len().div_ceil(8));
    for (window, output) in output.chunks_mut(8 * WINDOW_BYTES).enumerate() {
        let c = sequence.bytes_from(window * WINDOW_BYTES);
        let input = input.map(|input| &input[8 * WINDOW_BYTES * window..][..output.len()]);
        let whole = output.len() / I::BYTES * I::BYTES;
        let (vectors, rest) = output.split_at_mut(whole);
        let vectors = vectors.chunks_exact_mut(I::BYTES).zip(c.chunks_exact(I::BYTES / 8));
        if let Some(input) = input {
            for ((output, c), input) in vectors.zip(input.chunks_exact(I::BYTES)) {
                isa.store(isa.negate_where(isa.load(input), c), output);
            }
        } else {
            for (output, c) in vectors {
                isa.store(isa.negate_where(isa.load(output), c), output);
            }
        }
        if !rest.is_empty() {
            let mut last: I::Vector = bytemuck::Zeroable::zeroed();
            let llrs = input.map_or(&*rest, |input| &input[whole..]);
            bytemuck::bytes_of_mut(&mut last)[..llrs.len()].copy_from_slice(llrs);
            let last = isa.negate_where(last, &c[whole / 8..]);
            rest.copy_from_slice(&bytemuck::bytes_of(&last)[..rest.len()]);
        }
    }
}
