//! Walks an allocation in codeword order (TS 38.211 clause 7.3.1.5): symbols, then VRBs.

use crate::cores::blocks::{PartOf, Walk};
use crate::cores::ports::PdschParameters;
use crate::parts::prelude::*;

record! {
    /// One OFDM symbol of a PDSCH.
    struct Symbol {
        pdsch: PdschParameters,
        /// Its number in the slot.
        number: Bits<4>,
        dmrs: Bit,
        /// It is the second of a pair of DM-RS symbols.
        second: Bit,
        /// The subcarriers of a block that carry data.
        data: Bits<12>,
        last: Bit,
    }
}

record! {
    /// One word's worth of a symbol, in all layers.
    struct Slice {
        pdsch: PdschParameters,
        /// The word's samples that carry data.
        data: Bits<12>,
        /// Its block belongs to the PDSCH.
        used: Bit,
        block_end: Bit,
        symbol_end: Bit,
        last: Bit,
    }
}

/// Gives each symbol of a PDSCH.
#[derive(LogicBlock, Default)]
pub(crate) struct Symbols {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<PdschParameters>,
    pub source: Source<Symbol>,
    each: Repeat<PdschParameters, 4>,
    given: Signal<Local, PdschParameters>,
    /// Its `data` is that of a DM-RS symbol.
    numbered: Stage<Symbol>,
    pdsch: Signal<Local, PdschParameters>,
    dmrs: Signal<Local, Bit>,
    /// An odd number of DM-RS symbols has gone by.
    odd: ResetReg<Bit>,
    out: Pair<Symbol>,
}

impl Logic for Symbols {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, each, numbered, out);
        dff_setup!(self, clock, odd);
        Inlet::link(&mut self.sink, &mut self.each.sink);
        self.each.count.next = self.sink.word.val().symbols;

        Handshake::join(&mut self.each.source, &mut self.numbered.sink);
        self.given.next = self.each.source.word.val();
        self.numbered.sink.word.next.pdsch = self.given.val();
        self.numbered.sink.word.next.number = self.given.val().first_symbol + self.each.index.val();
        self.numbered.sink.word.next.dmrs = false;
        self.numbered.sink.word.next.second = false;
        self.numbered.sink.word.next.last = self.each.last.val();
        // What the CDM groups without data leave (TS 38.211 clause 7.4.1.1.2).
        self.numbered.sink.word.next.data = 0.into();
        if !self.given.val().dmrs_type2 & (self.given.val().cdm_groups == 1) {
            self.numbered.sink.word.next.data = 0b1010_1010_1010.into();
        } else if self.given.val().cdm_groups == 1 {
            self.numbered.sink.word.next.data = 0b1111_0011_1100.into();
        } else if self.given.val().dmrs_type2 & (self.given.val().cdm_groups == 2) {
            self.numbered.sink.word.next.data = 0b1100_0011_0000.into();
        }

        Stream::join(&mut self.numbered.source, &mut self.out.sink);
        self.pdsch.next = self.numbered.source.word.val().pdsch;
        self.dmrs.next =
            self.pdsch.val().dmrs_symbols.get_bit(self.numbered.source.word.val().number.index());
        self.out.sink.word.next.dmrs = self.dmrs.val();
        self.out.sink.word.next.second = self.pdsch.val().dmrs_double & self.odd.q.val();
        if !self.dmrs.val() {
            self.out.sink.word.next.data = 0xFFF.into();
        }
        if self.numbered.source.valid.val() & self.out.sink.ready.val() {
            self.odd.d.next =
                (self.odd.q.val() ^ self.dmrs.val()) & !self.numbered.source.word.val().last;
        }
        Outlet::link(&mut self.source, &mut self.out.source);
    }
}

/// Gives each word of a symbol's span of VRBs or, with `REGION` = 1, of its whole region.
#[derive(LogicBlock, Default)]
pub(crate) struct Slices<const S: usize, const REGION: usize> {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<Symbol>,
    /// A bit for each VRB of the span in each symbol, the earliest lowest.
    pub map: Sink<Bits<32>>,
    pub source: Source<Slice>,
    given: Signal<Local, PdschParameters>,
    walk: Walk<Symbol, S>,
    walking: Signal<Local, PdschParameters>,
    part: PartOf<S>,
    walked: Pair<Slice>,
    walked_pdsch: Signal<Local, PdschParameters>,
    placed: Stage<Slice>,
    /// The map has a bit for the placed block.
    mapped: Reg<Bit>,
    usage: MapBits,
    out: Pair<Slice>,
    region: Param<REGION>,
}

impl<const S: usize, const REGION: usize> Logic for Slices<S, REGION> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, walk, walked, placed, usage, out);
        dff_setup!(self, clock, mapped);
        Inlet::link(&mut self.sink, &mut self.walk.sink);
        self.given.next = self.sink.word.val().pdsch;
        self.walking.next = self.walk.source.word.val().pdsch;
        self.part.subcarriers.next = self.walk.source.word.val().data;
        self.part.part.next = self.walk.part.val();

        Handshake::join(&mut self.walk.source, &mut self.walked.sink);
        self.walked.sink.word.next.pdsch = self.walking.val();
        self.walked.sink.word.next.data = self.part.samples.val();
        self.walked.sink.word.next.block_end = self.walk.block_end.val();
        self.walked.sink.word.next.symbol_end = self.walk.row_end.val();
        self.walked.sink.word.next.last =
            self.walk.row_end.val() & self.walk.source.word.val().last;
        if self.region.val() == 1 {
            self.walk.blocks.next = self.given.val().size;
            self.walked.sink.word.next.used =
                (self.walk.block.val() - self.walking.val().first_vrb) < self.walking.val().vrbs;
        } else {
            self.walk.blocks.next = self.given.val().vrbs;
            self.walked.sink.word.next.used = true;
        }

        Stream::join(&mut self.walked.source, &mut self.placed.sink);
        self.walked_pdsch.next = self.walked.source.word.val().pdsch;
        if self.placed.sink.ready.val() {
            self.mapped.d.next =
                self.walked_pdsch.val().has_map & self.walked.source.word.val().used;
        }

        Inlet::link(&mut self.map, &mut self.usage.sink);
        Stream::join(&mut self.placed.source, &mut self.out.sink);
        if self.mapped.q.val() & !self.usage.known.val() {
            self.out.sink.valid.next = false;
            self.placed.source.ready.next = false;
        }
        if self.mapped.q.val() {
            self.out.sink.word.next.used = self.usage.used.val();
        }
        self.usage.step.next = self.out.sink.valid.val()
            & self.out.sink.ready.val()
            & self.mapped.q.val()
            & self.placed.source.word.val().block_end;
        self.usage.finish.next = self.out.sink.valid.val()
            & self.out.sink.ready.val()
            & self.placed.source.word.val().last;

        Outlet::link(&mut self.source, &mut self.out.source);
        if !self.out.source.word.val().used {
            self.source.word.next.data = 0.into();
        }
    }
}

/// Gives a map's bits one at a time.
#[derive(LogicBlock, Default)]
struct MapBits {
    clock: Signal<In, Domain>,
    sink: Sink<Bits<32>>,
    known: Signal<Out, Bit>,
    used: Signal<Out, Bit>,
    /// Go on to the next bit.
    step: Signal<In, Bit>,
    /// The map ends: drop what is left of its word.
    finish: Signal<In, Bit>,
    words: Pair<Bits<32>>,
    rest: Reg<Bits<32>>,
    filled: ResetReg<Bit>,
    at: ResetReg<Bits<5>>,
    begun: ResetReg<Bit>,
    word_end: ResetReg<Bit>,
}

impl Logic for MapBits {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, words);
        dff_setup!(self, clock, rest, filled, at, begun, word_end);
        Inlet::link(&mut self.sink, &mut self.words.sink);
        self.known.next = self.filled.q.val();
        self.used.next = self.rest.q.val().get_bit(0);
        self.words.source.ready.next = !self.filled.q.val()
            | (self.step.val() & self.word_end.q.val())
            | (self.finish.val() & (self.step.val() | self.begun.q.val()));
        if self.words.source.ready.val() {
            self.rest.d.next = self.words.source.word.val();
            self.filled.d.next = self.words.source.valid.val();
        } else if self.step.val() {
            self.rest.d.next = self.rest.q.val() >> 1;
        }
        if self.finish.val() {
            self.at.d.next = 0.into();
            self.begun.d.next = false;
            self.word_end.d.next = false;
        } else if self.step.val() {
            self.at.d.next = self.at.q.val() + 1;
            self.begun.d.next = !self.word_end.q.val();
            self.word_end.d.next = self.at.q.val() == 30;
        }
    }
}
