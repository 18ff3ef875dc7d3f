//! The downlink's rules, through the library. Expected values are worked from the specification.

mod blocks;
mod dmrs;
mod grids;
mod identities;

use goldcast::backend::job::Bundle;
use goldcast::nr::DciFormat::{self, F1_0};
use goldcast::nr::pdsch::{Allocation, Assignment, Pdsch, PdschConfig};
use goldcast::nr::{
    Blocks, Cell, Coreset, Dci, MulticastCfr, Numerology, Rnti, RntiKind, RuleError, SearchSpace,
    Slot,
};

const PCI: u16 = 1;
const RNTI: Rnti = Rnti(0x1234);

/// A configuration whose identities are `base` for the data, and the next two for the DM-RS.
fn config(base: u16) -> PdschConfig {
    let mut config = PdschConfig::default();
    config.data_scrambling_id = Some(base);
    config.dmrs.scrambling_ids = [Some(base + 1), Some(base + 2)];
    config
}

fn coreset(id: u8, start: u16, scrambling_id: Option<u16>) -> Coreset {
    let mut coreset = Coreset::new(id, Blocks::new(start, 12));
    coreset.scrambling_id = scrambling_id;
    coreset
}

/// A cell in which every identity and every range differs from every other.
fn cell() -> Cell {
    let mut cell = Cell::new(PCI, Numerology::Khz30, Blocks::new(2, 106));
    (cell.bwp, cell.coreset0) = (Blocks::new(3, 100), Some(Blocks::new(21, 24)));
    cell.coresets = vec![coreset(1, 60, Some(1001)), coreset(2, 48, None)];
    cell.pdsch = config(100);
    cell.pdsch.interleaver = Some(Bundle::N4);

    let mut cfr = MulticastCfr::default();
    (cfr.rbs, cfr.pdsch) = (Some(Blocks::new(5, 70)), config(200));
    cfr.pdsch.interleaver = Some(Bundle::N2);
    cfr.coresets = vec![coreset(3, 6, Some(1003))];
    cell.multicast = Some(cfr);

    cell.broadcast.rbs = Some(Blocks::new(11, 50));
    cell.broadcast.coresets = vec![coreset(4, 12, Some(1004))];
    (cell.broadcast.mcch, cell.broadcast.mtch) = (config(300), Some(config(400)));
    cell.inactive_multicast.coresets = vec![coreset(5, 24, Some(1005))];
    cell.inactive_multicast.mcch = config(500);
    cell.inactive_multicast.mtch = Some(config(600));
    cell
}

fn dci(format: DciFormat, kind: RntiKind) -> Dci {
    let fixed = [Rnti::SI, Rnti::P, Rnti::MCCH, Rnti::MULTICAST_MCCH];
    let rnti = fixed.into_iter().find(|rnti| rnti.fixed_kind() == Some(kind));
    Dci::new(format, kind, rnti.unwrap_or(RNTI))
}

fn common_1_0(kind: RntiKind) -> Dci {
    let mut dci = dci(F1_0, kind);
    dci.search_space = SearchSpace::Common;
    dci
}

fn vrbs(start: u16, size: u16) -> Assignment {
    Assignment::new(Allocation::Vrbs(Blocks::new(start, size)))
}

#[track_caller]
fn pdsch(cell: &Cell, dci: Dci, assignment: &Assignment) -> Pdsch {
    cell.pdsch(&dci, assignment, Slot(0)).unwrap()
}

/// Asserts that the PDSCH is refused at this key, with these words in the cause.
#[track_caller]
fn assert_refused(cell: &Cell, dci: Dci, assignment: &Assignment, key: &str, cause: &str) {
    assert_broken(cell.pdsch(&dci, assignment, Slot(0)).unwrap_err(), key, cause);
}

#[track_caller]
fn assert_broken(error: RuleError, key: &str, cause: &str) {
    let parts = error.parts();
    assert!(parts.key == Some(key) && parts.cause.contains(cause), "{parts:?}");
}
