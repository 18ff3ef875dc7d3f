//! A UE's work for one uplink slot: it takes in 16 DCIs, builds the codebook and picks the PUCCH.

use std::hint::black_box;
use std::time::Duration;

use goldcast::backend::cpu::Path;
use goldcast::nr::harq::{self, Decoding, Gnb, Group, Mode, Reception, Ue, Uplink};
use goldcast::nr::pucch::{self, Format, Resource, ResourceSet};
use goldcast::nr::{DciFormat, Numerology, Prb, Rnti, RntiKind, Slot, Symbols};

use super::line::Figures;
use super::race::{Runner, race};
use crate::error::{Error, Result};

/// The slots that point at one uplink slot. Each has a unicast and a multicast DCI.
const SLOTS: u8 = 8;
const C_RNTI: Rnti = Rnti(0x4601);
const G_RNTIS: [Rnti; 2] = [Rnti(0x1234), Rnti(0x1235)];

/// No bus or memory bounds this work. The limit, given for scale, is copying as many bytes as the
/// DCIs have.
pub fn measure(path: Path, time: Duration) -> Result<Figures> {
    let (mut ue, mut dcis) = set_up().map_err(Error::failure)?;
    let input = vec![0; size_of_val(&dcis[..])];
    let mut uplink = Slot(SLOTS.into());
    let call = Runner::new(|_| {
        let bits = one_slot(&mut ue, &dcis, uplink).map_err(Error::failure)?;
        if bits != dcis.len() {
            return Err(Error::failure(format!("{} DCIs gave {bits} bits", dcis.len())));
        }
        let later = |slot: Slot| Slot(slot.0 + u64::from(SLOTS));
        uplink = later(uplink);
        for dci in &mut dcis {
            (dci.slot, dci.pdcch_slot) = (later(dci.slot), later(dci.pdcch_slot));
        }
        Ok(())
    });
    let limit = |path: Path| {
        let input = &input;
        Runner::infallible(move |output| path.copy(input, output))
    };
    race(path, call, limit, &mut input.clone(), time)
}

/// The number of bits that the UE sends.
fn one_slot(ue: &mut Ue, dcis: &[Reception], uplink: Slot) -> Result<usize, harq::Error> {
    dcis.iter().try_for_each(|dci| ue.receive(dci))?;
    let sent = black_box(ue.transmit(&Uplink::new(uplink))?);
    Ok(sent.feedback().iter().map(|feedback| feedback.bits().len()).sum())
}

/// A UE with Type-2 codebooks, and its DCIs with the DAIs that a gNB gives them.
fn set_up() -> Result<(Ue, Vec<Reception>), harq::Error> {
    let mut pucch = pucch::Config::default();
    for (id, format) in [(0, Format::F0 { shift: 0 }), (1, Format::F2 { prbs: 4 })] {
        pucch.resources.push(Resource::new(id, format, Symbols::new(12, 2), Prb(id.into())));
        pucch.sets.push(ResourceSet { resources: vec![id], max_payload: None });
    }
    let mut cell = harq::Cell::new(Numerology::Khz30);
    cell.multicast = Some(harq::PdschConfig::default());
    let mut config = harq::Config::new(cell, 273, pucch);
    config.groups.extend(G_RNTIS.map(|rnti| Group::new(rnti, Mode::AckNack)));
    config.fdmed = true;

    let (mut gnb, mut dcis) = (Gnb::new(config.clone())?, Vec::new());
    for index in 0..SLOTS {
        let (slot, k1, group) =
            (Slot(index.into()), SLOTS - index, G_RNTIS[usize::from(index % 2)]);
        let mut pair = [
            Reception::new(C_RNTI, RntiKind::C, DciFormat::F1_1, slot, k1),
            Reception::new(group, RntiKind::Multicast, DciFormat::F4_2, slot, k1),
        ];
        (pair[0].process, pair[1].process) = (2 * index, 2 * index + 1);
        gnb.schedule(&mut pair)?;
        pair[1].decoding = Decoding::block(index % 3 != 0);
        dcis.extend(pair);
    }
    Ok((Ue::new(config)?, dcis))
}
