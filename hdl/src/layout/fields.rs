//! Words made of named bit fields.

use rust_hdl_core::prelude::{Bit, Bits};

/// A run of bits. In a register, a descriptor or a completion it lies inside one 32-bit word.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Field {
    /// Its name. Fields called `reserved…` must be zero.
    pub name: &'static str,
    /// The 32-bit word in which it begins.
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
    pub(crate) const fn pack<const N: usize>(
        declared: [(&'static str, usize, &'static str); N],
    ) -> [Self; N] {
        let mut fields = [Self { name: "", word: 0, bit: 0, width: 0, doc: "" }; N];
        let (mut index, mut at) = (0, 0);
        while index < N {
            let (name, width, doc) = declared[index];
            fields[index] =
                Self { name, word: at / 32, bit: at % 32, width, doc: doc.trim_ascii() };
            (index, at) = (index + 1, at + width);
        }
        fields
    }
}

/// Declares a record for RustHDL, with a list of its fields for software and the manual.
macro_rules! fields {
    (
        $(#[$meta:meta])*
        struct $name:ident { $($(#[doc = $doc:literal])+ $field:ident: $type:ty,)+ }
    ) => {
        $crate::record::record!($(#[$meta])* struct $name { $($field: $type),+ });

        impl $name {
            pub const FIELDS: &[$crate::layout::Field] = &$crate::layout::Field::pack([$((
                stringify!($field),
                <$type as rust_hdl_core::synth::Synth>::BITS,
                concat!($($doc),+),
            )),+]);
        }
    };
}
pub(crate) use fields;

/// The types that a field of [`words!`] can have.
pub(super) trait Narrow {
    fn from_u32(value: u32) -> Self;
    fn into_u32(self) -> u32;
}

impl Narrow for Bit {
    fn from_u32(value: u32) -> Self {
        value != 0
    }

    fn into_u32(self) -> u32 {
        self.into()
    }
}

impl<const N: usize> Narrow for Bits<N> {
    fn from_u32(value: u32) -> Self {
        u64::from(value).into()
    }

    fn into_u32(self) -> u32 {
        self.to_u32()
    }
}

/// Declares words of bit fields twice over: as numbers for software, and as a record for RustHDL.
macro_rules! words {
    (
        $(#[$meta:meta])*
        struct $name:ident / $bits:ident { $($(#[doc = $doc:literal])+ $field:ident: $type:ty,)+ }
    ) => {
        super::fields!(struct $bits { $($(#[doc = $doc])+ $field: $type,)+ });

        impl From<Bits<{ 32 * $name::WORDS }>> for $bits {
            fn from(bits: Bits<{ 32 * $name::WORDS }>) -> Self {
                let word = |index| bits.get_bits::<32>(32 * index).to_u32();
                let numbers = $name::from_words(std::array::from_fn(word));
                Self { $($field: super::fields::Narrow::from_u32(numbers.$field)),+ }
            }
        }

        impl From<$bits> for Bits<{ 32 * $name::WORDS }> {
            fn from(record: $bits) -> Self {
                let numbers = $name { $($field: super::fields::Narrow::into_u32(record.$field)),+ };
                let mut bits = Self::default();
                for (index, word) in numbers.to_words().into_iter().enumerate() {
                    bits.set_bits::<32>(32 * index, u64::from(word).into());
                }
                bits
            }
        }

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
            pub const FIELDS: &[super::Field] = $bits::FIELDS;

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

#[cfg(test)]
mod tests {
    use crate::layout::{Completion, Control, Descriptor, State};

    #[test]
    fn fields_fill_their_words_and_cross_no_boundary() {
        for fields in [Descriptor::FIELDS, Completion::FIELDS, Control::FIELDS, State::FIELDS] {
            assert!(fields.iter().all(|field| field.bit + field.width <= 32));
            assert_eq!(fields.iter().map(|field| field.width).sum::<usize>() % 32, 0);
        }
    }
}
