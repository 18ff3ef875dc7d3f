//! Resource blocks as words. A word of `S` bits is `S / 32` samples, and a part of one block.

use crate::parts::prelude::*;

/// The bits of a resource block in one symbol: 12 samples of 16-bit I and Q.
pub(crate) const BLOCK_BITS: usize = 384;

/// Gives each word once for every part of `blocks` resource blocks.
#[derive(LogicBlock, Default)]
pub(super) struct Walk<T: Synth, const S: usize> {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<T>,
    /// Taken with the sink's word.
    pub blocks: Signal<In, Bits<9>>,
    pub source: Source<T>,
    pub block: Signal<Out, Bits<9>>,
    pub part: Signal<Out, Bits<4>>,
    pub block_end: Signal<Out, Bit>,
    pub row_end: Signal<Out, Bit>,
    repeat: Repeat<T, 9>,
    parts: Parts<S>,
}

impl<T: Synth, const S: usize> Logic for Walk<T, S> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, repeat, parts);
        Inlet::link(&mut self.sink, &mut self.repeat.sink);
        Outlet::link(&mut self.source, &mut self.repeat.source);
        self.repeat.count.next = self.blocks.val();
        self.repeat.source.ready.next = self.source.ready.val() & self.parts.block_end.val();
        self.parts.step.next = self.repeat.source.valid.val() & self.source.ready.val();
        self.block.next = self.repeat.index.val();
        self.part.next = self.parts.part.val();
        self.block_end.next = self.parts.block_end.val();
        self.row_end.next = self.parts.block_end.val() & self.repeat.last.val();
    }
}

/// Counts through the words of a block, again and again.
#[derive(LogicBlock, Default)]
pub(super) struct Parts<const S: usize> {
    pub clock: Signal<In, Domain>,
    pub step: Signal<In, Bit>,
    pub part: Signal<Out, Bits<4>>,
    pub block_end: Signal<Out, Bit>,
    count: ResetReg<Bits<4>>,
    last: ResetReg<Bit>,
    parts: Quotient<BLOCK_BITS, S>,
}

impl<const S: usize> Logic for Parts<S> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, last);
        self.part.next = 0.into();
        self.block_end.next = true;
        if self.parts.val() > 1 {
            self.part.next = self.count.q.val();
            self.block_end.next = self.last.q.val();
            if self.step.val() {
                self.count.d.next = self.count.q.val() + 1;
                self.last.d.next = self.count.q.val() == self.parts.val() - 2;
                if self.last.q.val() {
                    self.count.d.next = 0.into();
                }
            }
        }
    }
}

/// From one bit for each subcarrier of a block to one for each sample of a word.
#[derive(LogicBlock, Default)]
pub(super) struct PartOf<const S: usize> {
    pub subcarriers: Signal<In, Bits<12>>,
    pub part: Signal<In, Bits<4>>,
    pub samples: Signal<Out, Bits<12>>,
    per_word: Quotient<S, 32>,
}

impl<const S: usize> Logic for PartOf<S> {
    #[hdl_gen]
    fn update(&mut self) {
        self.samples.next = 0.into();
        for part in 0..(BLOCK_BITS / S) {
            if self.part.val().index() == part {
                self.samples.next =
                    self.subcarriers.val().get_bits::<12>(part * self.per_word.index())
                        & ((1 << self.per_word.val()) - 1);
            }
        }
    }
}

/// The words in a number of blocks.
#[derive(LogicBlock, Default)]
pub(super) struct WordsIn<const S: usize, const A: usize> {
    pub blocks: Signal<In, Bits<9>>,
    pub words: Signal<Out, Bits<A>>,
    parts: Quotient<BLOCK_BITS, S>,
}

impl<const S: usize, const A: usize> Logic for WordsIn<S, A> {
    #[hdl_gen]
    fn update(&mut self) {
        self.words.next = 0.into();
        for bit in 0..4 {
            if (self.parts.val() >> bit) & 1 == 1 {
                self.words.next = self.words.val() + (self.blocks.val().get_bits::<A>(0) << bit);
            }
        }
    }
}

/// The number of ones in a mask of samples.
#[derive(LogicBlock, Default)]
pub(super) struct Ones {
    pub samples: Signal<In, Bits<12>>,
    pub count: Signal<Out, Bits<4>>,
}

impl Logic for Ones {
    #[hdl_gen]
    fn update(&mut self) {
        self.count.next = 0.into();
        for i in 0..12 {
            self.count.next =
                self.count.val() + self.samples.val().get_bits::<1>(i).get_bits::<4>(0);
        }
    }
}
