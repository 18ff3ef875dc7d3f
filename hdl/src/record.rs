//! Structs of signals. Unlike RustHDL's `LogicStruct`, they may be generic and may nest.

/// Declares a struct that a `Signal` can carry, its first field in the lowest bits.
///
/// `record!(struct Beat[const W: usize][W] { data: Bits<W>, last: Bit })` gives the generic
/// parameters twice: as declared and as used.
macro_rules! record {
    (
        $(#[$meta:meta])*
        struct $name:ident $([$($declared:tt)*][$($used:tt)*])? {
            $($(#[$field_meta:meta])* $field:ident: $type:ty),+ $(,)?
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        pub(crate) struct $name$(<$($declared)*>)? {
            $($(#[$field_meta])* pub $field: $type),+
        }

        // `#[hdl_gen]` finds a field through these two methods.
        #[allow(dead_code)]
        impl$(<$($declared)*>)? $name$(<$($used)*>)? {
            pastey::paste! {$(
                pub fn [<get_my_width_ $field>](&self) -> usize {
                    <$type as rust_hdl_core::synth::Synth>::BITS
                }

                pub fn [<get_my_offset_ $field>](&self) -> usize {
                    $crate::record::offset::<Self>(stringify!($field))
                }
            )+}
        }

        impl$(<$($declared)*>)? From<$crate::record::Zero> for $name$(<$($used)*>)? {
            fn from(_: $crate::record::Zero) -> Self {
                Self::default()
            }
        }

        impl$(<$($declared)*>)? rust_hdl_core::synth::Synth for $name$(<$($used)*>)? {
            const BITS: usize = 0 $(+ <$type as rust_hdl_core::synth::Synth>::BITS)+;

            fn descriptor() -> rust_hdl_core::prelude::TypeDescriptor {
                $crate::record::describe(stringify!($name), [
                    $((stringify!($field), <$type as rust_hdl_core::synth::Synth>::descriptor())),+
                ])
            }

            fn vcd(self) -> rust_hdl_core::synth::VCDValue {
                rust_hdl_core::synth::VCDValue::Composite(vec![
                    $(Box::new(rust_hdl_core::synth::Synth::vcd(self.$field))),+
                ])
            }

            fn verilog(self) -> rust_hdl_core::ast::VerilogLiteral {
                assert_eq!(self, Self::default(), "a record has no literal but zero");
                false.into()
            }
        }
    };
}
pub(crate) use record;

use rust_hdl_core::prelude::{Synth, TypeDescriptor, TypeField, TypeKind, clog2};

/// In `update`, `Zero.into()` is any record with all its bits clear.
pub(crate) struct Zero;

/// The type of a record with these fields.
pub(crate) fn describe<const N: usize>(
    name: &str,
    fields: [(&str, TypeDescriptor); N],
) -> TypeDescriptor {
    let fields = fields.map(|(name, kind)| Box::new(TypeField { fieldname: name.into(), kind }));
    TypeDescriptor { name: name.into(), kind: TypeKind::Composite(fields.into()) }
}

/// The number of bits in a value of this type.
pub(crate) fn width(of: &TypeDescriptor) -> usize {
    match &of.kind {
        TypeKind::Bits(bits) | TypeKind::Signed(bits) => *bits,
        TypeKind::Enum(variants) => clog2(variants.len()),
        TypeKind::Composite(fields) => fields.iter().map(|field| width(&field.kind)).sum(),
    }
}

/// The lowest bit of a field of the record `T`.
pub(crate) fn offset<T: Synth>(field: &str) -> usize {
    let TypeKind::Composite(fields) = T::descriptor().kind else { return 0 };
    fields.iter().take_while(|f| f.fieldname != field).map(|f| width(&f.kind)).sum()
}
