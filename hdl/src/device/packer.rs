//! Packs a job's bytes into the beats of memory, at any alignment.

use super::jobs::Item;
use crate::parts::prelude::*;

record! {
    /// A beat, a move, or a beat and then a move.
    struct Packed[const W: usize, const B: usize][W, B] {
        /// The bytes that `strobes` leaves out are zero.
        data: Bits<W>,
        strobes: Bits<B>,
        has_beat: Bit,
        seek: Bit,
        address: Bits<32>,
        last: Bit,
    }
}

record! {
    /// An item's lanes: from `from` up to `to`, which is `B` more if they wrap into the next beat.
    struct Lain { from: Bits<7>, to: Bits<7>, seek: Bit, address: Bits<32>, last: Bit }
}

record! {
    struct Masks[const B: usize][B] {
        /// The lanes of the open beat that the item fills.
        here: Bits<B>,
        /// Those of the next beat.
        over: Bits<B>,
        fills: Bit,
        /// It leaves bytes in a beat that it does not fill.
        leaves: Bit,
        seek: Bit,
        address: Bits<32>,
        last: Bit,
    }
}

/// Takes an item in every clock. As with [`Delay`], the receiver must not wait for `valid`.
#[derive(LogicBlock, Default)]
pub(super) struct Packer<const W: usize, const B: usize> {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<Item<W>>,
    pub source: Source<Packed<W, B>>,
    /// The lane of the next byte.
    lane: Reg<Bits<7>>,
    rotator: Rotator<W, 8>,
    turning: Delay<Lain, { ROTATOR_STEPS - 1 }>,
    masking: Delay<Masks<B>, 1>,
    below_end: Signal<Local, Bits<B>>,
    /// The open beat.
    bytes: Array<Reg<Bits<8>>, B>,
    strobes: ResetReg<Bits<B>>,
    begun: ResetReg<Bit>,
    beat: Lanes<W, 8>,
    out: Delay<Packed<W, B>, 1>,
    lanes: Param<B>,
    lane_bits: Log2<B>,
}

impl<const W: usize, const B: usize> Logic for Packer<W, B> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, rotator, turning, masking, out);
        dff_setup!(self, clock, lane, strobes, begun);
        Accept::linked(&mut self.sink, &mut self.turning.sink);
        self.rotator.advance.next = self.source.ready.val();
        self.rotator.plain.next = self.sink.word.val().data;
        self.rotator.amount.next = bit_cast::<8, 7>(self.lane.q.val());
        self.turning.sink.word.next.from = self.lane.q.val();
        self.turning.sink.word.next.to = self.lane.q.val() + self.sink.word.val().bytes;
        self.turning.sink.word.next.seek = self.sink.word.val().seek;
        self.turning.sink.word.next.address = self.sink.word.val().address;
        self.turning.sink.word.next.last = self.sink.word.val().last;
        if self.sink.valid.val() & self.source.ready.val() {
            self.lane.d.next = self.turning.sink.word.val().to & (self.lanes.val() - 1);
            if self.sink.word.val().seek {
                self.lane.d.next =
                    bit_cast::<7, 32>(self.sink.word.val().address) & (self.lanes.val() - 1);
            }
        }

        Handshake::join(&mut self.turning.source, &mut self.masking.sink);
        self.below_end.next =
            !(!bits::<B>(0) << (self.turning.source.word.val().to & (self.lanes.val() - 1)));
        self.masking.sink.word.next = Zero.into();
        self.masking.sink.word.next.seek = self.turning.source.word.val().seek;
        self.masking.sink.word.next.address = self.turning.source.word.val().address;
        self.masking.sink.word.next.last = self.turning.source.word.val().last;
        if !self.turning.source.word.val().seek {
            if self.turning.source.word.val().to.get_bit(self.lane_bits.index()) {
                self.masking.sink.word.next.here =
                    !bits::<B>(0) << self.turning.source.word.val().from;
                self.masking.sink.word.next.over = self.below_end.val();
                self.masking.sink.word.next.fills = true;
                self.masking.sink.word.next.leaves =
                    self.turning.source.word.val().to != self.lanes.val();
            } else {
                self.masking.sink.word.next.here =
                    (!bits::<B>(0) << self.turning.source.word.val().from) & self.below_end.val();
                self.masking.sink.word.next.leaves =
                    self.turning.source.word.val().to != self.turning.source.word.val().from;
            }
        }

        Handshake::join(&mut self.masking.source, &mut self.out.sink);
        for i in 0..B {
            dff_setup!(self, clock, bytes[i]);
            if self.strobes.q.val().get_bit(i) {
                self.beat.lane[i].next = self.bytes[i].q.val();
            } else if self.masking.source.word.val().here.get_bit(i) {
                self.beat.lane[i].next = self.rotator.rotated.val().get_bits::<8>(8 * i);
            } else {
                self.beat.lane[i].next = 0.into();
            }
            if self.source.ready.val()
                & (!self.strobes.q.val().get_bit(i)
                    | (self.masking.source.valid.val() & self.masking.source.word.val().fills))
            {
                self.bytes[i].d.next = self.rotator.rotated.val().get_bits::<8>(8 * i);
            }
        }
        self.out.sink.word.next.data = self.beat.all.val();
        self.out.sink.word.next.strobes =
            self.strobes.q.val() | self.masking.source.word.val().here;
        self.out.sink.word.next.has_beat = self.masking.source.word.val().fills
            | (self.masking.source.word.val().seek & self.begun.q.val());
        self.out.sink.word.next.seek = self.masking.source.word.val().seek;
        self.out.sink.word.next.address = self.masking.source.word.val().address;
        self.out.sink.word.next.last = self.masking.source.word.val().last;
        if self.masking.source.valid.val() & self.source.ready.val() {
            if self.masking.source.word.val().fills | self.masking.source.word.val().seek {
                self.strobes.d.next = self.masking.source.word.val().over;
                self.begun.d.next = self.masking.source.word.val().leaves;
            } else {
                self.strobes.d.next = self.out.sink.word.val().strobes;
                self.begun.d.next = self.begun.q.val() | self.masking.source.word.val().leaves;
            }
        }
        Outlet::link(&mut self.source, &mut self.out.source);
    }
}
