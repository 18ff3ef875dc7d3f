//! The device: the cores between an AXI4-Lite slave and an AXI4 master.
//!
//! ```text
//!  s_axil -> Lite -> Registers, Control
//!              '---> Fetch -> Check -> Segments -> Reader <-> m_axi: AR, R
//!                                       |    |       v
//!                                       |    '--> Unpacker
//!                                       v            v
//!                                      jobs ---->  Engine -> Packer -> Bursts -> Writer -> AW, W
//!                                                    |                           ^   |
//!                                                    '-------> Responses <-- B   |   |
//!                                                                 ^   '----------'   |
//!                                                                 '------------------'
//! ```
//!
//! Each part works on a later job than the one after it, which hides the latency of memory.

mod axi;
mod bursts;
mod check;
mod control;
mod engine;
mod extent;
mod fetch;
mod grid_rows;
mod jobs;
mod lite;
mod outstanding;
mod packer;
mod reader;
mod registers;
mod responses;
mod segments;
mod unpacker;
mod writer;

use self::axi::{Master, Slave};
use self::bursts::Bursts;
use self::check::{Check, Job};
use self::control::{Control, Interrupt};
use self::engine::Engine;
use self::fetch::Fetch;
use self::lite::Lite;
use self::packer::Packer;
use self::reader::Reader;
use self::registers::Registers;
use self::responses::Responses;
use self::segments::{Segment, Segments};
use self::unpacker::Unpacker;
use self::writer::Writer;
use crate::parts::prelude::*;
use crate::{Board, Design, verilog};

const ABOUT: &str = "\
The goldcast device: registers and a ring of jobs on AXI4-Lite, and DMA on AXI4.

rst is synchronous and active high; hold it for four clocks. irq stays high until irq_ack.";

/// The Verilog of the device for a board, as `goldcast_device_128` or `goldcast_device_512`.
pub fn device(board: Board) -> Design {
    let name = format!("goldcast_device_{}", board.width());
    match board.width() {
        128 => verilog::emit::<Device<128, 16, 128, 160, 256, 11, 10>>(&name, ABOUT),
        _ => verilog::emit::<Device<512, 64, 384, 480, 512, 10, 9>>(&name, ABOUT),
    }
}

/// The DMA port has `W` bits, which are `B` bytes. Samples move in words of `S` bits, of which
/// 2^`ROW` hold a row and 2^`A` hold two. `D` and `C` are those of [`crate::cores::Pdsch`].
#[derive(LogicBlock, Default)]
struct Device<
    const W: usize,
    const B: usize,
    const S: usize,
    const D: usize,
    const C: usize,
    const A: usize,
    const ROW: usize,
> {
    clock: Signal<In, Domain>,
    s_axil: Slave,
    m_axi: Master<W, B>,
    irq: Signal<Out, Bit>,
    irq_ack: Signal<In, Bit>,
    lite: Lite,
    registers: Registers<W>,
    control: Control,
    interrupt: Interrupt,
    work: Signal<Local, Domain>,
    fetch: Fetch,
    check: Check,
    segments: Segments,
    jobs: Fifo<Job>,
    reader: Reader<W, B>,
    being_read: Fifo<Segment>,
    unpacker: Unpacker<W, S>,
    engine: Engine<W, B, S, D, C, A, ROW>,
    packer: Packer<W, B>,
    bursts: Bursts<W, B>,
    writer: Writer<W, B>,
    responses: Responses,
}

impl<
    const W: usize,
    const B: usize,
    const S: usize,
    const D: usize,
    const C: usize,
    const A: usize,
    const ROW: usize,
> Logic for Device<W, B, S, D, C, A, ROW>
{
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, lite, registers, control, interrupt);
        self.work.next = self.control.work.val();
        clock!(self, work, fetch, check, segments, jobs, reader, being_read, unpacker, engine);
        clock!(self, work, packer, bursts, writer, responses);

        // The host's side.
        Slave::link(&mut self.s_axil, &mut self.lite.bus);
        self.registers.write.next = self.lite.write.val();
        self.registers.read_address.next = self.lite.read_address.val();
        self.lite.read_data.next = self.registers.read_data.val();
        self.registers.completed.next = self.writer.completed.val();
        self.registers.state.next.running = self.control.running.val();
        self.registers.state.next.completion_lost = self.responses.completion_lost.val();
        self.registers.state.next.overrun = self.control.overrun.val();
        self.registers.state.next.reserved = 0.into();
        self.registers.events.next.job = self.writer.completes.val();
        self.registers.events.next.failure = self.writer.fails.val();
        self.registers.events.next.busy = self.control.busy.val();
        self.registers.events.next.beat_read = self.m_axi.r.valid.val();
        self.registers.events.next.beat_written =
            self.writer.w.valid.val() & self.m_axi.w.ready.val();
        self.control.settings.next = self.registers.settings.val();
        self.control.completed.next = self.writer.completed.val();
        self.control.halted.next = self.reader.halted.val() & self.writer.halted.val();
        self.interrupt.cause.next = self.responses.interrupt.val();
        self.interrupt.ack.next = self.irq_ack.val();
        self.irq.next = self.interrupt.irq.val();

        // From descriptors to input.
        self.fetch.write.next = self.lite.write.val();
        self.fetch.first.next = self.control.first.val();
        self.fetch.doorbell.next = self.registers.settings.val().doorbell;
        self.fetch.overrun.next = self.control.overrun.val();
        Stream::join(&mut self.fetch.source, &mut self.check.sink);
        Stream::join(&mut self.check.source, &mut self.segments.sink);
        Stream::join(&mut self.segments.jobs, &mut self.jobs.sink);
        self.segments.source.ready.next =
            self.reader.sink.ready.val() & self.being_read.sink.ready.val();
        self.reader.sink.valid.next =
            self.segments.source.valid.val() & self.being_read.sink.ready.val();
        self.reader.sink.word.next = self.segments.source.word.val();
        self.being_read.sink.valid.next =
            self.segments.source.valid.val() & self.reader.sink.ready.val();
        self.being_read.sink.word.next = self.segments.source.word.val();
        self.reader.window.next = self.registers.settings.val().window;
        self.reader.halt.next = self.control.halt.val();
        Outlet::link(&mut self.m_axi.ar, &mut self.reader.ar);
        Inlet::link(&mut self.m_axi.r, &mut self.reader.r);
        Stream::join(&mut self.being_read.source, &mut self.unpacker.sink);
        Stream::join(&mut self.reader.source, &mut self.unpacker.beats);

        Stream::join(&mut self.jobs.source, &mut self.engine.jobs);
        Stream::join(&mut self.unpacker.source, &mut self.engine.sink);

        // From output to completions.
        Stream::join(&mut self.engine.source, &mut self.packer.sink);
        Stream::join(&mut self.engine.outcomes, &mut self.responses.outcomes);
        Stream::join(&mut self.packer.source, &mut self.bursts.sink);
        self.engine.has_room.next = self.bursts.has_room.val();
        Stream::join(&mut self.bursts.runs, &mut self.writer.runs);
        Stream::join(&mut self.bursts.beats, &mut self.writer.beats);
        self.writer.window.next = self.registers.settings.val().window;
        self.writer.ring.next = self.registers.settings.val().completions;
        self.writer.first.next = self.control.first.val();
        self.writer.halt.next = self.control.halt.val();
        Outlet::link(&mut self.m_axi.aw, &mut self.writer.aw);
        Outlet::link(&mut self.m_axi.w, &mut self.writer.w);
        Inlet::link(&mut self.m_axi.b, &mut self.responses.b);
        Stream::join(&mut self.writer.awaited, &mut self.responses.awaited);
        Stream::join(&mut self.responses.finished, &mut self.writer.finished);
        self.writer.answered.next = self.responses.answered.val();
        self.responses.halt.next = self.control.halt.val();
    }
}
