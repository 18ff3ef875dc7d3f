//! The channels of AXI4 and AXI4-Lite, with the signals that the device uses.

use crate::parts::prelude::*;

record! {
    /// An INCR burst of whole beats, with ID 0.
    struct Address { id: Bit, addr: Bits<64>, len: Bits<8>, size: Bits<3>, burst: Bits<2> }
}

record! {
    struct WriteData[const W: usize, const B: usize][W, B] { data: Bits<W>, strb: Bits<B>, last: Bit }
}

record! {
    /// Bit 1 of `resp` is set by both kinds of error.
    struct WriteResponse { id: Bit, resp: Bits<2> }
}

record! {
    struct ReadData[const W: usize][W] { id: Bit, data: Bits<W>, resp: Bits<2>, last: Bit }
}

/// The DMA port.
#[derive(LogicInterface, Default)]
pub(super) struct Master<const W: usize, const B: usize> {
    pub aw: Source<Address>,
    pub w: Source<WriteData<W, B>>,
    pub b: Sink<WriteResponse>,
    pub ar: Source<Address>,
    pub r: Sink<ReadData<W>>,
}

record! {
    struct LiteAddress { addr: Bits<15> }
}

record! {
    struct LiteWrite { data: Bits<32>, strb: Bits<4> }
}

record! {
    struct LiteResponse { resp: Bits<2> }
}

record! {
    struct LiteRead { data: Bits<32>, resp: Bits<2> }
}

/// The port of BAR 0.
#[derive(LogicInterface, Default)]
pub(super) struct Slave {
    pub aw: Sink<LiteAddress>,
    pub w: Sink<LiteWrite>,
    pub b: Source<LiteResponse>,
    pub ar: Sink<LiteAddress>,
    pub r: Source<LiteRead>,
}

record! {
    /// A burst within the window. `len` is one less than its beats.
    ///
    /// It stays in one aligned *group* of 16 beats, and so within 4 KiB.
    struct Burst { address: Bits<32>, len: Bits<4> }
}

/// An address channel for beats of `B` bytes.
#[derive(LogicBlock, Default)]
pub(super) struct AddressChannel<const B: usize> {
    pub clock: Signal<In, Domain>,
    /// The upper half of every address.
    pub window: Signal<In, Bits<32>>,
    pub sink: Sink<Burst>,
    pub source: Source<Address>,
    queue: Pair<Burst>,
    size: Log2<B>,
}

impl<const B: usize> Logic for AddressChannel<B> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, queue);
        Inlet::link(&mut self.sink, &mut self.queue.sink);
        Offer::linked(&mut self.source, &mut self.queue.source);
        self.source.word.next.id = false;
        self.source.word.next.addr = (bit_cast::<64, 32>(self.window.val()) << 32)
            | bit_cast::<64, 32>(
                self.queue.source.word.val().address >> self.size.val() << self.size.val(),
            );
        self.source.word.next.len = bit_cast::<8, 4>(self.queue.source.word.val().len);
        self.source.word.next.size = self.size.val().into();
        self.source.word.next.burst = 1.into();
    }
}
