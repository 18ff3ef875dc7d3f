//! Walks an allocation in the order of the output: symbols, then layers, then PRBs.

use super::allocation::Symbol;
use super::runs::{FindRuns, RUN_STEPS, Runs};
use crate::cores::blocks::Walk;
use crate::cores::pilots::AntennaPort;
use crate::cores::ports::{InterleaverParameters, PdschParameters};
use crate::parts::prelude::*;

record! {
    /// One word of the output. Until the walk, it stands for a whole row.
    struct Spot {
        pdsch: PdschParameters,
        region: InterleaverParameters,
        symbol: Bits<4>,
        layer: Bits<2>,
        prb: Bits<9>,
        part: Bits<4>,
        /// The subcarriers of the block that carry data.
        data: Bits<12>,
        dmrs: Bit,
        second: Bit,
        port: Bits<4>,
        /// Of the DM-RS.
        c_init: Bits<31>,
        runs: Runs,
        row_end: Bit,
        symbol_end: Bit,
        last: Bit,
        wrong_length: Bit,
    }
}

/// Gives each word of each symbol, once that symbol was `dealt`.
///
/// As with [`Delay`], the receiver must not wait for `valid`.
#[derive(LogicBlock, Default)]
pub(super) struct Spots<const S: usize> {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<Symbol>,
    /// As [`super::deal::Deal`] gives it.
    pub dealt: Sink<Bit>,
    pub source: Source<Spot>,
    given: Signal<Local, PdschParameters>,
    layers: Repeat<Spot, 3>,
    pdsch: Signal<Local, PdschParameters>,
    find_runs: FindRuns,
    seed: PilotSeed,
    preparing: Delay<Spot, RUN_STEPS>,
    rows: Pair<Spot>,
    row_pdsch: Signal<Local, PdschParameters>,
    walk: Walk<Spot, S>,
    runs: Signal<Local, Runs>,
    row_begun: ResetReg<Bit>,
    block_begun: ResetReg<Bit>,
    prb: Reg<Bits<9>>,
    out: Delay<Spot, 1>,
}

impl<const S: usize> Logic for Spots<S> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, layers, find_runs, seed, preparing, rows, walk, out);
        dff_setup!(self, clock, row_begun, block_begun, prb);
        self.given.next = self.sink.word.val().pdsch;
        self.sink.ready.next = self.layers.sink.ready.val() & self.dealt.valid.val();
        self.dealt.ready.next = self.layers.sink.ready.val() & self.sink.valid.val();
        self.layers.sink.valid.next = self.sink.valid.val() & self.dealt.valid.val();
        self.layers.count.next = self.given.val().layers;
        self.layers.sink.word.next = Zero.into();
        self.layers.sink.word.next.pdsch = self.given.val();
        self.layers.sink.word.next.symbol = self.sink.word.val().number;
        self.layers.sink.word.next.data = self.sink.word.val().data;
        self.layers.sink.word.next.dmrs = self.sink.word.val().dmrs;
        self.layers.sink.word.next.second = self.sink.word.val().second;
        self.layers.sink.word.next.last = self.sink.word.val().last;
        self.layers.sink.word.next.wrong_length = self.dealt.word.val();

        Stream::join(&mut self.layers.source, &mut self.preparing.sink);
        self.pdsch.next = self.layers.source.word.val().pdsch;
        self.find_runs.advance.next = self.rows.sink.ready.val();
        self.find_runs.region.next.start = self.pdsch.val().start;
        self.find_runs.region.next.size = self.pdsch.val().size;
        self.find_runs.region.next.bundle = self.pdsch.val().bundle;
        self.find_runs.region.next.to_virtual = false;
        self.find_runs.span.next.first = self.pdsch.val().first_vrb;
        self.find_runs.span.next.count = self.pdsch.val().vrbs;
        self.seed.advance.next = self.rows.sink.ready.val();
        self.seed.row.next = self.preparing.sink.word.val();
        self.preparing.sink.word.next.region = self.find_runs.region.val();
        self.preparing.sink.word.next.layer = self.layers.index.val().get_bits::<2>(0);
        self.preparing.sink.word.next.port = self
            .pdsch
            .val()
            .ports
            .get_bits::<4>((bit_cast::<4, 3>(self.layers.index.val()) << 2).index());
        self.preparing.sink.word.next.symbol_end = self.layers.last.val();

        Stream::join(&mut self.preparing.source, &mut self.rows.sink);
        self.rows.sink.word.next.runs = self.find_runs.runs.val();
        self.rows.sink.word.next.c_init = self.seed.c_init.val();

        Stream::join(&mut self.rows.source, &mut self.walk.sink);
        self.row_pdsch.next = self.rows.source.word.val().pdsch;
        self.walk.blocks.next = self.row_pdsch.val().vrbs;

        Stream::join(&mut self.walk.source, &mut self.out.sink);
        self.out.sink.word.next.part = self.walk.part.val();
        self.out.sink.word.next.row_end = self.walk.row_end.val();
        self.out.sink.word.next.symbol_end =
            self.walk.row_end.val() & self.walk.source.word.val().symbol_end;
        self.out.sink.word.next.last = self.walk.row_end.val()
            & self.walk.source.word.val().symbol_end
            & self.walk.source.word.val().last;
        self.runs.next = self.walk.source.word.val().runs;
        if self.walk.source.valid.val() & self.source.ready.val() {
            self.row_begun.d.next = !self.walk.row_end.val();
            self.block_begun.d.next = !self.walk.block_end.val();
            if !self.row_begun.q.val() {
                self.prb.d.next = self.runs.val().first;
            } else if !self.block_begun.q.val() {
                if self.prb.q.val() == self.runs.val().last_even {
                    self.prb.d.next = self.runs.val().after_even;
                } else if self.prb.q.val() == self.runs.val().last_odd {
                    self.prb.d.next = self.runs.val().after_odd;
                } else {
                    self.prb.d.next = self.prb.q.val() + 1;
                }
            }
        }
        Outlet::link(&mut self.source, &mut self.out.source);
        self.source.word.next.prb = self.prb.q.val();
    }
}

/// A datapath of [`RUN_STEPS`] that gives a row's DM-RS c_init (TS 38.211 clause 7.4.1.1.1).
///
/// From one symbol to the next c_init grows by 2^17 (2 N_ID + 1), and its own lowest bits are
/// 2 N_ID + n_SCID. So symbol l has c + 2^17 l (c | 1) mod 2^31, where c is that of symbol 0.
#[derive(LogicBlock, Default)]
struct PilotSeed {
    clock: Signal<In, Domain>,
    advance: Signal<In, Bit>,
    row: Signal<In, Spot>,
    c_init: Signal<Out, Bits<31>>,
    waiting: Line<Spot, { RUN_STEPS - 4 }>,
    pdsch: Signal<Local, PdschParameters>,
    port: AntennaPort,
    at_start: Reg<Bits<31>>,
    /// The reset keeps it out of a LUT shift register, whose output is slow.
    symbol: ResetReg<Bits<4>>,
    growth: Product<14>,
    growing: Line<Bits<31>, 2>,
    result: Reg<Bits<31>>,
}

impl Logic for PilotSeed {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, waiting, growth, growing);
        dff_setup!(self, clock, at_start, symbol, result);
        self.waiting.advance.next = self.advance.val();
        self.waiting.given.next = self.row.val();
        self.pdsch.next = self.waiting.delayed.val().pdsch;
        self.port.port.next = self.waiting.delayed.val().port;
        self.port.type2.next = self.pdsch.val().dmrs_type2;
        self.growth.advance.next = self.advance.val();
        self.growth.factor.next = self.at_start.q.val().get_bits::<14>(0) | 1;
        self.growth.times.next = self.symbol.q.val();
        self.growing.advance.next = self.advance.val();
        self.growing.given.next = self.at_start.q.val();
        if self.advance.val() {
            self.symbol.d.next = self.waiting.delayed.val().symbol;
            match self.port.cdm_group.val().index() {
                0 => self.at_start.d.next = self.pdsch.val().dmrs_c_init0,
                1 => self.at_start.d.next = self.pdsch.val().dmrs_c_init1,
                _ => self.at_start.d.next = self.pdsch.val().dmrs_c_init2,
            }
            self.result.d.next =
                self.growing.delayed.val() + (bit_cast::<31, 14>(self.growth.product.val()) << 17);
        }
        self.c_init.next = self.result.q.val();
    }
}
