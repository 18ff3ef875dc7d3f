//! The PRBs that a span of VRBs covers, in ascending order (TS 38.211 clause 7.3.1.6).
//!
//! They are at most three runs: the span's even bundles, its odd ones, and the region's last.

use crate::cores::bundles::{BUNDLING_STEPS, Bundles, Bundling};
use crate::cores::ports::InterleaverParameters;
use crate::parts::prelude::*;

pub(super) const RUN_STEPS: usize = BUNDLING_STEPS + 5;

record! {
    /// The last PRB of an empty run is none that the span covers.
    struct Runs {
        first: Bits<9>,
        last_even: Bits<9>,
        after_even: Bits<9>,
        last_odd: Bits<9>,
        after_odd: Bits<9>,
    }
}

record! {
    struct Span { first: Bits<9>, count: Bits<9> }
}

/// A datapath that works out a span's [`Runs`].
///
/// Its arrays hold a value for the span's beginning and one for its end.
#[derive(LogicBlock, Default)]
pub(super) struct FindRuns {
    pub clock: Signal<In, Domain>,
    pub advance: Signal<In, Bit>,
    pub region: Signal<In, InterleaverParameters>,
    pub span: Signal<In, Span>,
    pub runs: Signal<Out, Runs>,
    bundling: Bundling,
    spans: Line<Span, BUNDLING_STEPS>,
    bundles1: Reg<Bundles>,
    bundles2: Reg<Bundles>,
    place: Array<Reg<Bits<9>>, 2>,
    /// The place, or that of the last bundle if that is lower.
    moving: Array<Reg<Bits<9>>, 2>,
    staying: Reg<Bits<9>>,
    mask: Signal<Local, Bits<9>>,
    /// The places below `moving` that lie in odd bundles.
    odd_below: Array<Reg<Bits<9>>, 2>,
    moving_block: Array<Reg<Bits<9>>, 2>,
    half_block: Reg<Bits<9>>,
    staying_block: Line<Bits<9>, 2>,
    even: Array<Reg<Bits<9>>, 2>,
    odd: Array<Reg<Bits<9>>, 2>,
    after_even: Signal<Local, Bits<9>>,
    result: Reg<Runs>,
}

impl Logic for FindRuns {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, bundling, spans, staying_block);
        dff_setup!(self, clock, bundles1, bundles2, staying, half_block, result);
        for i in 0..2 {
            dff_setup!(self, clock, place[i], moving[i], odd_below[i], moving_block[i]);
            dff_setup!(self, clock, even[i], odd[i]);
        }
        self.bundling.advance.next = self.advance.val();
        self.bundling.region.next = self.region.val();
        self.spans.advance.next = self.advance.val();
        self.spans.given.next = self.span.val();
        self.staying_block.advance.next = self.advance.val();
        self.staying_block.given.next = self.staying.q.val() - self.bundles2.q.val().offset;
        self.mask.next = self.bundles2.q.val().mask;
        self.after_even.next = self.odd[0].q.val();
        if self.odd[0].q.val() == self.odd[1].q.val() {
            self.after_even.next = self.staying_block.delayed.val();
        }
        self.runs.next = self.result.q.val();

        if self.advance.val() {
            self.bundles1.d.next = self.bundling.bundles.val();
            self.place[0].d.next =
                self.spans.delayed.val().first + self.bundling.bundles.val().offset;
            self.place[1].d.next = self.spans.delayed.val().first
                + self.spans.delayed.val().count
                + self.bundling.bundles.val().offset;

            self.bundles2.d.next = self.bundles1.q.val();
            self.staying.d.next = self.bundles1.q.val().top;
            if self.place[0].q.val() > self.bundles1.q.val().top {
                self.staying.d.next = self.place[0].q.val();
            }
            self.half_block.d.next = self.bundles2.q.val().half - self.bundles2.q.val().offset;

            for i in 0..2 {
                self.moving[i].d.next = self.place[i].q.val();
                if self.place[i].q.val() > self.bundles1.q.val().top {
                    self.moving[i].d.next = self.bundles1.q.val().top;
                }

                self.moving_block[i].d.next = self.moving[i].q.val() - self.bundles2.q.val().offset;
                self.odd_below[i].d.next = (self.moving[i].q.val() >> 1) & !self.mask.val();
                if ((self.moving[i].q.val() >> 1) & (self.mask.val() ^ (self.mask.val() >> 1)))
                    .any()
                {
                    self.odd_below[i].d.next = ((self.moving[i].q.val() >> 1) & !self.mask.val())
                        | (self.moving[i].q.val() & self.mask.val());
                }

                self.even[i].d.next = self.moving_block[i].q.val() - self.odd_below[i].q.val();
                self.odd[i].d.next = self.half_block.q.val() + self.odd_below[i].q.val();
            }

            self.result.d.next.first = self.even[0].q.val();
            if self.even[0].q.val() == self.even[1].q.val() {
                self.result.d.next.first = self.after_even.val();
            }
            self.result.d.next.last_even = self.even[1].q.val() - 1;
            self.result.d.next.after_even = self.after_even.val();
            self.result.d.next.last_odd = self.odd[1].q.val() - 1;
            self.result.d.next.after_odd = self.staying_block.delayed.val();
        }
    }
}
