//! The two shift registers of TS 38.211 clause 5.2.1, which can jump to any offset.

/// The run-in N_c.
const RUN_IN: u64 = 1600;
/// The steps after which both registers repeat.
const PERIOD: u64 = (1 << 31) - 1;

/// x1(n + 31) = x1(n + 3) + x1(n).
pub(super) static X1: Lfsr = Lfsr::new(0b1001);
/// x2(n + 31) = x2(n + 3) + x2(n + 2) + x2(n + 1) + x2(n).
pub(super) static X2: Lfsr = Lfsr::new(0b1111);

/// A register of 31 bits. Bit i of its state is x(n + i).
pub(super) struct Lfsr {
    taps: u32,
    /// Entry `[k][i]` is the state 2^k steps after the one with bit i alone.
    jumps: [[u32; 31]; 31],
}

impl Lfsr {
    const fn new(taps: u32) -> Self {
        let mut lfsr = Self { taps, jumps: [[0; 31]; 31] };
        let mut entry = 0;
        while entry < 31 * 31 {
            let (k, i) = (entry / 31, entry % 31);
            lfsr.jumps[k][i] =
                if k == 0 { lfsr.step(1 << i, 1) } else { lfsr.jump(lfsr.jumps[k - 1][i], k - 1) };
            entry += 1;
        }
        lfsr
    }

    /// XORs `bytes` with the output from x(N_c + `offset`) on, if x(0) to x(30) are `state`.
    pub(super) const fn add_output(&self, mut state: u32, offset: u64, bytes: &mut [u8]) {
        let mut steps = (offset % PERIOD + RUN_IN) % PERIOD;
        while steps != 0 {
            state = self.jump(state, steps.trailing_zeros() as usize);
            steps &= steps - 1;
        }
        let mut at = 0;
        while at < bytes.len() {
            bytes[at] ^= (state as u8).reverse_bits();
            (state, at) = (self.step(state, 8), at + 1);
        }
    }

    /// The state after up to 28 steps.
    const fn step(&self, state: u32, steps: u32) -> u32 {
        let taps = self.taps;
        let fed = (state * (taps & 1))
            ^ ((state >> 1) * (taps >> 1 & 1))
            ^ ((state >> 2) * (taps >> 2 & 1))
            ^ ((state >> 3) * (taps >> 3 & 1));
        (state >> steps | fed << (31 - steps)) & 0x7FFF_FFFF
    }

    /// The state after 2^k steps, which is linear in the state before.
    const fn jump(&self, mut state: u32, k: usize) -> u32 {
        let mut after = 0;
        while state != 0 {
            after ^= self.jumps[k][state.trailing_zeros() as usize];
            state &= state - 1;
        }
        after
    }
}
