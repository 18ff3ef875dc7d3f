//! A `for` loop on a stream.

use super::prelude::*;

/// Gives each word `count` times, which may be 0, with no idle clock between words.
#[derive(LogicBlock, Default)]
pub(crate) struct Repeat<T: Synth, const N: usize> {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<T>,
    /// Taken with the sink's word.
    pub count: Signal<In, Bits<N>>,
    pub source: Source<T>,
    /// Which copy the source's word is, from 0.
    pub index: Signal<Out, Bits<N>>,
    /// It is the last copy.
    pub last: Signal<Out, Bit>,
    held: Reg<T>,
    done: Reg<Bits<N>>,
    left: Reg<Bits<N>>,
    filled: ResetReg<Bit>,
    /// More copies follow this one.
    more: ResetReg<Bit>,
}

impl<T: Synth, const N: usize> Logic for Repeat<T, N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, done, left, filled, more);
        self.source.valid.next = self.filled.q.val();
        self.source.word.next = self.held.q.val();
        self.index.next = self.done.q.val();
        self.last.next = !self.more.q.val();
        self.sink.ready.next =
            !self.filled.q.val() | (!self.more.q.val() & self.source.ready.val());
        if self.sink.ready.val() {
            self.held.d.next = self.sink.word.val();
        }
        if !self.filled.q.val() | self.source.ready.val() {
            if self.more.q.val() {
                self.done.d.next = self.done.q.val() + 1;
                self.left.d.next = self.left.q.val() - 1;
                self.more.d.next = self.left.q.val() != 2;
            } else {
                self.done.d.next = 0.into();
                self.left.d.next = self.count.val();
                self.more.d.next = self.sink.valid.val() & (self.count.val() >> 1).any();
                self.filled.d.next = self.sink.valid.val() & self.count.val().any();
            }
        }
    }
}
