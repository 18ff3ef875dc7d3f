//! Seeded configurations, and schedules that point at one uplink slot.

use fastrand::Rng;
use goldcast::nr::harq::{
    Cell, CodebookType, Config, Content, Decoding, Enabler, Group, Mode, PdschConfig, Reception,
    SeveralNacks, Sps, Type1Generation,
};
use goldcast::nr::pucch::{self, Format, Resource, ResourceSet, Timings};
use goldcast::nr::{DciFormat, Numerology, Prb, Rnti, RntiKind, Slot, Symbols};

pub const C_RNTI: Rnti = Rnti(0x4601);
/// The slot of the feedback.
pub const UPLINK: Slot = Slot(41);

/// 15 resources of format 0 from id `first` on, then 8 of format 2.
pub fn pucch(first: u8, timings: &[u8]) -> pucch::Config {
    let mut config = pucch::Config::default();
    for n in 0..23 {
        let format = if n < 15 { Format::F0 { shift: n % 12 } } else { Format::F2 { prbs: 16 } };
        config.resources.push(Resource::new(first + n, format, Symbols::new(12, 2), Prb(n.into())));
    }
    let set = |ids: std::ops::Range<u8>| ResourceSet {
        resources: ids.map(|n| first + n).collect(),
        max_payload: None,
    };
    config.sets = vec![set(0..15), set(15..23)];
    config.sps = vec![set(14..15), set(22..23)];
    config.timings = Timings::new(timings).unwrap();
    config.timings_4_1 = config.timings;
    config
}

/// One cell at 30 kHz with a multicast CFR, and timings of 1 to 8.
pub fn plain() -> Config {
    let mut cell = Cell::new(Numerology::Khz30);
    cell.multicast = Some(PdschConfig::default());
    Config::new(cell, 100, pucch(0, &[1, 2, 3, 4, 5, 6, 7, 8]))
}

/// A unicast DCI 1_1 that points at [`UPLINK`].
pub fn unicast(k1: u8) -> Reception {
    Reception::new(C_RNTI, RntiKind::C, DciFormat::F1_1, Slot(UPLINK.0 - u64::from(k1)), k1)
}

/// A DCI 4_2 likewise.
pub fn multicast(rnti: Rnti, k1: u8) -> Reception {
    let mut reception = unicast(k1);
    (reception.rnti, reception.kind, reception.format) =
        (rnti, RntiKind::Multicast, DciFormat::F4_2);
    reception
}

pub fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

pub fn one_in(rng: &mut Rng, n: u8) -> bool {
    rng.u8(..n) == 0
}

/// Some of 1 to 8, and at least one.
pub fn timings(rng: &mut Rng) -> Vec<u8> {
    let mask = rng.u8(1..);
    (1..=8).filter(|k| mask >> (k - 1) & 1 == 1).collect()
}

pub struct Case {
    pub config: Config,
    /// In the order in which they are sent, without DAIs. The id of each is its index.
    pub receptions: Vec<Reception>,
}

impl Case {
    pub fn new(rng: &mut Rng) -> Self {
        let lists = [timings(rng), timings(rng)];
        let config = config(rng, &lists);
        let (mut receptions, density) = (Vec::new(), rng.u8(1..8));
        let multicast_alone = one_in(rng, 3);
        for (index, cell) in (0..).zip(&config.cells) {
            for (k1, slot) in (1..=8).flat_map(|k1| slots(cell, k1).map(move |slot| (k1, slot))) {
                let mut free = true;
                for multicast in [true, false] {
                    let allowed = lists[usize::from(multicast)].contains(&k1)
                        && if multicast { !config.groups.is_empty() } else { !multicast_alone };
                    if allowed && (free || config.fdmed) && one_in(rng, density) {
                        let group = multicast.then(|| pick(rng, &config.groups));
                        let mut reception = reception(rng, cell, group, slot, k1);
                        reception.cell = index;
                        receptions.push(reception);
                        free = false;
                    }
                }
            }
        }
        let start =
            |it: &Reception| it.slot.0 << (2 - config.cells[usize::from(it.cell)].numerology.mu());
        receptions.sort_by_key(|reception| (start(reception), reception.cell));
        receptions.iter_mut().enumerate().for_each(|(id, reception)| reception.id = id);
        Self { config, receptions }
    }
}

/// The slots of a cell that end in the uplink slot `k1` before the feedback.
fn slots(cell: &Cell, k1: u8) -> impl Iterator<Item = Slot> + use<> {
    let (uplink, mu) = (UPLINK.0 - u64::from(k1), cell.numerology.mu());
    ((uplink << mu) / 2..((uplink + 1) << mu) / 2).map(Slot)
}

fn config(rng: &mut Rng, [unicast, multicast]: &[Vec<u8>; 2]) -> Config {
    let mut config = plain();
    let types = [CodebookType::Dynamic, CodebookType::Dynamic, CodebookType::SemiStatic];
    let reporting = &mut config.priorities[0];
    reporting.unicast = pick(rng, &types);
    reporting.multicast = if rng.bool() { reporting.unicast } else { pick(rng, &types) };
    reporting.pucch = pucch(0, unicast);
    reporting.multicast1 = Some(pucch(30, multicast));
    reporting.multicast2 = Some(pucch(60, multicast));
    let dynamic = [reporting.unicast, reporting.multicast].map(|it| it == CodebookType::Dynamic);
    (config.bundling_pucch, config.bundling_pusch, config.fdmed) =
        (rng.bool(), rng.bool(), rng.bool());
    config.type1_generation = pick(rng, &[Type1Generation::Split, Type1Generation::Union]);
    config.several_nacks = pick(rng, &[SeveralNacks::AsAckNack, SeveralNacks::ByResource]);
    for n in 0..pick(rng, &[0, 1, 1, 1, 2, 3]) {
        let mode = if dynamic[1] && rng.bool() { Mode::NackOnly } else { Mode::AckNack };
        let mut group = Group::new(Rnti(rng.u16(1..0x1000) * 4 + n), mode);
        let by_dci = if dynamic[1] { Enabler::ByDci } else { Enabler::On };
        group.enabler = pick(rng, &[Enabler::On, Enabler::On, by_dci, Enabler::Off]);
        group.kind = pick(rng, &[RntiKind::Multicast, RntiKind::GCs]);
        config.groups.push(group);
    }
    let (feature, one_bit_dai) = (rng.u8(..4), dynamic[0] && one_in(rng, 6));
    config.cells.resize(pick(rng, &[1, 1, 2, 3]), config.cells[0].clone());
    for (index, cell) in config.cells.iter_mut().enumerate() {
        if index > 0 {
            cell.numerology = pick(rng, &Numerology::ALL[..3]);
        }
        cell.unicast.two_codewords = one_in(rng, 3);
        cell.multicast.as_mut().unwrap().two_codewords = one_in(rng, 4);
        cell.dai_bits_1_2 = if one_bit_dai { 1 } else { 2 };
        match feature {
            0 => cell.code_block_groups = pick(rng, &[None, Some(2), Some(4)]),
            1 if dynamic[0] => {
                cell.multi_pdsch = Some(rng.u8(2..=8));
                cell.bundling_groups = pick(rng, &[None, Some(1), Some(2), Some(4)]);
            }
            2 => cell.disabled = rng.u32(..) & rng.u32(..),
            _ => {}
        }
        cell.sps = vec![Sps::new(0, 1), Sps::new(1, 1)];
        cell.sps[1].multicast = true;
        cell.sps[1].resource = Some(60);
    }
    config
}

fn reception(rng: &mut Rng, cell: &Cell, group: Option<Group>, slot: Slot, k1: u8) -> Reception {
    let mut reception = Reception::new(C_RNTI, RntiKind::C, DciFormat::F1_2, slot, k1);
    let configured = match group {
        Some(group) => {
            (reception.rnti, reception.kind) = (group.rnti, group.kind);
            reception.format = pick(rng, &[DciFormat::F4_1, DciFormat::F4_2]);
            reception.feedback = !one_in(rng, 4);
            group.kind == RntiKind::GCs
        }
        None => {
            if cell.dai_bits_1_2 > 1 {
                reception.format = pick(rng, &[DciFormat::F1_0, DciFormat::F1_1, DciFormat::F1_1]);
            }
            reception.indicator.pri = rng.u8(..2);
            reception.kind = pick(rng, &[RntiKind::C, RntiKind::C, RntiKind::Cs]);
            reception.kind == RntiKind::Cs
        }
    };
    let index = u8::from(group.is_some());
    reception.process = rng.u8(..16);
    reception.content = match rng.u8(..6) {
        0 | 1 if configured => Content::Sps { index, first: one_in(rng, 4) },
        2 if configured => Content::Release { index },
        _ => Content::Pdsch,
    };
    reception.decoding = decoding(rng, cell, &reception);
    reception
}

fn decoding(rng: &mut Rng, cell: &Cell, reception: &Reception) -> Decoding {
    let pdsch = if reception.kind.is_multicast() {
        cell.multicast.as_ref().unwrap()
    } else {
        &cell.unicast
    };
    let dynamic = reception.content == Content::Pdsch;
    let has_second = matches!(reception.format, DciFormat::F1_1 | DciFormat::F4_2);
    let two = dynamic && pdsch.two_codewords && has_second && rng.bool();
    let able = dynamic && reception.format == DciFormat::F1_1;
    let ack = |rng: &mut Rng| !reception.content.has_pdsch() || !one_in(rng, 5);
    let whole = |rng: &mut Rng| {
        if two { Decoding::blocks(ack(rng), ack(rng)) } else { Decoding::block(ack(rng)) }
    };
    match (cell.code_block_groups, cell.multi_pdsch) {
        (Some(groups), _) if able => {
            let results = [(); 2].map(|()| (0..rng.u8(1..9)).map(|_| ack(rng)).collect::<Vec<_>>());
            let blocks = results.each_ref().map(|results| (&results[..], true));
            Decoding::code_blocks(&blocks[..1 + usize::from(two)], groups).unwrap()
        }
        (_, Some(most)) if able => {
            let pdschs =
                (0..rng.u8(1..=most)).map(|n| (n < 2 || !one_in(rng, 4)).then(|| whole(rng)));
            Decoding::pdschs(&pdschs.collect::<Vec<_>>()).unwrap()
        }
        _ => whole(rng),
    }
}
