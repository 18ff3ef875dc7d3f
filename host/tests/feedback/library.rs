//! What only a caller of the library can do.

use goldcast::nr::harq::{
    Content, Decoding, Gnb, Group, Heard, Mode, OneShot, Reception, Resend, SeveralNacks, Sps, Sr,
    Subject, Ue, Uplink,
};
use goldcast::nr::pucch::Link;
use goldcast::nr::{DciFormat, Rnti, RntiKind, Slot, Symbols};

use crate::random::{self, UPLINK, multicast, unicast};

const GROUP: Rnti = Rnti(0x1234);

fn numbered(receptions: impl Iterator<Item = Reception>) -> Vec<Reception> {
    let mut receptions: Vec<_> = receptions.collect();
    receptions.iter_mut().enumerate().for_each(|(id, reception)| reception.id = id);
    receptions
}

fn ids(resend: &[Resend]) -> Vec<usize> {
    resend.iter().map(|resend| resend.source.id).collect()
}

#[test]
fn a_bits_position_is_not_its_dai() {
    let mut gnb = Gnb::new(random::plain()).unwrap();
    let mut dcis = numbered((1..=5).rev().map(unicast));
    gnb.schedule(&mut dcis).unwrap();
    assert_eq!(
        dcis.iter().map(|dci| dci.counter_dai.unwrap()).collect::<Vec<_>>(),
        [1, 2, 3, 4, 1]
    );
    let expected = &gnb.expect(&Uplink::new(UPLINK)).unwrap().feedback()[0];
    assert_eq!(ids(&expected.resend(Heard::Bits(&[true, true, true, true, false]))), [4]);
    assert_eq!(ids(&expected.resend(Heard::Bits(&[true; 4]))), [0, 1, 2, 3, 4]);
    assert_eq!(ids(&expected.resend(Heard::Nothing)), [0, 1, 2, 3, 4]);
}

#[test]
fn the_nacks_of_several_ues_add_up() {
    let mut config = random::plain();
    config.groups.push(Group::new(GROUP, Mode::NackOnly));
    config.several_nacks = SeveralNacks::ByResource;
    let mut gnb = Gnb::new(config).unwrap();
    gnb.schedule(&mut numbered((1..=4).rev().map(|k1| multicast(GROUP, k1)))).unwrap();
    let expected = &gnb.expect(&Uplink::new(UPLINK)).unwrap().feedback()[0];
    assert_eq!(expected.nack_resources().unwrap().1, Vec::from_iter(0..15));
    let resend = |energy| ids(&expected.resend(Heard::Energy(energy)));
    assert!(resend(&[]).is_empty());
    assert_eq!(resend(&[0b1101]), [1]);
    assert_eq!(resend(&[0b1101, 0b0111, 0b0101]), [1, 3]);
    assert_eq!(resend(&[99]), [0, 1, 2, 3]);
}

#[test]
fn an_old_ndi_in_a_type3_codebook_shows_a_missed_dci() {
    let mut config = random::plain();
    config.one_shots.push(OneShot::default());
    config.one_shots[0].ndi = true;
    let (mut gnb, mut ue) = (Gnb::new(config.clone()).unwrap(), Ue::new(config).unwrap());
    let mut dcis = numbered([8, 4, 2].into_iter().map(unicast));
    (dcis[0].k1, dcis[1].ndi[0]) = (Some(1), [true; 2]);
    (dcis[2].content, dcis[2].one_shot) = (Content::Request, Some(0));
    gnb.schedule(&mut dcis).unwrap();
    [0, 2].iter().for_each(|&n| ue.receive(&dcis[n]).unwrap());
    let uplink = Uplink::new(UPLINK);
    let bits = ue.transmit(&uplink).unwrap().feedback()[0].bits().iter().map(|bit| bit.value);
    let bits: Vec<_> = bits.collect();
    assert_eq!(bits[..2], [true, false]);
    assert_eq!(ids(&gnb.expect(&uplink).unwrap().feedback()[0].resend(Heard::Bits(&bits))), [1]);
}

#[test]
fn an_sps_pdsch_that_is_released_in_its_slot_has_no_bit() {
    let mut config = random::plain();
    config.cells[0].sps.push(Sps::new(0, 1));
    let (mut ue, mut reception) = (Ue::new(config).unwrap(), unicast(2));
    (reception.kind, reception.counter_dai) = (RntiKind::Cs, Some(1));
    for content in [Content::Sps { index: 0, first: false }, Content::Release { index: 0 }] {
        reception.content = content;
        ue.receive(&reception).unwrap();
    }
    let bits = ue.codebook(UPLINK, 0).unwrap();
    assert_eq!(
        bits.iter().map(|bit| bit.source().unwrap().content).collect::<Vec<_>>(),
        [reception.content]
    );
}

#[test]
fn fields_out_of_range_are_errors() {
    let spoilers: [fn(&mut Reception); 12] = [
        |it| it.cell = 1,
        |it| it.process = 200,
        |it| it.priority = 1,
        |it| it.counter_dai = Some(0),
        |it| it.slot = Slot(u64::MAX),
        |it| it.indicator.cces = 0,
        |it| it.one_shot = Some(0),
        |it| it.decoding = Decoding::blocks(true, true),
        |it| it.kind = RntiKind::Multicast,
        |it| it.format = DciFormat::F4_2,
        |it| it.rnti = Rnti::SI,
        |it| it.symbols = Symbols::new(200, 1),
    ];
    let mut ue = Ue::new(random::plain()).unwrap();
    for (id, spoil) in spoilers.into_iter().enumerate() {
        let mut reception = unicast(1);
        reception.id = id;
        spoil(&mut reception);
        assert_eq!(ue.receive(&reception).unwrap_err().subject, Subject::Reception(id));
    }
    assert!(ue.transmit(&Uplink::new(Slot(u64::MAX))).is_err());
    assert!(ue.transmit(&Uplink::new(UPLINK)).unwrap().feedback()[0].bits().is_empty());
}

#[test]
fn a_slot_that_failed_can_be_tried_again() {
    let mut gnb = Gnb::new(random::plain()).unwrap();
    gnb.schedule(&mut [unicast(1)]).unwrap();
    let (mut uplink, unknown) = (Uplink::new(UPLINK), [Sr::new(99, true)]);
    uplink.srs = &unknown;
    assert_eq!(gnb.expect(&uplink).unwrap_err().subject, Subject::Sr(0));
    assert_eq!(gnb.expect(&Uplink::new(UPLINK)).unwrap().feedback()[0].bits().len(), 1);
}

#[test]
fn time_does_not_go_back() {
    let (mut gnb, mut dcis) = (Gnb::new(random::plain()).unwrap(), [unicast(2)]);
    gnb.schedule(&mut dcis).unwrap();
    for k1 in [2, 3] {
        let error = gnb.schedule(&mut [unicast(k1)]).unwrap_err();
        assert!(error.to_string().contains("already counted"), "{error}");
    }
    let mut ue = Ue::new(random::plain()).unwrap();
    ue.receive(&dcis[0]).unwrap();
    assert!(ue.receive(&dcis[0]).unwrap_err().to_string().contains("twice"));
    ue.transmit(&Uplink::new(UPLINK)).unwrap();
    assert!(ue.receive(&unicast(1)).unwrap_err().to_string().contains("has passed"));
    assert!(ue.transmit(&Uplink::new(Slot(3))).unwrap_err().to_string().contains("has passed"));
}

#[test]
fn a_slot_loop_allocates_nothing() {
    for seed in 0..200 {
        let mut case = random::Case::new(&mut fastrand::Rng::with_seed(seed));
        case.config.link = Some(Link::new(100.0, -90.0));
        case.config.one_shots.push(OneShot::default());
        case.config.cells.iter_mut().for_each(|cell| cell.processes = Some(16));
        let cells = case.config.cells.clone();
        let (mut gnb, mut ue) =
            (Gnb::new(case.config.clone()).unwrap(), Ue::new(case.config).unwrap());
        let mut uplink = Uplink::new(UPLINK);
        let mut one_slot = || {
            uplink.slot.0 += 20;
            for it in &mut case.receptions {
                it.slot.0 += 10 << cells[usize::from(it.cell)].numerology.mu();
                it.pdcch_slot = it.slot;
            }
            gnb.schedule(&mut case.receptions).unwrap();
            case.receptions.iter().for_each(|reception| ue.receive(reception).unwrap());
            gnb.expect(&uplink).is_ok() && ue.transmit(&uplink).is_ok()
        };
        if one_slot() {
            let counted = allocation_counter::measure(|| assert!(one_slot()));
            assert_eq!(counted.count_total, 0, "seed {seed}");
        }
    }
}

#[test]
fn values_that_no_field_can_hold_are_refused() {
    let mut config = random::plain();
    config.cells[0].dai_bits_1_2 = 3;
    assert_eq!(Ue::new(config).unwrap_err().subject, Subject::Cell(0));
    let mut config = random::plain();
    config.link = Some(Link::new(f64::NAN, -90.0));
    assert_eq!(Ue::new(config).unwrap_err().subject, Subject::Config);
    let mut ue = Ue::new(random::plain()).unwrap();
    for (tpc, pdcch_symbol, key) in [(2, 0, "tpc"), (0, 14, "pdcch-symbol")] {
        let mut reception = unicast(1);
        (reception.tpc, reception.pdcch_symbol) = (tpc, pdcch_symbol);
        assert_eq!(ue.receive(&reception).unwrap_err().rule.parts().key, Some(key));
    }
}
