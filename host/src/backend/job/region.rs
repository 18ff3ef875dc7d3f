//! A run of resource blocks, and the interleaving inside it.

use super::BLOCK_BYTES;

/// The blocks in which VRBs are numbered: a BWP, a CFR or a CORESET.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    /// The first block, counted from the DM-RS reference point, to which bundles align too.
    pub start: u16,
    /// The number of blocks, 1 to 275. `start + size` is at most 2474.
    pub size: u16,
}

impl Region {
    /// The bytes of the region in one symbol of one layer.
    pub fn row_bytes(self) -> usize {
        usize::from(self.size) * BLOCK_BYTES
    }

    /// The block of the region, counted from its first, to which a VRB maps.
    ///
    /// TS 38.211 clause 7.3.1.6. The first and the last bundle may be short, and both stay where
    /// they are. With start 5, size 10 and L = 2, VRBs 0 to 4 map to blocks 0, 5, 6, 1 and 2.
    pub fn prb_of_vrb(self, bundle: Option<Bundle>, vrb: u16) -> u16 {
        let Some(bundle) = bundle else { return vrb };
        // Written as a shift, so that the divisions become shifts too.
        let length = 1_u32 << (bundle as u32).ilog2();
        let missing = u32::from(self.start) % length;
        let bundles = (u32::from(self.size) + missing).div_ceil(length);
        let aligned = u32::from(vrb) + missing;
        let j = aligned / length;
        if j + 1 >= bundles {
            return vrb;
        }
        let moved = (j % 2) * (bundles / 2) + j / 2;
        (moved * length + aligned % length - missing) as u16
    }
}

/// The bundle size L of interleaved mapping (vrb-ToPRB-Interleaver).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bundle {
    /// Two blocks.
    N2 = 2,
    /// Four blocks.
    N4 = 4,
}

/// Rows of samples to reorder. Each row is the whole region, and they follow each other directly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interleave {
    /// The blocks of a row.
    pub region: Region,
    /// The bundle size. Without one the rows are copied.
    pub bundle: Option<Bundle>,
    /// The number of rows, 1 to 14.
    pub symbols: u8,
    /// Move from PRB to VRB order, as a receiver does.
    pub to_virtual: bool,
}

impl Interleave {
    /// One row, from VRB to PRB order.
    pub fn new(region: Region, bundle: Option<Bundle>) -> Self {
        Self { region, bundle, symbols: 1, to_virtual: false }
    }
}
