//! The jobs on whole rows of samples.

use super::Item;
use super::gather::Gather;
use crate::cores::ports::{DmrsParameters, InterleaverParameters, Whole};
use crate::cores::{Dmrs, Interleaver};
use crate::device::check::Kinds;
use crate::layout::signals::DescriptorBits;
use crate::parts::prelude::*;

/// `Dmrs`.
#[derive(LogicBlock, Default)]
pub(crate) struct DmrsJob<const W: usize, const S: usize> {
    pub clock: Signal<In, Domain>,
    pub job: Signal<In, DescriptorBits>,
    pub start: Signal<In, Bit>,
    pub source: Source<Item<W>>,
    command: Signal<Local, DmrsParameters>,
    core: Dmrs<S>,
    word_bytes: Quotient<S, 8>,
}

impl<const W: usize, const S: usize> Logic for DmrsJob<W, S> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, core);
        self.command.next.c_init = self.job.val().c_init;
        self.command.next.dmrs_type2 = self.job.val().dmrs_type2;
        self.command.next.start = self.job.val().start;
        self.command.next.size = self.job.val().size;
        self.command.next.second = self.job.val().dmrs_double;
        self.command.next.port = self.job.val().ports.get_bits::<4>(0);
        self.command.next.reserved = 0.into();
        self.command.next.dmrs_amplitude = self.job.val().dmrs_amplitude;
        // Between jobs the core is empty, and so ready.
        self.core.s_axis.valid.next = self.start.val();
        self.core.s_axis.word.next.data = self.command.val();

        Offer::linked(&mut self.source, &mut self.core.m_axis);
        self.source.word.next = Zero.into();
        self.source.word.next.data = bit_cast::<W, S>(self.core.m_axis.word.val().data);
        self.source.word.next.bytes = self.word_bytes.val().into();
        self.source.word.next.last = self.core.m_axis.word.val().last;
    }
}

/// `Interleave`, and `Gather`, which begins by putting each row in VRB order.
#[derive(LogicBlock, Default)]
pub(crate) struct RowJobs<const W: usize, const S: usize, const A: usize, const ROW: usize> {
    pub clock: Signal<In, Domain>,
    pub job: Signal<In, DescriptorBits>,
    pub kind: Signal<In, Kinds>,
    pub start: Signal<In, Bit>,
    pub sink: Sink<Whole<W>>,
    pub map: Sink<Bits<32>>,
    pub source: Source<Item<W>>,
    region: Signal<Local, InterleaverParameters>,
    core: Interleaver<S, A>,
    rows_left: Reg<Bits<4>>,
    gather: Gather<W, S, ROW>,
    word_bytes: Quotient<S, 8>,
}

impl<const W: usize, const S: usize, const A: usize, const ROW: usize> Logic
    for RowJobs<W, S, A, ROW>
{
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, core, gather);
        dff_setup!(self, clock, rows_left);
        self.region.next.start = self.job.val().start;
        self.region.next.size = self.job.val().size;
        self.region.next.bundle = self.job.val().bundle;
        self.region.next.to_virtual = self.job.val().to_virtual | self.kind.val().gather;
        Accept::linked(&mut self.sink, &mut self.core.s_axis);
        self.core.s_axis.word.next.data = bit_cast::<S, W>(self.sink.word.val().data);
        self.core.s_axis.word.next.user = self.region.val();

        self.gather.job.next = self.job.val();
        self.gather.start.next = self.start.val() & self.kind.val().gather;
        Inlet::link(&mut self.map, &mut self.gather.map);
        Stream::join(&mut self.core.m_axis, &mut self.gather.sink);
        Outlet::link(&mut self.source, &mut self.gather.source);
        if !self.kind.val().gather {
            self.gather.sink.valid.next = false;
            Offer::linked(&mut self.source, &mut self.core.m_axis);
            self.source.word.next = Zero.into();
            self.source.word.next.data = bit_cast::<W, S>(self.core.m_axis.word.val().data);
            self.source.word.next.bytes = self.word_bytes.val().into();
            self.source.word.next.last =
                self.core.m_axis.word.val().last & (self.rows_left.q.val() == 1);
        }

        if self.start.val() {
            self.rows_left.d.next = self.job.val().symbols;
        } else if self.core.m_axis.valid.val()
            & self.core.m_axis.word.val().last
            & self.source.ready.val()
        {
            self.rows_left.d.next = self.rows_left.q.val() - 1;
        }
    }
}
