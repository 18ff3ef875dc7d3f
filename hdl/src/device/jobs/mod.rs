//! The cores, each dressed as a job: it takes words of `W` bits and gives [`Item`]s.
//!
//! A job's descriptor stands still from its `start` until its last item has left. As with
//! [`Delay`], the receiver must not wait for `valid`.

mod bits;
mod gather;
mod grid;
mod samples;

pub(super) use bits::{BitJobs, MsbFirst};
pub(super) use grid::PdschJob;
pub(super) use samples::{DmrsJob, RowJobs};

use crate::cores::ports::PdschParameters;
use crate::layout::signals::DescriptorBits;
use crate::parts::prelude::*;

record! {
    /// The next bytes of the output, or a move to another address.
    struct Item[const W: usize][W] {
        data: Bits<W>,
        /// 0 in a move.
        bytes: Bits<7>,
        seek: Bit,
        address: Bits<32>,
        /// It is the job's last.
        last: Bit,
        /// With `last`: the codeword's length was not that of the allocation.
        wrong_length: Bit,
    }
}

/// A descriptor's fields as the `pdsch` core takes them.
#[derive(LogicBlock, Default)]
struct Parameters {
    clock: Signal<In, Domain>,
    job: Signal<In, DescriptorBits>,
    /// Its `length` follows the descriptor by a clock.
    pdsch: Signal<Out, PdschParameters>,
    length: Reg<Bits<27>>,
}

impl Logic for Parameters {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, length);
        self.length.d.next = (bit_cast::<27, 24>(self.job.val().input_bytes) << 3)
            - bit_cast::<27, 3>(self.job.val().pad_bits);
        self.pdsch.next.length = self.length.q.val();
        self.pdsch.next.c_init = self.job.val().c_init;
        self.pdsch.next.has_map = self.job.val().has_map;
        self.pdsch.next.dmrs_type2 = self.job.val().dmrs_type2;
        self.pdsch.next.dmrs_double = self.job.val().dmrs_double;
        self.pdsch.next.layers = self.job.val().layers;
        self.pdsch.next.start = self.job.val().start;
        self.pdsch.next.size = self.job.val().size;
        self.pdsch.next.bundle = self.job.val().bundle;
        self.pdsch.next.first_symbol = self.job.val().first_symbol;
        self.pdsch.next.symbols = self.job.val().symbols;
        self.pdsch.next.first_vrb = self.job.val().first_vrb;
        self.pdsch.next.vrbs = self.job.val().vrbs;
        self.pdsch.next.dmrs_symbols = self.job.val().dmrs_symbols;
        self.pdsch.next.ports = self.job.val().ports;
        self.pdsch.next.dmrs_amplitude = self.job.val().dmrs_amplitude;
        self.pdsch.next.dmrs_c_init0 = self.job.val().dmrs_c_init0;
        self.pdsch.next.dmrs_c_init1 = self.job.val().dmrs_c_init1;
        self.pdsch.next.dmrs_c_init2 = self.job.val().dmrs_c_init2;
        self.pdsch.next.cdm_groups = self.job.val().cdm_groups;
        self.pdsch.next.modulation = self.job.val().modulation;
    }
}
