//! Matches write responses to jobs.

use super::axi::WriteResponse;
use super::engine::Outcome;
use crate::layout::Status;
use crate::parts::prelude::*;

record! {
    /// A burst that was begun, the end of a job's output, or both.
    struct Awaited { has_burst: Bit, job_end: Bit, is_completion: Bit, interrupt: Bit }
}

/// Releases a job's outcome once all its writes were answered.
#[derive(LogicBlock, Default)]
pub(super) struct Responses {
    pub clock: Signal<In, Domain>,
    /// Drop outcomes, since no completion will be written.
    pub halt: Signal<In, Bit>,
    pub awaited: Sink<Awaited>,
    pub answered: Signal<Out, Bit>,
    pub b: Sink<WriteResponse>,
    pub outcomes: Sink<Outcome>,
    pub finished: Source<Outcome>,
    /// A completion that asked for the interrupt is in memory.
    pub interrupt: Signal<Out, Bit>,
    pub completion_lost: Signal<Out, Bit>,
    waiting: Fifo<Awaited>,
    oldest: Stage<Awaited>,
    errors: Pair<Bit>,
    /// A job's outcome enters before its end does, and there are at most 256.
    ended: Fifo<Outcome>,
    goes: Signal<Local, Bit>,
    error: Signal<Local, Bit>,
    job_failed: ResetReg<Bit>,
    lost: ResetReg<Bit>,
    out: Pair<Outcome>,
}

impl Logic for Responses {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, waiting, oldest, errors, ended, out);
        dff_setup!(self, clock, job_failed, lost);
        Inlet::link(&mut self.awaited, &mut self.waiting.sink);
        Inlet::link(&mut self.outcomes, &mut self.ended.sink);
        Accept::linked(&mut self.b, &mut self.errors.sink);
        self.errors.sink.word.next = self.b.word.val().resp.get_bit(1);
        Stream::join(&mut self.waiting.source, &mut self.oldest.sink);

        self.goes.next = self.oldest.source.valid.val()
            & (!self.oldest.source.word.val().has_burst | self.errors.source.valid.val())
            & (!self.oldest.source.word.val().job_end
                | (self.out.sink.ready.val() & self.ended.source.valid.val())
                | self.halt.val());
        self.oldest.source.ready.next = self.goes.val();
        self.answered.next = self.goes.val();
        self.errors.source.ready.next = self.goes.val() & self.oldest.source.word.val().has_burst;
        self.error.next = self.oldest.source.word.val().has_burst & self.errors.source.word.val();

        self.out.sink.valid.next = self.goes.val() & self.oldest.source.word.val().job_end;
        self.ended.source.ready.next = self.out.sink.valid.val();
        self.out.sink.word.next = self.ended.source.word.val();
        if (self.job_failed.q.val() | self.error.val())
            & (self.ended.source.word.val().status != Status::ReadError)
        {
            self.out.sink.word.next.status = Status::WriteError.into();
        }
        Outlet::link(&mut self.finished, &mut self.out.source);

        self.interrupt.next = self.goes.val() & self.oldest.source.word.val().interrupt;
        self.completion_lost.next = self.lost.q.val();
        if self.goes.val() {
            if self.oldest.source.word.val().is_completion {
                self.lost.d.next = self.lost.q.val() | self.error.val();
            } else {
                self.job_failed.d.next = (self.job_failed.q.val() | self.error.val())
                    & !self.oldest.source.word.val().job_end;
            }
        }
    }
}
