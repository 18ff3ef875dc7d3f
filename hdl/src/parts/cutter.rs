//! Cuts a stream of words into pieces of any length.

use super::prelude::*;

record! {
    /// A word to be cut. A fault in it is reported with the first piece that needs the word.
    struct Word[const W: usize][W] { data: Bits<W>, fault: Bit }
}

record! {
    struct Plan[T: Synth][T] {
        /// The units of the previous word that no piece has taken.
        left: Bits<8>,
        /// They do not suffice.
        needs_word: Bit,
        last: Bit,
        note: T,
    }
}

record! {
    struct Cut[T: Synth][T] { fault: Bit, note: T }
}

/// For each word of `sink`, takes the next `units` x `U` bits from `words`, at most `W`.
///
/// The sink's word reaches `source` with its `piece`. The bits above the piece are any.
/// As with [`Delay`], the receiver must not wait for `valid`.
#[derive(LogicBlock, Default)]
pub(crate) struct Cutter<T: Synth, const W: usize, const U: usize> {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<T>,
    pub units: Signal<In, Bits<9>>,
    /// Drop what is left of the word after this piece.
    pub last: Signal<In, Bit>,
    pub words: Sink<Word<W>>,
    /// A last piece is being cut: the next word belongs to later pieces.
    pub ending: Signal<Out, Bit>,
    pub source: Source<T>,
    pub piece: Signal<Out, Bits<W>>,
    pub fault: Signal<Out, Bit>,
    left: ResetReg<Bits<8>>,
    after: Signal<Local, Bits<9>>,
    plans: Pair<Plan<T>>,
    plan: Stage<Plan<T>>,
    latest: Reg<Bits<W>>,
    taken: ResetReg<Bit>,
    previous: Reg<Bits<W>>,
    /// The bits of a piece's word that come from the latest word and not from the previous one.
    fresh: Reg<Bits<W>>,
    merged: Reg<Bits<W>>,
    amount: Line<Bits<8>, 2>,
    rotator: Rotator<W, U>,
    cuts: Delay<Cut<T>, { ROTATOR_STEPS + 2 }>,
    per_word: Quotient<W, U>,
    unit_bits: Log2<U>,
}

impl<T: Synth, const W: usize, const U: usize> Logic for Cutter<T, W, U> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, plans, plan, amount, rotator, cuts);
        dff_setup!(self, clock, left, latest, taken, previous, fresh, merged);

        // Planning needs no data, so its arithmetic stays out of the words' handshake.
        self.after.next = bit_cast::<9, 8>(self.left.q.val()) - self.units.val();
        Accept::linked(&mut self.sink, &mut self.plans.sink);
        self.plans.sink.word.next.left = self.left.q.val();
        self.plans.sink.word.next.needs_word = self.after.val().get_bit(8);
        self.plans.sink.word.next.last = self.last.val();
        self.plans.sink.word.next.note = self.sink.word.val();
        if self.sink.valid.val() & self.plans.sink.ready.val() {
            self.left.d.next = self.after.val().get_bits::<8>(0) & (self.per_word.val() - 1);
            if self.last.val() {
                self.left.d.next = 0.into();
            }
        }
        Stream::join(&mut self.plans.source, &mut self.plan.sink);

        self.words.ready.next = self.source.ready.val()
            & self.plan.source.valid.val()
            & self.plan.source.word.val().needs_word;
        self.plan.source.ready.next = self.source.ready.val()
            & (self.words.valid.val() | !self.plan.source.word.val().needs_word);
        self.cuts.sink.valid.next = self.plan.source.valid.val() & self.plan.source.ready.val();
        self.cuts.sink.word.next.note = self.plan.source.word.val().note;
        self.cuts.sink.word.next.fault =
            self.plan.source.word.val().needs_word & self.words.word.val().fault;
        self.ending.next = self.cuts.sink.valid.val() & self.plan.source.word.val().last;

        // What is left of the previous word lies at the top; rotation brings it to the bottom.
        if self.source.ready.val() {
            self.latest.d.next = self.words.word.val().data;
            self.taken.d.next = self.words.valid.val() & self.words.ready.val();
            self.fresh.d.next = !bits::<W>(0)
                >> (bit_cast::<12, 8>(self.plan.source.word.val().left) << self.unit_bits.val());

            self.merged.d.next = (self.latest.q.val() & self.fresh.q.val())
                | (self.previous.q.val() & !self.fresh.q.val());
            if self.taken.q.val() {
                self.previous.d.next = self.latest.q.val();
            }
        }
        self.amount.advance.next = self.source.ready.val();
        self.amount.given.next = self.plan.source.word.val().left;
        self.rotator.advance.next = self.source.ready.val();
        self.rotator.plain.next = self.merged.q.val();
        self.rotator.amount.next = self.amount.delayed.val();

        Offer::linked(&mut self.source, &mut self.cuts.source);
        self.source.word.next = self.cuts.source.word.val().note;
        self.fault.next = self.cuts.source.word.val().fault;
        self.piece.next = self.rotator.rotated.val();
    }
}
