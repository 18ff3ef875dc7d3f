//! The `dmrs` core.

use super::blocks::Walk;
use super::pilots::{PILOT_STEPS, Pilots};
use super::ports::{Command, DmrsParameters, Whole};
use crate::parts::prelude::*;

/// Gives one symbol of one DM-RS port as whole resource blocks, `S / 32` samples per clock
/// (TS 38.211 clause 7.4.1.1).
#[derive(LogicBlock, Default)]
pub(crate) struct Dmrs<const S: usize> {
    pub clock: Signal<In, Domain>,
    pub s_axis: Sink<Command<DmrsParameters>>,
    pub m_axis: Source<Whole<S>>,
    commands: Pair<DmrsParameters>,
    walk: Walk<DmrsParameters, S>,
    pilots: Pilots<S>,
    ends: Delay<Bit, PILOT_STEPS>,
    out: Pair<Whole<S>>,
}

impl<const S: usize> Logic for Dmrs<S> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, commands, walk, pilots, ends, out);
        Accept::linked(&mut self.s_axis, &mut self.commands.sink);
        self.commands.sink.word.next = self.s_axis.word.val().data;
        Stream::join(&mut self.commands.source, &mut self.walk.sink);
        self.walk.blocks.next = self.commands.source.word.val().size;

        Handshake::join(&mut self.walk.source, &mut self.ends.sink);
        self.ends.sink.word.next = self.walk.row_end.val();
        self.pilots.advance.next = self.out.sink.ready.val();
        self.pilots.dmrs.next = self.walk.source.word.val();
        self.pilots.block.next = self.walk.block.val();
        self.pilots.part.next = self.walk.part.val();

        Handshake::join(&mut self.ends.source, &mut self.out.sink);
        self.out.sink.word.next.data = self.pilots.samples.val();
        self.out.sink.word.next.last = self.ends.source.word.val();
        Outlet::link(&mut self.m_axis, &mut self.out.source);
    }
}
