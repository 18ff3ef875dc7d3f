//! The procedures of the PUCCH, each on its own.

use std::f64::consts::{PI, TAU};

use goldcast::nr::pucch::{
    self, Coding, Format, GroupHopping, Hopping, Indicator, Link, PowerControl, PowerLoop,
    Resource, ResourceSet, Signal, Uci,
};
use goldcast::nr::{Numerology, Prb, Symbols};
use goldcast_sim::model;

fn resource(format: Format, size: u8) -> Resource {
    Resource::new(0, format, Symbols::new(14 - size, size), Prb(3))
}

fn ack(ack: usize) -> Uci {
    Uci::new(ack, 0, 0)
}

#[test]
fn a_payload_at_a_sets_limit_belongs_to_that_set() {
    let sets = [None, Some(12), Some(20), Some(40)]
        .map(|max_payload| ResourceSet { resources: vec![0], max_payload });
    let chosen = [1, 2, 3, 12, 13, 20, 21, 1706].map(|bits| pucch::set_for(&sets, bits).unwrap());
    assert_eq!(chosen, [0, 0, 1, 1, 2, 2, 3, 3]);
    assert!(pucch::set_for(&sets, 1707).is_err() && pucch::set_for(&sets[..2], 13).is_err());
}

#[test]
fn a_first_set_of_more_than_8_is_shared_out_by_cce() {
    for size in 9..=32_usize {
        for (pri, first_cce) in (0..8).flat_map(|pri| (0..12).map(move |cce| (pri, cce))) {
            let (delta, n) = (usize::from(pri), usize::from(first_cce));
            let expected = if delta < size % 8 {
                n * size.div_ceil(8) / 12 + delta * size.div_ceil(8)
            } else {
                n * (size / 8) / 12 + delta * (size / 8) + size % 8
            };
            assert_eq!(Indicator { pri, first_cce, cces: 12 }.position(size), Ok(expected));
        }
    }
    assert_eq!(Indicator { pri: 2, first_cce: 4, cces: 8 }.position(11), Ok(5));
    assert_eq!(Indicator { pri: 7, first_cce: 7, cces: 8 }.position(8), Ok(7));
}

#[test]
fn common_resources_hop_between_the_edges() {
    assert_eq!(pucch::common_index(Indicator { pri: 3, first_cce: 4, cces: 8 }), Ok(7));
    let place = |row, index| {
        let it = pucch::common_resource(row, index, 52).unwrap();
        (it.format, it.symbols.start, it.prb.0, it.second_hop.unwrap().0)
    };
    assert_eq!(place(2, 7), (Format::F0 { shift: 4 }, 12, 5, 46));
    assert_eq!(place(2, 8), (Format::F0 { shift: 0 }, 12, 48, 3));
    assert_eq!(place(5, 3), (Format::F1 { shift: 9, cover: 0 }, 10, 2, 49));
    assert_eq!(place(7, 15), (Format::F1 { shift: 6, cover: 0 }, 4, 48, 3));
    assert_eq!(place(15, 4), (Format::F1 { shift: 0, cover: 0 }, 0, 14, 37));
    assert!(pucch::common_resource(6, 7, 5).is_err());
}

#[test]
fn formats_2_and_3_take_the_fewest_prbs() {
    let mut coding = Coding::default();
    let short = resource(Format::F2 { prbs: 4 }, 2);
    assert_eq!(coding.prbs(&short, ack(3)), 4);
    coding.max_rate = Some(35);
    assert_eq!(
        [11, 12, 16, 17, 22, 23, 99].map(|bits| coding.prbs(&short, ack(bits))),
        [1, 2, 2, 3, 3, 4, 4]
    );

    // 12 symbols of data at rate 0.25 carry 72 bits in a PRB, and 7 PRBs are not allowed.
    coding.max_rate = Some(25);
    let long = resource(Format::F3 { prbs: 16 }, 14);
    assert_eq!([61, 62, 421, 422, 566].map(|bits| coding.prbs(&long, ack(bits))), [1, 2, 6, 8, 9]);
    coding.additional_dmrs = true;
    assert_eq!([49, 50].map(|bits| coding.prbs(&long, ack(bits))), [1, 2]);
    coding.pi2_bpsk = true;
    assert_eq!([19, 20].map(|bits| coding.prbs(&long, ack(bits))), [1, 2]);
    let mut four = resource(Format::F3 { prbs: 2 }, 4);
    assert_eq!(coding.prbs(&four, ack(9)), 1);
    four.second_hop = Some(Prb(9));
    assert_eq!(coding.prbs(&four, ack(9)), 2);
}

#[test]
fn format_0_shifts_follow_the_four_tables() {
    let patterns = [(0, None), (1, None), (0, Some(0)), (0, Some(1)), (1, Some(1)), (1, Some(0))];
    let shifts = |sr| patterns.map(|(a, b)| Signal::shift(a == 1, b.map(|b| b == 1), sr));
    assert_eq!(shifts(false), [0, 6, 0, 3, 6, 9].map(Signal::Shift));
    assert_eq!(shifts(true), [3, 9, 1, 4, 7, 10].map(Signal::Shift));
}

#[test]
fn delta_tf_has_a_formula_for_each_format_and_size() {
    let check = |format, symbols, prbs, uci, n_harq_ack, ratio: f64| {
        let delta =
            pucch::delta_tf(&resource(format, symbols), Coding::default(), prbs, uci, n_harq_ack);
        assert!((delta - 10.0 * ratio.log10()).abs() < 1e-9, "{format:?}: {delta}");
    };
    check(Format::F0 { shift: 0 }, 1, 1, ack(2), 2, 2.0);
    check(Format::F1 { shift: 0, cover: 0 }, 7, 1, ack(2), 1, 4.0);
    check(Format::F2 { prbs: 4 }, 2, 2, Uci::new(6, 1, 4), 3, 6.0 * 8.0 / 32.0);
    check(Format::F2 { prbs: 4 }, 2, 2, ack(12), 3, (2.4 * 18.0 / 32.0_f64).exp2() - 1.0);
    check(Format::F4 { spreading: 4 }, 14, 1, ack(20), 0, (2.4 * 31.0 / 36.0_f64).exp2() - 1.0);
}

#[test]
fn tpc_commands_stop_counting_at_the_limits() {
    let mut link = Link::new(110.0, -92.0);
    link.min_power = 19.0;
    let mut power = PowerLoop::new(link, Numerology::Khz15);
    let format = Format::F0 { shift: 0 };
    let powers = [-1, 3, 3, 3, 3, -1, -1]
        .map(|tpc| power.next(PowerControl::default(), format, 1, 0.0, tpc));
    assert_eq!(powers, [17.0, 20.0, 23.0, 23.0, 23.0, 22.0, 21.0]);
    let powers = [-3, -1, 1].map(|tpc| power.next(PowerControl::default(), format, 1, 0.0, tpc));
    assert_eq!(powers, [18.0, 18.0, 19.0]);
}

/// The phase of each sample, in radians.
fn phases(resource: &Resource, signal: Signal, hopping: Hopping) -> Vec<[f64; 12]> {
    let symbols = pucch::waveform(resource, signal, hopping).unwrap();
    symbols.map(|symbol| symbol.samples.map(|[re, im]| f64::from(im.atan2(re)))).collect()
}

#[track_caller]
fn assert_phase(phase: f64, expected: f64) {
    assert!((phase - expected).cos() > 0.99999, "{phase} is not {expected}");
}

/// Eight bits of c(n) from bit 8 · `index` on, the first one lowest.
fn gold_byte(c_init: u16, index: usize) -> usize {
    let bits = model::gold(c_init.into(), 8 * index + 8);
    (0..8).map(|m| usize::from(bits[8 * index + m]) << m).sum()
}

#[test]
fn the_group_number_holds_on_the_second_symbol() {
    // Row u = 7 of TS 38.211 Table 5.2.2.2-2.
    let phi = [-1, -3, 3, -1, -3, -3, -3, -1, 1, -1, 1, -3];
    let hopping = Hopping { n_id: 7, group: GroupHopping::Neither, slot: 79 };
    let symbols = phases(&resource(Format::F0 { shift: 5 }, 2), Signal::Shift(9), hopping);
    for (l, symbol) in (12..).zip(symbols) {
        let alpha = TAU / 12.0 * (5 + 9 + gold_byte(7, 14 * 79 + l)) as f64;
        (0..12)
            .for_each(|n| assert_phase(symbol[n], alpha * n as f64 + PI / 4.0 * f64::from(phi[n])));
    }
}

#[test]
fn the_group_hops_only_when_it_is_enabled() {
    let mut hops = resource(Format::F0 { shift: 0 }, 2);
    hops.second_hop = Some(Prb(40));
    // The base sequence, with the cyclic shift taken out.
    let base = |n_id, group, hop: usize| {
        let symbol = phases(&hops, Signal::Shift(0), Hopping { n_id, group, slot: 3 })[hop];
        let alpha = TAU / 12.0 * gold_byte(n_id, 14 * 3 + 12 + hop) as f64;
        (0..12).map(move |n| symbol[n] - alpha * n as f64)
    };
    assert_eq!([gold_byte(500, 54), gold_byte(500, 55)], [92, 101]);
    for hop in 0..2 {
        let hopped = (gold_byte(500 / 30, 2 * 3 + hop) + 500) % 30;
        for (group, u) in [(GroupHopping::Enable, hopped as u16), (GroupHopping::Disable, 20)] {
            let plain = base(u, GroupHopping::Neither, hop);
            base(500, group, hop).zip(plain).for_each(|(own, plain)| assert_phase(own, plain));
        }
    }
    let hopping = Hopping { n_id: 0, group: GroupHopping::Neither, slot: 0 };
    let prbs =
        pucch::waveform(&hops, Signal::Shift(0), hopping).unwrap().map(|symbol| symbol.prb.0);
    assert_eq!(prbs.collect::<Vec<_>>(), [3, 40]);
}

#[test]
fn format_1_spreads_data_and_dmrs_in_each_hop() {
    let hopping = Hopping { n_id: 40, group: GroupHopping::Enable, slot: 11 };
    let check = |size, hops: bool, cover, signal, turns: &[f64]| {
        let shaped = |format, size| {
            let mut it = resource(format, size);
            it.second_hop = hops.then_some(Prb(9));
            it
        };
        let own = phases(&shaped(Format::F1 { shift: 2, cover }, size), signal, hopping);
        for (l, (symbol, turn)) in (0..).zip(own.iter().zip(turns)) {
            // Format 0 on the same symbol and in the same hop is the bare sequence.
            let hop = u8::from(hops && l >= size / 2);
            let mut bare = shaped(Format::F0 { shift: 2 }, 2);
            bare.symbols = Symbols::new(14 - size + l - hop, 1 + hop);
            bare.second_hop = bare.second_hop.filter(|_| hop == 1);
            let bare = phases(&bare, Signal::Shift(0), hopping)[usize::from(hop)];
            (0..12).for_each(|n| assert_phase(symbol[n], bare[n] + TAU * turn));
        }
        assert_eq!(own.len(), turns.len());
    };
    // NACK-only sends b(0) = 0, which is 1/8 of a turn.
    let nack = Signal::presence(Format::F1 { shift: 0, cover: 0 }).unwrap();
    check(4, false, 0, nack, &[0.0, 0.125, 0.0, 0.125]);
    check(4, false, 1, Signal::Bit(true), &[0.0, 0.625, 0.5, 0.125]);
    // A cover of length 4 is a Walsh code.
    check(
        8,
        false,
        3,
        Signal::Bits(true, false),
        &[0.0, 0.375, 0.5, 0.875, 0.5, 0.875, 0.0, 0.375],
    );
    // The hops have 3 and 2 symbols of DM-RS, and 2 and 3 of data.
    let (third, d) = (1.0 / 3.0, 0.875);
    let turns = [0.0, d, third, d + 0.5, 2.0 * third, d, 0.0, d + third, 0.5, d + 2.0 * third];
    check(10, true, 1, Signal::Bits(false, true), &turns);
}
