//! The `interleaver` core.

use super::blocks::{Parts, Walk};
use super::bundles::{BundleMap, MAP_STEPS};
use super::ports::{Counted, InterleaverParameters, Noted, Whole};
use super::store::{STORE_STEPS, Store, Wanted};
use crate::parts::prelude::*;

/// Moves a symbol's resource blocks from VRB to PRB order or back, `S / 32` samples per clock
/// (TS 38.211 clause 7.3.1.6). Its store has 2^`A` words.
///
/// A row leaves once it is all in, while the next ones enter.
#[derive(LogicBlock, Default)]
pub(crate) struct Interleaver<const S: usize, const A: usize> {
    pub clock: Signal<In, Domain>,
    pub s_axis: Sink<Counted<S, InterleaverParameters>>,
    pub m_axis: Source<Whole<S>>,
    rows: Rows<S>,
    store: Store<Bits<S>, S, A>,
    /// The rows that are complete in the store.
    complete: Fifo<InterleaverParameters>,
    walk: Walk<InterleaverParameters, S>,
    map: BundleMap,
    mapping: Delay<Wanted, MAP_STEPS>,
    reading: Delay<Bit, STORE_STEPS>,
    out: Pair<Whole<S>>,
}

impl<const S: usize, const A: usize> Logic for Interleaver<S, A> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, rows, store, complete, walk, map, mapping, reading, out);
        Inlet::link(&mut self.s_axis, &mut self.rows.sink);
        self.rows.source.ready.next = self.store.sink.ready.val() & self.complete.sink.ready.val();
        self.store.sink.valid.next = self.rows.source.valid.val() & self.complete.sink.ready.val();
        self.store.sink.word.next = self.rows.source.word.val().data;
        self.complete.sink.valid.next = self.rows.source.valid.val()
            & self.rows.source.word.val().last
            & self.store.sink.ready.val();
        self.complete.sink.word.next = self.rows.source.word.val().user;

        Stream::join(&mut self.complete.source, &mut self.walk.sink);
        self.walk.blocks.next = self.complete.source.word.val().size;

        Handshake::join(&mut self.walk.source, &mut self.mapping.sink);
        self.mapping.sink.word.next.block = self.walk.block.val();
        self.mapping.sink.word.next.part = self.walk.part.val();
        self.mapping.sink.word.next.done = self.walk.row_end.val();
        self.mapping.sink.word.next.blocks = self.walk.source.word.val().size;
        self.map.advance.next = self.out.sink.ready.val();
        self.map.region.next = self.walk.source.word.val();
        self.map.block.next = self.walk.block.val();

        Handshake::join(&mut self.mapping.source, &mut self.reading.sink);
        self.reading.sink.word.next = self.mapping.source.word.val().done;
        self.store.advance.next = self.out.sink.ready.val();
        self.store.wanted.next = self.mapping.source.word.val();
        self.store.wanted.next.block = self.map.origin.val();
        self.store.wanted.next.done =
            self.mapping.source.valid.val() & self.mapping.source.word.val().done;

        Handshake::join(&mut self.reading.source, &mut self.out.sink);
        self.out.sink.word.next.data = self.store.found.val();
        self.out.sink.word.next.last = self.reading.source.word.val();
        Outlet::link(&mut self.m_axis, &mut self.out.source);
    }
}

/// Finds where rows end, and gives every word the parameters of its row's first.
#[derive(LogicBlock, Default)]
struct Rows<const S: usize> {
    clock: Signal<In, Domain>,
    sink: Sink<Counted<S, InterleaverParameters>>,
    source: Source<Noted<S, InterleaverParameters>>,
    parts: Parts<S>,
    given: Signal<Local, InterleaverParameters>,
    /// The row's blocks from the present one on.
    blocks: Signal<Local, Bits<9>>,
    begun: ResetReg<Bit>,
    region: Reg<InterleaverParameters>,
    left: Reg<Bits<9>>,
    out: Pair<Noted<S, InterleaverParameters>>,
}

impl<const S: usize> Logic for Rows<S> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, parts, out);
        dff_setup!(self, clock, begun, region, left);
        Accept::linked(&mut self.sink, &mut self.out.sink);
        Outlet::link(&mut self.source, &mut self.out.source);
        self.given.next = self.sink.word.val().user;
        if self.begun.q.val() {
            self.out.sink.word.next.user = self.region.q.val();
            self.blocks.next = self.left.q.val();
        } else {
            self.out.sink.word.next.user = self.given.val();
            self.blocks.next = self.given.val().size;
            self.region.d.next = self.given.val();
        }
        self.out.sink.word.next.data = self.sink.word.val().data;
        self.out.sink.word.next.last = self.parts.block_end.val() & (self.blocks.val() == 1);
        self.parts.step.next = self.sink.valid.val() & self.out.sink.ready.val();
        if self.parts.step.val() {
            self.begun.d.next = !self.out.sink.word.val().last;
            self.left.d.next = self.blocks.val();
            if self.parts.block_end.val() {
                self.left.d.next = self.blocks.val() - 1;
            }
        }
    }
}
