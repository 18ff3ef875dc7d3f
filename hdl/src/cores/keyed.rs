//! Gives each word of a block its part of the Gold sequence.

use super::key::Key;
use super::lfsr::{self, STATE_BITS, Seed};
use crate::parts::prelude::*;

record! {
    struct Placed[T: Synth][T] { word: T, state: Bits<STATE_BITS> }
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
    /// The state of the word before the sink's.
    state: Reg<Bits<STATE_BITS>>,
    begun: ResetReg<Bit>,
    queue: Pair<Placed<T>>,
}

impl<T: Synth, const K: usize> Default for Keyed<T, K> {
    fn default() -> Self {
        let (clock, sink, c_init, last, source, key) = Default::default();
        let (seed, expand, state, begun, queue) = Default::default();
        let step = lfsr::ahead(K);
        Self { clock, sink, c_init, last, source, key, seed, step, expand, state, begun, queue }
    }
}

impl<T: Synth, const K: usize> Logic for Keyed<T, K> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, queue);
        dff_setup!(self, clock, state, begun);
        self.seed.c_init.next = self.c_init.val();
        self.step.x.next = self.state.q.val();
        Accept::linked(&mut self.sink, &mut self.queue.sink);
        self.queue.sink.word.next.word = self.sink.word.val();
        if self.begun.q.val() {
            self.queue.sink.word.next.state = self.step.y.val();
        } else {
            self.queue.sink.word.next.state = self.seed.state.val();
        }
        if self.sink.valid.val() & self.queue.sink.ready.val() {
            self.state.d.next = self.queue.sink.word.val().state;
            self.begun.d.next = !self.last.val();
        }

        Offer::linked(&mut self.source, &mut self.queue.source);
        self.source.word.next = self.queue.source.word.val().word;
        self.expand.state.next = self.queue.source.word.val().state;
        self.key.next = self.expand.key.val();
    }
}
