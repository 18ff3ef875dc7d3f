//! Runs one job at a time on the cores.

use super::check::{Job, Kinds};
use super::jobs::{BitJobs, DmrsJob, Item, MsbFirst, PdschJob, RowJobs};
use super::unpacker::Fed;
use crate::cores::ports::Whole;
use crate::layout::Status;
use crate::layout::signals::DescriptorBits;
use crate::parts::prelude::*;

record! {
    struct Outcome { status: Bits<4>, clocks: Bits<32>, interrupt: Bit }
}

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Work {
    Waiting,
    Starting,
    Running,
    Ending,
}

/// Puts a move to the output before a job's items, and a move marked `last` after them.
///
/// The const generics are those of [`super::Device`].
#[derive(LogicBlock, Default)]
pub(super) struct Engine<
    const W: usize,
    const B: usize,
    const S: usize,
    const D: usize,
    const C: usize,
    const A: usize,
    const ROW: usize,
> {
    pub clock: Signal<In, Domain>,
    pub jobs: Sink<Job>,
    pub sink: Sink<Fed<W>>,
    /// It must always be ready. At most three items follow the fall of `has_room`.
    pub source: Source<Item<W>>,
    pub has_room: Signal<In, Bit>,
    /// One for each job. It must always be ready.
    pub outcomes: Source<Outcome>,
    held: ResetReg<Job>,
    job: Signal<Local, DescriptorBits>,
    kind: Signal<Local, Kinds>,
    phase: ResetReg<Work>,
    start: ResetReg<Bit>,
    /// The job has input still to take, or output still to give.
    feeding: ResetReg<Bit>,
    emitting: ResetReg<Bit>,
    read_error: Reg<Bit>,
    wrong_length: Reg<Bit>,
    clocks: Reg<Bits<32>>,
    fed: Pair<Whole<W>>,
    map_word: MsbFirst<32>,
    map: Fifo<Bits<32>>,
    bit_jobs: BitJobs<W, B>,
    dmrs_job: DmrsJob<W, S>,
    row_jobs: RowJobs<W, S, A, ROW>,
    pdsch_job: PdschJob<W, S, D, C, A>,
    room: ResetReg<Bit>,
    /// What each kind of job gave in the last clock. The cores lie far apart.
    of_bits: Reg<Item<W>>,
    of_rows: Reg<Item<W>>,
    of_dmrs: Reg<Item<W>>,
    of_pdsch: Reg<Item<W>>,
    has_item: ResetReg<Bit>,
    item: Signal<Local, Item<W>>,
    out: Delay<Item<W>, 1>,
}

impl<
    const W: usize,
    const B: usize,
    const S: usize,
    const D: usize,
    const C: usize,
    const A: usize,
    const ROW: usize,
> Logic for Engine<W, B, S, D, C, A, ROW>
{
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, fed, map, bit_jobs, dmrs_job, row_jobs, pdsch_job, out);
        dff_setup!(self, clock, held, phase, start, feeding, emitting, read_error, wrong_length);
        dff_setup!(self, clock, clocks, room, of_bits, of_rows, of_dmrs, of_pdsch, has_item);
        self.job.next = self.held.q.val().descriptor;
        self.kind.next = self.held.q.val().kind;
        self.bit_jobs.job.next = self.job.val();
        self.bit_jobs.kind.next = self.kind.val();
        self.dmrs_job.job.next = self.job.val();
        self.dmrs_job.start.next = self.start.q.val() & self.kind.val().dmrs;
        self.row_jobs.job.next = self.job.val();
        self.row_jobs.kind.next = self.kind.val();
        self.row_jobs.start.next = self.start.q.val();
        self.pdsch_job.job.next = self.job.val();
        self.pdsch_job.start.next = self.start.q.val();

        // In. Whatever is not in use is empty, and so ready; a map always fits its queue.
        self.sink.ready.next = self.feeding.q.val() & self.fed.sink.ready.val();
        self.fed.sink.valid.next =
            self.sink.valid.val() & self.feeding.q.val() & !self.sink.word.val().map;
        self.fed.sink.word.next.data = self.sink.word.val().data;
        self.fed.sink.word.next.last = self.sink.word.val().last;
        self.fed.source.ready.next = self.bit_jobs.sink.ready.val()
            & self.row_jobs.sink.ready.val()
            & (self.pdsch_job.sink.ready.val() | !self.kind.val().pdsch);
        self.bit_jobs.sink.valid.next = self.fed.source.valid.val()
            & (self.kind.val().gold | self.kind.val().scramble | self.kind.val().llr);
        self.bit_jobs.sink.word.next = self.fed.source.word.val();
        self.row_jobs.sink.valid.next =
            self.fed.source.valid.val() & (self.kind.val().interleave | self.kind.val().gather);
        self.row_jobs.sink.word.next = self.fed.source.word.val();
        self.pdsch_job.sink.valid.next = self.fed.source.valid.val() & self.kind.val().pdsch;
        self.pdsch_job.sink.word.next = self.fed.source.word.val();

        self.map_word.given.next = bit_cast::<32, W>(self.sink.word.val().data);
        self.map.sink.valid.next =
            self.sink.valid.val() & self.sink.ready.val() & self.sink.word.val().map;
        self.map.sink.word.next = self.map_word.reversed.val();
        self.row_jobs.map.valid.next = self.map.source.valid.val() & self.kind.val().gather;
        self.row_jobs.map.word.next = self.map.source.word.val();
        self.pdsch_job.map.valid.next = self.map.source.valid.val() & self.kind.val().pdsch;
        self.pdsch_job.map.word.next = self.map.source.word.val();
        self.map.source.ready.next = self.row_jobs.map.ready.val() & self.pdsch_job.map.ready.val();

        // Out.
        self.room.d.next = self.has_room.val();
        self.bit_jobs.source.ready.next = self.room.q.val();
        self.row_jobs.source.ready.next = self.room.q.val();
        self.dmrs_job.source.ready.next = self.room.q.val();
        self.pdsch_job.source.ready.next = self.room.q.val();
        self.of_bits.d.next = self.bit_jobs.source.word.val();
        self.of_rows.d.next = self.row_jobs.source.word.val();
        self.of_dmrs.d.next = self.dmrs_job.source.word.val();
        self.of_pdsch.d.next = self.pdsch_job.source.word.val();
        self.has_item.d.next = self.room.q.val()
            & (self.bit_jobs.source.valid.val()
                | self.row_jobs.source.valid.val()
                | self.dmrs_job.source.valid.val()
                | self.pdsch_job.source.valid.val());
        if self.kind.val().pdsch {
            self.item.next = self.of_pdsch.q.val();
        } else if self.kind.val().dmrs {
            self.item.next = self.of_dmrs.q.val();
        } else if self.kind.val().interleave | self.kind.val().gather {
            self.item.next = self.of_rows.q.val();
        } else {
            self.item.next = self.of_bits.q.val();
        }

        self.out.sink.valid.next = self.has_item.q.val();
        self.out.sink.word.next = self.item.val();
        Outlet::link(&mut self.source, &mut self.out.source);
        self.out.sink.word.next.last = self.phase.q.val() == Work::Ending;
        if (self.phase.q.val() == Work::Starting) | (self.phase.q.val() == Work::Ending) {
            self.out.sink.valid.next = self.room.q.val();
            self.out.sink.word.next.bytes = 0.into();
            self.out.sink.word.next.seek = true;
            self.out.sink.word.next.address = self.job.val().output;
        }

        self.outcomes.valid.next = (self.phase.q.val() == Work::Ending) & self.room.q.val();
        self.outcomes.word.next.clocks = self.clocks.q.val();
        self.outcomes.word.next.interrupt = self.job.val().interrupt;
        if self.read_error.q.val() {
            self.outcomes.word.next.status = Status::ReadError.into();
        } else if self.wrong_length.q.val() {
            self.outcomes.word.next.status = Status::CodewordLength.into();
        } else {
            self.outcomes.word.next.status = self.held.q.val().status;
        }

        self.jobs.ready.next = self.phase.q.val() == Work::Waiting;
        self.start.d.next = false;
        self.clocks.d.next = self.clocks.q.val() + 1;
        if self.sink.valid.val() & self.sink.ready.val() {
            self.feeding.d.next = !self.sink.word.val().last;
            self.read_error.d.next = self.read_error.q.val() | self.sink.word.val().fault;
        }
        if self.has_item.q.val() & self.item.val().last {
            self.emitting.d.next = false;
            self.wrong_length.d.next = self.item.val().wrong_length;
        }
        match self.phase.q.val() {
            Work::Waiting => {
                self.clocks.d.next = 1.into();
                self.read_error.d.next = false;
                self.wrong_length.d.next = false;
                if self.jobs.valid.val() {
                    self.held.d.next = self.jobs.word.val();
                    self.phase.d.next = Work::Starting;
                }
            }
            Work::Starting => {
                if self.room.q.val() {
                    self.phase.d.next = Work::Running;
                    self.start.d.next = true;
                    self.feeding.d.next = !self.held.q.val().refused & !self.kind.val().dmrs;
                    self.emitting.d.next = !self.held.q.val().refused;
                }
            }
            Work::Running => {
                if !self.feeding.q.val() & !self.fed.source.valid.val() & !self.emitting.q.val() {
                    self.phase.d.next = Work::Ending;
                }
            }
            Work::Ending => {
                if self.room.q.val() {
                    self.phase.d.next = Work::Waiting;
                }
            }
        }
    }
}
