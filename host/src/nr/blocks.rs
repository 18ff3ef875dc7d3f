//! The three ways to number a resource block (TS 38.211 clause 4.4.4).

use std::fmt;
use std::ops::Range;

/// A resource block's number: a [`Crb`], a [`Prb`] or a [`Vrb`].
pub trait Block: Copy + From<u16> + Into<u16> + sealed::Sealed {
    /// "CRB", "PRB" or "VRB".
    const NAME: &str;
}

mod sealed {
    /// Keeps [`Block`](super::Block) to the three numberings.
    pub trait Sealed {}
}

macro_rules! block {
    ($(#[$doc:meta])* $name:ident, $text:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u16);

        impl sealed::Sealed for $name {}

        impl Block for $name {
            const NAME: &str = $text;
        }

        impl From<u16> for $name {
            fn from(number: u16) -> Self {
                Self(number)
            }
        }

        impl From<$name> for u16 {
            fn from(block: $name) -> Self {
                block.0
            }
        }
    };
}

block! {
    /// A common resource block, counted from point A.
    Crb, "CRB"
}
block! {
    /// A physical resource block, counted from the start of a BWP or CFR.
    Prb, "PRB"
}
block! {
    /// A virtual resource block, as a DCI allocates it.
    Vrb, "VRB"
}

/// A run of resource blocks. It displays as "CRBs 5-54".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Blocks<B> {
    /// The first block.
    pub start: B,
    /// The number of blocks.
    pub size: u16,
}

impl<B: Block> Blocks<B> {
    /// `size` blocks from number `start` on.
    pub fn new(start: u16, size: u16) -> Self {
        Self { start: start.into(), size }
    }

    /// The numbers of the blocks.
    pub fn range(self) -> Range<u16> {
        let start = self.start.into();
        start..start.saturating_add(self.size)
    }

    /// Whether every block of `inner` is one of these.
    pub fn contains(self, inner: Self) -> bool {
        self.range().start <= inner.range().start && inner.range().end <= self.range().end
    }
}

impl<B: Block> fmt::Display for Blocks<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_run(f, B::NAME, self.start.into(), self.size)
    }
}

/// Writes "symbol 2" or "symbols 2-13".
pub(super) fn write_run(
    f: &mut fmt::Formatter<'_>,
    unit: &str,
    start: u16,
    size: u16,
) -> fmt::Result {
    match size {
        0 => write!(f, "no {unit}s"),
        1 => write!(f, "{unit} {start}"),
        _ => write!(f, "{unit}s {start}-{}", u32::from(start) + u32::from(size) - 1),
    }
}
