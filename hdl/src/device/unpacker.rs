//! Turns the beats that were read into the words that the cores take.

use super::segments::Segment;
use crate::parts::prelude::*;

record! {
    /// A word of a job's input, from bit 0 up. The bytes past the end of a segment are any.
    struct Fed[const W: usize][W] {
        data: Bits<W>,
        map: Bit,
        /// It ends the job's input.
        last: Bit,
        /// It was read with an error.
        fault: Bit,
    }
}

record! {
    struct Piece {
        bytes: Bits<7>,
        /// These bytes lie before the segment.
        skip: Bit,
        segment_end: Bit,
        map: Bit,
        last: Bit,
    }
}

/// Gives a map in words of 32 bits, samples in words of `S` bits, and all else in words of `W`.
#[derive(LogicBlock, Default)]
pub(super) struct Unpacker<const W: usize, const S: usize> {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<Segment>,
    pub beats: Sink<Word<W>>,
    pub source: Source<Fed<W>>,
    segment: Stage<Segment>,
    word_bytes: Signal<Local, Bits<7>>,
    begun: ResetReg<Bit>,
    step: Reg<Bits<7>>,
    /// The bytes after the next word, less one: negative at the last word.
    rest: Reg<Bits<25>>,
    pieces: Pair<Piece>,
    cutter: Cutter<Piece, W, 8>,
    skipped_fault: ResetReg<Bit>,
    out: Pair<Fed<W>>,
    beat_bytes: Quotient<W, 8>,
    sample_bytes: Quotient<S, 8>,
}

impl<const W: usize, const S: usize> Logic for Unpacker<W, S> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, segment, pieces, cutter, out);
        dff_setup!(self, clock, begun, step, rest, skipped_fault);
        Inlet::link(&mut self.sink, &mut self.segment.sink);
        if self.segment.source.word.val().map {
            self.word_bytes.next = 4.into();
        } else if self.segment.source.word.val().samples {
            self.word_bytes.next = self.sample_bytes.val().into();
        } else {
            self.word_bytes.next = self.beat_bytes.val().into();
        }

        self.pieces.sink.valid.next = self.segment.source.valid.val();
        self.pieces.sink.word.next.skip = !self.begun.q.val();
        self.pieces.sink.word.next.segment_end = self.begun.q.val() & self.rest.q.val().get_bit(24);
        self.pieces.sink.word.next.map = self.segment.source.word.val().map;
        self.pieces.sink.word.next.last = self.segment.source.word.val().last;
        if self.segment.source.word.val().blank {
            self.pieces.sink.word.next.bytes = 0.into();
        } else if !self.begun.q.val() {
            self.pieces.sink.word.next.bytes =
                bit_cast::<7, 32>(self.segment.source.word.val().address)
                    & (self.beat_bytes.val() - 1);
        } else if self.rest.q.val().get_bit(24) {
            self.pieces.sink.word.next.bytes =
                self.step.q.val() - !bit_cast::<7, 25>(self.rest.q.val());
        } else {
            self.pieces.sink.word.next.bytes = self.step.q.val();
        }
        self.segment.source.ready.next =
            self.pieces.sink.ready.val() & self.pieces.sink.word.val().segment_end;
        if !self.begun.q.val() {
            self.step.d.next = self.word_bytes.val();
            self.rest.d.next = bit_cast::<25, 24>(self.segment.source.word.val().bytes)
                + !bit_cast::<25, 7>(self.word_bytes.val());
        } else if self.pieces.sink.ready.val() {
            self.rest.d.next = self.rest.q.val() - bit_cast::<25, 7>(self.step.q.val());
        }
        if self.segment.source.valid.val() & self.pieces.sink.ready.val() {
            self.begun.d.next = !self.pieces.sink.word.val().segment_end;
        }

        Stream::join(&mut self.pieces.source, &mut self.cutter.sink);
        self.cutter.units.next = bit_cast::<9, 7>(self.pieces.source.word.val().bytes);
        self.cutter.last.next = self.pieces.source.word.val().segment_end;
        Inlet::link(&mut self.beats, &mut self.cutter.words);

        self.cutter.source.ready.next = self.out.sink.ready.val();
        self.out.sink.valid.next =
            self.cutter.source.valid.val() & !self.cutter.source.word.val().skip;
        self.out.sink.word.next.data = self.cutter.piece.val();
        self.out.sink.word.next.map = self.cutter.source.word.val().map;
        self.out.sink.word.next.last =
            self.cutter.source.word.val().last & self.cutter.source.word.val().segment_end;
        self.out.sink.word.next.fault = self.cutter.fault.val() | self.skipped_fault.q.val();
        if self.cutter.source.valid.val() & self.out.sink.ready.val() {
            self.skipped_fault.d.next =
                self.cutter.source.word.val().skip & self.cutter.fault.val();
        }
        Outlet::link(&mut self.source, &mut self.out.source);
    }
}
