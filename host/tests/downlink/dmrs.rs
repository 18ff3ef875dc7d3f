//! The DM-RS: sequences, symbols, ports and power.

use goldcast::backend::job::DmrsType;
use goldcast::nr::DciFormat::*;
use goldcast::nr::MappingType::{self, A, B};
use goldcast::nr::RntiKind::*;
use goldcast::nr::pdsch::AdditionalPosition::*;
use goldcast::nr::pdsch::{Assignment, DmrsConfig, DmrsPosition};
use goldcast::nr::{Cell, Numerology, Slot, Symbols};

use crate::{assert_broken, assert_refused, cell, dci, pdsch, vrbs};

fn with_dmrs(change: impl FnOnce(&mut DmrsConfig)) -> Cell {
    let mut cell = cell();
    cell.pdsch.two_codewords = true;
    change(&mut cell.pdsch.dmrs);
    cell
}

fn assigned(change: impl FnOnce(&mut Assignment)) -> Assignment {
    let mut assignment = vrbs(0, 2);
    change(&mut assignment);
    assignment
}

fn timed(mapping: MappingType, start: u8, size: u8) -> Assignment {
    assigned(|it| (it.mapping, it.symbols) = (mapping, Symbols::new(start, size)))
}

#[test]
fn a_configured_identity_replaces_the_cells_in_both_terms_even_if_it_is_0() {
    for (id, c_init) in [(100, 0x04B6_00C8), (0, 0x0006_0000)] {
        let cell = with_dmrs(|dmrs| dmrs.scrambling_ids[0] = Some(id));
        assert_eq!(pdsch(&cell, dci(F1_1, C), &vrbs(0, 1)).dmrs_c_init(2, 0), c_init);
    }
}

#[test]
fn the_slot_counts_within_the_frame_of_its_numerology() {
    for (numerology, slot, in_frame) in
        [(Numerology::Khz15, 39, 9), (Numerology::Khz60, 39, 39), (Numerology::Khz120, 159, 79)]
    {
        let mut cell = cell();
        cell.numerology = numerology;
        let pdsch = cell.pdsch(&dci(F1_1, C), &vrbs(0, 1), Slot(slot)).unwrap();
        let formula = ((1u64 << 17) * (14 * in_frame + 11 + 1) * 203 + 202) % (1 << 31);
        assert_eq!(u64::from(pdsch.dmrs_c_init(11, 0)), formula);
    }
}

#[test]
fn dmrs_downlink_gives_each_cdm_group_its_own_sequence() {
    let c_inits = |low_papr, format, n_scid| {
        let cell =
            with_dmrs(|it| (it.scrambling_ids, it.low_papr) = ([Some(500), Some(501)], low_papr));
        let pdsch =
            cell.pdsch(&dci(format, C), &assigned(|it| it.n_scid = n_scid), Slot(3)).unwrap();
        [0, 1, 2].map(|group| pdsch.dmrs_c_init(2, group))
    };
    let (first, second) = (1_609_171_944, 1_620_968_427);
    assert_eq!(c_inits(false, F1_1, false), [first; 3]);
    assert_eq!(c_inits(false, F1_2, true), [second; 3]);
    assert_eq!(c_inits(true, F1_1, false), [first, second, first + (1 << 17)]);
    assert_eq!(c_inits(true, F1_3, true), [second, first, second + (1 << 17)]);
}

/// Each row is the durations that share it, then the positions for pos1, pos2 and pos3.
#[test]
fn positions_follow_tables_3_and_4() {
    let tables = [
        (
            A,
            false,
            "3-7 2 2 2; 8-9 27 27 27; 10-11 29 269 269; 12-12 29 269 258b; 13-14 2b 27b 258b",
        ),
        (
            B,
            false,
            "2-4 0 0 0; 5-7 04 04 04; 8-8 06 036 036; 9-10 07 047 047; 11-11 08 048 0369; 12-13 09 059 0369",
        ),
        (A, true, "4-9 23; 10-12 2389; 13-14 23ab"),
        (B, true, "5-7 01; 8-9 0156; 10-11 0178; 12-13 0189"),
    ];
    for (mapping, double, table) in tables {
        for row in table.split("; ").map(|row| row.split([' ', '-']).collect::<Vec<_>>()) {
            for duration in row[0].parse().unwrap()..=row[1].parse().unwrap() {
                let first_alone = &row[2][..1 + usize::from(double)];
                for (additional, hex) in
                    [Pos0, Pos1, Pos2, Pos3].into_iter().zip([&[first_alone], &row[2..]].concat())
                {
                    let mut position = DmrsPosition::new(mapping, additional);
                    position.double = double;
                    let expected = hex.chars().map(|l| 1 << l.to_digit(16).unwrap()).sum();
                    assert_eq!(
                        position.symbols(Symbols::new(0, duration)),
                        Ok(expected),
                        "{position:?} {duration}"
                    );
                }
            }
        }
    }
}

#[test]
fn type_a_counts_from_the_slot_and_type_b_from_the_pdsch() {
    let mut cell = cell();
    cell.dmrs_type_a_pos3 = true;
    let mut of_type_b = DmrsConfig::default();
    of_type_b.additional_position = Pos1;
    cell.pdsch.dmrs_b = Some(of_type_b);
    let symbols =
        |assignment| pdsch(&cell, dci(F1_1, C), &assignment).dmrs_symbols().collect::<Vec<_>>();
    assert_eq!(symbols(timed(A, 3, 7)), [3, 6, 9]);
    assert_eq!(symbols(timed(B, 3, 10)), [3, 10]);
}

#[test]
fn symbols_that_the_specification_rules_out_are_refused() {
    for (mapping, start, size) in
        [(A, 3, 5), (A, 0, 2), (A, 2, 13), (B, 0, 14), (B, 13, 1), (B, 255, 255)]
    {
        assert_refused(
            &cell(),
            dci(F1_1, C),
            &timed(mapping, start, size),
            "symbols",
            "cannot have",
        );
    }
    let mut cell = with_dmrs(|dmrs| dmrs.additional_position = Pos3);
    cell.dmrs_type_a_pos3 = true;
    assert_refused(&cell, dci(F1_1, C), &timed(A, 0, 3), "symbols", "from symbol 3");
    assert_refused(&cell, dci(F1_1, C), &timed(A, 2, 12), "symbols", "both pos3");
}

#[test]
fn fallback_formats_have_fixed_dmrs() {
    let mut cell = with_dmrs(|it| (it.kind, it.additional_position) = (DmrsType::Type2, Pos0));
    cell.multicast.as_mut().unwrap().pdsch.dmrs = cell.pdsch.dmrs;
    for dci in [dci(F1_0, C), dci(F4_1, Multicast), dci(F4_0, Broadcast)] {
        let whole = pdsch(&cell, dci, &timed(A, 2, 12));
        assert_eq!(whole.dmrs_symbols().collect::<Vec<_>>(), [2, 7, 11]);
        assert_eq!(whole.codewords()[0].codeword_bits(), 2 * 2 * 12 * 9);
        // Only two symbols have data beside the DM-RS.
        assert_eq!(pdsch(&cell, dci, &timed(B, 5, 2)).codewords()[0].codeword_bits(), 2 * 2 * 18);
        assert_refused(&cell, dci, &assigned(|it| it.layers = 2), "layers", "no field");
        assert_refused(&cell, dci, &assigned(|it| it.n_scid = true), "n-scid", "no field");
    }
}

#[test]
fn pilots_are_boosted_by_the_groups_without_data() {
    let cell = with_dmrs(|dmrs| dmrs.kind = DmrsType::Type2);
    for (groups, decibels) in [(1, 0.0), (2, 3.0), (3, 4.77)] {
        let job =
            pdsch(&cell, dci(F1_1, C), &assigned(|it| it.cdm_groups = Some(groups))).codewords()[0];
        let power = 2.0 * (f64::from(job.pilots.amplitude) / 16384.0).powi(2);
        assert!((10.0 * power.log10() - decibels).abs() < 0.011);
    }
}

#[test]
fn two_codewords_share_the_layers_and_the_ports() {
    for (kind, layers, ports) in [
        (DmrsType::Type1, 5, &[0, 1, 2, 3, 4][..]),
        (DmrsType::Type1, 6, &[0, 1, 2, 3, 4, 6]),
        (DmrsType::Type2, 6, &[0, 1, 2, 3, 6, 8]),
        (DmrsType::Type2, 7, &[0, 1, 2, 3, 6, 7, 8]),
    ] {
        let cell =
            with_dmrs(|it| (it.kind, it.max_length2, it.additional_position) = (kind, true, Pos1));
        let pdsch = pdsch(&cell, dci(F1_1, C), &assigned(|it| it.layers = layers));
        assert_eq!(pdsch.ports().map(|port| port - 1000).collect::<Vec<_>>(), ports);
        let [first, second] = pdsch.codewords() else { panic!("one codeword") };
        assert_eq!(
            [first.placement.layers, second.placement.layers],
            [layers / 2, layers.div_ceil(2)]
        );
        assert_eq!(second.c_init, first.c_init + (1 << 14));
    }
}

#[test]
fn ports_that_the_configuration_lacks_are_refused() {
    let (single, unicast) = (with_dmrs(|_| ()), dci(F1_1, C));
    let ports = |ports: &[u16]| {
        let mut assignment = assigned(|it| it.layers = 2);
        assignment.set_ports(ports).unwrap();
        assignment
    };
    for wrong in [&[0][..], &[1012], &[1000; 9]] {
        assert_broken(vrbs(0, 2).set_ports(wrong).unwrap_err(), "ports", "from 1000 to 1011");
    }
    assert_refused(&cell(), unicast, &assigned(|it| it.layers = 5), "layers", "only one codeword");
    assert_refused(&single, dci(F1_2, C), &assigned(|it| it.layers = 5), "layers", "DCI 1_2");
    assert_refused(&single, unicast, &assigned(|it| it.layers = 5), "layers", "maxLength");
    assert_refused(&single, unicast, &ports(&[1001, 1001]), "ports", "different");
    assert_refused(&single, unicast, &ports(&[1000, 1008]), "ports", "1000 to 1007");
    let on_data = assigned(|it| (it.layers, it.cdm_groups) = (3, Some(1)));
    assert_refused(&single, unicast, &on_data, "cdm-groups-without-data", "CDM groups");
    let double = with_dmrs(|dmrs| dmrs.max_length2 = true);
    assert_refused(&double, unicast, &ports(&[1000, 1004]), "symbols", "one additional position");
}

#[test]
fn the_ports_are_a_row_that_has_the_groups_and_the_symbols_asked_for() {
    use DmrsType::{Type1, Type2};
    for (kind, max_length2, layers, cdm_groups, double_symbol, ports) in [
        (Type2, true, 5, Some(2), None, &[0, 1, 2, 3, 6][..]),
        (Type2, true, 5, Some(3), None, &[0, 1, 2, 3, 4]),
        (Type2, false, 5, None, None, &[0, 1, 2, 3, 4]),
        (Type2, true, 5, None, Some(false), &[0, 1, 2, 3, 4]),
        (Type1, true, 3, None, Some(true), &[0, 1, 4]),
        (Type2, true, 4, Some(3), Some(true), &[0, 1, 6, 7]),
    ] {
        let cell = with_dmrs(|it| {
            (it.kind, it.max_length2, it.additional_position) = (kind, max_length2, Pos1);
        });
        let assignment = assigned(|it| {
            (it.layers, it.cdm_groups, it.double_symbol) = (layers, cdm_groups, double_symbol);
        });
        let pdsch = pdsch(&cell, dci(F1_1, C), &assignment);
        assert_eq!(pdsch.ports().map(|port| port - 1000).collect::<Vec<_>>(), ports);
    }
}

#[test]
fn the_mapping_types_share_identities_and_dmrs_downlink() {
    let mut cell = cell();
    cell.pdsch.dmrs_b = Some(DmrsConfig::default());
    assert_eq!(pdsch(&cell, dci(F1_1, C), &timed(B, 3, 10)).dmrs_n_id(0).value(), 101);

    let mut of_type_b = std::mem::take(&mut cell.pdsch.dmrs);
    (of_type_b.scrambling_ids, of_type_b.low_papr) = ([Some(5), Some(6)], true);
    cell.pdsch.dmrs_b = Some(of_type_b);
    let of_type_a = pdsch(&cell, dci(F1_1, C), &timed(A, 2, 10));
    assert_eq!([0, 1].map(|group| of_type_a.dmrs_n_id(group).value()), [5, 6]);
}

#[test]
fn double_symbols_of_type_2_take_the_groups_of_their_row() {
    let cell = with_dmrs(|it| {
        (it.kind, it.max_length2, it.additional_position) = (DmrsType::Type2, true, Pos1);
    });
    let groups = [1, 2, 3, 4].map(|layers| {
        let mut assignment = vrbs(0, 1);
        (assignment.layers, assignment.double_symbol) = (layers, Some(true));
        pdsch(&cell, dci(F1_1, C), &assignment).codewords()[0].placement.dmrs.cdm_groups
    });
    assert_eq!(groups, [3, 2, 3, 3]);
}
