//! The `gold` core.

use super::keyed::Keyed;
use super::ports::{Command, GoldParameters, Whole};
use crate::parts::prelude::*;

/// Gives c(n) of TS 38.211 clause 5.2.1, `W` bits per clock.
#[derive(LogicBlock, Default)]
pub(crate) struct Gold<const W: usize> {
    pub clock: Signal<In, Domain>,
    pub s_axis: Sink<Command<GoldParameters>>,
    pub m_axis: Source<Whole<W>>,
    commands: Pair<GoldParameters>,
    words: Repeat<Bits<31>, 32>,
    /// Its word says that the block ends.
    keyed: Keyed<Bit, W>,
    out: Stage<Whole<W>>,
}

impl<const W: usize> Logic for Gold<W> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, commands, words, keyed, out);
        Accept::linked(&mut self.s_axis, &mut self.commands.sink);
        self.commands.sink.word.next = self.s_axis.word.val().data;

        Handshake::join(&mut self.commands.source, &mut self.words.sink);
        self.words.sink.word.next = self.commands.source.word.val().c_init;
        self.words.count.next = self.commands.source.word.val().words;

        Handshake::join(&mut self.words.source, &mut self.keyed.sink);
        self.keyed.sink.word.next = self.words.last.val();
        self.keyed.last.next = self.words.last.val();
        self.keyed.c_init.next = self.words.source.word.val();

        Handshake::join(&mut self.keyed.source, &mut self.out.sink);
        self.out.sink.word.next.data = self.keyed.key.val();
        self.out.sink.word.next.last = self.keyed.source.word.val();
        Outlet::link(&mut self.m_axis, &mut self.out.source);
    }
}
