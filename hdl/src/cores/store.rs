//! A buffer that takes rows of resource blocks in order, and gives their blocks in any order.

use super::blocks::WordsIn;
use crate::parts::prelude::*;

pub(super) const STORE_STEPS: usize = 5;

record! {
    /// A word of the oldest row.
    struct Wanted {
        block: Bits<9>,
        part: Bits<4>,
        /// No more of this row is needed.
        done: Bit,
        /// The blocks in the row.
        blocks: Bits<9>,
    }
}

/// Holds two rows of 275 blocks, or more that are shorter. `T` stands for `S` bits of samples.
///
/// Reading is a datapath. Its user must know that a row is complete before it reads from it.
#[derive(LogicBlock, Default)]
pub(super) struct Store<T: Synth, const S: usize, const A: usize> {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<T>,
    pub advance: Signal<In, Bit>,
    pub wanted: Signal<In, Wanted>,
    pub found: Signal<Out, T>,
    ring: Ring<T, A>,
    before: WordsIn<S, A>,
    in_row: WordsIn<S, A>,
    block_at: Reg<Bits<A>>,
    part: Reg<Bits<4>>,
    word_at: Reg<Bits<A>>,
    length: Line<Bits<A>, 2>,
    done: Line<Bit, 2, true>,
    /// Where the oldest row begins.
    base: ResetReg<Bits<A>>,
    address: Reg<Bits<A>>,
    /// It follows `base` by a step, in which the row's last word is read.
    freed: ResetReg<Bits<A>>,
    held: Reg<T>,
}

impl<T: Synth, const S: usize, const A: usize> Logic for Store<T, S, A> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ring, length, done);
        dff_setup!(self, clock, block_at, part, word_at, base, address, freed, held);
        Inlet::link(&mut self.sink, &mut self.ring.sink);
        self.ring.freed.next = self.freed.q.val();
        self.ring.read.next.enable = self.advance.val();
        self.ring.read.next.address = self.address.q.val();
        self.found.next = self.held.q.val();

        self.before.blocks.next = self.wanted.val().block;
        self.in_row.blocks.next = self.wanted.val().blocks;
        self.length.advance.next = self.advance.val();
        self.length.given.next = self.in_row.words.val();
        self.done.advance.next = self.advance.val();
        self.done.given.next = self.wanted.val().done;
        if self.advance.val() {
            self.block_at.d.next = self.before.words.val();
            self.part.d.next = self.wanted.val().part;
            self.word_at.d.next = self.block_at.q.val() + bit_cast::<A, 4>(self.part.q.val());
            self.address.d.next = self.base.q.val() + self.word_at.q.val();
            if self.done.delayed.val() {
                self.base.d.next = self.base.q.val() + self.length.delayed.val();
            }
            self.freed.d.next = self.base.q.val();
            self.held.d.next = self.ring.loaded.val().word;
        }
    }
}
