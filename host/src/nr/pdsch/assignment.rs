//! What a DCI says about its PDSCH.

use arrayvec::ArrayVec;

use crate::backend::job::Modulation;
use crate::nr::{Blocks, MappingType, RuleError, Symbols, Vrb};

/// The fields of a DCI that shape its PDSCH, as values and not as table indices.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assignment {
    /// The frequency domain resource assignment.
    pub allocation: Allocation,
    /// The VRB-to-PRB mapping is interleaved.
    pub interleaved: bool,
    /// The symbols, from the time domain resource assignment.
    pub symbols: Symbols,
    /// The mapping type, from the same.
    pub mapping: MappingType,
    /// The modulation of the first codeword and of the second.
    pub modulation: [Modulation; 2],
    /// The layers, 1 to 8. More than 4 take two codewords.
    pub layers: u8,
    /// Each layer's DM-RS port less 1000, if [`Self::set_ports`] gave them.
    pub(super) ports: ArrayVec<u8, 8>,
    /// The CDM groups without data. Without a number: 2, or 3 if the ports need them.
    pub cdm_groups: Option<u8>,
    /// Whether DM-RS is double-symbol. Without a choice, it is if the ports need it.
    pub double_symbol: Option<bool>,
    /// The DM-RS sequence initialization bit, n_SCID.
    pub n_scid: bool,
    /// The rate matching indicator's bits for rateMatchPatternGroup1 and 2.
    pub rate_match_groups: [bool; 2],
}

/// The blocks that a DCI allocates (TS 38.214 clause 5.1.2.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Allocation {
    /// Type 1: a run of VRBs of the BWP or CFR, after any scaling.
    Vrbs(Blocks<Vrb>),
    /// Type 1, as the DCI's field holds it: a resource indication value.
    Riv(u16),
    /// Type 0: a bitmap of resource block groups.
    Rbgs {
        /// The field, whose most significant bit is the lowest group.
        bitmap: u32,
        /// The width of the field, which must be the number of groups.
        bits: u8,
    },
}

impl Assignment {
    /// QPSK on one layer in symbols 2 to 13, with mapping type A and without interleaving.
    pub fn new(allocation: Allocation) -> Self {
        Self {
            allocation,
            interleaved: false,
            symbols: Symbols::new(2, 12),
            mapping: MappingType::A,
            modulation: [Modulation::Qpsk; 2],
            layers: 1,
            ports: ArrayVec::new(),
            cdm_groups: None,
            double_symbol: None,
            n_scid: false,
            rate_match_groups: [false; 2],
        }
    }

    /// Gives each layer its DM-RS port, such as 1000. Without any, they are those of the first
    /// row that fits in TS 38.212 Tables 7.3.1.2.2-1 to -4.
    pub fn set_ports(&mut self, ports: &[u16]) -> Result<(), RuleError> {
        if ports.len() > 8 || ports.iter().any(|port| !(1000..=1011).contains(port)) {
            return Err(RuleError::new("a PDSCH has up to 8 DM-RS ports, from 1000 to 1011")
                .key("ports")
                .clause("TS 38.211 Table 7.4.1.1.2-5"));
        }
        self.ports = ports.iter().map(|port| (port - 1000) as u8).collect();
        Ok(())
    }

    /// The number of codewords (TS 38.211 Table 7.3.1.3-1).
    pub fn codewords(&self) -> usize {
        if self.layers > 4 { 2 } else { 1 }
    }

    /// Checks the symbols against TS 38.214 Table 5.1.2.1-1.
    pub(super) fn check_symbols(&self, type_a_position: u8) -> Result<(), RuleError> {
        let Self { symbols, mapping, .. } = *self;
        let (last_start, sizes) = match mapping {
            MappingType::A => (type_a_position, 3..=14),
            MappingType::B => (12, 2..=13),
        };
        if symbols.start <= last_start && sizes.contains(&symbols.size) && symbols.end() <= 14 {
            return Ok(());
        }
        let (least, most) = sizes.into_inner();
        Err(RuleError::new(format!("a PDSCH of mapping type {mapping:?} cannot have {symbols}"))
            .key("symbols")
            .note(format!(
                "it starts in symbols 0 to {last_start}, has {least} to {most}, and ends by symbol 13"
            ))
            .clause("TS 38.214 Table 5.1.2.1-1")
            .remedy("change symbols or mapping-type"))
    }
}
