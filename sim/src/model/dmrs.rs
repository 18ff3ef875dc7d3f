//! The PDSCH's DM-RS (TS 38.211 clause 7.4.1.1).

use super::{Sample, gold};

/// One symbol of one DM-RS port.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dmrs {
    /// The sequence of this symbol.
    pub c_init: u32,
    /// Configuration type 2, not 1.
    pub type2: bool,
    /// The antenna port less 1000.
    pub port: usize,
    /// l' = 1: the second symbol of a pair.
    pub second: bool,
    /// The size of a pilot's real and imaginary part.
    pub amplitude: i16,
}

impl Dmrs {
    /// `size` whole blocks from block `start` after the reference point, zero between the pilots.
    pub fn samples(&self, start: usize, size: usize) -> Vec<Sample> {
        let Port { delta, w_f, w_t, .. } = port(self.type2, self.port);
        let mut row = vec![[0, 0]; 12 * (start + size)];
        let c = gold(self.c_init, row.len());
        for n in 0..row.len() / if self.type2 { 6 } else { 4 } {
            for (k_prime, w_f) in w_f.into_iter().enumerate() {
                let k = if self.type2 { 6 * n + k_prime } else { 4 * n + 2 * k_prime } + delta;
                let m = 2 * n + k_prime;
                let weight = self.amplitude * w_f * w_t[usize::from(self.second)];
                row[k] = [c[2 * m], c[2 * m + 1]].map(|bit| weight * (1 - 2 * i16::from(bit)));
            }
        }
        row.split_off(12 * start)
    }
}

/// A row of Table 7.4.1.1.2-1 or -2.
pub(super) struct Port {
    pub cdm_group: usize,
    delta: usize,
    w_f: [i16; 2],
    w_t: [i16; 2],
}

pub(super) fn port(type2: bool, port: usize) -> Port {
    let cdm_groups: &[usize] =
        if type2 { &[0, 0, 1, 1, 2, 2, 0, 0, 1, 1, 2, 2] } else { &[0, 0, 1, 1, 0, 0, 1, 1] };
    let cdm_group = cdm_groups[port];
    Port {
        cdm_group,
        delta: if type2 { 2 * cdm_group } else { cdm_group },
        w_f: [1, if port % 2 == 1 { -1 } else { 1 }],
        w_t: [1, if port >= cdm_groups.len() / 2 { -1 } else { 1 }],
    }
}

/// The CDM group that owns this subcarrier of a block.
pub(super) fn cdm_group_at(type2: bool, subcarrier: usize) -> usize {
    if type2 { subcarrier % 6 / 2 } else { subcarrier % 2 }
}

/// The c_init of symbol `l` of a slot, from that of its symbol 0 (clause 7.4.1.1.1).
pub fn dmrs_c_init(in_symbol_0: u32, l: usize) -> u32 {
    let n_id = u64::from(in_symbol_0) % (1 << 17) / 2;
    ((u64::from(in_symbol_0) + (1 << 17) * l as u64 * (2 * n_id + 1)) % (1 << 31)) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    const A: i16 = 11585;

    #[test]
    fn c_init_follows_the_symbol() {
        let formula = |slot: u64, n_id: u64, n_scid: u64| {
            (((1 << 17) * (14 * slot + 1) * (2 * n_id + 1) + 2 * n_id + n_scid) % (1 << 31)) as u32
        };
        assert_eq!(dmrs_c_init(formula(19, 65535, 1), 13), 0x7DD1_FFFF);
        assert_eq!(dmrs_c_init(formula(0, 100, 0), 2), 0x04B6_00C8);
        assert_eq!(dmrs_c_init(formula(0, 0, 0), 2), 0x0006_0000);
        assert_eq!(dmrs_c_init(formula(3, 500, 0), 2), 1_609_171_944);
    }

    #[test]
    fn pilots_count_from_the_reference_point() {
        let c = gold(77, 2000);
        let r = |m: usize| [c[2 * m], c[2 * m + 1]].map(|bit| if bit { -A } else { A });
        let dmrs = Dmrs { c_init: 77, amplitude: A, ..Dmrs::default() };
        assert_eq!(dmrs.samples(10, 1)[..3], [r(60), [0, 0], r(61)]);
        assert_eq!(dmrs.samples(110, 1)[0], r(660));
        assert_eq!(Dmrs { type2: true, ..dmrs }.samples(10, 1)[..3], [r(40), r(41), [0, 0]]);
    }

    #[test]
    fn a_port_has_its_subcarriers_and_cover() {
        // c = 00 01 11 11
        let dmrs = Dmrs { c_init: 500, type2: true, port: 11, second: true, amplitude: A };
        let mut block = [[0, 0]; 12];
        (block[4], block[5], block[10], block[11]) = ([-A, -A], [A, -A], [A, A], [-A, -A]);
        assert_eq!(dmrs.samples(0, 1), block);
    }
}
