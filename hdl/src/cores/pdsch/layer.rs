//! Layer mapping (TS 38.211 clause 7.3.1.3), one layer at a time.

use crate::cores::blocks::Ones;
use crate::parts::prelude::*;

pub(super) const LAYER_STEPS: usize = 3;

record! {
    struct Choice {
        /// Bits per modulation symbol.
        modulation: Bits<4>,
        layers: Bits<3>,
        layer: Bits<2>,
        /// The word's samples that carry data.
        data: Bits<12>,
    }
}

/// A datapath that finds the bits of each sample of a word, in a share of `D` bits.
///
/// The n-th data element of layer j has modulation symbol n x `layers` + j. Bits above a symbol's
/// own are any.
#[derive(LogicBlock, Default)]
pub(super) struct LayerMapper<const D: usize> {
    pub clock: Signal<In, Domain>,
    pub advance: Signal<In, Bit>,
    pub share: Signal<In, Bits<D>>,
    pub choice: Signal<In, Choice>,
    pub bits: Array<Signal<Out, Bits<10>>, D, 40>,
    in_order: Array<Reg<Bits<10>>, D, 10>,
    /// The reset keeps it out of a LUT shift register, whose output is slow.
    data: ResetReg<Bits<12>>,
    /// Bit 4 (`layers` - 1) + `layer` is set.
    pick: Reg<Bits<16>>,
    /// Each bit of `pick`, as wide as a symbol.
    masks: Array<Signal<Local, Bits<10>>, 16>,
    picked: Array<Signal<Local, Bits<10>>, D, 40>,
    of_layer: Array<Reg<Bits<10>>, D, 40>,
    below: Array<Ones, D, 40>,
    /// Which data element each sample is.
    rank: Array<Reg<Bits<4>>, D, 40>,
    placed: Array<Reg<Bits<10>>, D, 40>,
}

impl<const D: usize> Logic for LayerMapper<D> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, data, pick);
        if self.advance.val() {
            self.data.d.next = self.choice.val().data;
            self.pick.d.next = bits::<16>(1)
                << ((bit_cast::<4, 3>(self.choice.val().layers - 1) << 2)
                    | bit_cast::<4, 2>(self.choice.val().layer));
        }
        for i in 0..(D / 10) {
            dff_setup!(self, clock, in_order[i]);
            if self.advance.val() {
                // A bit above the symbol's own comes from where a higher order would have it,
                // which needs no logic.
                self.in_order[i].d.next = self.share.val().get_bits::<10>(10 * i);
                for pairs in 1..5 {
                    if self.choice.val().modulation.index() >> 1 == pairs {
                        self.in_order[i].d.next = (self.share.val().get_bits::<10>(2 * pairs * i)
                            & ((1 << (2 * pairs)) - 1))
                            | (self.share.val().get_bits::<10>(10 * i)
                                & (0x3FF - ((1 << (2 * pairs)) - 1)));
                    }
                }
            }
        }
        for bit in 0..16 {
            self.masks[bit].next = 0.into();
            if self.pick.q.val().get_bit(bit) {
                self.masks[bit].next = 0x3FF.into();
            }
        }
        for n in 0..(D / 40) {
            dff_setup!(self, clock, of_layer[n], rank[n], placed[n]);
            self.below[n].samples.next = self.data.q.val() & ((1 << n) - 1);
            self.bits[n].next = self.placed[n].q.val();
            self.picked[n].next = 0.into();
            for top in 0..4 {
                for layer in 0..4 {
                    if layer <= top {
                        self.picked[n].next = self.picked[n].val()
                            | (self.in_order[n * top + n + layer].q.val()
                                & self.masks[4 * top + layer].val());
                    }
                }
            }
            if self.advance.val() {
                self.of_layer[n].d.next = self.picked[n].val();
                self.rank[n].d.next = self.below[n].count.val();

                self.placed[n].d.next = self.of_layer[n].q.val();
                for rank in 0..(D / 40) {
                    if rank < n && self.rank[n].q.val().index() == rank {
                        self.placed[n].d.next = self.of_layer[rank].q.val();
                    }
                }
            }
        }
    }
}
