//! The PDSCH's DM-RS (TS 38.211 clause 7.4.1.1): where it lies and what it holds.

use super::{MAX_LAYERS, Region};

/// The DM-RS configuration type (dmrs-Type).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DmrsType {
    /// Two CDM groups, each on every second subcarrier.
    #[default]
    Type1,
    /// Three CDM groups, each on every third pair of subcarriers.
    Type2,
}

impl DmrsType {
    /// The number of CDM groups. Each has four ports.
    pub const fn cdm_groups(self) -> u8 {
        match self {
            Self::Type1 => 2,
            Self::Type2 => 3,
        }
    }

    /// The CDM group λ of antenna port 1000 + `port`.
    pub const fn cdm_group(self, port: u8) -> u8 {
        port / 2 % self.cdm_groups()
    }

    /// The CDM group that has this subcarrier of a block.
    pub(crate) const fn cdm_group_at(self, subcarrier: usize) -> u8 {
        match self {
            Self::Type1 => subcarrier as u8 % 2,
            Self::Type2 => subcarrier as u8 / 2 % 3,
        }
    }

    /// The subcarriers that one CDM group has in a block.
    pub(crate) const fn pilots_per_block(self) -> usize {
        super::SUBCARRIERS / self.cdm_groups() as usize
    }
}

/// The resource elements that DM-RS takes from the data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DmrsPattern {
    /// The configuration type.
    pub kind: DmrsType,
    /// Bit l is set if symbol l of the slot carries DM-RS. All lie among the PDSCH's symbols.
    pub symbols: u16,
    /// The CDM groups without data: 1 or 2, or 3 with type 2.
    pub cdm_groups: u8,
}

impl DmrsPattern {
    /// The pattern with these fields.
    pub fn new(kind: DmrsType, symbols: u16, cdm_groups: u8) -> Self {
        Self { kind, symbols, cdm_groups }
    }

    /// Whether this symbol of the slot carries DM-RS.
    pub fn is_in(self, symbol: u8) -> bool {
        symbol < 16 && self.symbols >> symbol & 1 == 1
    }

    /// Whether this subcarrier of a block is left for data in this symbol of the slot.
    pub(crate) fn has_data(self, symbol: u8, subcarrier: usize) -> bool {
        !self.is_in(symbol) || self.kind.cdm_group_at(subcarrier) >= self.cdm_groups
    }

    /// The subcarriers of a block that are left for data in this symbol of the slot.
    pub fn data_per_block(self, symbol: u8) -> usize {
        let groups = if self.is_in(symbol) { usize::from(self.cdm_groups) } else { 0 };
        super::SUBCARRIERS.saturating_sub(groups * self.kind.pilots_per_block())
    }
}

/// The values of one codeword's DM-RS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pilots {
    /// For each CDM group, the c_init that it would have in symbol 0 of the slot.
    pub c_init: [u32; 3],
    /// Each layer's antenna port less 1000, in a CDM group without data. Entries past the last
    /// layer are ignored.
    pub ports: [u8; MAX_LAYERS],
    /// The DM-RS symbols come in adjacent pairs.
    pub double: bool,
    /// The size of a pilot's real and imaginary part, up to 32767.
    pub amplitude: u16,
}

impl Pilots {
    /// The amplitude of pilots as strong as the data: 2^14 / √2.
    pub const UNBOOSTED: u16 = 11585;

    /// Single-symbol DM-RS on ports 1000 and up, without boost, with one sequence for all CDM
    /// groups. `c_init` is that of symbol 0 of the slot.
    pub fn new(c_init: u32) -> Self {
        Self { c_init: [c_init; 3], ports: [0, 1, 2, 3], double: false, amplitude: Self::UNBOOSTED }
    }

    /// The c_init of a CDM group in a symbol of the slot.
    ///
    /// By clause 7.4.1.1.1 each symbol adds 2^17 (2 N_ID + 1), and the low 17 bits of c_init are
    /// 2 N_ID + n_SCID. So 0x019200C8 in symbol 0 becomes 0x04B600C8 in symbol 2.
    pub(crate) fn c_init_in(&self, cdm_group: u8, symbol: u8) -> u32 {
        let first = self.c_init[usize::from(cdm_group)];
        first.wrapping_add(((first | 1) << 17).wrapping_mul(symbol.into())) & 0x7FFF_FFFF
    }
}

/// One symbol of one DM-RS port, as whole blocks with zeros between the pilots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DmrsSymbol {
    /// The sequence of this symbol and CDM group, below 2^31.
    pub c_init: u32,
    /// The blocks to write.
    pub region: Region,
    /// The configuration type.
    pub kind: DmrsType,
    /// The antenna port less 1000: up to 7 for type 1, up to 11 for type 2.
    pub port: u8,
    /// This is the second symbol of a pair (l' = 1).
    pub second: bool,
    /// The size of a pilot's real and imaginary part, up to 32767.
    pub amplitude: u16,
}

impl DmrsSymbol {
    /// Single-symbol DM-RS of type 1 on port 1000, without boost.
    pub fn new(c_init: u32, region: Region) -> Self {
        let amplitude = Pilots::UNBOOSTED;
        Self { c_init, region, kind: DmrsType::Type1, port: 0, second: false, amplitude }
    }
}
