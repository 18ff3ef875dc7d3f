//! The job that writes a PDSCH into a grid.

use super::bits::MsbFirst;
use super::{Item, Parameters};
use crate::cores::Pdsch;
use crate::cores::ports::{PdschPosition, Whole};
use crate::device::grid_rows::GridRows;
use crate::layout::signals::DescriptorBits;
use crate::parts::prelude::*;

record! {
    struct Placed[const S: usize][S] {
        data: Bits<S>,
        /// The row's address, and a stage later the block's.
        address: Bits<32>,
        in_row: Bits<14>,
        /// The word does not follow the one written before it.
        apart: Bit,
        unused: Bit,
        last: Bit,
        wrong_length: Bit,
    }
}

/// `Pdsch`: the core's words, with a move before each run of adjacent blocks.
#[derive(LogicBlock, Default)]
pub(crate) struct PdschJob<
    const W: usize,
    const S: usize,
    const D: usize,
    const C: usize,
    const A: usize,
> {
    pub clock: Signal<In, Domain>,
    pub job: Signal<In, DescriptorBits>,
    pub start: Signal<In, Bit>,
    pub sink: Sink<Whole<W>>,
    pub map: Sink<Bits<32>>,
    pub source: Source<Item<W>>,
    parameters: Parameters,
    unpacked: MsbFirst<W>,
    core: Pdsch<W, S, D, C, A>,
    position: Signal<Local, PdschPosition>,
    moves: Signal<Local, Bit>,
    rows: GridRows,
    /// The previous word was written, and in this row.
    in_run: ResetReg<Bit>,
    same_block: Reg<Bits<9>>,
    next_block: Reg<Bits<9>>,
    in_row: Stage<Placed<S>>,
    in_grid: Stage<Placed<S>>,
    arrived: ResetReg<Bit>,
    seeks: Signal<Local, Bit>,
    word_bytes: Quotient<S, 8>,
}

impl<const W: usize, const S: usize, const D: usize, const C: usize, const A: usize> Logic
    for PdschJob<W, S, D, C, A>
{
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, parameters, core, rows, in_row, in_grid);
        dff_setup!(self, clock, in_run, same_block, next_block, arrived);
        self.parameters.job.next = self.job.val();
        self.unpacked.given.next = self.sink.word.val().data;
        Accept::linked(&mut self.sink, &mut self.core.s_axis);
        self.core.s_axis.word.next.data = self.unpacked.reversed.val();
        self.core.s_axis.word.next.last = self.sink.word.val().last;
        self.core.s_axis.word.next.user = self.parameters.pdsch.val();
        Inlet::link(&mut self.map, &mut self.core.s_axis_map);

        Handshake::join(&mut self.core.m_axis, &mut self.in_row.sink);
        self.position.next = self.core.m_axis.word.val().user;
        self.moves.next = self.core.m_axis.valid.val() & self.in_row.sink.ready.val();
        self.rows.job.next = self.job.val();
        self.rows.origin.next = self.job.val().output;
        self.rows.restart.next = self.start.val();
        self.rows.step.next = self.moves.val() & self.position.val().row_end;
        self.in_row.sink.word.next.data = self.core.m_axis.word.val().data;
        self.in_row.sink.word.next.address = self.rows.address.val();
        self.in_row.sink.word.next.in_row = (bit_cast::<14, 9>(self.position.val().prb) << 5)
            + (bit_cast::<14, 9>(self.position.val().prb) << 4);
        self.in_row.sink.word.next.apart = !self.in_run.q.val()
            | ((self.position.val().prb != self.same_block.q.val())
                & (self.position.val().prb != self.next_block.q.val()));
        self.in_row.sink.word.next.unused = self.position.val().unused;
        self.in_row.sink.word.next.last = self.core.m_axis.word.val().last;
        self.in_row.sink.word.next.wrong_length = self.position.val().wrong_length;
        if self.moves.val() {
            self.in_run.d.next = !self.position.val().unused & !self.position.val().row_end;
            self.same_block.d.next = self.position.val().prb;
            self.next_block.d.next = self.position.val().prb + 1;
        }

        Stream::join(&mut self.in_row.source, &mut self.in_grid.sink);
        self.in_grid.sink.word.next.address = self.in_row.source.word.val().address
            + bit_cast::<32, 14>(self.in_row.source.word.val().in_row);
        self.in_grid.sink.word.next.apart =
            self.in_row.source.word.val().apart & !self.in_row.source.word.val().unused;

        self.seeks.next = self.in_grid.source.word.val().apart & !self.arrived.q.val();
        self.source.valid.next = self.in_grid.source.valid.val();
        self.in_grid.source.ready.next = self.source.ready.val() & !self.seeks.val();
        if self.in_grid.source.valid.val() & self.source.ready.val() {
            self.arrived.d.next = self.seeks.val();
        }
        self.source.word.next.data = bit_cast::<W, S>(self.in_grid.source.word.val().data);
        self.source.word.next.seek = self.seeks.val();
        self.source.word.next.address = self.in_grid.source.word.val().address;
        self.source.word.next.last = self.in_grid.source.word.val().last & !self.seeks.val();
        self.source.word.next.wrong_length = self.in_grid.source.word.val().wrong_length;
        self.source.word.next.bytes = self.word_bytes.val().into();
        if self.seeks.val() | self.in_grid.source.word.val().unused {
            self.source.word.next.bytes = 0.into();
        }
    }
}
