//! What makes a job valid. The device refuses no job that passes here and has output.

use std::ops::RangeInclusive;

use super::{
    BLOCK_LIMIT, DmrsSymbol, DmrsType, GridLayout, Job, MAX_BLOCKS, MAX_C_INIT, MAX_JOB_BYTES,
    MAX_LAYERS, Pdsch, Placement, Region, SLOT_SYMBOLS,
};

/// Why a job cannot run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum JobError {
    /// A number is outside its range.
    #[error("{field} is {value}, but must be from {least} to {most}")]
    Range {
        /// The job's field.
        field: &'static str,
        /// What it holds.
        value: usize,
        /// The least that it may hold, given the other fields.
        least: usize,
        /// The most that it may hold, given the other fields.
        most: usize,
    },
    /// DM-RS is asked for in a symbol that the PDSCH does not have.
    #[error("symbol {symbol} has DM-RS but is not one of the PDSCH's; clear it in dmrs.symbols")]
    DmrsOutside {
        /// The symbol in the slot.
        symbol: u8,
    },
    /// A symbol of double-symbol DM-RS stands alone.
    #[error("double-symbol DM-RS starts in symbol {symbol}; add the next symbol to dmrs.symbols")]
    DmrsUnpaired {
        /// The symbol in the slot.
        symbol: u8,
    },
    /// A port's pilots would fall on data.
    #[error(
        "DM-RS port {} is in CDM group {cdm_group}, which carries data; choose another port or more CDM groups without data",
        1000 + u16::from(*port)
    )]
    PortOnData {
        /// The antenna port less 1000.
        port: u8,
        /// Its CDM group.
        cdm_group: u8,
    },
    /// The pitches lay two rows of the grid over each other.
    #[error("the grid's rows of {row_bytes} bytes overlap; raise symbol_pitch or layer_pitch")]
    RowsOverlap {
        /// The bytes of the region in one symbol of one layer.
        row_bytes: usize,
    },
    /// DM-RS and the map leave nothing for the codeword.
    #[error("no resource element is left for data; allocate more symbols or blocks")]
    NoData,
    /// A buffer does not have the job's length.
    #[error("the {buffer} has {actual} bytes, but the job needs {needed}")]
    Length {
        /// "input" or "output".
        buffer: &'static str,
        /// Its length.
        actual: usize,
        /// The length that the job needs.
        needed: usize,
    },
}

type Checked = Result<(), JobError>;

impl Job {
    /// Checks every field.
    #[inline]
    pub fn check(&self) -> Result<(), JobError> {
        match self {
            Self::Gold { c_init, bits } | Self::Scramble { c_init, bits } => {
                check_c_init("c_init", *c_init)?;
                within("bits", *bits, 0..=8 * MAX_JOB_BYTES)
            }
            Self::DescrambleLlr { c_init, llrs } => {
                check_c_init("c_init", *c_init)?;
                within("llrs", *llrs, 0..=MAX_JOB_BYTES)
            }
            Self::Dmrs(dmrs) => check_dmrs(dmrs),
            Self::Interleave(rows) => {
                check_region(rows.region)?;
                within("symbols", rows.symbols, 1..=SLOT_SYMBOLS)
            }
            Self::Pdsch(pdsch) => check_pdsch(pdsch),
            Self::Gather(placement) => check_placement(placement),
        }
    }

    /// Checks every field, and that buffers of these lengths suit the job.
    #[inline]
    pub fn check_buffers(&self, input_bytes: usize, output_bytes: usize) -> Result<(), JobError> {
        let fits = |buffer, actual, needed, is_grid| {
            let fits = actual == needed || (is_grid && actual > needed);
            if fits { Ok(()) } else { Err(JobError::Length { buffer, actual, needed }) }
        };
        self.check()?;
        fits("input", input_bytes, self.input_bytes(), matches!(self, Self::Gather(_)))?;
        fits("output", output_bytes, self.output_bytes(), matches!(self, Self::Pdsch(_)))
    }
}

fn within(field: &'static str, value: impl Into<usize>, range: RangeInclusive<usize>) -> Checked {
    let (value, least, most) = (value.into(), *range.start(), *range.end());
    if range.contains(&value) { Ok(()) } else { Err(JobError::Range { field, value, least, most }) }
}

fn check_c_init(field: &'static str, c_init: u32) -> Checked {
    within(field, c_init as usize, 0..=MAX_C_INIT as usize)
}

fn check_amplitude(amplitude: u16) -> Checked {
    within("the DM-RS amplitude", amplitude, 0..=i16::MAX as usize)
}

fn check_port(kind: DmrsType, port: u8) -> Checked {
    let ports = 4 * usize::from(kind.cdm_groups());
    within("the DM-RS port", 1000 + usize::from(port), 1000..=999 + ports)
}

fn check_region(region: Region) -> Checked {
    within("region.size", region.size, 1..=MAX_BLOCKS)?;
    within("region.start", region.start, 0..=BLOCK_LIMIT - usize::from(region.size))
}

fn check_dmrs(dmrs: &DmrsSymbol) -> Checked {
    check_c_init("c_init", dmrs.c_init)?;
    check_region(dmrs.region)?;
    check_port(dmrs.kind, dmrs.port)?;
    check_amplitude(dmrs.amplitude)
}

fn check_placement(placement: &Placement) -> Checked {
    let &Placement { region, first_vrb, vrbs, first_symbol, symbols, dmrs, layers, .. } = placement;
    check_region(region)?;
    within("first_vrb", first_vrb, 0..=usize::from(region.size - 1))?;
    within("vrbs", vrbs, 1..=usize::from(region.size - first_vrb))?;
    within("first_symbol", first_symbol, 0..=SLOT_SYMBOLS - 1)?;
    within("symbols", symbols, 1..=SLOT_SYMBOLS - usize::from(first_symbol))?;
    within("layers", layers, 1..=MAX_LAYERS)?;
    within("dmrs.cdm_groups", dmrs.cdm_groups, 1..=dmrs.kind.cdm_groups().into())?;
    let outside = dmrs.symbols & !(((1 << symbols) - 1) << first_symbol);
    if outside != 0 {
        return Err(JobError::DmrsOutside { symbol: outside.trailing_zeros() as u8 });
    }
    check_grid(placement)?;
    if placement.data_elements() == 0 { Err(JobError::NoData) } else { Ok(()) }
}

fn check_grid(placement: &Placement) -> Checked {
    let GridLayout { origin, symbol_pitch, layer_pitch } = placement.grid;
    within("grid.origin", origin, 0..=isize::MAX as usize)?;
    within("grid.symbol_pitch", symbol_pitch, 0..=MAX_JOB_BYTES)?;
    within("grid.layer_pitch", layer_pitch, 0..=MAX_JOB_BYTES)?;
    within(
        "the grid's length from its origin",
        placement.grid_bytes() - origin,
        1..=MAX_JOB_BYTES,
    )?;

    // Either axis may be the outer one, but each step must clear all that lies inside it.
    let row_bytes = placement.region.row_bytes();
    let mut axes = [(symbol_pitch, placement.symbols), (layer_pitch, placement.layers)];
    axes.sort_unstable();
    let mut inside = row_bytes;
    for (pitch, count) in axes {
        if count > 1 && pitch < inside {
            return Err(JobError::RowsOverlap { row_bytes });
        }
        inside += pitch * usize::from(count - 1);
    }
    Ok(())
}

fn check_pdsch(pdsch: &Pdsch) -> Checked {
    let Pdsch { placement, pilots, .. } = pdsch;
    check_placement(placement)?;
    check_c_init("c_init", pdsch.c_init)?;
    pilots.c_init.iter().try_for_each(|&c_init| check_c_init("pilots.c_init", c_init))?;
    check_amplitude(pilots.amplitude)?;
    for &port in &pilots.ports[..placement.layers.into()] {
        check_port(placement.dmrs.kind, port)?;
        let cdm_group = placement.dmrs.kind.cdm_group(port);
        if cdm_group >= placement.dmrs.cdm_groups {
            return Err(JobError::PortOnData { port, cdm_group });
        }
    }
    if pilots.double { check_pairs(placement.dmrs.symbols) } else { Ok(()) }
}

fn check_pairs(mut symbols: u16) -> Checked {
    while symbols != 0 {
        let symbol = symbols.trailing_zeros() as u8;
        if symbols >> symbol & 3 != 3 {
            return Err(JobError::DmrsUnpaired { symbol });
        }
        symbols &= !(3 << symbol);
    }
    Ok(())
}
