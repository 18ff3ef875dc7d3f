//! The Gold sequence, and what is scrambled with it.

/// c(0) to c(`length` - 1) of TS 38.211 clause 5.2.1.
pub fn gold(c_init: u32, length: usize) -> Vec<bool> {
    const N_C: usize = 1600;
    let mut x1: Vec<bool> = (0..31).map(|n| n == 0).collect();
    let mut x2: Vec<bool> = (0..31).map(|n| c_init >> n & 1 == 1).collect();
    for n in 0..N_C + length {
        x1.push(x1[n + 3] ^ x1[n]);
        x2.push(x2[n + 3] ^ x2[n + 2] ^ x2[n + 1] ^ x2[n]);
    }
    (0..length).map(|n| x1[n + N_C] ^ x2[n + N_C]).collect()
}

/// b(i) + c(i) mod 2 (clauses 7.3.1.1 and 7.3.2.3).
pub fn scramble(c_init: u32, bits: &[bool]) -> Vec<bool> {
    bits.iter().zip(gold(c_init, bits.len())).map(|(b, c)| b ^ c).collect()
}

/// The LLRs, negated where c(i) = 1. -128 becomes 127.
pub fn descramble_llrs(c_init: u32, llrs: &[i8]) -> Vec<i8> {
    let descramble = |(&llr, c)| if c { (-i16::from(llr)).min(127) as i8 } else { llr };
    llrs.iter().zip(gold(c_init, llrs.len())).map(descramble).collect()
}

/// Bits as bytes, most significant first, with zeros after the last.
pub fn pack(bits: &[bool]) -> Vec<u8> {
    let mut bytes = vec![0; bits.len().div_ceil(8)];
    for (i, &bit) in bits.iter().enumerate() {
        bytes[i / 8] |= u8::from(bit) << (7 - i % 8);
    }
    bytes
}

/// The first `length` bits of these bytes, most significant first.
pub fn unpack(bytes: &[u8], length: usize) -> Vec<bool> {
    (0..length).map(|i| bytes[i / 8] >> (7 - i % 8) & 1 == 1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequences_begin_with_the_worked_values() {
        for (c_init, first) in [
            (0x091A_01F4, 0x4776_1CB7_u32),
            (500, 0x1FB4_9843),
            (1_609_171_944, 0x63F5_50E8),
            (1_620_968_427, 0x29A5_7417),
            (1_609_303_016, 0x0597_12AA),
            (2_110_914_558, 0x48E0_3B99),
        ] {
            assert_eq!(pack(&gold(c_init, 32)), first.to_be_bytes(), "c_init {c_init}");
        }
    }

    #[test]
    fn a_short_block_is_scrambled_and_padded_with_zeros() {
        assert_eq!(pack(&scramble(500, &unpack(&[0xFF, 0xFF], 11))), [0xE0, 0x40]);
    }

    #[test]
    fn the_most_negative_llr_saturates() {
        // c = 0, 0, 0, 1, 1, 1
        assert_eq!(descramble_llrs(500, &[-128, 5, 0, -128, 127, 0]), [-128, 5, 0, 127, -127, 0]);
    }
}
