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
        /// The block's address in its row, and a step later in the window.
        address: Bits<32>,
        position: PdschPosition,
        last: Bit,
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
    given: Signal<Local, PdschPosition>,
    in_row: Delay<Placed<S>, 1>,
    position: Signal<Local, PdschPosition>,
    moves: Signal<Local, Bit>,
    rows: GridRows,
    /// The previous word was written, and in this row.
    in_run: ResetReg<Bit>,
    same_block: Reg<Bits<9>>,
    next_block: Reg<Bits<9>>,
    in_grid: Delay<Placed<S>, 1>,
    reached: Signal<Local, PdschPosition>,
    /// The word does not follow the one written before it, so a move comes first.
    seeks: ResetReg<Bit>,
    word_bytes: Quotient<S, 8>,
}

impl<const W: usize, const S: usize, const D: usize, const C: usize, const A: usize> Logic
    for PdschJob<W, S, D, C, A>
{
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, parameters, core, rows, in_row, in_grid);
        dff_setup!(self, clock, in_run, same_block, next_block, seeks);
        self.parameters.job.next = self.job.val();
        self.unpacked.given.next = self.sink.word.val().data;
        Accept::linked(&mut self.sink, &mut self.core.s_axis);
        self.core.s_axis.word.next.data = self.unpacked.reversed.val();
        self.core.s_axis.word.next.last = self.sink.word.val().last;
        self.core.s_axis.word.next.user = self.parameters.pdsch.val();
        Inlet::link(&mut self.map, &mut self.core.s_axis_map);

        Handshake::join(&mut self.core.m_axis, &mut self.in_row.sink);
        self.given.next = self.core.m_axis.word.val().user;
        self.in_row.sink.word.next.data = self.core.m_axis.word.val().data;
        self.in_row.sink.word.next.address = (bit_cast::<32, 9>(self.given.val().prb) << 5)
            + (bit_cast::<32, 9>(self.given.val().prb) << 4);
        self.in_row.sink.word.next.position = self.given.val();
        self.in_row.sink.word.next.last = self.core.m_axis.word.val().last;

        Stream::join(&mut self.in_row.source, &mut self.in_grid.sink);
        self.position.next = self.in_row.source.word.val().position;
        self.moves.next = self.in_row.source.valid.val() & self.in_grid.sink.ready.val();
        self.rows.job.next = self.job.val();
        self.rows.origin.next = self.job.val().output;
        self.rows.restart.next = self.start.val();
        self.rows.step.next = self.moves.val() & self.position.val().row_end;
        self.in_grid.sink.word.next.address =
            self.rows.address.val() + self.in_row.source.word.val().address;
        if self.moves.val() {
            self.in_run.d.next = !self.position.val().unused & !self.position.val().row_end;
            self.same_block.d.next = self.position.val().prb;
            self.next_block.d.next = self.position.val().prb + 1;
        }
        if self.source.ready.val() {
            self.seeks.d.next = self.moves.val()
                & !self.position.val().unused
                & (!self.in_run.q.val()
                    | ((self.position.val().prb != self.same_block.q.val())
                        & (self.position.val().prb != self.next_block.q.val())));
        }

        self.reached.next = self.in_grid.source.word.val().position;
        self.source.valid.next = self.in_grid.source.valid.val();
        self.in_grid.source.ready.next = self.source.ready.val() & !self.seeks.q.val();
        self.source.word.next.data = bit_cast::<W, S>(self.in_grid.source.word.val().data);
        self.source.word.next.seek = self.seeks.q.val();
        self.source.word.next.address = self.in_grid.source.word.val().address;
        self.source.word.next.last = self.in_grid.source.word.val().last & !self.seeks.q.val();
        self.source.word.next.wrong_length = self.reached.val().wrong_length;
        self.source.word.next.bytes = self.word_bytes.val().into();
        if self.seeks.q.val() | self.reached.val().unused {
            self.source.word.next.bytes = 0.into();
        }
    }
}
