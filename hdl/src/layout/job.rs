//! A job as the host describes it, and as the device reports it.

use rust_hdl_core::prelude::{Bit, Bits};

use super::fields::words;

words! {
    /// One entry of the ring in the BAR. Addresses are byte addresses of any alignment.
    struct Descriptor / DescriptorBits {
        /// The kind of job.
        kind: Bits<8>,
        /// Raise the interrupt once this job's completion is in memory.
        interrupt: Bit,
        /// Interleave from PRB to VRB order.
        to_virtual: Bit,
        /// `map` says which blocks of the span are used. Without it, all are.
        has_map: Bit,
        /// DM-RS configuration type 2, not 1.
        dmrs_type2: Bit,
        /// `Pdsch`: the DM-RS symbols come in pairs. `Dmrs`: this is the second of a pair.
        dmrs_double: Bit,
        /// The bits in the last byte of a bit string that are not part of it. They are written
        /// as zero.
        pad_bits: Bits<3>,
        /// The size of a pilot's real and imaginary part, up to 32767: 11585 without boost.
        dmrs_amplitude: Bits<16>,

        /// The input's address. For a grid: block 0 of the region, in the job's first symbol and
        /// first layer.
        input: Bits<32>,
        /// The input's length. For a grid: at least to the end of the last row of the region.
        input_bytes: Bits<24>,
        /// Zero.
        reserved0: Bits<8>,
        /// The output's address; for a grid as with `input`.
        output: Bits<32>,
        /// The output's length, at least 1; for a grid as with `input_bytes`.
        output_bytes: Bits<24>,
        /// Zero.
        reserved1: Bits<8>,

        /// c_init of TS 38.211 clause 5.2.1.
        c_init: Bits<31>,
        /// Zero.
        reserved2: Bit,

        /// The first block of the region (the BWP, CFR or CORESET), counted from the DM-RS
        /// reference point. Bundles are aligned to that point too. `start` + `size` is at most 2474.
        start: Bits<12>,
        /// The blocks in the region, 1 to 275.
        size: Bits<9>,
        /// The bundle size L: 2 or 4, or 0 for no interleaving.
        bundle: Bits<3>,
        /// Bits per modulation symbol: 2, 4, 6, 8 or 10.
        modulation: Bits<4>,
        /// The codeword's layers, 1 to 4.
        layers: Bits<3>,
        /// Zero.
        reserved3: Bit,

        /// The first VRB of the span that holds the allocation.
        first_vrb: Bits<9>,
        /// The VRBs in the span, at least 1. `first_vrb` + `vrbs` is at most `size`.
        vrbs: Bits<9>,
        /// The first symbol in the slot. `Interleave` ignores it.
        first_symbol: Bits<4>,
        /// The number of symbols, at least 1. `first_symbol` + `symbols` is at most 14.
        symbols: Bits<4>,
        /// DM-RS CDM groups without data: 1 or 2, or 3 with type 2. Each layer's port is in one
        /// of them.
        cdm_groups: Bits<2>,
        /// Zero.
        reserved4: Bits<4>,

        /// Bit l is set if symbol l of the slot carries DM-RS. Bits outside the job's symbols
        /// are ignored.
        dmrs_symbols: Bits<14>,
        /// Zero.
        reserved5: Bits<2>,
        /// Each layer's DM-RS port less 1000, four bits each, the first layer lowest: up to 7 for
        /// type 1, up to 11 for type 2.
        ports: Bits<16>,

        /// The address of a bit string of `symbols` x `vrbs` bits, symbol after symbol: 1 where
        /// that VRB of the span carries the PDSCH in that symbol.
        map: Bits<32>,
        /// Bytes from a grid's row to that of the next symbol.
        symbol_pitch: Bits<24>,
        /// Zero.
        reserved6: Bits<8>,
        /// Bytes from a grid's row to that of the next layer.
        layer_pitch: Bits<24>,
        /// Zero.
        reserved7: Bits<8>,

        /// The DM-RS c_init that CDM group 0 would have in symbol 0 of the slot (TS 38.211 clause
        /// 7.4.1.1.1). The device derives the other symbols' from it.
        dmrs_c_init0: Bits<31>,
        /// Zero.
        reserved8: Bit,
        /// The same for CDM group 1.
        dmrs_c_init1: Bits<31>,
        /// Zero.
        reserved9: Bit,
        /// The same for CDM group 2.
        dmrs_c_init2: Bits<31>,
        /// Zero.
        reserved10: Bit,

        /// The job's number.
        job: Bits<32>,
    }
}

words! {
    /// One entry of the ring in host memory. The device writes it in one beat, after the job's
    /// last write was acknowledged, in the order of the job numbers.
    struct Completion / CompletionBits {
        /// How the job ended.
        status: Bits<32>,
        /// The clocks for which the job had the cores.
        clocks: Bits<32>,
        /// Zero.
        reserved: Bits<32>,
        /// The job's number. The entry is new when this is the number that the host expects.
        job: Bits<32>,
    }
}
