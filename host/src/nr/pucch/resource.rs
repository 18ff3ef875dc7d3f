//! A PUCCH resource (TS 38.331 PUCCH-Resource).

use crate::nr::{Prb, RuleError, Symbols};

/// The sizes of format 3: those up to 16 with no prime factor above 5 (TS 38.211 clause 6.3.2.6.3).
pub(super) const FORMAT_3_PRBS: [u8; 12] = [1, 2, 3, 4, 5, 6, 8, 9, 10, 12, 15, 16];

/// Where and in which format a PUCCH is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Resource {
    /// pucch-ResourceId, or r_PUCCH for a common resource.
    pub id: u8,
    /// The format and its parameters.
    pub format: Format,
    /// startingSymbolIndex and nrofSymbols.
    pub symbols: Symbols,
    /// startingPRB, in the uplink BWP.
    pub prb: Prb,
    /// secondHopPRB, if intraSlotFrequencyHopping is on.
    pub second_hop: Option<Prb>,
}

/// A PUCCH format (TS 38.213 clause 9.2.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// One or two symbols, for up to two bits.
    F0 {
        /// initialCyclicShift, m_0.
        shift: u8,
    },
    /// Four symbols or more, for up to two bits.
    F1 {
        /// initialCyclicShift, m_0.
        shift: u8,
        /// timeDomainOCC.
        cover: u8,
    },
    /// One or two symbols, for more than two bits.
    F2 {
        /// nrofPRBs.
        prbs: u8,
    },
    /// Four symbols or more, for more than two bits.
    F3 {
        /// nrofPRBs.
        prbs: u8,
    },
    /// As format 3, on one PRB that several UEs share.
    F4 {
        /// occ-Length: 2 or 4.
        spreading: u8,
    },
}

impl Format {
    /// 0 to 4.
    pub fn number(self) -> u8 {
        match self {
            Self::F0 { .. } => 0,
            Self::F1 { .. } => 1,
            Self::F2 { .. } => 2,
            Self::F3 { .. } => 3,
            Self::F4 { .. } => 4,
        }
    }

    /// The most PRBs that a PUCCH of this resource takes.
    pub fn prbs(self) -> u8 {
        match self {
            Self::F2 { prbs } | Self::F3 { prbs } => prbs,
            _ => 1,
        }
    }

    /// Whether it is format 0 or 1, which send a sequence in place of coded bits.
    pub(crate) fn is_sequence(self) -> bool {
        self.number() < 2
    }

    /// Whether it is format 1, 3 or 4.
    pub(crate) fn is_long(self) -> bool {
        !matches!(self, Self::F0 { .. } | Self::F2 { .. })
    }
}

impl Resource {
    /// A resource without frequency hopping.
    pub fn new(id: u8, format: Format, symbols: Symbols, prb: Prb) -> Self {
        Self { id, format, symbols, prb, second_hop: None }
    }

    /// Refuses a resource that cannot be sent.
    pub fn check(&self) -> Result<(), RuleError> {
        let Self { id, format, symbols, second_hop, .. } = *self;
        let refuse = |key, fault: String, clause| {
            Err(RuleError::new(format!("PUCCH resource {id} {fault}")).key(key).clause(clause))
        };
        let (least, most) = if format.is_long() { (4, 14) } else { (1, 2) };
        if !(least..=most).contains(&symbols.size) {
            let (size, number) = (symbols.size, format.number());
            let fault =
                format!("has nrofSymbols {size}, but format {number} takes {least} to {most}");
            return refuse("nrofSymbols", fault, "TS 38.211 clause 6.3.2.1");
        }
        if symbols.end() > 14 {
            let fault = format!("takes {symbols}, but a slot ends with symbol 13");
            return refuse("startingSymbolIndex", fault, "TS 38.213 clause 9.2.1");
        }
        if second_hop.is_some() && symbols.size == 1 {
            let fault = "hops, but has only one symbol".into();
            return refuse("intraSlotFrequencyHopping", fault, "TS 38.211 clause 6.3.2.1");
        }
        // The shortest cover of format 1 is that of the data in the first hop.
        let covers = symbols.size / if second_hop.is_some() { 4 } else { 2 };
        match format {
            Format::F0 { shift } | Format::F1 { shift, .. } if shift > 11 => {
                let fault = format!("has initialCyclicShift {shift}, but the last is 11");
                refuse("initialCyclicShift", fault, "TS 38.211 clause 6.3.2.2.2")
            }
            Format::F1 { cover, .. } if cover >= covers => {
                let last = covers - 1;
                let fault =
                    format!("has timeDomainOCC {cover}, but its symbols allow up to {last}");
                refuse("timeDomainOCC", fault, "TS 38.211 clause 6.3.2.4.1")
            }
            Format::F2 { prbs } if !(1..=16).contains(&prbs) => {
                let fault = format!("has nrofPRBs {prbs}, but format 2 takes 1 to 16");
                refuse("nrofPRBs", fault, "TS 38.213 clause 9.2.1")
            }
            Format::F3 { prbs } if !FORMAT_3_PRBS.contains(&prbs) => {
                let fault = format!("has nrofPRBs {prbs}, but format 3 takes {FORMAT_3_PRBS:?}");
                refuse("nrofPRBs", fault, "TS 38.211 clause 6.3.2.6.3")
            }
            Format::F4 { spreading } if !matches!(spreading, 2 | 4) => {
                let fault = format!("has occ-Length {spreading}, but format 4 takes 2 or 4");
                refuse("occ-Length", fault, "TS 38.211 clause 6.3.2.6.3")
            }
            _ => Ok(()),
        }
    }
}
