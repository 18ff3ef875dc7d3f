//! The words on the cores' ports, and the parameters in them.

use crate::layout::fields;
use crate::parts::prelude::*;

record! {
    /// A word that is all parameters, and starts one block.
    struct Command[P: Synth][P] { data: P }
}

record! {
    /// A word whose bytes all count.
    struct Whole[const W: usize][W] { data: Bits<W>, last: Bit }
}

record! {
    /// A [`Whole`] with side information.
    struct Noted[const W: usize, U: Synth][W, U] { data: Bits<W>, last: Bit, user: U }
}

record! {
    /// A word of a block whose parameters say where it ends.
    struct Counted[const W: usize, U: Synth][W, U] { data: Bits<W>, user: U }
}

fields! {
    struct GoldParameters {
        /// c_init of TS 38.211 clause 5.2.1.
        c_init: Bits<31>,
        /// Zero.
        reserved: Bit,
        /// The words to give. With 0 there are none.
        words: Bits<32>,
    }
}

fields! {
    struct ScramblerParameters {
        /// c_init of TS 38.211 clause 5.2.1.
        c_init: Bits<31>,
    }
}

fields! {
    struct DmrsParameters {
        /// c_init of this symbol (TS 38.211 clause 7.4.1.1.1).
        c_init: Bits<31>,
        /// Configuration type 2, not 1.
        dmrs_type2: Bit,
        /// The first block, counted from the reference point. `start` + `size` is at most 2474.
        start: Bits<12>,
        /// The blocks to give. With 0 there are none.
        size: Bits<9>,
        /// This is the second symbol of a pair: l' = 1.
        second: Bit,
        /// The antenna port less 1000: up to 7 for type 1, up to 11 for type 2.
        port: Bits<4>,
        /// Zero.
        reserved: Bits<6>,
        /// The size of a pilot's real and imaginary part, up to 32767: 11585 without boost.
        dmrs_amplitude: Bits<16>,
    }
}

fields! {
    struct InterleaverParameters {
        /// The first common resource block of the region (the BWP, CFR or CORESET).
        start: Bits<12>,
        /// The blocks in the region, 1 to 275.
        size: Bits<9>,
        /// The bundle size L: 2 or 4, or 0 for no interleaving.
        bundle: Bits<3>,
        /// From PRB to VRB order, as a receiver needs it.
        to_virtual: Bit,
    }
}

fields! {
    struct PdschParameters {
        /// c_init of TS 38.211 clause 7.3.1.1.
        c_init: Bits<31>,
        /// `s_axis_map` says which blocks of the span are used. Without it, all are.
        has_map: Bit,
        /// The bits in the codeword.
        length: Bits<27>,
        /// DM-RS configuration type 2, not 1.
        dmrs_type2: Bit,
        /// The DM-RS symbols come in pairs.
        dmrs_double: Bit,
        /// The codeword's layers, 1 to 4.
        layers: Bits<3>,
        /// The region's first block, counted from the DM-RS reference point. `start` + `size` is
        /// at most 2474.
        start: Bits<12>,
        /// The blocks in the region (the BWP, CFR or CORESET), 1 to 275.
        size: Bits<9>,
        /// The bundle size L: 2 or 4, or 0 for no interleaving.
        bundle: Bits<3>,
        /// The first symbol in the slot.
        first_symbol: Bits<4>,
        /// The number of symbols, at least 1. `first_symbol` + `symbols` is at most 14.
        symbols: Bits<4>,
        /// The first VRB of the span that holds the allocation.
        first_vrb: Bits<9>,
        /// The VRBs in the span, at least 1. `first_vrb` + `vrbs` is at most `size`.
        vrbs: Bits<9>,
        /// Bit l is set if symbol l of the slot carries DM-RS.
        dmrs_symbols: Bits<14>,
        /// Each layer's antenna port less 1000, four bits each, the first layer lowest.
        ports: Bits<16>,
        /// The size of a pilot's real and imaginary part, up to 32767: 11585 without boost.
        dmrs_amplitude: Bits<16>,
        /// The DM-RS c_init that CDM group 0 would have in symbol 0 of the slot.
        dmrs_c_init0: Bits<31>,
        /// The same for CDM group 1.
        dmrs_c_init1: Bits<31>,
        /// The same for CDM group 2.
        dmrs_c_init2: Bits<31>,
        /// DM-RS CDM groups without data: 1 or 2, or 3 with type 2. Each port is in one of them.
        cdm_groups: Bits<2>,
        /// Bits per modulation symbol: 2, 4, 6, 8 or 10.
        modulation: Bits<4>,
    }
}

fields! {
    struct PdschPosition {
        /// The block that holds the word, counted from the start of the region.
        prb: Bits<9>,
        /// Its symbol in the slot.
        symbol: Bits<4>,
        /// Its layer of the codeword.
        layer: Bits<2>,
        /// The map leaves this block out. Its samples are zero.
        unused: Bit,
        /// The last word of this symbol and layer.
        row_end: Bit,
        /// With `tlast`: `length` was not that of the allocation, and the samples are wrong.
        wrong_length: Bit,
    }
}
