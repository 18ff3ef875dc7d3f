//! Which cores there are, in which widths.

use super::gold::Gold;
use super::ports::{
    DmrsParameters, GoldParameters, InterleaverParameters, PdschParameters, PdschPosition,
    ScramblerParameters,
};
use super::{Dmrs, Interleaver, LlrDescrambler, Pdsch, Scrambler};
use crate::layout::Field;
use crate::{Design, verilog};

/// A core with AXI4-Stream ports, for use in another design.
///
/// ```
/// let design = goldcast_hdl::Core::Scrambler.design(512)?;
/// assert!(design.verilog.contains("module goldcast_scrambler_512 ("));
/// # Ok::<(), goldcast_hdl::NoSuchWidth>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Core {
    /// Gives the Gold sequence c(n).
    Gold,
    /// XORs bits with c(n).
    Scrambler,
    /// Negates LLRs where c(n) = 1.
    LlrDescrambler,
    /// Gives a symbol of the PDSCH's DM-RS.
    Dmrs,
    /// Moves resource blocks from VRB to PRB order, or back.
    Interleaver,
    /// Turns a codeword into the samples of its resource blocks.
    Pdsch,
}

/// A core was asked for in a width that it does not have.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the {} core has no width of {width} bits; its widths are {:?}", core.name(), core.widths())]
pub struct NoSuchWidth {
    core: Core,
    width: usize,
}

impl Core {
    /// Every core.
    pub const ALL: &[Self] = &[
        Self::Gold,
        Self::Scrambler,
        Self::LlrDescrambler,
        Self::Dmrs,
        Self::Interleaver,
        Self::Pdsch,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gold => "gold",
            Self::Scrambler => "scrambler",
            Self::LlrDescrambler => "llr-descrambler",
            Self::Dmrs => "dmrs",
            Self::Interleaver => "interleaver",
            Self::Pdsch => "pdsch",
        }
    }

    /// What it does, in a line.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Gold => "Gives the Gold sequence c(n) of TS 38.211 clause 5.2.1.",
            Self::Scrambler => "XORs bits with c(n) (TS 38.211 clauses 7.3.1.1 and 7.3.2.3).",
            Self::LlrDescrambler => "Negates signed 8-bit LLRs where c(n) = 1; -128 becomes 127.",
            Self::Dmrs => "Gives one symbol of one PDSCH DM-RS port (TS 38.211 clause 7.4.1.1).",
            Self::Interleaver => {
                "Maps blocks from VRBs to PRBs or back (TS 38.211 clause 7.3.1.6)."
            }
            Self::Pdsch => "Scrambles, modulates and maps a codeword (TS 38.211 clause 7.3.1).",
        }
    }

    /// The widths of its data in bits. A word of samples is a whole part of a resource block.
    pub fn widths(self) -> &'static [usize] {
        match self {
            Self::Gold | Self::Scrambler | Self::LlrDescrambler => &[32, 64, 128, 256, 512, 1024],
            Self::Dmrs | Self::Interleaver => &[32, 64, 128, 384],
            Self::Pdsch => &[128, 512],
        }
    }

    /// The width for whoever names none.
    pub fn default_width(self) -> usize {
        128
    }

    /// The fields that start a block: in `s_axis_tuser`, or in `s_axis_tdata` if it has none.
    pub fn parameters(self) -> &'static [Field] {
        match self {
            Self::Gold => GoldParameters::FIELDS,
            Self::Scrambler | Self::LlrDescrambler => ScramblerParameters::FIELDS,
            Self::Dmrs => DmrsParameters::FIELDS,
            Self::Interleaver => InterleaverParameters::FIELDS,
            Self::Pdsch => PdschParameters::FIELDS,
        }
    }

    /// The fields of `m_axis_tuser`.
    pub fn sideband(self) -> &'static [Field] {
        if self == Self::Pdsch { PdschPosition::FIELDS } else { &[] }
    }

    /// Its Verilog, with a top module such as `goldcast_llr_descrambler_128`.
    pub fn design(self, width: usize) -> Result<Design, NoSuchWidth> {
        let emit = self.emitter(width).ok_or(NoSuchWidth { core: self, width })?;
        let name = format!("goldcast_{}_{width}", self.name().replace('-', "_"));
        Ok(emit(&name, &self.about()))
    }

    fn emitter(self, width: usize) -> Option<fn(&str, &str) -> Design> {
        macro_rules! widths {
            ($block:ident: $(<$width:literal $(, $rest:literal)*>)+) => {
                match width {
                    $($width => Some(verilog::emit::<$block<$width $(, $rest)*>>),)+
                    _ => None,
                }
            };
        }
        match self {
            Self::Gold => widths!(Gold: <32> <64> <128> <256> <512> <1024>),
            Self::Scrambler => {
                widths!(Scrambler: <32, 4> <64, 8> <128, 16> <256, 32> <512, 64> <1024, 128>)
            }
            Self::LlrDescrambler => {
                widths!(LlrDescrambler: <32, 4> <64, 8> <128, 16> <256, 32> <512, 64> <1024, 128>)
            }
            Self::Dmrs => widths!(Dmrs: <32> <64> <128> <384>),
            Self::Interleaver => widths!(Interleaver: <32, 13> <64, 12> <128, 11> <384, 10>),
            Self::Pdsch => widths!(Pdsch: <128, 128, 160, 256, 11> <512, 384, 480, 512, 10>),
        }
    }

    /// The comment at the top of its file.
    fn about(self) -> String {
        let table = |port: &str, fields: &[Field]| -> String {
            let row = |field: &Field| {
                let low = 32 * field.word + field.bit;
                let bits = format!("{port}[{}:{low}]", low + field.width - 1);
                format!("  {bits:<22} {:<15} {}\n", field.name, field.doc)
            };
            fields.iter().map(row).collect()
        };
        let commanded = matches!(self, Self::Gold | Self::Dmrs);
        format!(
            "{}\n\nAXI4-Stream, with the earliest bit or sample lowest. rst is synchronous and \
             active high.\nA block's parameters are taken with its first word.\n\n{}{}",
            self.summary(),
            table(if commanded { "s_axis_tdata" } else { "s_axis_tuser" }, self.parameters()),
            table("m_axis_tuser", self.sideband()),
        )
    }
}
