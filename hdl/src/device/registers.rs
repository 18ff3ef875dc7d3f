//! The registers of [`Register`].

use super::lite::Write;
use crate::layout::signals::{ControlBits, StateBits};
use crate::layout::{IDENTITY, RING_ENTRIES, Register, VERSION};
use crate::parts::prelude::*;

record! {
    /// What the host has written.
    struct Settings { enable: Bit, window: Bits<32>, completions: Bits<32>, doorbell: Bits<32> }
}

record! {
    /// What the counters count.
    struct Events { job: Bit, failure: Bit, busy: Bit, beat_read: Bit, beat_written: Bit }
}

#[derive(LogicBlock, Default)]
pub(super) struct Registers<const W: usize> {
    pub clock: Signal<In, Domain>,
    pub write: Signal<In, Write>,
    pub read_address: Signal<In, Bits<15>>,
    pub read_data: Signal<Out, Bits<32>>,
    pub settings: Signal<Out, Settings>,
    pub state: Signal<In, StateBits>,
    pub completed: Signal<In, Bits<32>>,
    pub events: Signal<In, Events>,
    control: Signal<Local, ControlBits>,
    held: ResetReg<Settings>,
    seen: ResetReg<Events>,
    jobs: ResetReg<Bits<32>>,
    failures: ResetReg<Bits<32>>,
    busy: ResetReg<Bits<32>>,
    beats_read: ResetReg<Bits<32>>,
    beats_written: ResetReg<Bits<32>>,
    /// The registers lie in four rows of four. This is the offset of each row's candidate.
    offset: Array<Signal<Local, Bits<6>>, 4>,
    of_row: Array<Signal<Local, Bits<32>>, 4>,
    selected: Reg<Bits<32>>,
    width: Param<W>,
}

impl<const W: usize> Logic for Registers<W> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, seen, jobs, failures, busy, beats_read, beats_written);
        dff_setup!(self, clock, selected);
        self.settings.next = self.held.q.val();
        self.control.next = self.write.val().data.into();
        if self.write.val().enable {
            if self.write.val().address == Register::Control {
                self.held.d.next.enable = self.control.val().enable;
            }
            if self.write.val().address == Register::Window {
                self.held.d.next.window = self.write.val().data;
            }
            if self.write.val().address == Register::Completions {
                self.held.d.next.completions = self.write.val().data;
            }
            if self.write.val().address == Register::Doorbell {
                self.held.d.next.doorbell = self.write.val().data;
            }
        }

        self.seen.d.next = self.events.val();
        self.jobs.d.next = self.jobs.q.val() + self.seen.q.val().job;
        self.failures.d.next = self.failures.q.val() + self.seen.q.val().failure;
        self.busy.d.next = self.busy.q.val() + self.seen.q.val().busy;
        self.beats_read.d.next = self.beats_read.q.val() + self.seen.q.val().beat_read;
        self.beats_written.d.next = self.beats_written.q.val() + self.seen.q.val().beat_written;

        self.read_data.next = self.selected.q.val();
        for row in 0..4 {
            self.offset[row].next =
                (self.read_address.val().get_bits::<6>(0) & 12) | (row << 4).to_bits::<6>();
            if self.offset[row].val() == Register::Identity {
                self.of_row[row].next = IDENTITY.to_bits();
            } else if self.offset[row].val() == Register::Layout {
                self.of_row[row].next = VERSION.to_bits();
            } else if self.offset[row].val() == Register::Width {
                self.of_row[row].next = self.width.val().into();
            } else if self.offset[row].val() == Register::RingEntries {
                self.of_row[row].next = RING_ENTRIES.to_bits();
            } else if self.offset[row].val() == Register::Control {
                self.of_row[row].next = bits::<32>(0) + self.held.q.val().enable;
            } else if self.offset[row].val() == Register::State {
                self.of_row[row].next = self.state.val().into();
            } else if self.offset[row].val() == Register::Window {
                self.of_row[row].next = self.held.q.val().window;
            } else if self.offset[row].val() == Register::Completions {
                self.of_row[row].next = self.held.q.val().completions;
            } else if self.offset[row].val() == Register::Doorbell {
                self.of_row[row].next = self.held.q.val().doorbell;
            } else if self.offset[row].val() == Register::Completed {
                self.of_row[row].next = self.completed.val();
            } else if self.offset[row].val() == Register::Jobs {
                self.of_row[row].next = self.jobs.q.val();
            } else if self.offset[row].val() == Register::Failures {
                self.of_row[row].next = self.failures.q.val();
            } else if self.offset[row].val() == Register::BusyClocks {
                self.of_row[row].next = self.busy.q.val();
            } else if self.offset[row].val() == Register::BeatsRead {
                self.of_row[row].next = self.beats_read.q.val();
            } else if self.offset[row].val() == Register::BeatsWritten {
                self.of_row[row].next = self.beats_written.q.val();
            } else {
                self.of_row[row].next = 0.into();
            }
        }
        if (self.read_address.val() >> 6).any() {
            self.selected.d.next = 0.into();
        } else {
            match self.read_address.val().get_bits::<2>(4).index() {
                0 => self.selected.d.next = self.of_row[0].val(),
                1 => self.selected.d.next = self.of_row[1].val(),
                2 => self.selected.d.next = self.of_row[2].val(),
                _ => self.selected.d.next = self.of_row[3].val(),
            }
        }
    }
}
