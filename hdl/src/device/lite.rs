//! Turns AXI4-Lite into plain reads and writes.

use super::axi::{LiteAddress, LiteResponse, LiteWrite, Slave};
use crate::parts::prelude::*;

record! {
    struct Write { enable: Bit, address: Bits<15>, data: Bits<32> }
}

/// Takes a write in every clock, and one read at a time. Every access is answered with OKAY.
#[derive(LogicBlock, Default)]
pub(super) struct Lite {
    pub clock: Signal<In, Domain>,
    pub bus: Slave,
    /// A write of a whole word.
    pub write: Signal<Out, Write>,
    pub read_address: Signal<Out, Bits<15>>,
    /// What lay at `read_address` a clock ago.
    pub read_data: Signal<In, Bits<32>>,
    addresses: Pair<LiteAddress>,
    data: Pair<LiteWrite>,
    responses: Pair<LiteResponse>,
    writes: Signal<Local, Bit>,
    written: ResetReg<Write>,
    phase: ResetReg<Reading>,
    address: Reg<Bits<15>>,
    answer: Reg<Bits<32>>,
}

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Reading {
    Idle,
    Selecting,
    Taking,
    Answering,
}

impl Logic for Lite {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, addresses, data, responses);
        dff_setup!(self, clock, written, phase, address, answer);
        Inlet::link(&mut self.bus.aw, &mut self.addresses.sink);
        Inlet::link(&mut self.bus.w, &mut self.data.sink);
        Outlet::link(&mut self.bus.b, &mut self.responses.source);
        self.writes.next = self.addresses.source.valid.val()
            & self.data.source.valid.val()
            & self.responses.sink.ready.val();
        self.addresses.source.ready.next = self.writes.val();
        self.data.source.ready.next = self.writes.val();
        self.responses.sink.valid.next = self.writes.val();
        self.responses.sink.word.next = Zero.into();
        self.written.d.next.enable = self.writes.val() & self.data.source.word.val().strb.all();
        self.written.d.next.address = self.addresses.source.word.val().addr >> 2 << 2;
        self.written.d.next.data = self.data.source.word.val().data;
        self.write.next = self.written.q.val();

        self.bus.ar.ready.next = self.phase.q.val() == Reading::Idle;
        self.read_address.next = self.address.q.val();
        self.bus.r.valid.next = self.phase.q.val() == Reading::Answering;
        self.bus.r.word.next.data = self.answer.q.val();
        self.bus.r.word.next.resp = 0.into();
        match self.phase.q.val() {
            Reading::Idle => {
                self.address.d.next = self.bus.ar.word.val().addr >> 2 << 2;
                if self.bus.ar.valid.val() {
                    self.phase.d.next = Reading::Selecting;
                }
            }
            Reading::Selecting => self.phase.d.next = Reading::Taking,
            Reading::Taking => {
                self.answer.d.next = self.read_data.val();
                self.phase.d.next = Reading::Answering;
            }
            Reading::Answering => {
                if self.bus.r.ready.val() {
                    self.phase.d.next = Reading::Idle;
                }
            }
        }
    }
}
