//! The cards that the device is built for.

/// An FPGA card.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Board {
    /// SQRL Acorn CLE-215 or RHS Research NiteFury: an Artix-7 on an M.2 card.
    #[default]
    Acorn,
    /// Xilinx AC701: an Artix-7.
    Ac701,
    /// Xilinx Alveo U50.
    U50,
    /// Xilinx Alveo U250.
    U250,
}

impl Board {
    /// Every board.
    pub const ALL: &[Self] = &[Self::Acorn, Self::Ac701, Self::U50, Self::U250];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Acorn => "acorn",
            Self::Ac701 => "ac701",
            Self::U50 => "u50",
            Self::U250 => "u250",
        }
    }

    /// The width of the device's DMA port in bits.
    pub fn width(self) -> usize {
        match self {
            Self::Acorn | Self::Ac701 => 128,
            Self::U50 | Self::U250 => 512,
        }
    }

    /// The clock that the PCIe bridge gives the device, in MHz.
    pub fn clock_mhz(self) -> u32 {
        match self {
            Self::Acorn | Self::Ac701 => 125,
            Self::U50 | Self::U250 => 250,
        }
    }
}
