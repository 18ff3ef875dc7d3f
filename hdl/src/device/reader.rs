//! The read half of the DMA port.

use super::axi::{Address, AddressChannel, Burst, ReadData};
use super::outstanding::Outstanding;
use super::segments::Segment;
use crate::parts::prelude::*;

record! {
    /// A segment, with a length that is counted from the start of its first group of beats.
    struct Reach { address: Bits<32>, bytes: Bits<25>, blank: Bit }
}

record! {
    struct Beats { group: Bits<32>, first: Bits<4>, last: Bits<4> }
}

/// Reads the beats that hold each segment, as far ahead as its buffer has room for them.
///
/// The buffer's 512 beats cover a latency of some 400 clocks.
#[derive(LogicBlock, Default)]
pub(super) struct Reader<const W: usize, const B: usize> {
    pub clock: Signal<In, Domain>,
    pub window: Signal<In, Bits<32>>,
    pub halt: Signal<In, Bit>,
    pub halted: Signal<Out, Bit>,
    pub sink: Sink<Segment>,
    pub ar: Source<Address>,
    pub r: Sink<ReadData<W>>,
    pub source: Source<Word<W>>,
    measured: Pair<Reach>,
    rounded: Stage<Reach>,
    groups: Repeat<Reach, 17>,
    beats: Pair<Beats>,
    bursts: Stage<Burst>,
    channel: AddressChannel<B>,
    may_ask: Signal<Local, Bit>,
    /// Beats that were asked for and have not left the buffer. Three more bursts fit above it.
    promised: Outstanding<448>,
    unanswered: Outstanding<511>,
    arrived: Fifo<Word<W>>,
    beat_bits: Log2<B>,
    beat_bytes: Param<B>,
}

impl<const W: usize, const B: usize> Logic for Reader<W, B> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, measured, rounded, groups, beats, bursts, channel);
        clock!(self, clock, promised, unanswered, arrived);
        Accept::linked(&mut self.sink, &mut self.measured.sink);
        self.measured.sink.word.next.address = self.sink.word.val().address;
        self.measured.sink.word.next.blank = self.sink.word.val().blank;
        self.measured.sink.word.next.bytes = bit_cast::<25, 24>(self.sink.word.val().bytes)
            + (bit_cast::<25, 32>(self.sink.word.val().address) & (16 * self.beat_bytes.val() - 1));

        // Now the upper bits count the groups, and the lower ones point at the last byte.
        Stream::join(&mut self.measured.source, &mut self.rounded.sink);
        self.rounded.sink.word.next.bytes =
            self.measured.source.word.val().bytes + (16 * self.beat_bytes.val() - 1);
        if self.measured.source.word.val().blank {
            self.rounded.sink.word.next.bytes = 0.into();
        }
        Stream::join(&mut self.rounded.source, &mut self.groups.sink);
        self.groups.count.next =
            self.rounded.source.word.val().bytes.get_bits::<17>(self.beat_bits.index() + 4);

        Handshake::join(&mut self.groups.source, &mut self.beats.sink);
        self.beats.sink.word.next.group = (self.groups.source.word.val().address
            >> (self.beat_bits.val() + 4))
            + bit_cast::<32, 17>(self.groups.index.val());
        self.beats.sink.word.next.first = 0.into();
        self.beats.sink.word.next.last = 15.into();
        if !self.groups.index.val().any() {
            self.beats.sink.word.next.first =
                self.groups.source.word.val().address.get_bits::<4>(self.beat_bits.index());
        }
        if self.groups.last.val() {
            self.beats.sink.word.next.last =
                self.groups.source.word.val().bytes.get_bits::<4>(self.beat_bits.index());
        }

        Handshake::join(&mut self.beats.source, &mut self.bursts.sink);
        self.bursts.sink.word.next.address = (self.beats.source.word.val().group
            << (self.beat_bits.val() + 4))
            | (bit_cast::<32, 4>(self.beats.source.word.val().first) << self.beat_bits.val());
        self.bursts.sink.word.next.len =
            self.beats.source.word.val().last - self.beats.source.word.val().first;

        self.may_ask.next = self.promised.has_room.val() & !self.halt.val();
        self.bursts.source.ready.next = self.may_ask.val() & self.channel.sink.ready.val();
        self.channel.sink.valid.next = self.may_ask.val() & self.bursts.source.valid.val();
        self.channel.sink.word.next = self.bursts.source.word.val();
        self.channel.window.next = self.window.val();
        Outlet::link(&mut self.ar, &mut self.channel.source);

        self.r.ready.next = true;
        self.arrived.sink.valid.next = self.r.valid.val();
        self.arrived.sink.word.next.data = self.r.word.val().data;
        self.arrived.sink.word.next.fault = self.r.word.val().resp.get_bit(1);
        Outlet::link(&mut self.source, &mut self.arrived.source);

        self.promised.starts.next = self.channel.sink.valid.val() & self.channel.sink.ready.val();
        self.promised.amount.next = bit_cast::<5, 4>(self.bursts.source.word.val().len) + 1;
        self.promised.finishes.next = self.arrived.source.valid.val() & self.source.ready.val();
        self.promised.halt.next = false;
        self.unanswered.starts.next = self.promised.starts.val();
        self.unanswered.amount.next = 1.into();
        self.unanswered.finishes.next = self.r.valid.val() & self.r.word.val().last;
        self.unanswered.halt.next = self.halt.val();
        self.halted.next = self.unanswered.halted.val();
    }
}
