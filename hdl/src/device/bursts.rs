//! Groups beats into bursts.

use super::axi::WriteData;
use super::packer::Packed;
use crate::parts::prelude::*;

record! {
    /// A burst whose beats are all in the buffer, the end of a job, or both.
    struct Run { address: Bits<32>, beats: Bits<5>, job_end: Bit }
}

/// Closes a burst at the end of a group of beats, and at every move.
#[derive(LogicBlock, Default)]
pub(super) struct Bursts<const W: usize, const B: usize> {
    pub clock: Signal<In, Domain>,
    /// It is always ready: the sender heeds `has_room`.
    pub sink: Sink<Packed<W, B>>,
    /// At least 20 more beats fit.
    pub has_room: Signal<Out, Bit>,
    pub runs: Source<Run>,
    /// Its `last` is not set.
    pub beats: Source<WriteData<W, B>>,
    /// The open burst's address and beats.
    address: Reg<Bits<32>>,
    count: ResetReg<Bits<5>>,
    /// The next beat's place in its group.
    place: ResetReg<Bits<4>>,
    group_end: Signal<Local, Bit>,
    closed: Delay<Run, 1>,
    /// It has room for a run for each beat, and for the ends of 256 jobs.
    run_queue: Fifo<Run, 10>,
    beat_queue: Fifo<WriteData<W, B>>,
    beat_bits: Log2<B>,
}

impl<const W: usize, const B: usize> Logic for Bursts<W, B> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, closed, run_queue, beat_queue);
        dff_setup!(self, clock, address, count, place);
        self.sink.ready.next = true;
        self.has_room.next = self.beat_queue.has_room.val();
        self.beat_queue.sink.valid.next = self.sink.valid.val() & self.sink.word.val().has_beat;
        self.beat_queue.sink.word.next.data = self.sink.word.val().data;
        self.beat_queue.sink.word.next.strb = self.sink.word.val().strobes;
        self.beat_queue.sink.word.next.last = false;
        Outlet::link(&mut self.beats, &mut self.beat_queue.source);

        self.group_end.next = self.sink.word.val().has_beat & self.place.q.val().all();
        self.closed.sink.valid.next = self.sink.valid.val()
            & (self.group_end.val()
                | self.sink.word.val().last
                | (self.sink.word.val().seek
                    & (self.sink.word.val().has_beat | self.count.q.val().any())));
        self.closed.sink.word.next.address = self.address.q.val();
        self.closed.sink.word.next.beats = self.count.q.val() + self.sink.word.val().has_beat;
        self.closed.sink.word.next.job_end = self.sink.word.val().last;
        Stream::join(&mut self.closed.source, &mut self.run_queue.sink);
        self.closed.source.ready.next = true;
        Outlet::link(&mut self.runs, &mut self.run_queue.source);

        if self.sink.valid.val() {
            self.count.d.next = self.closed.sink.word.val().beats;
            self.place.d.next = self.place.q.val() + self.sink.word.val().has_beat;
            if self.sink.word.val().seek {
                self.address.d.next = self.sink.word.val().address;
                self.count.d.next = 0.into();
                self.place.d.next =
                    self.sink.word.val().address.get_bits::<4>(self.beat_bits.index());
            } else if self.group_end.val() {
                self.address.d.next = ((self.address.q.val() >> (self.beat_bits.val() + 4)) + 1)
                    << (self.beat_bits.val() + 4);
                self.count.d.next = 0.into();
            }
        }
    }
}
