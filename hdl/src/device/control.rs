//! Starts and stops the device, and raises its interrupt.

use super::registers::Settings;
use crate::layout::RING_ENTRIES;
use crate::parts::prelude::*;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Phase {
    Stopped,
    Running,
    Draining,
}

/// Stopping resets everything that handles jobs, but only after the bus has gone quiet.
#[derive(LogicBlock, Default)]
pub(super) struct Control {
    pub clock: Signal<In, Domain>,
    pub settings: Signal<In, Settings>,
    /// Begin no further burst.
    pub halt: Signal<Out, Bit>,
    /// `halt` has taken effect, and every burst was answered.
    pub halted: Signal<In, Bit>,
    /// The clock and reset of what handles jobs.
    pub work: Signal<Out, Domain>,
    /// The number of the first job, while `work` is in reset.
    pub first: Signal<Out, Bits<32>>,
    pub completed: Signal<In, Bits<32>>,
    pub running: Signal<Out, Bit>,
    pub busy: Signal<Out, Bit>,
    /// It follows the doorbell by two clocks.
    pub overrun: Signal<Out, Bit>,
    phase: ResetReg<Phase>,
    /// The phase is `Running`.
    open: ResetReg<Bit>,
    clearing: Reg<Bit>,
    start: Reg<Bits<32>>,
    in_flight: ResetReg<Bits<32>>,
    too_many: ResetReg<Bit>,
}

impl Logic for Control {
    #[hdl_gen]
    fn update(&mut self) {
        self.work.next.clk = self.clock.val().clk;
        self.work.next.rst = self.clearing.q.val();
        dff_setup!(self, clock, phase, open, clearing, start);
        dff_setup!(self, work, in_flight, too_many);
        self.clearing.d.next = self.phase.q.val() == Phase::Stopped;
        match self.phase.q.val() {
            Phase::Stopped => {
                self.start.d.next = self.settings.val().doorbell;
                if self.settings.val().enable {
                    self.phase.d.next = Phase::Running;
                }
            }
            Phase::Running => {
                if !self.settings.val().enable {
                    self.phase.d.next = Phase::Draining;
                }
            }
            Phase::Draining => {
                if self.halted.val() {
                    self.phase.d.next = Phase::Stopped;
                }
            }
        }
        self.open.d.next = self.settings.val().enable & (self.phase.q.val() != Phase::Draining);
        self.halt.next = !self.open.q.val();
        self.running.next = self.settings.val().enable | (self.phase.q.val() != Phase::Stopped);
        self.first.next = self.start.q.val();

        self.in_flight.d.next = self.settings.val().doorbell - self.completed.val();
        if self.in_flight.q.val() > RING_ENTRIES.to_bits() {
            self.too_many.d.next = true;
        }
        self.busy.next = self.in_flight.q.val().any();
        self.overrun.next = self.too_many.q.val();
    }
}

/// Holds `irq` until it is acknowledged. A cause that comes meanwhile raises it again.
#[derive(LogicBlock, Default)]
pub(super) struct Interrupt {
    pub clock: Signal<In, Domain>,
    pub cause: Signal<In, Bit>,
    pub irq: Signal<Out, Bit>,
    pub ack: Signal<In, Bit>,
    pending: ResetReg<Bit>,
    raised: ResetReg<Bit>,
}

impl Logic for Interrupt {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, pending, raised);
        self.irq.next = self.raised.q.val();
        self.pending.d.next = self.cause.val() | (self.pending.q.val() & self.raised.q.val());
        if self.raised.q.val() {
            self.raised.d.next = !self.ack.val();
        } else {
            self.raised.d.next = self.pending.q.val();
        }
    }
}
