//! What one cell sent in one slot.

use goldcast::nr::Slot;
use goldcast::nr::pdsch::{Pdsch, Scope};
use sha2::{Digest, Sha256};

use super::word;
use crate::scenario::{Dci, MODULATIONS};

/// What one cell sent in one slot.
pub struct Downlink<'s> {
    pub cell: usize,
    /// In the cell's own numerology.
    pub slot: Slot,
    pub pdcchs: Vec<SentPdcch<'s>>,
    pub pdschs: Vec<SentPdsch<'s>>,
    /// The samples, `[layer][symbol][subcarrier]`, if the slot has a PDSCH and the run writes files.
    pub grid: Option<Vec<u8>>,
}

pub struct SentPdcch<'s> {
    pub dci: &'s Dci,
    pub dci_index: usize,
    pub scrambled: Scrambled,
}

pub struct SentPdsch<'s> {
    /// The DCI that scheduled or activated it, and its index in the scenario.
    pub dci: &'s Dci,
    pub dci_index: usize,
    pub pdsch: Pdsch,
    /// One for each codeword.
    pub scrambled: Vec<Scrambled>,
    /// For each codeword, if the run has a loopback.
    pub bit_errors: Option<Vec<u64>>,
}

/// What a backend's scrambler gave.
pub struct Scrambled {
    pub bits: usize,
    pub sha256: String,
    /// Kept if the run writes files.
    pub bytes: Vec<u8>,
}

impl Scrambled {
    pub fn new(bits: usize, bytes: &[u8], keep: bool) -> Self {
        let sha256 = hex::encode(Sha256::digest(bytes));
        Self { bits, sha256, bytes: if keep { bytes.to_vec() } else { Vec::new() } }
    }
}

impl SentPdcch<'_> {
    /// Why it is scrambled as it is.
    pub fn explanation(&self) -> Vec<String> {
        let pdcch = self.dci.pdcch;
        let n_rnti = if pdcch.n_rnti == 0 { "0" } else { "the C-RNTI" };
        vec![format!("n_ID is {}; n_RNTI is {n_rnti} (TS 38.211 clause 7.3.2.3)", pdcch.n_id)]
    }
}

impl SentPdsch<'_> {
    /// The name of each codeword's modulation.
    pub fn modulations(&self) -> impl Iterator<Item = &'static str> {
        self.pdsch.codewords().iter().map(|job| word(MODULATIONS, job.modulation))
    }

    /// The bundle size, if it is interleaved.
    pub fn bundle(&self) -> Option<u8> {
        self.pdsch.codewords()[0].placement.bundle.map(|bundle| bundle as u8)
    }

    /// Why it has its identities and its blocks.
    pub fn explanation(&self) -> Vec<String> {
        let (pdsch, scope) = (&self.pdsch, self.pdsch.scope());
        let mapping = match self.bundle() {
            Some(size) => format!("interleaved in bundles of {size}"),
            None => "not interleaved".into(),
        };
        let origin = if matches!(scope, Scope::Coreset0(_)) { "CORESET 0" } else { "point A" };
        let (name, rbs) = (scope.name(), scope.rbs());
        let kind = pdsch.codewords()[0].placement.dmrs.kind;
        let has_group_1 = pdsch.ports().any(|port| kind.cdm_group((port - 1000) as u8) == 1);
        let dmrs_n_id = match [0, 1].map(|group| pdsch.dmrs_n_id(group)) {
            [usual, other] if has_group_1 && usual != other => {
                format!("{usual}, but in CDM group 1 {other}")
            }
            [usual, _] => usual.to_string(),
        };
        vec![
            format!("n_ID is {} (TS 38.211 clause 7.3.1.1)", pdsch.n_id()),
            format!("VRBs count in {name}, {rbs}, {mapping} (TS 38.211 clause 7.3.1.6)"),
            format!("DM-RS counts from {origin}; N_ID is {dmrs_n_id} (TS 38.211 clause 7.4.1.1)"),
        ]
    }
}
