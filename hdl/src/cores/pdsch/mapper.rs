//! Fills each word of the output with data and DM-RS.

use super::deal::Share;
use super::layer::{LAYER_STEPS, LayerMapper};
use super::modulator::{MODULATOR_STEPS, Modulator};
use super::rows::Spot;
use crate::cores::blocks::PartOf;
use crate::cores::bundles::{BundleMap, MAP_STEPS};
use crate::cores::pilots::{PILOT_STEPS, Pilots};
use crate::cores::ports::{Noted, PdschParameters, PdschPosition};
use crate::cores::store::{STORE_STEPS, Store, Wanted};
use crate::parts::prelude::*;

const _: () = assert!(
    MAP_STEPS + 1 + STORE_STEPS + LAYER_STEPS + MODULATOR_STEPS == PILOT_STEPS,
    "the data and the pilots must meet"
);

record! {
    /// What a word needs once its share is asked for.
    struct Filling {
        position: PdschPosition,
        modulation: Bits<4>,
        layers: Bits<3>,
        layer: Bits<2>,
        data: Bits<12>,
        unused: Bit,
        last: Bit,
    }
}

record! {
    struct Finding { filling: Filling, wanted: Wanted, first_vrb: Bits<9> }
}

/// Stores a symbol's shares in VRB order, and reads them in PRB order, once for each layer.
///
/// Storing bits, not samples, takes less than a third of the memory.
#[derive(LogicBlock, Default)]
pub(super) struct Mapper<const S: usize, const D: usize, const A: usize> {
    pub clock: Signal<In, Domain>,
    pub shares: Sink<Share<D>>,
    pub sink: Sink<Spot>,
    pub source: Source<Noted<S, PdschPosition>>,
    advance: Signal<Local, Bit>,
    pdsch: Signal<Local, PdschParameters>,
    part: PartOf<S>,
    position: Signal<Local, PdschPosition>,
    filling: Signal<Local, Filling>,
    wanted: Signal<Local, Wanted>,
    pilots: Pilots<S>,
    map: BundleMap,
    mapping: Delay<Finding, MAP_STEPS>,
    mapped: Signal<Local, Wanted>,
    asking: Line<Wanted, 1, true>,
    store: Store<Share<D>, S, A>,
    reading: Delay<Filling, { 1 + STORE_STEPS }>,
    layer: LayerMapper<D>,
    choosing: Delay<Filling, LAYER_STEPS>,
    modulators: Array<Modulator, S, 32>,
    modulating: Delay<Filling, MODULATOR_STEPS>,
    samples: Lanes<S, 32>,
    reached: Signal<Local, PdschPosition>,
    out: Pair<Noted<S, PdschPosition>>,
}

impl<const S: usize, const D: usize, const A: usize> Logic for Mapper<S, D, A> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, pilots, map, mapping, asking, store, reading, layer, choosing);
        clock!(self, clock, modulating, out);
        Inlet::link(&mut self.shares, &mut self.store.sink);
        self.advance.next = self.out.sink.ready.val();
        self.pdsch.next = self.sink.word.val().pdsch;

        self.pilots.advance.next = self.advance.val();
        self.pilots.dmrs.next = Zero.into();
        self.pilots.dmrs.next.c_init = self.sink.word.val().c_init;
        self.pilots.dmrs.next.dmrs_type2 = self.pdsch.val().dmrs_type2;
        self.pilots.dmrs.next.start = self.pdsch.val().start;
        self.pilots.dmrs.next.second = self.sink.word.val().second;
        self.pilots.dmrs.next.port = self.sink.word.val().port;
        if self.sink.word.val().dmrs {
            self.pilots.dmrs.next.dmrs_amplitude = self.pdsch.val().dmrs_amplitude;
        }
        self.pilots.block.next = self.sink.word.val().prb;
        self.pilots.part.next = self.sink.word.val().part;

        self.part.subcarriers.next = self.sink.word.val().data;
        self.part.part.next = self.sink.word.val().part;
        self.position.next.prb = self.sink.word.val().prb;
        self.position.next.symbol = self.sink.word.val().symbol;
        self.position.next.layer = self.sink.word.val().layer;
        self.position.next.unused = false;
        self.position.next.row_end = self.sink.word.val().row_end;
        self.position.next.wrong_length =
            self.sink.word.val().last & self.sink.word.val().wrong_length;
        self.filling.next.position = self.position.val();
        self.filling.next.modulation = self.pdsch.val().modulation;
        self.filling.next.layers = self.pdsch.val().layers;
        self.filling.next.layer = self.sink.word.val().layer;
        self.filling.next.data = self.part.samples.val();
        self.filling.next.unused = false;
        self.filling.next.last = self.sink.word.val().last;
        self.wanted.next.block = 0.into();
        self.wanted.next.part = self.sink.word.val().part;
        self.wanted.next.done = self.sink.word.val().symbol_end;
        self.wanted.next.blocks = self.pdsch.val().vrbs;

        // Which VRB is this PRB?
        Accept::linked(&mut self.sink, &mut self.mapping.sink);
        self.mapping.sink.word.next.filling = self.filling.val();
        self.mapping.sink.word.next.wanted = self.wanted.val();
        self.mapping.sink.word.next.first_vrb = self.pdsch.val().first_vrb;
        self.map.advance.next = self.advance.val();
        self.map.region.next = self.sink.word.val().region;
        self.map.block.next = self.sink.word.val().prb;

        // Fetch its share.
        Handshake::join(&mut self.mapping.source, &mut self.reading.sink);
        self.reading.sink.word.next = self.mapping.source.word.val().filling;
        self.mapped.next = self.mapping.source.word.val().wanted;
        self.asking.advance.next = self.advance.val();
        self.asking.given.next = self.mapped.val();
        self.asking.given.next.block =
            self.map.origin.val() - self.mapping.source.word.val().first_vrb;
        self.asking.given.next.done = self.mapping.source.valid.val() & self.mapped.val().done;
        self.store.advance.next = self.advance.val();
        self.store.wanted.next = self.asking.delayed.val();

        // Take this layer's symbols from it.
        Stream::join(&mut self.reading.source, &mut self.choosing.sink);
        self.choosing.sink.word.next.unused = !self.store.found.val().used;
        self.layer.advance.next = self.advance.val();
        self.layer.share.next = self.store.found.val().bits;
        self.layer.choice.next.modulation = self.reading.source.word.val().modulation;
        self.layer.choice.next.layers = self.reading.source.word.val().layers;
        self.layer.choice.next.layer = self.reading.source.word.val().layer;
        self.layer.choice.next.data = self.reading.source.word.val().data;

        Stream::join(&mut self.choosing.source, &mut self.modulating.sink);
        for i in 0..(S / 32) {
            clock!(self, clock, modulators[i]);
            self.modulators[i].advance.next = self.advance.val();
            self.modulators[i].bits.next = self.layer.bits[i].val();
            self.modulators[i].modulation.next = 0.into();
            if self.choosing.source.word.val().data.get_bit(i) {
                self.modulators[i].modulation.next = self.choosing.source.word.val().modulation;
            }
            self.samples.lane[i].next = self.modulators[i].sample.val();
        }

        Handshake::join(&mut self.modulating.source, &mut self.out.sink);
        self.reached.next = self.modulating.source.word.val().position;
        self.reached.next.unused = self.modulating.source.word.val().unused;
        self.out.sink.word.next.user = self.reached.val();
        self.out.sink.word.next.last = self.modulating.source.word.val().last;
        self.out.sink.word.next.data = 0.into();
        if !self.reached.val().unused {
            self.out.sink.word.next.data = self.samples.all.val() | self.pilots.samples.val();
        }
        Outlet::link(&mut self.source, &mut self.out.source);
    }
}
