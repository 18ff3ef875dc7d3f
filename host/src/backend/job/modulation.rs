//! The constellations of the PDSCH.

/// A modulation scheme of TS 38.211 clause 5.1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Modulation {
    /// 2 bits a symbol.
    #[default]
    Qpsk = 2,
    /// 4 bits a symbol.
    Qam16 = 4,
    /// 6 bits a symbol.
    Qam64 = 6,
    /// 8 bits a symbol.
    Qam256 = 8,
    /// 10 bits a symbol.
    Qam1024 = 10,
}

impl Modulation {
    /// Every scheme, lowest order first.
    pub const ALL: &[Self] = &[Self::Qpsk, Self::Qam16, Self::Qam64, Self::Qam256, Self::Qam1024];

    /// The modulation order Q_m.
    pub const fn bits(self) -> usize {
        self as usize
    }

    /// Its place in [`Self::ALL`].
    pub(crate) const fn index(self) -> usize {
        self.bits() / 2 - 1
    }
}
