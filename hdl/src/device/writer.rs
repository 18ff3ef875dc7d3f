//! The address and data channels for writes.

use super::axi::{Address, AddressChannel, WriteData};
use super::bursts::Run;
use super::engine::Outcome;
use super::outstanding::Outstanding;
use super::responses::Awaited;
use crate::layout::Status;
use crate::layout::signals::CompletionBits;
use crate::parts::prelude::*;

record! {
    /// Where a burst's data comes from.
    struct Order { beats: Bits<5>, is_completion: Bit, completion: CompletionBits }
}

/// Writes the runs of output, and between them the completions of earlier jobs.
#[derive(LogicBlock, Default)]
pub(super) struct Writer<const W: usize, const B: usize> {
    pub clock: Signal<In, Domain>,
    pub window: Signal<In, Bits<32>>,
    pub ring: Signal<In, Bits<32>>,
    pub first: Signal<In, Bits<32>>,
    pub halt: Signal<In, Bit>,
    pub halted: Signal<Out, Bit>,
    pub runs: Sink<Run>,
    /// A run's beats come before the run.
    pub beats: Sink<WriteData<W, B>>,
    /// The jobs whose writes were all answered.
    pub finished: Sink<Outcome>,
    /// It must have room for 300 words.
    pub awaited: Source<Awaited>,
    /// One of those was dealt with.
    pub answered: Signal<In, Bit>,
    pub aw: Source<Address>,
    pub w: Source<WriteData<W, B>>,
    /// The number of the next job to complete.
    pub completed: Signal<Out, Bits<32>>,
    pub completes: Signal<Out, Bit>,
    pub fails: Signal<Out, Bit>,
    run: Stage<Run>,
    number: Reg<Bits<32>>,
    /// Only runs wait for room. A completion takes the place of its job's end, so it always fits.
    open: Outstanding<256>,
    free: Signal<Local, Bit>,
    report: Signal<Local, CompletionBits>,
    channel: AddressChannel<B>,
    orders: Pair<Order>,
    each: Repeat<Order, 5>,
    has_data: Signal<Local, Bit>,
    sent: Signal<Local, CompletionBits>,
    copies: Lanes<W, 128>,
    out: Pair<WriteData<W, B>>,
    beat_bytes: Param<B>,
}

impl<const W: usize, const B: usize> Logic for Writer<W, B> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, run, open, channel, orders, each, out);
        dff_setup!(self, clock, number);
        Inlet::link(&mut self.runs, &mut self.run.sink);
        self.free.next =
            self.channel.sink.ready.val() & self.orders.sink.ready.val() & !self.halt.val();
        self.finished.ready.next = self.free.val();
        self.run.source.ready.next =
            self.free.val() & self.open.has_room.val() & !self.finished.valid.val();
        self.completes.next = self.free.val() & self.finished.valid.val();
        self.fails.next = self.completes.val() & (self.finished.word.val().status != Status::Done);
        self.awaited.valid.next =
            self.completes.val() | (self.run.source.valid.val() & self.run.source.ready.val());

        self.report.next.status = bit_cast::<32, 4>(self.finished.word.val().status);
        self.report.next.clocks = self.finished.word.val().clocks;
        self.report.next.reserved = 0.into();
        self.report.next.job = self.number.q.val();
        self.orders.sink.word.next.completion = self.report.val();
        self.orders.sink.word.next.is_completion = self.finished.valid.val();
        self.awaited.word.next.is_completion = self.finished.valid.val();
        self.awaited.word.next.interrupt =
            self.finished.valid.val() & self.finished.word.val().interrupt;
        self.awaited.word.next.job_end =
            !self.finished.valid.val() & self.run.source.word.val().job_end;
        self.awaited.word.next.has_burst =
            self.finished.valid.val() | self.run.source.word.val().beats.any();
        if self.finished.valid.val() {
            self.orders.sink.word.next.beats = 1.into();
            self.channel.sink.word.next.len = 0.into();
            self.channel.sink.word.next.address =
                (self.ring.val() >> 12 << 12) | ((self.number.q.val() & 0xFF) << 4);
        } else {
            self.orders.sink.word.next.beats = self.run.source.word.val().beats;
            self.channel.sink.word.next.len =
                bit_cast::<4, 5>(self.run.source.word.val().beats - 1);
            self.channel.sink.word.next.address = self.run.source.word.val().address;
        }
        self.orders.sink.valid.next = self.awaited.valid.val();
        self.channel.sink.valid.next = self.awaited.valid.val() & self.awaited.word.val().has_burst;
        self.channel.window.next = self.window.val();
        Outlet::link(&mut self.aw, &mut self.channel.source);

        self.completed.next = self.number.q.val();
        if self.clock.val().rst {
            self.number.d.next = self.first.val();
        } else if self.completes.val() {
            self.number.d.next = self.number.q.val() + 1;
        }
        self.open.starts.next = self.awaited.valid.val();
        self.open.amount.next = 1.into();
        self.open.finishes.next = self.answered.val();
        self.open.halt.next = self.halt.val();
        self.halted.next = self.open.halted.val();

        Stream::join(&mut self.orders.source, &mut self.each.sink);
        self.each.count.next = self.orders.source.word.val().beats;
        self.sent.next = self.each.source.word.val().completion;
        for i in 0..(W / 128) {
            self.copies.lane[i].next = self.sent.val().into();
        }
        self.has_data.next = self.each.source.word.val().is_completion | self.beats.valid.val();
        self.out.sink.valid.next = self.each.source.valid.val() & self.has_data.val();
        self.each.source.ready.next = self.out.sink.ready.val() & self.has_data.val();
        self.out.sink.word.next = self.beats.word.val();
        self.out.sink.word.next.last = self.each.last.val();
        self.beats.ready.next = self.each.source.valid.val()
            & !self.each.source.word.val().is_completion
            & self.out.sink.ready.val();
        if self.each.source.word.val().is_completion {
            self.out.sink.word.next.data = self.copies.all.val();
            self.out.sink.word.next.strb = bit_cast::<B, 16>(!bits::<16>(0))
                << ((bit_cast::<6, 32>(self.sent.val().job) << 4) & (self.beat_bytes.val() - 1));
        }
        Outlet::link(&mut self.w, &mut self.out.source);
    }
}
