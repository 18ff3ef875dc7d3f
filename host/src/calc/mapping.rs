//! The kinds that place samples. Each answer is read off what the backend wrote.

use goldcast::backend::job::{
    BLOCK_BYTES, Bundle, DmrsPattern, DmrsSymbol, DmrsType, GridLayout, Interleave, Job, Pdsch,
    Pilots, Placement, Region, SAMPLE_BYTES, VrbMap,
};
use goldcast::nr::pdsch::{AdditionalPosition, DmrsPosition, dmrs_c_init};
use goldcast::nr::{MappingType, Numerology, Symbols};
use serde_json::json;

use super::{Case, later, packed_bits, sequences};
use crate::document::Table;
use crate::error::{Error, Result};
use crate::scenario::MODULATIONS;

const BUNDLES: &[(&str, Bundle)] = &[("2", Bundle::N2), ("4", Bundle::N4)];
const DMRS_TYPES: &[(&str, DmrsType)] = &[("1", DmrsType::Type1), ("2", DmrsType::Type2)];
const POSITIONS: &[(&str, AdditionalPosition)] = &[
    ("0", AdditionalPosition::Pos0),
    ("1", AdditionalPosition::Pos1),
    ("2", AdditionalPosition::Pos2),
    ("3", AdditionalPosition::Pos3),
];

/// The cases of TS 38.211 clause 7.3.1.6.
#[derive(Clone, Copy)]
enum Mapping {
    Plain,
    PlainCommon,
    Coreset0,
    Common,
    Bwp,
}

const MAPPINGS: &[(&str, Mapping)] = &[
    ("non_interleaved", Mapping::Plain),
    ("non_interleaved_dci_1_0_css", Mapping::PlainCommon),
    ("interleaved_coreset0_si_rnti", Mapping::Coreset0),
    ("interleaved_dci_1_0_css", Mapping::Common),
    ("interleaved_bwp", Mapping::Bwp),
];

fn checked(case: Table<'_>, job: Job) -> Result<Job> {
    job.check().map(|()| job).map_err(|error| case.error(error))
}

fn bwp(case: Table<'_>) -> Result<Region> {
    let size = case.require("N_BWP_size")?.int(1..=275)?;
    Ok(Region { start: case.require("N_BWP_start")?.int(0..=2474 - size)?, size })
}

pub fn vrb_to_prb(case: Table<'_>) -> Result<Case> {
    let mapping = case.require("case")?.choice(MAPPINGS)?;
    let initial = |start| {
        Ok::<_, Error>(Region { start, size: case.require("N_BWP_init_size")?.int(1..=275)? })
    };
    let coreset = || case.require("N_start_CORESET")?.int(0..=274_u16);
    let (region, first_prb) = match mapping {
        Mapping::Plain | Mapping::Bwp => (bwp(case)?, 0),
        Mapping::PlainCommon => (initial(0)?, coreset()?),
        Mapping::Coreset0 => (initial(0)?, 0),
        Mapping::Common => {
            (initial(case.require("N_BWP_start")?.int(0..=2473)? + coreset()?)?, coreset()?)
        }
    };
    let bundle = match mapping {
        Mapping::Plain | Mapping::PlainCommon => None,
        _ => Some(case.require("L")?.choice(BUNDLES)?),
    };
    let job = checked(case, Job::Interleave(Interleave::new(region, bundle)))?;
    later(move |engine| {
        // Each block is filled with its VRB, and looked for where it ends up.
        let marked = (0..region.size).flat_map(|vrb| vrb.to_le_bytes().repeat(BLOCK_BYTES / 2));
        let moved = engine.run(job, &marked.collect::<Vec<_>>())?;
        let mut blocks: Vec<_> =
            moved.chunks(BLOCK_BYTES).map(|block| sample(block)[0]).zip(first_prb..).collect();
        blocks.sort_unstable();
        Ok(json!({ "prb_of_vrb": blocks.iter().map(|&(_, prb)| prb).collect::<Vec<_>>() }))
    })
}

/// The sample that these bytes start with.
fn sample(bytes: &[u8]) -> [i16; 2] {
    [0, 2].map(|at| i16::from_le_bytes([bytes[at], bytes[at + 1]]))
}

/// The DM-RS sequence of a symbol, from `mu`, `slot`, `n_SCID` and the identity.
fn dmrs_sequence(case: Table<'_>, identity: &'static str, symbol: u8) -> Result<u32> {
    let mu = case.require("mu")?;
    let numerology =
        Numerology::from_mu(mu.int(0..=6)?).ok_or_else(|| mu.must_be("0 to 3, 5 or 6"))?;
    let slot = case.require("slot")?.int(0..=numerology.slots_per_frame() - 1)?;
    let n_id = case.require(identity)?.int(0..=u16::MAX)?;
    Ok(dmrs_c_init(slot, symbol, n_id, case.int("n_SCID", 0..=1)? == Some(1)))
}

pub fn pdsch_dmrs(case: Table<'_>) -> Result<Case> {
    let kind = case.require("dmrs_type")?.choice(DMRS_TYPES)?;
    let c_init = dmrs_sequence(case, "N_ID", case.require("symbol")?.int(0..=13)?)?;
    let reference = case.int("reference_crb", 0..=2199)?.unwrap_or(0);
    let size = case.require("n_crb")?.int(1..=275)?;
    let start = case.require("crb_start")?.int(reference..=2474 - size)? - reference;
    later(move |engine| {
        let (mut ports, mut n_sign_bits) = (Vec::new(), 0);
        for port in 0..4 {
            let mut job = DmrsSymbol::new(c_init, Region { start, size });
            (job.kind, job.port) = (kind, port);
            let row = engine.run(Job::Dmrs(job), &[])?;
            let pilots =
                || row.chunks(SAMPLE_BYTES).map(sample).enumerate().filter(|(_, it)| *it != [0; 2]);
            let signs: Vec<_> =
                pilots().flat_map(|(_, pilot)| pilot.map(i16::is_negative)).collect();
            let pack = |signs: &[bool]| {
                signs.iter().rfold(0, |byte, &sign| byte >> 1 | u8::from(sign) << 7)
            };
            n_sign_bits = signs.len();
            ports.push(json!({
                "port": 1000 + u16::from(port),
                "subcarriers_in_rb": pilots().map(|(k, _)| k).take_while(|&k| k < 12).collect::<Vec<_>>(),
                "sign_bits_hex": hex::encode(signs.chunks(8).map(pack).collect::<Vec<_>>()),
            }));
        }
        Ok(json!({ "c_init": c_init, "n_sign_bits": n_sign_bits, "ports": ports }))
    })
}

/// The placement, and whether its DM-RS is double-symbol.
fn placement(case: Table<'_>) -> Result<(Placement, bool)> {
    let mut placement = Placement::new(bwp(case)?);
    let bundle = case.choice("L", BUNDLES)?;
    if case.flag("interleaved")? == Some(true) {
        placement.bundle = Some(bundle.ok_or_else(|| case.error("interleaved needs L"))?);
    }
    let list = case.require("vrbs")?;
    let vrbs = list.ints(0..=placement.region.size - 1, 275)?;
    if vrbs.is_empty() || !vrbs.is_sorted_by(|a, b| a < b) {
        return Err(list.must_be("one or more VRBs in ascending order"));
    }
    (placement.first_vrb, placement.vrbs) = (vrbs[0], vrbs[vrbs.len() - 1] + 1 - vrbs[0]);
    let has_gaps = vrbs.len() < placement.vrbs.into();
    placement.map = has_gaps.then(|| VrbMap::from_fn(|_, vrb| vrbs.binary_search(&vrb).is_ok()));

    let start = case.require("start_symbol")?.int(0..=13)?;
    let size = case.require("n_symbols")?.int(1..=14 - start)?;
    (placement.first_symbol, placement.symbols) = (start, size);
    placement.grid = GridLayout::planar(size, placement.region.size);
    placement.layers = case.require("n_layers")?.int(1..=4)?;

    let kind = case.require("dmrs_type")?.choice(DMRS_TYPES)?;
    let additional = case.require("dmrs_additional_position")?.choice(POSITIONS)?;
    let mut position = DmrsPosition::new(MappingType::A, additional);
    position.type_a_pos3 = case.require("dmrs_type_a_position")?.int(2..=3)? == 3;
    position.double = case.require("dmrs_length")?.int(1..=2)? == 2;
    let cdm_groups = case.require("n_cdm_groups_without_data")?.int(1..=kind.cdm_groups())?;
    let symbols = position.symbols(Symbols::new(start, size)).map_err(|rule| case.rule(rule))?;
    placement.dmrs = DmrsPattern::new(kind, symbols, cdm_groups);
    Ok((placement, position.double))
}

fn grid_job(case: Table<'_>) -> Result<Pdsch> {
    let c_init = sequences::pdsch_c_init(case)?;
    let modulation = case.require("modulation")?.choice(MODULATIONS)?;
    let mut pilots = Pilots::new(dmrs_sequence(case, "dmrs_N_ID", 0)?);
    if let Some(value) = case.get("dmrs_amplitude") {
        let amplitude = Some(value.number()?).filter(|amplitude| (0.0..=2.8).contains(amplitude));
        let amplitude = amplitude.ok_or_else(|| value.must_be("from 0 to 2.8"))?;
        pilots.amplitude = (amplitude * 16384.0 / 2f64.sqrt()).round() as u16;
    }
    let placement;
    (placement, pilots.double) = self::placement(case)?;
    Ok(Pdsch::new(placement, c_init, modulation, pilots))
}

pub fn pdsch_grid(case: Table<'_>) -> Result<Case> {
    let pdsch = grid_job(case)?;
    let (job, bits, placement) =
        (checked(case, Job::Pdsch(pdsch))?, pdsch.codeword_bits(), pdsch.placement);
    if let Some(value) = case.get("n_bits").filter(|value| value.int(bits..=bits).is_err()) {
        return Err(value.must_be(format!("{bits}, which the allocation takes")));
    }
    let codeword = packed_bits(case, "codeword_hex", bits)?;
    later(move |engine| {
        let (grid, region) = (engine.run(job, &codeword)?, placement.region);
        let vrbs = placement.vrb_range().filter(|&vrb| placement.uses(placement.first_symbol, vrb));
        let mut prbs: Vec<_> = vrbs.map(|vrb| region.prb_of_vrb(placement.bundle, vrb)).collect();
        prbs.sort_unstable();
        // Five decimals tell every level from the next.
        let real = |part: i16| (f64::from(part) / 16384.0 * 1e5).round() / 1e5;
        let row = |row: &[u8]| -> Vec<_> {
            let blocks =
                prbs.iter().map(|&prb| &row[usize::from(prb) * BLOCK_BYTES..][..BLOCK_BYTES]);
            blocks
                .flat_map(|block| block.chunks(SAMPLE_BYTES))
                .map(|it| sample(it).map(real))
                .collect()
        };
        let layer = |layer: &[u8]| layer.chunks(region.row_bytes()).map(row).collect::<Vec<_>>();
        Ok(json!({
            "dmrs_symbols": placement.symbol_range().filter(|&l| placement.dmrs.is_in(l)).collect::<Vec<_>>(),
            "crbs": prbs.iter().map(|prb| region.start + prb).collect::<Vec<_>>(),
            "re": grid.chunks(placement.grid.layer_pitch).map(layer).collect::<Vec<_>>(),
        }))
    })
}
