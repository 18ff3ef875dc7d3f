//! The `pdsch` core.
//!
//! ```text
//!            bits, scrambled
//!  Codeword ------------------------> Deal ---shares---> Mapper ---> samples
//!     |                                ^ |                 ^
//!     | parameters             slices  | | dealt           | spots
//!     v                                | v                 |
//!  Symbols ----+-----> Slices ---------+ Spots ------------+
//!              |         ^ map             ^
//!              +---------------------------+
//! ```
//!
//! The left half works in codeword order and the right half in PRB order, at least a symbol later.

mod allocation;
mod codeword;
mod deal;
mod layer;
mod mapper;
mod modulator;
mod rows;
mod runs;

pub(crate) use allocation::{Slice, Slices, Symbols};

use self::allocation::Symbol;
use self::codeword::Codeword;
use self::deal::Deal;
use self::mapper::Mapper;
use self::rows::Spots;
use super::ports::{Noted, PdschParameters, PdschPosition};
use crate::parts::prelude::*;

/// Scrambles, modulates and maps one codeword, with its DM-RS (TS 38.211 clauses 7.3.1.1 to
/// 7.3.1.6 and 7.4.1.1).
///
/// It takes `W` bits and gives `S / 32` samples per clock. `D` = 5 `S` / 4 bits fill a word in
/// four layers; they are cut from words of `C` bits, and the store holds 2^`A` of them.
#[derive(LogicBlock, Default)]
pub(crate) struct Pdsch<
    const W: usize,
    const S: usize,
    const D: usize,
    const C: usize,
    const A: usize,
> {
    pub clock: Signal<In, Domain>,
    pub s_axis: Sink<Noted<W, PdschParameters>>,
    pub s_axis_map: Sink<Bits<32>>,
    pub m_axis: Source<Noted<S, PdschPosition>>,
    codeword: Codeword<W, C>,
    symbols: Symbols,
    slices: Slices<S, 0>,
    deal: Deal<C, D>,
    waiting: Fifo<Symbol>,
    /// It is deeper than `waiting`, and so never full.
    dealt: Fifo<Bit, 10>,
    spots: Spots<S>,
    mapper: Mapper<S, D, A>,
}

impl<const W: usize, const S: usize, const D: usize, const C: usize, const A: usize> Logic
    for Pdsch<W, S, D, C, A>
{
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, codeword, symbols, slices, deal, waiting, dealt, spots, mapper);
        Inlet::link(&mut self.s_axis, &mut self.codeword.sink);
        Inlet::link(&mut self.s_axis_map, &mut self.slices.map);
        Stream::join(&mut self.codeword.parameters, &mut self.symbols.sink);

        self.symbols.source.ready.next =
            self.slices.sink.ready.val() & self.waiting.sink.ready.val();
        self.slices.sink.valid.next =
            self.symbols.source.valid.val() & self.waiting.sink.ready.val();
        self.slices.sink.word.next = self.symbols.source.word.val();
        self.waiting.sink.valid.next =
            self.symbols.source.valid.val() & self.slices.sink.ready.val();
        self.waiting.sink.word.next = self.symbols.source.word.val();

        Stream::join(&mut self.slices.source, &mut self.deal.sink);
        Stream::join(&mut self.codeword.words, &mut self.deal.words);
        self.codeword.ending.next = self.deal.ending.val();
        Stream::join(&mut self.deal.shares, &mut self.mapper.shares);
        Stream::join(&mut self.deal.dealt, &mut self.dealt.sink);

        Stream::join(&mut self.waiting.source, &mut self.spots.sink);
        Stream::join(&mut self.dealt.source, &mut self.spots.dealt);
        Stream::join(&mut self.spots.source, &mut self.mapper.sink);
        Outlet::link(&mut self.m_axis, &mut self.mapper.source);
    }
}
