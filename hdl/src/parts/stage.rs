//! Pipeline registers.

use super::prelude::*;
use super::register::Register;

/// One register in a stream. It takes a word when it is empty or its own word leaves.
#[derive(LogicBlock, Default)]
pub(crate) struct Stage<T: Synth> {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<T>,
    pub source: Source<T>,
    held: Reg<T>,
    filled: ResetReg<Bit>,
}

impl<T: Synth> Logic for Stage<T> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, filled);
        self.source.valid.next = self.filled.q.val();
        self.source.word.next = self.held.q.val();
        self.sink.ready.next = !self.filled.q.val() | self.source.ready.val();
        if self.sink.ready.val() {
            self.held.d.next = self.sink.word.val();
            self.filled.d.next = self.sink.valid.val();
        }
    }
}

/// `N` registers in a row.
///
/// This is the simplest datapath: a pipeline with no handshake that takes a step whenever
/// `advance` is high.
#[derive(LogicBlock, Default)]
pub(crate) struct Line<T: Synth, const N: usize, const RESET: bool = false> {
    pub clock: Signal<In, Domain>,
    pub advance: Signal<In, Bit>,
    pub given: Signal<In, T>,
    pub delayed: Signal<Out, T>,
    held: Array<Register<T, RESET>, N>,
}

impl<T: Synth, const N: usize, const RESET: bool> Logic for Line<T, N, RESET> {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..N {
            dff_setup!(self, clock, held[i]);
            self.delayed.next = self.held[i].q.val();
        }
        if self.advance.val() {
            self.held[0].d.next = self.given.val();
            for i in 0..(N - 1) {
                self.held[i + 1].d.next = self.held[i].q.val();
            }
        }
    }
}

/// `N` registers in a stream, which all move when the receiver is ready.
///
/// It accompanies datapaths of `N` steps whose `advance` is that `ready`. The receiver must not
/// wait for `valid`, so a run of delays ends in a queue.
#[derive(LogicBlock, Default)]
pub(crate) struct Delay<T: Synth, const N: usize> {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<T>,
    pub source: Source<T>,
    words: Line<T, N>,
    filled: Line<Bit, N, true>,
}

impl<T: Synth, const N: usize> Logic for Delay<T, N> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, words, filled);
        self.sink.ready.next = self.source.ready.val();
        self.words.advance.next = self.source.ready.val();
        self.filled.advance.next = self.source.ready.val();
        self.words.given.next = self.sink.word.val();
        self.filled.given.next = self.sink.valid.val();
        self.source.word.next = self.words.delayed.val();
        self.source.valid.next = self.filled.delayed.val();
    }
}
