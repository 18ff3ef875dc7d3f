//! The kinds that are about HARQ-ACK and the PUCCH. No backend has a part in them.

use goldcast::nr::harq::{self, Decoding, Reception, Ue};
use goldcast::nr::pucch::{self, Format, Hopping, Indicator, Resource, ResourceSet, Signal};
use goldcast::nr::{DciFormat, Numerology, Prb, Rnti, RntiKind, Slot, Symbols};
use serde_json::{Value as Json, json};

use super::{Case, later, packed_bits};
use crate::document::Table;
use crate::error::Result;
use crate::scenario::{GROUP_HOPPINGS, MAX_CELLS};

/// The last PDCCH monitoring occasion of a case. Each stands for a slot.
const LAST_OCCASION: u8 = 126;

fn answer(json: Json) -> Result<Case> {
    later(move |_| Ok(json))
}

/// Runs a UE on the DCIs, all of which point at one slot.
pub fn harq_ack_type2(case: Table<'_>) -> Result<Case> {
    let cells = case.int("n_serving_cells", 1..=MAX_CELLS)?.unwrap_or(1);
    let mut cell = harq::Cell::new(Numerology::Khz15);
    cell.unicast.two_codewords = case.int("max_codewords", 1..=2)? == Some(2);
    let mut config = harq::Config::new(cell.clone(), 1, pucch::Config::default());
    config.cells.resize(cells, cell);
    config.bundling_pucch = case.flag("spatial_bundling")?.unwrap_or(false);
    let mut ue = Ue::new(config).map_err(|error| case.rule(error.rule))?;
    case.require("dcis")?;
    let dcis = case.tables("dcis", cells * (usize::from(LAST_OCCASION) + 1))?;
    for (id, &dci) in dcis.iter().enumerate() {
        if let Some(mut reception) = detected(dci, cells)? {
            reception.id = id;
            ue.receive(&reception).map_err(|error| dci.rule(error.rule))?;
        }
    }
    let bits = ue.codebook(Slot(LAST_OCCASION.into()), 0).map_err(|error| case.rule(error.rule))?;
    let byte =
        |bits: &[harq::Bit]| (0..).zip(bits).map(|(n, bit)| u8::from(bit.value) << (7 - n)).sum();
    let packed: Vec<u8> = bits.chunks(8).map(byte).collect();
    answer(json!({ "O_ACK": bits.len(), "o_ack_hex": hex::encode(packed) }))
}

fn detected(dci: Table<'_>, cells: usize) -> Result<Option<Reception>> {
    let occasion = dci.require("occasion")?.int(0..=LAST_OCCASION)?;
    dci.choice("dci_format", &[("1_0", ()), ("1_1", ())])?;
    // The codebook does not depend on the format, and DCI 1_1 can signal any timing.
    let (slot, k1) = (Slot(occasion.into()), LAST_OCCASION - occasion);
    let mut reception = Reception::new(Rnti(1), RntiKind::C, DciFormat::F1_1, slot, k1);
    reception.cell = dci.int("cell", 0..=cells as u8 - 1)?.unwrap_or(0);
    reception.counter_dai = Some(dci.require("counter_dai_field")?.int(0..=3)? + 1);
    reception.total_dai = dci.int("total_dai_field", 0..=3)?.map(|field: u8| field + 1);
    if !dci.flag("detected")?.unwrap_or(true) {
        dci.skip("tb_ack");
        return Ok(None);
    }
    let acks = dci.require("tb_ack")?;
    reception.decoding = match acks.ints(0..=1, 2)?[..] {
        [ack] => Decoding::block(ack == 1),
        [first, second] => Decoding::blocks(first == 1, second == 1),
        _ => return Err(acks.must_be("one value for each transport block")),
    };
    Ok(Some(reception))
}

/// `delta_PRI`, and the place of the PDCCH where it is given.
fn indicator(case: Table<'_>) -> Result<Indicator> {
    let mut indicator = Indicator::new(case.require("delta_PRI")?.int(0..=7)?);
    if case.get("N_CCE").or(case.get("n_CCE_0")).is_some() {
        indicator.cces = case.require("N_CCE")?.int(1..=135)?;
        indicator.first_cce = case.require("n_CCE_0")?.int(0..=indicator.cces - 1)?;
    }
    Ok(indicator)
}

pub fn pucch_resource_common(case: Table<'_>) -> Result<Case> {
    let row = case.require("pucch_resource_common")?.int(0..=15)?;
    let prbs = case.require("N_BWP_size")?.int(1..=275)?;
    case.require("N_CCE")?;
    let resource = pucch::common_index(indicator(case)?)
        .and_then(|index| pucch::common_resource(row, index, prbs))
        .map_err(|rule| case.rule(rule))?;
    let shift = match resource.format {
        Format::F0 { shift } | Format::F1 { shift, .. } => Some(shift),
        _ => None,
    };
    answer(json!({
        "r_PUCCH": resource.id,
        "format": resource.format.number(),
        "start_symbol": resource.symbols.start,
        "n_symbols": resource.symbols.size,
        "first_hop_prb": resource.prb.0,
        "second_hop_prb": resource.second_hop.map(u16::from),
        "initial_cyclic_shift": shift,
    }))
}

pub fn pucch_resource_dedicated(case: Table<'_>) -> Result<Case> {
    case.require("resource_sets")?;
    let mut sets = Vec::new();
    for set in case.tables("resource_sets", 4)? {
        let size = set.require("n_resources")?.int(1..=if sets.is_empty() { 32 } else { 8 })?;
        let max_payload = set.int("max_payload_size", 2..=1706)?;
        sets.push(ResourceSet { resources: (0..size).collect(), max_payload });
    }
    let (bits, indicator) = (case.require("O_ACK")?.int(1..=1706)?, indicator(case)?);
    let set = pucch::set_for(&sets, bits).map_err(|rule| case.rule(rule.key("O_ACK")))?;
    let size = sets[set].resources.len();
    if size > 8 {
        case.require("N_CCE")?;
    }
    let position = indicator.position(size).map_err(|rule| case.rule(rule.key("delta_PRI")))?;
    answer(json!({ "resource_set_id": set, "resource_index": position }))
}

pub fn pucch_f0(case: Table<'_>) -> Result<Case> {
    let format = Format::F0 { shift: case.require("m_0")?.int(0..=11)? };
    samples(case, format, Signal::Shift(case.require("m_cs")?.int(0..=11)?))
}

pub fn pucch_f1(case: Table<'_>) -> Result<Case> {
    let shift = case.require("m_0")?.int(0..=11)?;
    let format = Format::F1 { shift, cover: case.int("time_domain_occ", 0..=6)?.unwrap_or(0) };
    let count = case.require("n_bits")?.int(1..=2)?;
    let byte = packed_bits(case, "bits_hex", count)?[0];
    let (first, second) = (byte & 0x80 != 0, byte & 0x40 != 0);
    samples(case, format, if count == 1 { Signal::Bit(first) } else { Signal::Bits(first, second) })
}

fn samples(case: Table<'_>, format: Format, signal: Signal) -> Result<Case> {
    let mu: u8 = case.require("mu")?.int(0..=6)?;
    let hopping = Hopping {
        n_id: case.require("n_ID")?.int(0..=1023)?,
        group: case.choice("group_hopping", GROUP_HOPPINGS)?.unwrap_or_default(),
        slot: case.require("slot")?.int(0..=(10 << mu) - 1)?,
    };
    let start = case.require("start_symbol")?.int(0..=13)?;
    let symbols = Symbols::new(start, case.require("n_symbols")?.int(1..=14)?);
    let prb = Prb(case.int("starting_prb", 0..=274)?.unwrap_or(0));
    let mut resource = Resource::new(0, format, symbols, prb);
    case.int("second_hop_prb", 0..=274)?;
    if case.flag("intra_slot_hopping")?.unwrap_or(false) {
        resource.second_hop = Some(Prb(case.require("second_hop_prb")?.int(0..=274)?));
    }
    let symbols: Vec<_> =
        pucch::waveform(&resource, signal, hopping).map_err(|rule| case.rule(rule))?.collect();
    // Adding 0 turns -0 into 0.
    let rounded = |sample: [f32; 2]| sample.map(|part| (f64::from(part) * 1e6).round() / 1e6 + 0.0);
    answer(json!({
        "prb_of_symbol": symbols.iter().map(|symbol| symbol.prb.0).collect::<Vec<_>>(),
        "re": symbols.iter().map(|symbol| symbol.samples.map(rounded)).collect::<Vec<_>>(),
    }))
}
