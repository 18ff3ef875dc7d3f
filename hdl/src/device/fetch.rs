//! The ring of descriptors.

use super::lite::Write;
use crate::layout::signals::DescriptorBits;
use crate::layout::{BAR_BYTES, Descriptor, RING_ENTRIES, RING_OFFSET};
use crate::parts::prelude::*;

const _: () = assert!(
    RING_ENTRIES == 1 << 8 && Descriptor::WORDS == 1 << 4 && BAR_BYTES - RING_OFFSET == 4 << 12,
    "the widths below are those of this ring"
);

record! {
    struct Fetched { descriptor: DescriptorBits, number: Bits<32> }
}

/// Holds what the host writes, and gives each descriptor that the doorbell has named.
#[derive(LogicBlock, Default)]
pub(super) struct Fetch {
    pub clock: Signal<In, Domain>,
    pub write: Signal<In, Write>,
    pub first: Signal<In, Bits<32>>,
    pub doorbell: Signal<In, Bits<32>>,
    pub overrun: Signal<In, Bit>,
    pub source: Source<Fetched>,
    ring: Ram<Bits<32>, 12>,
    number: Reg<Bits<32>>,
    /// A job is due. It takes two clocks to show, as `overrun` does.
    due: ResetReg<Bits<2>>,
    busy: ResetReg<Bit>,
    asking: ResetReg<Bit>,
    word: ResetReg<Bits<4>>,
    arriving: ResetReg<Bit>,
    words: Reg<Bits<512>>,
    complete: ResetReg<Bit>,
}

impl Logic for Fetch {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ring);
        dff_setup!(self, clock, number, due, busy, asking, word, arriving, words, complete);
        self.ring.write.next.enable =
            self.write.val().enable & (self.write.val().address >= RING_OFFSET.to_bits());
        self.ring.write.next.address = self.write.val().address.get_bits::<12>(2);
        self.ring.stored.next.word = self.write.val().data;
        self.ring.read.next.enable = self.asking.q.val();
        self.ring.read.next.address =
            (bit_cast::<12, 32>(self.number.q.val()) << 4) | bit_cast::<12, 4>(self.word.q.val());

        self.due.d.next =
            (self.due.q.val() << 1).replace_bit(0, self.doorbell.val() != self.number.q.val());
        if self.due.q.val().get_bit(1) & !self.overrun.val() & !self.busy.q.val() {
            self.busy.d.next = true;
            self.asking.d.next = true;
        }
        if self.asking.q.val() {
            self.word.d.next = self.word.q.val() + 1;
            self.asking.d.next = !self.word.q.val().all();
        }
        self.arriving.d.next = self.asking.q.val();
        if self.arriving.q.val() {
            self.words.d.next = (self.words.q.val() >> 32)
                | (bit_cast::<512, 32>(self.ring.loaded.val().word) << 480);
            self.complete.d.next = !self.asking.q.val();
        }

        self.source.valid.next = self.complete.q.val();
        self.source.word.next.descriptor = self.words.q.val().into();
        self.source.word.next.number = self.number.q.val();
        if self.complete.q.val() & self.source.ready.val() {
            self.number.d.next = self.number.q.val() + 1;
            self.complete.d.next = false;
            self.busy.d.next = false;
            self.due.d.next = 0.into();
        }
        if self.clock.val().rst {
            self.number.d.next = self.first.val();
        }
    }
}
