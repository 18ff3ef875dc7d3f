//! Checks each descriptor, so that nothing behind it meets a value out of range.

use super::extent::{EXTENT_CLOCKS, Extent};
use super::fetch::Fetched;
use crate::cores::AntennaPort;
use crate::layout::signals::DescriptorBits;
use crate::layout::{BLOCK_LIMIT, Kind, MAX_BLOCKS, Status};
use crate::parts::prelude::*;

record! {
    /// A job's [`Kind`]. A job that was refused has none.
    struct Kinds {
        gold: Bit,
        scramble: Bit,
        llr: Bit,
        dmrs: Bit,
        interleave: Bit,
        pdsch: Bit,
        gather: Bit,
    }
}

record! {
    struct Job {
        descriptor: DescriptorBits,
        kind: Kinds,
        refused: Bit,
        /// Why, or `Done`.
        status: Bits<4>,
        row_bytes: Bits<15>,
        map_bytes: Bits<10>,
    }
}

record! {
    /// What holds of the fields, whether or not the job's kind reads them.
    struct Facts {
        reserved: Bit,
        number: Bit,
        region: Bit,
        bundle: Bit,
        span: Bit,
        symbols: Bit,
        in_slot: Bit,
        layers: Bit,
        modulation: Bit,
        cdm_groups: Bit,
        first_port: Bit,
        ports: Bit,
        no_input: Bit,
        some_output: Bit,
        equal_lengths: Bit,
        rows_are_output: Bit,
        rows_in_output: Bit,
        rows_in_input: Bit,
    }
}

record! {
    /// What holds of the fields that the job's kind reads.
    struct Rules { blocks: Bit, symbols: Bit, layers: Bit, dmrs: Bit, length: Bit }
}

/// Holds a descriptor while its verdict settles through the registers below.
#[derive(LogicBlock, Default)]
pub(super) struct Check {
    pub clock: Signal<In, Domain>,
    pub sink: Sink<Fetched>,
    pub source: Source<Job>,
    held: Reg<Fetched>,
    /// Ones shift in for as long as the descriptor has stood.
    age: ResetReg<Bits<{ SETTLED + 1 }>>,
    job: Signal<Local, DescriptorBits>,
    extent: Extent,
    ports: Array<AntennaPort, 4>,
    ports_hold: Signal<Local, Bit>,
    region_end: Reg<Bits<13>>,
    span_end: Reg<Bits<10>>,
    kind: Reg<Kinds>,
    has_grid: Signal<Local, Bit>,
    facts: Reg<Facts>,
    rules: Reg<Rules>,
    status: Reg<Bits<4>>,
    refused: Reg<Bit>,
    settled: Param<SETTLED>,
}

/// After the extent come `facts`, `rules`, `status` and `refused`.
const SETTLED: usize = EXTENT_CLOCKS + 4;

impl Logic for Check {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, extent);
        dff_setup!(
            self, clock, held, age, region_end, span_end, kind, facts, rules, status, refused
        );
        self.sink.ready.next = !self.age.q.val().get_bit(0);
        self.source.valid.next = self.age.q.val().get_bit(self.settled.index());
        if self.sink.ready.val() {
            self.held.d.next = self.sink.word.val();
        }
        if self.source.valid.val() & self.source.ready.val() {
            self.age.d.next = 0.into();
        } else if self.sink.valid.val() | !self.sink.ready.val() {
            self.age.d.next = (self.age.q.val() << 1) | 1;
        }

        self.job.next = self.held.q.val().descriptor;
        self.extent.job.next = self.job.val();
        self.kind.d.next.gold = self.job.val().kind == Kind::Gold;
        self.kind.d.next.scramble = self.job.val().kind == Kind::Scramble;
        self.kind.d.next.llr = self.job.val().kind == Kind::DescrambleLlr;
        self.kind.d.next.dmrs = self.job.val().kind == Kind::Dmrs;
        self.kind.d.next.interleave = self.job.val().kind == Kind::Interleave;
        self.kind.d.next.pdsch = self.job.val().kind == Kind::Pdsch;
        self.kind.d.next.gather = self.job.val().kind == Kind::Gather;
        self.region_end.d.next =
            bit_cast::<13, 12>(self.job.val().start) + bit_cast::<13, 9>(self.job.val().size);
        self.span_end.d.next =
            bit_cast::<10, 9>(self.job.val().first_vrb) + bit_cast::<10, 9>(self.job.val().vrbs);
        self.ports_hold.next = true;
        for layer in 0..4 {
            self.ports[layer].port.next = self.job.val().ports.get_bits::<4>(4 * layer);
            self.ports[layer].type2.next = self.job.val().dmrs_type2;
            self.ports_hold.next = self.ports_hold.val()
                && (self.job.val().layers.index() <= layer
                    || (self.ports[layer].exists.val()
                        && self.ports[layer].cdm_group.val() < self.job.val().cdm_groups));
        }

        self.facts.d.next.reserved = !(self.job.val().reserved0.any()
            | self.job.val().reserved1.any()
            | self.job.val().reserved2
            | self.job.val().reserved3
            | self.job.val().reserved4.any()
            | self.job.val().reserved5.any()
            | self.job.val().reserved6.any()
            | self.job.val().reserved7.any()
            | self.job.val().reserved8
            | self.job.val().reserved9
            | self.job.val().reserved10);
        self.facts.d.next.number = self.job.val().job == self.held.q.val().number;
        self.facts.d.next.region = self.job.val().size.any()
            & (self.job.val().size <= MAX_BLOCKS.to_bits())
            & (self.region_end.q.val() <= BLOCK_LIMIT.to_bits());
        self.facts.d.next.bundle = !self.job.val().bundle.get_bit(0) & (self.job.val().bundle != 6);
        self.facts.d.next.span = self.job.val().vrbs.any()
            & (self.span_end.q.val() <= bit_cast::<10, 9>(self.job.val().size));
        self.facts.d.next.symbols = self.job.val().symbols.any() & !self.job.val().symbols.all();
        self.facts.d.next.in_slot = (bit_cast::<5, 4>(self.job.val().first_symbol)
            + bit_cast::<5, 4>(self.job.val().symbols))
            <= 14;
        self.facts.d.next.layers = self.job.val().layers.any() & (self.job.val().layers <= 4);
        self.facts.d.next.modulation = self.job.val().modulation.any()
            & !self.job.val().modulation.get_bit(0)
            & (self.job.val().modulation <= 10);
        self.facts.d.next.cdm_groups = self.job.val().cdm_groups.any()
            & (self.job.val().dmrs_type2 | (self.job.val().cdm_groups != 3));
        self.facts.d.next.first_port =
            self.ports[0].exists.val() & !self.job.val().dmrs_amplitude.get_bit(15);
        self.facts.d.next.ports = self.ports_hold.val();
        self.facts.d.next.no_input = !self.job.val().input_bytes.any();
        self.facts.d.next.some_output = self.job.val().output_bytes.any();
        self.facts.d.next.equal_lengths = self.job.val().input_bytes == self.job.val().output_bytes;
        self.facts.d.next.rows_are_output =
            self.extent.rows_bytes.val() == bit_cast::<29, 24>(self.job.val().output_bytes);
        self.facts.d.next.rows_in_output =
            self.extent.rows_bytes.val() <= bit_cast::<29, 24>(self.job.val().output_bytes);
        self.facts.d.next.rows_in_input =
            self.extent.rows_bytes.val() <= bit_cast::<29, 24>(self.job.val().input_bytes);

        self.has_grid.next = self.kind.q.val().pdsch | self.kind.q.val().gather;
        self.rules.d.next.blocks = true;
        self.rules.d.next.symbols = true;
        self.rules.d.next.layers = true;
        self.rules.d.next.dmrs = true;
        if self.has_grid.val() {
            self.rules.d.next.blocks =
                self.facts.q.val().region & self.facts.q.val().bundle & self.facts.q.val().span;
            self.rules.d.next.symbols = self.facts.q.val().symbols & self.facts.q.val().in_slot;
        }
        if self.kind.q.val().pdsch {
            self.rules.d.next.layers = self.facts.q.val().layers & self.facts.q.val().modulation;
            self.rules.d.next.dmrs = self.facts.q.val().cdm_groups
                & self.facts.q.val().first_port
                & self.facts.q.val().ports;
            self.rules.d.next.length = self.facts.q.val().rows_in_output;
        } else if self.kind.q.val().gather {
            self.rules.d.next.layers = self.facts.q.val().layers;
            self.rules.d.next.dmrs = self.facts.q.val().cdm_groups;
            self.rules.d.next.length = self.facts.q.val().rows_in_input;
        } else if self.kind.q.val().interleave {
            self.rules.d.next.blocks = self.facts.q.val().region & self.facts.q.val().bundle;
            self.rules.d.next.symbols = self.facts.q.val().symbols;
            self.rules.d.next.length =
                self.facts.q.val().equal_lengths & self.facts.q.val().rows_are_output;
        } else if self.kind.q.val().dmrs {
            self.rules.d.next.blocks = self.facts.q.val().region;
            self.rules.d.next.dmrs = self.facts.q.val().first_port;
            self.rules.d.next.length =
                self.facts.q.val().no_input & self.facts.q.val().rows_are_output;
        } else if self.kind.q.val().gold {
            self.rules.d.next.length = self.facts.q.val().no_input;
        } else {
            self.rules.d.next.length = self.facts.q.val().equal_lengths;
        }

        if self.kind.q.val() == Zero.into() {
            self.status.d.next = Status::BadKind.into();
        } else if !self.facts.q.val().reserved {
            self.status.d.next = Status::BadReserved.into();
        } else if !self.facts.q.val().number {
            self.status.d.next = Status::BadNumber.into();
        } else if !self.rules.q.val().blocks {
            self.status.d.next = Status::BadBlocks.into();
        } else if !self.rules.q.val().symbols {
            self.status.d.next = Status::BadSymbols.into();
        } else if !self.rules.q.val().layers {
            self.status.d.next = Status::BadLayers.into();
        } else if !self.rules.q.val().dmrs {
            self.status.d.next = Status::BadDmrs.into();
        } else if !(self.rules.q.val().length & self.facts.q.val().some_output) {
            self.status.d.next = Status::BadLength.into();
        } else if !self.extent.in_window.val().all() {
            self.status.d.next = Status::BadAddress.into();
        } else {
            self.status.d.next = Status::Done.into();
        }
        self.refused.d.next = self.status.q.val() != Status::Done;

        self.source.word.next.descriptor = self.job.val();
        self.source.word.next.kind = self.kind.q.val();
        if self.refused.q.val() {
            self.source.word.next.kind = Zero.into();
        }
        self.source.word.next.refused = self.refused.q.val();
        self.source.word.next.status = self.status.q.val();
        self.source.word.next.row_bytes = self.extent.row_bytes.val();
        self.source.word.next.map_bytes = self.extent.map_bytes.val();
    }
}
