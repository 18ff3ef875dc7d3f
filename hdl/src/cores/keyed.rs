//! Gives each word of a block its part of the Gold sequence.

use super::key::Key;
use super::lfsr::{self, STATE_BITS, Seed};
use crate::parts::prelude::*;

record! {
    struct Ended[T: Synth][T] { word: T, last: Bit }
}

/// Passes words on, one clock late, each with the next `K` bits of c(n), the earliest lowest.
#[derive(LogicBlock)]
pub(super) struct Keyed<T: Synth, const K: usize> {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<T>,
    /// Taken with a block's first word.
    pub c_init: Signal<In, Bits<31>>,
    /// The sink's word ends its block.
    pub last: Signal<In, Bit>,
    pub source: Source<T>,
    /// Goes with the source's word.
    pub key: Signal<Out, Bits<K>>,
    seed: Seed,
    step: XorMatrix<STATE_BITS, STATE_BITS>,
    expand: Key<K>,
    queue: Pair<Ended<T>>,
    /// The state of the next word to leave. Between blocks it follows the sink's c_init.
    state: Reg<Bits<STATE_BITS>>,
    /// The seed of the word that came last, which is the second one of a full queue.
    seeded: Reg<Bits<STATE_BITS>>,
    /// The next word to leave is not the first of its block.
    begun: ResetReg<Bit>,
    goes_on: Signal<Local, Bit>,
    newest: Signal<Local, Bits<STATE_BITS>>,
}

impl<T: Synth, const K: usize> Default for Keyed<T, K> {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            sink: Sink::default(),
            c_init: Signal::default(),
            last: Signal::default(),
            source: Source::default(),
            key: Signal::default(),
            seed: Seed::default(),
            step: lfsr::ahead(K),
            expand: Key::default(),
            queue: Pair::default(),
            state: Reg::default(),
            seeded: Reg::default(),
            begun: ResetReg::default(),
            goes_on: Signal::default(),
            newest: Signal::default(),
        }
    }
}

impl<T: Synth, const K: usize> Logic for Keyed<T, K> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, queue);
        dff_setup!(self, clock, state, seeded, begun);
        Accept::linked(&mut self.sink, &mut self.queue.sink);
        self.queue.sink.word.next.word = self.sink.word.val();
        self.queue.sink.word.next.last = self.last.val();
        Offer::linked(&mut self.source, &mut self.queue.source);
        self.source.word.next = self.queue.source.word.val().word;

        // The state stays out of the queue, so that the key comes straight from a register.
        self.seed.c_init.next = self.c_init.val();
        self.step.x.next = self.state.q.val();
        self.expand.state.next = self.state.q.val();
        self.key.next = self.expand.key.val();
        self.newest.next = self.seeded.q.val();
        if self.queue.sink.ready.val() {
            self.newest.next = self.seed.state.val();
            self.seeded.d.next = self.seed.state.val();
        }
        self.goes_on.next = self.queue.source.valid.val() & !self.queue.source.word.val().last;
        if (self.queue.source.valid.val() & self.source.ready.val())
            | (!self.queue.source.valid.val() & !self.begun.q.val())
        {
            self.begun.d.next = self.goes_on.val();
            self.state.d.next = self.newest.val();
            if self.goes_on.val() {
                self.state.d.next = self.step.y.val();
            }
        }
    }
}
