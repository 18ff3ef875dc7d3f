//! The interleaving of resource block bundles (TS 38.211 clause 7.3.1.6).
//!
//! A block's *place* is its number in the region plus `start` mod L, so that bundle j is the places
//! jL to jL + L - 1. Bundle j goes to f(j) = (j mod 2) C + floor(j / 2), and the last one stays.

use super::ports::InterleaverParameters;
use crate::parts::prelude::*;

pub(super) const BUNDLING_STEPS: usize = 2;
pub(super) const MAP_STEPS: usize = BUNDLING_STEPS + 4;

record! {
    /// A region's bundles. Without interleaving all is zero, so that every block stays.
    struct Bundles {
        /// L - 1.
        mask: Bits<9>,
        /// The place of block 0.
        offset: Bits<9>,
        /// The place where the odd bundles go: C L.
        half: Bits<9>,
        /// The place of the last bundle.
        top: Bits<9>,
    }
}

/// A datapath that works out a region's [`Bundles`].
#[derive(LogicBlock, Default)]
pub(super) struct Bundling {
    pub clock: Signal<In, Domain>,
    pub advance: Signal<In, Bit>,
    pub region: Signal<In, InterleaverParameters>,
    pub bundles: Signal<Out, Bundles>,
    mask: Signal<Local, Bits<9>>,
    offset: Signal<Local, Bits<9>>,
    /// Its `top` is the end of the last bundle, so far.
    first: Reg<Bundles>,
    second: Reg<Bundles>,
}

impl Logic for Bundling {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, first, second);
        self.mask.next =
            bit_cast::<9, 3>((self.region.val().bundle >> 1) | (self.region.val().bundle >> 2));
        self.offset.next = bit_cast::<9, 12>(self.region.val().start) & self.mask.val();
        if self.advance.val() {
            self.first.d.next.mask = self.mask.val();
            self.first.d.next.offset = self.offset.val();
            self.first.d.next.half = 0.into();
            self.first.d.next.top = self.region.val().size + self.offset.val();

            self.second.d.next = self.first.q.val();
            self.second.d.next.top = 0.into();
            if self.first.q.val().mask.get_bit(0) {
                self.second.d.next.top = (self.first.q.val().top - 1) & !self.first.q.val().mask;
                self.second.d.next.half = ((self.first.q.val().top + self.first.q.val().mask) >> 1)
                    & !self.first.q.val().mask;
            }
        }
        self.bundles.next = self.second.q.val();
    }
}

record! {
    struct Asked { block: Bits<9>, of_vrb: Bit }
}

record! {
    struct Moving { place: Bits<9>, of_vrb: Bit, stays: Bit, odd: Bit, in_half: Bits<9> }
}

/// A datapath that gives the block from which a block of the output comes.
///
/// That is the VRB of a PRB, or with `to_virtual` the PRB of a VRB.
#[derive(LogicBlock, Default)]
pub(super) struct BundleMap {
    pub clock: Signal<In, Domain>,
    pub advance: Signal<In, Bit>,
    pub region: Signal<In, InterleaverParameters>,
    pub block: Signal<In, Bits<9>>,
    pub origin: Signal<Out, Bits<9>>,
    bundling: Bundling,
    asked: Line<Asked, BUNDLING_STEPS>,
    bundles1: Reg<Bundles>,
    bundles2: Reg<Bundles>,
    placed: Reg<Asked>,
    sorted: Reg<Moving>,
    mask: Signal<Local, Bits<9>>,
    odd_base: Signal<Local, Bits<9>>,
    moved: Reg<Bits<9>>,
    shift: Reg<Bits<9>>,
    result: Reg<Bits<9>>,
}

impl Logic for BundleMap {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, bundling, asked);
        dff_setup!(self, clock, bundles1, bundles2, placed, sorted, moved, shift, result);
        self.bundling.advance.next = self.advance.val();
        self.bundling.region.next = self.region.val();
        self.asked.advance.next = self.advance.val();
        self.asked.given.next.block = self.block.val();
        self.asked.given.next.of_vrb = self.region.val().to_virtual;
        self.origin.next = self.result.q.val();

        self.mask.next = self.bundles2.q.val().mask;
        // Where the odd bundles begin: at C L among PRBs, and at L among VRBs.
        self.odd_base.next = self.mask.val() ^ ((self.mask.val() << 1) | 1);
        if self.sorted.q.val().of_vrb {
            self.odd_base.next = self.bundles2.q.val().half;
        }
        if self.advance.val() {
            self.bundles1.d.next = self.bundling.bundles.val();
            self.placed.d.next.of_vrb = self.asked.delayed.val().of_vrb;
            self.placed.d.next.block =
                self.asked.delayed.val().block + self.bundling.bundles.val().offset;

            // Split the place into its half, even or odd, and its place in that half.
            self.bundles2.d.next = self.bundles1.q.val();
            self.sorted.d.next.place = self.placed.q.val().block;
            self.sorted.d.next.of_vrb = self.placed.q.val().of_vrb;
            self.sorted.d.next.stays = self.placed.q.val().block >= self.bundles1.q.val().top;
            if self.placed.q.val().of_vrb {
                self.sorted.d.next.odd = ((self.placed.q.val().block >> 1)
                    & (self.bundles1.q.val().mask ^ (self.bundles1.q.val().mask >> 1)))
                    .any();
                self.sorted.d.next.in_half = (self.placed.q.val().block
                    & self.bundles1.q.val().mask)
                    | ((self.placed.q.val().block >> 1) & !self.bundles1.q.val().mask);
            } else if self.placed.q.val().block >= self.bundles1.q.val().half {
                self.sorted.d.next.odd = true;
                self.sorted.d.next.in_half = self.placed.q.val().block - self.bundles1.q.val().half;
            } else {
                self.sorted.d.next.odd = false;
                self.sorted.d.next.in_half = self.placed.q.val().block;
            }

            // Put them together in the other order.
            self.shift.d.next = 0 - self.bundles2.q.val().offset;
            if self.sorted.q.val().odd & !self.sorted.q.val().stays {
                self.shift.d.next = self.odd_base.val() - self.bundles2.q.val().offset;
            }
            if self.sorted.q.val().stays {
                self.moved.d.next = self.sorted.q.val().place;
            } else if self.sorted.q.val().of_vrb {
                self.moved.d.next = self.sorted.q.val().in_half;
            } else {
                self.moved.d.next = (self.sorted.q.val().in_half & self.mask.val())
                    | ((self.sorted.q.val().in_half & !self.mask.val()) << 1);
            }
            self.result.d.next = self.moved.q.val() + self.shift.q.val();
        }
    }
}
