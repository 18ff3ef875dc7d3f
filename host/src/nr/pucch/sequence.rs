//! The sequence of formats 0 and 1, and how it hops (TS 38.211 clauses 5.2.2 and 6.3.2.2).

/// φ(n) of the base sequences of length 12, by group u (TS 38.211 Table 5.2.2.2-2).
const PHI: [[i8; 12]; 30] = [
    [-3, 1, -3, -3, -3, 3, -3, -1, 1, 1, 1, -3],
    [-3, 3, 1, -3, 1, 3, -1, -1, 1, 3, 3, 3],
    [-3, 3, 3, 1, -3, 3, -1, 1, 3, -3, 3, -3],
    [-3, -3, -1, 3, 3, 3, -3, 3, -3, 1, -1, -3],
    [-3, -1, -1, 1, 3, 1, 1, -1, 1, -1, -3, 1],
    [-3, -3, 3, 1, -3, -3, -3, -1, 3, -1, 1, 3],
    [1, -1, 3, -1, -1, -1, -3, -1, 1, 1, 1, -3],
    [-1, -3, 3, -1, -3, -3, -3, -1, 1, -1, 1, -3],
    [-3, -1, 3, 1, -3, -1, -3, 3, 1, 3, 3, 1],
    [-3, -1, -1, -3, -3, -1, -3, 3, 1, 3, -1, -3],
    [-3, 3, -3, 3, 3, -3, -1, -1, 3, 3, 1, -3],
    [-3, -1, -3, -1, -1, -3, 3, 3, -1, -1, 1, -3],
    [-3, -1, 3, -3, -3, -1, -3, 1, -1, -3, 3, 3],
    [-3, 1, -1, -1, 3, 3, -3, -1, -1, -3, -1, -3],
    [1, 3, -3, 1, 3, 3, 3, 1, -1, 1, -1, 3],
    [-3, 1, 3, -1, -1, -3, -3, -1, -1, 3, 1, -3],
    [-1, -1, -1, -1, 1, -3, -1, 3, 3, -1, -3, 1],
    [-1, 1, 1, -1, 1, 3, 3, -1, -1, -3, 1, -3],
    [-3, 1, 3, 3, -1, -1, -3, 3, 3, -3, 3, -3],
    [-3, -3, 3, -3, -1, 3, 3, 3, -1, -3, 1, -3],
    [3, 1, 3, 1, 3, -3, -1, 1, 3, 1, -1, -3],
    [-3, 3, 1, 3, -3, 1, 1, 1, 1, 3, -3, 3],
    [-3, 3, 3, 3, -1, -3, -3, -1, -3, 1, 3, -3],
    [3, -1, -3, 3, -3, -1, 3, 3, 3, -3, -1, -3],
    [-3, -1, 1, -3, 1, 3, 3, 3, -1, -3, 3, 3],
    [-3, 3, 1, -1, 3, 3, -3, 1, -1, 1, -1, 1],
    [-1, 1, 3, -3, 1, -1, 1, -1, -1, -3, 1, -1],
    [-3, -3, 3, 3, 3, -3, -1, 1, -3, 3, 1, -3],
    [1, -1, 3, 1, 1, -1, -1, -1, 1, 3, -3, 1],
    [-3, 3, -3, 3, -3, -3, 3, -1, -1, 1, 3, -3],
];

/// pucch-GroupHopping.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum GroupHopping {
    /// Neither the group nor the sequence hops.
    #[default]
    Neither,
    /// The group hops.
    Enable,
    /// The sequence hops within its group. On one PRB a group has one sequence, so nothing changes.
    Disable,
}

/// What the hopping of the sequence depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hopping {
    /// hoppingId, or else the physical cell identity.
    pub n_id: u16,
    /// pucch-GroupHopping.
    pub group: GroupHopping,
    /// The number of the slot in its frame.
    pub slot: u16,
}

impl Hopping {
    /// φ(n) in hop 0 or 1 (clause 6.3.2.2.1).
    pub(super) fn base(self, hop: usize) -> &'static [i8; 12] {
        let f_gh = match self.group {
            GroupHopping::Enable => {
                gold_bytes(self.n_id / 30).nth(2 * usize::from(self.slot) + hop).unwrap_or(0)
            }
            GroupHopping::Neither | GroupHopping::Disable => 0,
        };
        &PHI[(usize::from(f_gh) + usize::from(self.n_id)) % 30]
    }

    /// n_cs of each symbol from this one on (clause 6.3.2.2.2).
    ///
    /// With n_ID 500, symbols 12 and 13 of slot 3 have 92 and 101.
    pub(super) fn shifts(self, symbol: u8) -> impl Iterator<Item = u8> {
        gold_bytes(self.n_id).skip(14 * usize::from(self.slot) + usize::from(symbol))
    }
}

/// c(n) of clause 5.2.1 in the form that hopping uses: the sums of 2^m · c(8i + m), m = 0 to 7.
fn gold_bytes(c_init: u16) -> impl Iterator<Item = u8> {
    let advance = |x: u32, taps: u32| x >> 8 | (taps & 0xFF) << 23;
    let states = std::iter::successors(Some((1, u32::from(c_init))), move |&(x1, x2)| {
        Some((advance(x1, x1 ^ x1 >> 3), advance(x2, x2 ^ x2 >> 1 ^ x2 >> 2 ^ x2 >> 3)))
    });
    states.skip(1600 / 8).map(|(x1, x2)| (x1 ^ x2) as u8)
}
