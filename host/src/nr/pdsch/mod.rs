//! From a DCI to the jobs that put its PDSCH into a slot's grid (TS 38.211 clauses 7.3.1 and
//! 7.4.1.1, TS 38.214 clause 5.1).
//!
//! ```
//! use goldcast::backend::{Backend, Cpu, job::Job};
//! use goldcast::nr::pdsch::{Allocation, Assignment};
//! use goldcast::nr::*;
//!
//! let mut cfr = MulticastCfr::default();
//! cfr.rbs = Some(Blocks::new(5, 50));
//! cfr.pdsch.data_scrambling_id = Some(500);
//! let mut cell = Cell::new(1, Numerology::Khz30, Blocks::new(0, 106));
//! cell.multicast = Some(cfr);
//!
//! let dci = Dci::new(DciFormat::F4_2, RntiKind::Multicast, Rnti(0x1234));
//! let assignment = Assignment::new(Allocation::Vrbs(Blocks::new(0, 3)));
//! let pdsch = cell.pdsch(&dci, &assignment, Slot(0))?;
//! assert_eq!(pdsch.crbs().collect::<Vec<_>>(), [Crb(5), Crb(6), Crb(7)]);
//!
//! let job = pdsch.codewords()[0];
//! assert_eq!((job.c_init, job.codeword_bits()), (0x091A_01F4, 648));
//! let mut grid = vec![0; cell.grid_bytes(1)];
//! Cpu::new().run(&Job::Pdsch(job), &[0; 648 / 8], &mut grid)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assignment;
mod config;
mod dmrs;
mod frequency;
mod placement;
mod rate_match;
mod scrambling;

use arrayvec::ArrayVec;

use super::cell::Service;
use super::{Cell, Crb, Dci, DciFormat, Identity, RuleError, Slot, Symbols, Vrb};
use crate::backend::job::{self, BLOCK_BYTES, MAX_BLOCKS, Pilots, Placement};
pub use assignment::{Allocation, Assignment};
pub use config::{AdditionalPosition, AllocationType, DmrsConfig, PdschConfig};
use dmrs::Ports;
pub use dmrs::{DmrsPosition, dmrs_c_init};
use frequency::Frequency;
pub use frequency::{Scope, decode_riv};
pub use rate_match::RateMatchPattern;
use scrambling::DmrsSequences;
pub use scrambling::c_init;

/// One PDSCH in one slot, with every rule applied.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pdsch {
    scope: Scope,
    n_id: Identity,
    sequences: DmrsSequences,
    slot_in_frame: u16,
    /// One or two.
    codewords: ArrayVec<job::Pdsch, 2>,
}

impl Cell {
    /// The length of the cell's grid for one slot: `[layer][symbol][subcarrier]`, as wide as the
    /// carrier.
    pub fn grid_bytes(&self, layers: u8) -> usize {
        usize::from(layers)
            * usize::from(Symbols::SLOT.size)
            * usize::from(self.carrier.size)
            * BLOCK_BYTES
    }

    /// The PDSCH that a DCI schedules in `slot`. Unless it fails, this allocates nothing.
    pub fn pdsch(
        &self,
        dci: &Dci,
        assignment: &Assignment,
        slot: Slot,
    ) -> Result<Pdsch, RuleError> {
        self.check()?;
        dci.check()?;
        let service = self.service(dci.kind)?;
        check_layers(dci.format, assignment.layers, service)?;
        rate_match::check_indicator(dci.format, assignment.rate_match_groups)?;
        assignment.check_symbols(2 + u8::from(self.dmrs_type_a_pos3))?;

        let mut config = service.pdsch.dmrs_for(dci.format, assignment.mapping);
        if dci.format.is_fallback() {
            // Whatever is configured: type 1 and pos2 (TS 38.214 clause 5.1.6.2).
            config = DmrsConfig { scrambling_ids: config.scrambling_ids, ..DmrsConfig::default() };
        }
        let ports = Ports::new(dci.format, assignment, config, self.dmrs_type_a_pos3)?;
        let scope = Scope::of(self, dci, service)?;
        let frequency = Frequency { cell: self, service, scope, dci, assignment };
        let placement = placement::place(&frequency, &ports, slot)?;

        let n_id = scrambling::data_identity(self, dci, service)?;
        let sequences =
            DmrsSequences::new(self, dci, service.pdsch_name, config, assignment.n_scid);
        let slot_in_frame = slot.in_frame(self.numerology);
        let mut pilots = Pilots::new(0);
        pilots.c_init = [0, 1, 2].map(|group| sequences.c_init(slot_in_frame, 0, group));
        pilots.double = ports.double;
        pilots.amplitude = dmrs::amplitude(ports.pattern.cdm_groups);

        // Of an odd number of layers, the second codeword has the greater half.
        let split = assignment.layers / assignment.codewords() as u8;
        let layers = [0..split, split..assignment.layers].into_iter().filter(|run| !run.is_empty());
        let codewords = layers.enumerate().map(|(q, layers)| {
            let (mut placement, mut pilots) = (placement, pilots);
            placement.layers = layers.len() as u8;
            placement.grid = placement.grid.at(layers.start, 0, 0);
            pilots.ports[..layers.len()]
                .copy_from_slice(&ports.ports[layers.start.into()..layers.end.into()]);
            let c_init = c_init(dci.rnti, q == 1, n_id.value());
            job::Pdsch::new(placement, c_init, assignment.modulation[q], pilots)
        });
        Ok(Pdsch { scope, n_id, sequences, slot_in_frame, codewords: codewords.collect() })
    }
}

fn check_layers(format: DciFormat, layers: u8, service: Service<'_>) -> Result<(), RuleError> {
    let holder = service.pdsch_name;
    let (why, remedy) = match layers {
        0 | 9.. => ("there are 1 to 8".into(), "change layers"),
        5.. if format == DciFormat::F1_2 => ("DCI 1_2 has one codeword".into(), "use DCI 1_1"),
        5.. if !format.is_fallback() && !service.pdsch.two_codewords => (
            format!("{holder} allows only one codeword"),
            "set maxNrofCodeWordsScheduledByDCI = \"n2\" there",
        ),
        _ => return Ok(()),
    };
    Err(RuleError::new(format!("the PDSCH has {layers} layers, but {why}"))
        .key("layers")
        .note("one codeword has 1 to 4 layers, and two have 5 to 8")
        .clause("TS 38.211 Table 7.3.1.3-1")
        .remedy(remedy))
}

impl Pdsch {
    /// The job of each codeword. Layer v goes to layer v of a grid of [`Cell::grid_bytes`]; a
    /// receiver gathers it from the job's `placement`.
    pub fn codewords(&self) -> &[job::Pdsch] {
        &self.codewords
    }

    /// What both codewords share.
    fn placement(&self) -> &Placement {
        &self.codewords[0].placement
    }

    /// The blocks in which its VRBs are numbered.
    pub fn scope(&self) -> Scope {
        self.scope
    }

    /// The identity that scrambles its data.
    pub fn n_id(&self) -> Identity {
        self.n_id
    }

    /// Its symbols in the slot.
    pub fn symbols(&self) -> Symbols {
        Symbols::new(self.placement().first_symbol, self.placement().symbols)
    }

    /// Each allocated VRB in order, its CRB, and the symbols in which rate matching leaves it to
    /// the PDSCH: bit l is symbol l.
    pub fn blocks(&self) -> impl Iterator<Item = (Vrb, Crb, u16)> {
        let placement = self.placement();
        let all = self.symbols().range().fold(0, |symbols, l| symbols | 1 << l);
        let blocks = placement.vrb_range().map(move |vrb| {
            let mapped =
                || (0..14).fold(0, |symbols, l| symbols | u16::from(placement.uses(l, vrb)) << l);
            let symbols = if placement.map.is_some() { mapped() } else { all };
            (Vrb(vrb), self.scope.crb_of(Vrb(vrb), placement.bundle), symbols)
        });
        blocks.filter(|&(.., symbols)| symbols != 0)
    }

    /// The CRB of each allocated VRB, in VRB order.
    pub fn crbs(&self) -> impl Iterator<Item = Crb> {
        self.blocks().map(|(_, crb, _)| crb)
    }

    /// Each layer's antenna port, such as 1000.
    pub fn ports(&self) -> impl Iterator<Item = u16> {
        let ports =
            self.codewords.iter().flat_map(|job| &job.pilots.ports[..job.placement.layers.into()]);
        ports.map(|&port| 1000 + u16::from(port))
    }

    /// The symbols of the slot that carry its DM-RS.
    pub fn dmrs_symbols(&self) -> impl Iterator<Item = u8> {
        self.symbols().range().filter(|&symbol| self.placement().dmrs.is_in(symbol))
    }

    /// N_ID of the DM-RS in a CDM group. Port 1000 is in group 0.
    pub fn dmrs_n_id(&self, cdm_group: u8) -> Identity {
        self.sequences.identity(cdm_group)
    }

    /// c_init of the DM-RS in a symbol of the slot and a CDM group.
    pub fn dmrs_c_init(&self, symbol: u8, cdm_group: u8) -> u32 {
        self.sequences.c_init(self.slot_in_frame, symbol, cdm_group)
    }

    /// A symbol and a block that it shares with another PDSCH of the same cell and slot. If there
    /// is none, the two can be written into one grid.
    pub fn collision(&self, other: &Self) -> Option<(u8, Crb)> {
        // The blocks of one carrier differ modulo the most that it can have.
        let index = |crb: Crb| usize::from(crb.0) % MAX_BLOCKS;
        let mut taken = [0; MAX_BLOCKS];
        other.blocks().for_each(|(_, crb, symbols)| taken[index(crb)] = symbols);
        self.blocks().find_map(|(_, crb, symbols)| {
            let shared = symbols & taken[index(crb)];
            (shared != 0).then(|| (shared.trailing_zeros() as u8, crb))
        })
    }
}
