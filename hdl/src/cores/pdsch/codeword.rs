//! The way of a codeword's bits to the cutter.

use crate::cores::ports::{Noted, PdschParameters, Whole};
use crate::cores::scrambler::Scrambler;
use crate::parts::prelude::*;

/// Splits off a codeword's parameters, scrambles it, and widens it from `W` to `C` bits.
///
/// `C` is `W` or twice that. A codeword that is too short is made up with any bits, and the rest
/// of one that is too long is dropped, so that the next one begins in the right place.
#[derive(LogicBlock, Default)]
pub(super) struct Codeword<const W: usize, const C: usize> {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<Noted<W, PdschParameters>>,
    pub parameters: Source<PdschParameters>,
    pub words: Source<Word<C>>,
    /// The allocation takes its last bits.
    pub ending: Signal<In, Bit>,
    given: Signal<Local, PdschParameters>,
    begun: ResetReg<Bit>,
    waiting: Pair<PdschParameters>,
    scrambler: Scrambler<W, 1>,
    low: Reg<Bits<W>>,
    has_low: ResetReg<Bit>,
    wide: Pair<Whole<C>>,
    /// The codeword has ended and the allocation has not.
    short: ResetReg<Bit>,
    /// The allocation has ended and the codeword has not.
    long: ResetReg<Bit>,
    ends: Signal<Local, Bit>,
    narrow_bits: Param<W>,
    wide_bits: Param<C>,
}

impl<const W: usize, const C: usize> Logic for Codeword<W, C> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, waiting, scrambler, wide);
        dff_setup!(self, clock, begun, low, has_low, short, long);
        self.given.next = self.sink.word.val().user;
        self.sink.ready.next = self.scrambler.s_axis.ready.val()
            & (self.begun.q.val() | self.waiting.sink.ready.val());
        self.scrambler.s_axis.valid.next = self.sink.valid.val() & self.sink.ready.val();
        self.scrambler.s_axis.word.next.data = self.sink.word.val().data;
        self.scrambler.s_axis.word.next.keep = 1.into();
        self.scrambler.s_axis.word.next.last = self.sink.word.val().last;
        self.scrambler.s_axis.word.next.user = self.given.val().c_init;
        self.waiting.sink.valid.next = self.scrambler.s_axis.valid.val() & !self.begun.q.val();
        self.waiting.sink.word.next = self.given.val();
        Outlet::link(&mut self.parameters, &mut self.waiting.source);
        if self.scrambler.s_axis.valid.val() {
            self.begun.d.next = !self.sink.word.val().last;
        }

        Handshake::join(&mut self.scrambler.m_axis, &mut self.wide.sink);
        self.wide.sink.word.next.last = self.scrambler.m_axis.word.val().last;
        self.wide.sink.word.next.data = bit_cast::<C, W>(self.scrambler.m_axis.word.val().data);
        if self.wide_bits.val() > self.narrow_bits.val() {
            // A last word with no partner lies in both halves.
            self.wide.sink.word.next.data =
                bit_cast::<C, W>(self.scrambler.m_axis.word.val().data) << self.narrow_bits.val();
            if self.has_low.q.val() {
                self.wide.sink.word.next.data =
                    self.wide.sink.word.val().data | bit_cast::<C, W>(self.low.q.val());
            } else {
                self.wide.sink.word.next.data = self.wide.sink.word.val().data
                    | bit_cast::<C, W>(self.scrambler.m_axis.word.val().data);
                self.wide.sink.valid.next =
                    self.scrambler.m_axis.valid.val() & self.scrambler.m_axis.word.val().last;
                self.low.d.next = self.scrambler.m_axis.word.val().data;
            }
            if self.scrambler.m_axis.valid.val() & self.wide.sink.ready.val() {
                self.has_low.d.next =
                    !self.has_low.q.val() & !self.scrambler.m_axis.word.val().last;
            }
        }

        self.words.word.next.data = self.wide.source.word.val().data;
        self.words.word.next.fault = false;
        self.words.valid.next =
            self.short.q.val() | (self.wide.source.valid.val() & !self.long.q.val());
        self.wide.source.ready.next =
            self.long.q.val() | (self.words.ready.val() & !self.short.q.val());
        self.ends.next = self.wide.source.valid.val()
            & self.wide.source.ready.val()
            & self.wide.source.word.val().last;
        self.short.d.next =
            !self.ending.val() & (self.short.q.val() | (self.ends.val() & !self.long.q.val()));
        self.long.d.next =
            !self.ends.val() & (self.long.q.val() | (self.ending.val() & !self.short.q.val()));
    }
}
