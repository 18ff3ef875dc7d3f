//! The choice of a dedicated resource (TS 38.213 clauses 9.2.1 and 9.2.3).

use super::ResourceSet;
use crate::nr::RuleError;

/// The most UCI bits on a PUCCH.
pub(crate) const MAX_PAYLOAD: usize = 1706;

/// The index of the set that carries `bits` bits of UCI (TS 38.213 clause 9.2.1).
///
/// A limit belongs to its own set: with a maxPayloadSize of 12 in set 1, payloads of 2, 3, 12 and
/// 13 bits take sets 0, 1, 1 and 2. The same rule picks the entry of an SPS list.
pub fn set_for(sets: &[ResourceSet], bits: usize) -> Result<usize, RuleError> {
    let limit = |index, set: &ResourceSet| match index {
        0 => 2,
        1 | 2 => set.max_payload.map_or(MAX_PAYLOAD, usize::from).min(MAX_PAYLOAD),
        _ => MAX_PAYLOAD,
    };
    let limits = || sets.iter().enumerate().map(|(index, set)| limit(index, set));
    limits().position(|limit| bits <= limit).ok_or_else(|| {
        let most = limits().max().unwrap_or(0);
        RuleError::new(format!("{bits} bits of UCI are due, but the PUCCH resources carry {most}"))
            .clause("TS 38.213 clause 9.2.1")
            .remedy("add resources for a larger payload, or spread the feedback over more slots")
    })
}

/// What a DCI and its PDCCH say about the PUCCH resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Indicator {
    /// The PUCCH resource indicator, Δ_PRI: 0 to 7.
    pub pri: u8,
    /// The first CCE of the PDCCH.
    pub first_cce: u16,
    /// The number of CCEs in its CORESET.
    pub cces: u16,
}

impl Indicator {
    /// The indicator of a PDCCH that starts in the first CCE, where the CORESET's size is immaterial.
    pub const fn new(pri: u8) -> Self {
        Self { pri, first_cce: 0, cces: 1 }
    }

    pub(crate) fn check(self) -> Result<(), RuleError> {
        let Self { pri, first_cce, cces } = self;
        if pri > 7 {
            return Err(
                RuleError::new(format!("pri is {pri}, but the field has 3 bits")).key("pri")
            );
        }
        if first_cce >= cces {
            let cause = format!("the PDCCH starts in CCE {first_cce} of a CORESET that has {cces}");
            return Err(RuleError::new(cause).key("first-cce").remedy("count the CCEs from 0"));
        }
        Ok(())
    }

    /// The position in a resourceList of `size` resources (TS 38.213 clause 9.2.3).
    ///
    /// A list of more than 8 is cut into 8 runs, the longer ones first. The indicator picks the
    /// run, and the first CCE the place in it: of 11 resources, PRI 2 and CCE 4 of 8 pick position 5.
    pub fn position(self, size: usize) -> Result<usize, RuleError> {
        self.check()?;
        let pri = usize::from(self.pri);
        if size > 32 {
            return Err(RuleError::new(format!("a resource set has {size} resources, but 32 fit")));
        }
        if pri >= size {
            return Err(RuleError::new(format!("pri is {pri}, but the resource set has {size}"))
                .key("pri")
                .note("the indicator counts from 0 in the resourceList of the set for the payload")
                .clause("TS 38.213 clause 9.2.3")
                .remedy("lower pri, or list more resources"));
        }
        let (run, longer) = (size / 8, size % 8);
        let (start, run) = (pri * run + pri.min(longer), run + usize::from(pri < longer));
        Ok(start + usize::from(self.first_cce) * run / usize::from(self.cces))
    }
}
