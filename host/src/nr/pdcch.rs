//! The scrambling of the PDCCH (TS 38.211 clause 7.3.2.3).

use super::{Cell, Coreset, Dci, Identity, Rnti, RntiKind, RuleError, SearchSpace};

/// The coded bits in one control-channel element: 6 REGs of 9 QPSK symbols.
pub const BITS_PER_CCE: usize = 108;

/// c_init = (n_RNTI · 2^16 + n_ID) mod 2^31.
///
/// ```
/// // The top bit of the RNTI drops out.
/// assert_eq!(goldcast::nr::pdcch::c_init(0x8001, 5), 0x0001_0005);
/// ```
pub fn c_init(n_rnti: u16, n_id: u16) -> u32 {
    (u32::from(n_rnti) << 16 | u32::from(n_id)) & 0x7FFF_FFFF
}

/// How one PDCCH is scrambled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pdcch {
    /// The id of its CORESET, if the cell has one for it.
    pub coreset: Option<u8>,
    /// n_ID.
    pub n_id: Identity,
    /// n_RNTI. A group's RNTI masks the CRC but never enters the scrambler.
    pub n_rnti: u16,
}

impl Pdcch {
    /// The sequence that scrambles it.
    pub fn c_init(&self) -> u32 {
        c_init(self.n_rnti, self.n_id.value())
    }
}

impl Cell {
    /// The scrambling of the PDCCH that carries `dci` to a UE with this C-RNTI.
    pub fn pdcch(&self, dci: &Dci, c_rnti: Option<Rnti>) -> Result<Pdcch, RuleError> {
        self.check()?;
        dci.check()?;
        let coreset = self.coreset_of(dci)?;
        let configured = coreset.and_then(|coreset| coreset.scrambling_id);
        let of_cfr = self.service(dci.kind)?.coresets.iter().any(|&own| Some(own) == coreset);
        let (n_id, n_rnti) = match dci.search_space {
            // Also a DCI for the CS- or MCS-C-RNTI is scrambled with the C-RNTI.
            SearchSpace::Ue if configured.is_some() => {
                let c_rnti = if dci.kind == RntiKind::C { Some(dci.rnti) } else { c_rnti };
                (configured, c_rnti.ok_or_else(no_c_rnti)?.0)
            }
            _ if dci.kind.is_mbs() && of_cfr => (configured, 0),
            _ => (None, 0),
        };
        let n_id = Identity::new(n_id, "pdcch-DMRS-ScramblingID", "its CORESET", self.phys_cell_id);
        Ok(Pdcch { coreset: coreset.map(|coreset| coreset.id), n_id, n_rnti })
    }

    /// The CORESET in which the DCI is sent. A cell need not describe one where nothing depends
    /// on it.
    pub(super) fn coreset_of(&self, dci: &Dci) -> Result<Option<Coreset>, RuleError> {
        let service = self.service(dci.kind)?;
        let coreset = match dci.coreset {
            Some(id) => self.coreset(id)?,
            None if dci.is_common_1_0() || dci.search_space == SearchSpace::Type0 => {
                self.coreset(0)?
            }
            None => match service.coresets.first() {
                Some(&first) => first,
                None => return Ok(None),
            },
        };
        if dci.kind.is_mbs() && !service.rbs.contains(coreset.rbs) {
            let Coreset { id, rbs, .. } = coreset;
            let cause = format!("CORESET {id} ({rbs}) lies outside the CFR ({})", service.rbs);
            return Err(RuleError::new(cause)
                .key("coreset")
                .note("no PDCCH or PDSCH of an MBS transmission lies outside its CFR")
                .clause("TS 38.211 clause 4.4.6")
                .remedy("choose a CORESET inside the CFR"));
        }
        Ok(Some(coreset))
    }

    pub(super) fn coreset(&self, id: u8) -> Result<Coreset, RuleError> {
        self.all_coresets().find(|coreset| coreset.id == id).ok_or_else(|| {
            let key = if id == 0 { "coreset0" } else { "it to the coresets" };
            RuleError::new(format!("this DCI is sent in CORESET {id}, which the cell lacks"))
                .key("coreset")
                .remedy(format!("add {key} in the cell, or name another with coreset"))
        })
    }
}

fn no_c_rnti() -> RuleError {
    RuleError::new("this PDCCH is scrambled with the C-RNTI, but the UE has none")
        .key("rnti")
        .clause("TS 38.211 clause 7.3.2.3")
        .remedy("add c-RNTI")
}
