//! Words made of named bit fields.

/// A run of bits inside one 32-bit word.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Field {
    /// Its name. Fields called `reserved…` must be zero.
    pub name: &'static str,
    /// The word that holds it.
    pub word: usize,
    /// Its lowest bit in that word.
    pub bit: usize,
    /// Its width in bits.
    pub width: usize,
    /// What it means.
    pub doc: &'static str,
}

impl Field {
    /// The greatest value that fits.
    pub const fn max(&self) -> u32 {
        u32::MAX >> (32 - self.width)
    }

    /// Places fields one after the other, from bit 0 of word 0.
    pub(super) const fn pack<const N: usize>(
        declared: [(&'static str, usize, &'static str); N],
    ) -> [Self; N] {
        let mut fields = [Self { name: "", word: 0, bit: 0, width: 0, doc: "" }; N];
        let (mut index, mut at) = (0, 0);
        while index < N {
            let (name, width, doc) = declared[index];
            assert!(at % 32 + width <= 32, "a field crosses a word boundary");
            fields[index] =
                Self { name, word: at / 32, bit: at % 32, width, doc: doc.trim_ascii() };
            (index, at) = (index + 1, at + width);
        }
        assert!(at % 32 == 0, "the fields must fill their last word");
        fields
    }
}

/// Declares words of bit fields twice over: as numbers for software, and as a record for RustHDL.
macro_rules! words {
    (
        $(#[$meta:meta])*
        struct $name:ident / $bits:ident { $($(#[doc = $doc:literal])+ $field:ident: $type:ty,)+ }
    ) => {
        $crate::record::record!(struct $bits { $($field: $type),+ });

        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[doc = $doc])+ pub $field: u32,)+
        }

        impl $name {
            /// Its length in 32-bit words.
            pub const WORDS: usize = <$bits as rust_hdl_core::synth::Synth>::BITS / 32;

            /// Its fields, lowest first.
            pub const FIELDS: &[super::Field] = &super::Field::pack([$((
                stringify!($field),
                <$type as rust_hdl_core::synth::Synth>::BITS,
                concat!($($doc),+),
            )),+]);

            /// Packs it. A value too wide for its field loses its upper bits.
            pub fn to_words(&self) -> [u32; Self::WORDS] {
                let mut words = [0; Self::WORDS];
                for (field, value) in Self::FIELDS.iter().zip([$(self.$field),+]) {
                    words[field.word] |= (value & field.max()) << field.bit;
                }
                words
            }

            /// Unpacks it.
            pub fn from_words(words: [u32; Self::WORDS]) -> Self {
                let [$($field),+] = std::array::from_fn(|index| {
                    let field = Self::FIELDS[index];
                    (words[field.word] >> field.bit) & field.max()
                });
                Self { $($field),+ }
            }
        }
    };
}
pub(super) use words;
