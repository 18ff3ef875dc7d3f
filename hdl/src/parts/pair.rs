//! A queue of two words, which cuts every path through a stream.

use super::prelude::*;

/// Passes a word each clock, one clock late. Both `ready` and `valid` come from registers.
///
/// The words take turns in two registers, so the receiver's `ready` reaches three flip-flops
/// however wide the word is.
#[derive(LogicBlock, Default)]
pub(crate) struct Pair<T: Synth> {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<T>,
    pub source: Source<T>,
    even: Reg<T>,
    odd: Reg<T>,
    write_odd: ResetReg<Bit>,
    read_odd: ResetReg<Bit>,
    filled: ResetReg<Bit>,
    full: ResetReg<Bit>,
}

impl<T: Synth> Logic for Pair<T> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, even, odd, write_odd, read_odd, filled, full);
        self.sink.ready.next = !self.full.q.val();
        self.source.valid.next = self.filled.q.val();
        if self.read_odd.q.val() {
            self.source.word.next = self.odd.q.val();
        } else {
            self.source.word.next = self.even.q.val();
        }

        // A free register loads whether or not the word is valid, so `valid` reaches no data.
        if !self.full.q.val() {
            if self.write_odd.q.val() {
                self.odd.d.next = self.sink.word.val();
            } else {
                self.even.d.next = self.sink.word.val();
            }
        }
        self.write_odd.d.next =
            self.write_odd.q.val() ^ (self.sink.valid.val() & !self.full.q.val());
        self.read_odd.d.next =
            self.read_odd.q.val() ^ (self.filled.q.val() & self.source.ready.val());
        self.full.d.next = self.filled.q.val()
            & !self.source.ready.val()
            & (self.full.q.val() | self.sink.valid.val());
        self.filled.d.next = self.full.q.val()
            | self.sink.valid.val()
            | (self.filled.q.val() & !self.source.ready.val());
    }
}
