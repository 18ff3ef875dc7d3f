//! Lists what each job reads.

use super::check::{Job, Kinds};
use super::grid_rows::GridRows;
use crate::layout::signals::DescriptorBits;
use crate::parts::prelude::*;

record! {
    /// A run of bytes in host memory.
    struct Segment {
        address: Bits<32>,
        bytes: Bits<24>,
        /// It is a map.
        map: Bit,
        /// It holds samples.
        samples: Bit,
        /// Nothing is read: it stands for the input of a job that has none.
        blank: Bit,
        /// It is the job's last.
        last: Bit,
    }
}

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Listing {
    Job,
    Map,
    Input,
    Done,
}

/// Passes a job on to the engine's queue, and then gives its map and its input.
#[derive(LogicBlock, Default)]
pub(super) struct Segments {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<Job>,
    pub jobs: Source<Job>,
    pub source: Source<Segment>,
    job: Signal<Local, DescriptorBits>,
    kind: Signal<Local, Kinds>,
    phase: ResetReg<Listing>,
    rows: GridRows,
    out: Pair<Segment>,
}

impl Logic for Segments {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, rows, out);
        dff_setup!(self, clock, phase);
        self.job.next = self.sink.word.val().descriptor;
        self.kind.next = self.sink.word.val().kind;
        self.sink.ready.next = self.phase.q.val() == Listing::Done;
        self.jobs.valid.next = self.sink.valid.val() & (self.phase.q.val() == Listing::Job);
        self.jobs.word.next = self.sink.word.val();
        self.rows.job.next = self.job.val();
        self.rows.origin.next = self.job.val().input;
        self.rows.restart.next = self.phase.q.val() != Listing::Input;
        self.rows.step.next = self.out.sink.ready.val();

        Outlet::link(&mut self.source, &mut self.out.source);
        self.out.sink.valid.next =
            (self.phase.q.val() == Listing::Map) | (self.phase.q.val() == Listing::Input);
        self.out.sink.word.next = Zero.into();
        if self.phase.q.val() == Listing::Map {
            self.out.sink.word.next.address = self.job.val().map;
            self.out.sink.word.next.bytes = bit_cast::<24, 10>(self.sink.word.val().map_bytes);
            self.out.sink.word.next.map = true;
        } else {
            self.out.sink.word.next.address = self.rows.address.val();
            self.out.sink.word.next.bytes = self.job.val().input_bytes;
            self.out.sink.word.next.samples = self.kind.val().interleave | self.kind.val().gather;
            self.out.sink.word.next.blank = !self.job.val().input_bytes.any();
            self.out.sink.word.next.last = !self.kind.val().gather | self.rows.last.val();
            if self.kind.val().gather {
                self.out.sink.word.next.bytes = bit_cast::<24, 15>(self.sink.word.val().row_bytes);
            } else if self.kind.val().gold {
                self.out.sink.word.next.bytes = self.job.val().output_bytes;
            }
        }

        match self.phase.q.val() {
            Listing::Job => {
                if self.sink.valid.val() & self.jobs.ready.val() {
                    if self.sink.word.val().refused | self.kind.val().dmrs {
                        self.phase.d.next = Listing::Done;
                    } else if self.sink.word.val().map_bytes.any() {
                        self.phase.d.next = Listing::Map;
                    } else {
                        self.phase.d.next = Listing::Input;
                    }
                }
            }
            Listing::Map => {
                if self.out.sink.ready.val() {
                    self.phase.d.next = Listing::Input;
                }
            }
            Listing::Input => {
                if self.out.sink.ready.val() & self.out.sink.word.val().last {
                    self.phase.d.next = Listing::Done;
                }
            }
            Listing::Done => self.phase.d.next = Listing::Job,
        }
    }
}
