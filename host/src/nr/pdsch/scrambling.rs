//! The identities that scramble a PDSCH's data (TS 38.211 clause 7.3.1.1) and its DM-RS (clause
//! 7.4.1.1.1).
//!
//! V18.10.0 of both clauses does not name the Multicast MCCH-RNTI or multicast in RRC_INACTIVE,
//! although RRC configures identities for them. They are used here like those of broadcast.

use super::{DmrsConfig, dmrs_c_init};
use crate::nr::cell::Service;
use crate::nr::{Cell, Dci, Identity, Rnti, RuleError};

/// c_init = n_RNTI · 2^15 + q · 2^14 + n_ID, where q tells the second codeword from the first.
/// n_ID is at most 1023.
///
/// ```
/// use goldcast::nr::{Rnti, pdsch};
///
/// assert_eq!(pdsch::c_init(Rnti(0x1234), false, 500), 0x091A_01F4);
/// ```
pub fn c_init(rnti: Rnti, second_codeword: bool, n_id: u16) -> u32 {
    (u32::from(rnti.0) << 15) + (u32::from(second_codeword) << 14) + u32::from(n_id)
}

/// n_ID. MBS has its own configuration, and never falls back on the unicast one.
pub(super) fn data_identity(
    cell: &Cell,
    dci: &Dci,
    service: Service<'_>,
) -> Result<Identity, RuleError> {
    let (first, second) = (service.pdsch.data_scrambling_id, service.pdsch.data_scrambling_id2);
    let dedicated = dci.kind.is_unicast() && !dci.is_common_1_0();
    let in_second_pool = cell.coreset_of(dci)?.is_some_and(|coreset| coreset.second_pool);
    let two_pools = in_second_pool && cell.all_coresets().any(|coreset| !coreset.second_pool);
    let (configured, field) = if dedicated && two_pools && first.and(second).is_some() {
        (second, "dataScramblingIdentityPDSCH2")
    } else {
        (first.filter(|_| dedicated || dci.kind.is_mbs()), "dataScramblingIdentityPDSCH")
    };
    if let Some(n_id @ 1024..) = configured {
        let cause = format!("{field} is {n_id}, but must be at most 1023");
        return Err(RuleError::new(cause).key(field).clause("TS 38.211 clause 7.3.1.1"));
    }
    Ok(Identity::new(configured, field, service.pdsch_name, cell.phys_cell_id))
}

/// The DM-RS sequences of one PDSCH.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct DmrsSequences {
    /// N_ID^0 and N_ID^1.
    identities: [Identity; 2],
    n_scid: bool,
    low_papr: bool,
}

impl DmrsSequences {
    /// Unlike its data, DCI 1_0 in a common search space keeps the UE's own DM-RS identity.
    pub fn new(
        cell: &Cell,
        dci: &Dci,
        holder: &'static str,
        config: DmrsConfig,
        n_scid: bool,
    ) -> Self {
        let identities = [0, 1].map(|index| {
            let configured =
                config.scrambling_ids[index].filter(|_| dci.kind.is_unicast() || dci.kind.is_mbs());
            let field = ["scramblingID0", "scramblingID1"][index];
            Identity::new(configured, field, holder, cell.phys_cell_id)
        });
        Self { identities, n_scid, low_papr: config.low_papr }
    }

    /// With dmrs-Downlink, CDM group 1 flips n_SCID, and so takes the other identity too.
    fn n_scid_of(&self, cdm_group: u8) -> bool {
        self.n_scid != (self.low_papr && cdm_group == 1)
    }

    pub fn identity(&self, cdm_group: u8) -> Identity {
        self.identities[usize::from(self.n_scid_of(cdm_group))]
    }

    pub fn c_init(&self, slot_in_frame: u16, symbol: u8, cdm_group: u8) -> u32 {
        let n_id = self.identity(cdm_group).value();
        let offset = u32::from(self.low_papr && cdm_group == 2) << 17;
        (dmrs_c_init(slot_in_frame, symbol, n_id, self.n_scid_of(cdm_group)) + offset) & 0x7FFF_FFFF
    }
}
