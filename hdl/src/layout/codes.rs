//! The kinds of job, and how a job can end.

/// Declares an enumeration whose numbers and meanings the manual lists.
macro_rules! codes {
    ($(#[$meta:meta])* enum $name:ident { $($(#[doc = $doc:literal])+ $variant:ident = $code:literal,)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[doc = $doc])+ $variant = $code,)+
        }

        impl $name {
            /// Every value, in the order of their numbers.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The value with this number.
            pub fn from_code(code: u32) -> Option<Self> {
                Self::ALL.iter().copied().find(|value| *value as u32 == code)
            }

            /// What it means.
            pub fn doc(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!($($doc),+).trim_ascii(),)+
                }
            }

            /// The numbers of the values, by the names that RustHDL gives them.
            pub(super) fn symbols() -> impl Iterator<Item = (String, u128)> {
                let name = |value| format!("{}${value:?}", stringify!($name));
                Self::ALL.iter().map(move |&value| (name(value), value as u128))
            }
        }

        impl<const N: usize> From<$name> for rust_hdl_core::bits::Bits<N> {
            fn from(value: $name) -> Self {
                (value as u64).into()
            }
        }

        impl<const N: usize> PartialEq<$name> for rust_hdl_core::bits::Bits<N> {
            fn eq(&self, value: &$name) -> bool {
                *self == *value as u64
            }
        }
    };
}
pub(super) use codes;

codes! {
    /// What a job does. Bits are packed most significant first. A sample is 16-bit I, then Q,
    /// little-endian, with 1.0 = 2^14. A job ignores the fields that its kind does not name.
    enum Kind {
        /// Writes c(0), c(1), … of TS 38.211 clause 5.2.1. Takes `c_init`, `output_bytes` and
        /// `pad_bits`; `input_bytes` is 0.
        Gold = 1,
        /// XORs the input with c(n). Takes `c_init` and `pad_bits`; both lengths are equal.
        Scramble = 2,
        /// Negates signed 8-bit LLRs where c(n) = 1; -128 becomes 127. Takes `c_init`; both
        /// lengths are equal.
        DescrambleLlr = 3,
        /// Writes one symbol of one DM-RS port as `size` whole blocks from block `start`, zero
        /// between the pilots. Takes `c_init`, `dmrs_type2`, `dmrs_double`, `dmrs_amplitude` and
        /// the first of `ports`; `input_bytes` is 0 and `output_bytes` is 48 x `size`.
        Dmrs = 4,
        /// Moves `symbols` rows of `size` blocks from VRB to PRB order, or back with `to_virtual`.
        /// Takes `start` and `bundle`; both lengths are 48 x `size` x `symbols`.
        Interleave = 5,
        /// Scrambles, modulates and maps one codeword, with its DM-RS, into a grid. The input is
        /// the codeword and the output is the grid. It writes its own blocks, whole, and no
        /// others. Takes every field but `to_virtual`.
        Pdsch = 6,
        /// Collects one codeword's data samples from a grid, in codeword order. The input is the
        /// grid. Takes the fields of `Pdsch` that say where the data lies: not `c_init`,
        /// `pad_bits`, `modulation`, `ports`, `dmrs_double`, `dmrs_amplitude` or `dmrs_c_init`.
        Gather = 7,
    }
}

codes! {
    /// How a job ended. With a status from `BadKind` to `BadAddress` it read and wrote nothing;
    /// if several of those apply, the lowest is given.
    enum Status {
        /// The output is complete.
        Done = 0,
        /// `kind` names no kind of job.
        BadKind = 1,
        /// A reserved field is not zero.
        BadReserved = 2,
        /// `job` is not the number of the job that is due: the entry was not written in time.
        BadNumber = 3,
        /// `start`, `size`, `bundle`, `first_vrb` or `vrbs` is out of range.
        BadBlocks = 4,
        /// `first_symbol` or `symbols` is out of range.
        BadSymbols = 5,
        /// `modulation` or `layers` is out of range.
        BadLayers = 6,
        /// `cdm_groups` or a port does not exist in this DM-RS type, or the amplitude is negative.
        BadDmrs = 7,
        /// The output is empty, a length does not fit the other fields, or the grid's rows run
        /// past its length.
        BadLength = 8,
        /// The input, the output or the map runs past the end of the 4 GiB window.
        BadAddress = 9,
        /// A read was answered with an error. The output is not to be trusted.
        ReadError = 10,
        /// A write was answered with an error. The output is not to be trusted.
        WriteError = 11,
        /// The codeword's length is not that of the allocation. The output is not to be trusted.
        CodewordLength = 12,
    }
}
