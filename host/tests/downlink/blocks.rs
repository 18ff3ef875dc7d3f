//! Which blocks a DCI allocates, and where they lie.

use goldcast::backend::job::Bundle;
use goldcast::nr::DciFormat::*;
use goldcast::nr::RntiKind::*;
use goldcast::nr::pdsch::{Allocation, AllocationType, Assignment, RateMatchPattern, decode_riv};
use goldcast::nr::{Blocks, Cell, Crb, Dci, SearchSpace, Slot};

use crate::{assert_broken, assert_refused, cell, common_1_0, dci, pdsch, vrbs};

fn crbs(cell: &Cell, dci: Dci, assignment: &Assignment) -> Vec<u16> {
    pdsch(cell, dci, assignment).crbs().map(u16::from).collect()
}

fn interleaved(size: u16) -> Assignment {
    let mut assignment = vrbs(0, size);
    assignment.interleaved = true;
    assignment
}

#[test]
fn vrbs_count_from_the_bwp_the_cfr_or_the_coreset() {
    let first = |dci| crbs(&cell(), dci, &vrbs(1, 1))[0];
    assert_eq!(first(dci(F1_0, C)), 4);
    assert_eq!(first(dci(F4_1, Multicast)), 6);
    assert_eq!(first(dci(F4_0, Broadcast)), 12);
    assert_eq!(first(dci(F4_0, MulticastMcch)), 22);
    let mut dci = common_1_0(C);
    assert_eq!(first(dci), 22);
    dci.coreset = Some(2);
    assert_eq!(first(dci), 49);
    // Of linked CORESETs the lower id counts, though it lies higher.
    dci.linked_coreset = Some(1);
    assert_eq!(first(dci), 61);
}

#[test]
fn each_case_has_its_own_bundles() {
    let mut cell = cell();
    cell.pdsch.interleaver_1_2 = Some(Bundle::N2);
    let first = |dci| crbs(&cell, dci, &interleaved(4));
    // 26 bundles of 4 from CRB 3, so bundle 1 moves to bundle 13.
    assert_eq!(first(dci(F1_1, C)), [3, 52, 53, 54]);
    assert_eq!(first(dci(F1_0, C)), [3, 52, 53, 54]);
    assert_eq!(first(dci(F1_3, C)), [3, 52, 53, 54]);
    assert_eq!(first(dci(F1_2, C)), [3, 52, 53, 4]);
    assert_eq!(first(dci(F4_2, Multicast)), [5, 40, 41, 6]);
    assert_eq!(first(dci(F4_0, Mcch)), [11, 36, 37, 12]);
    assert_eq!(first(dci(F4_1, InactiveMulticast)), [21, 32, 33, 22]);
    // CORESET 0 starts on an odd CRB, which only SIB1 does not notice.
    let mut sib1 = common_1_0(Si);
    assert_eq!(first(sib1), [21, 32, 33, 22]);
    sib1.search_space = SearchSpace::Type0;
    assert_eq!(first(sib1), [21, 22, 33, 34]);
}

#[test]
fn interleaving_needs_a_bundle_size() {
    let mut cell = cell();
    cell.multicast.as_mut().unwrap().pdsch.interleaver = None;
    assert_refused(
        &cell,
        dci(F4_1, Multicast),
        &interleaved(2),
        "interleaved",
        "pdsch-ConfigMulticast",
    );
    assert_refused(&cell, dci(F1_2, C), &interleaved(2), "interleaved", "DCI-1-2");
}

#[test]
fn without_coreset_0_the_initial_bwp_gives_the_size() {
    let (mut cell, mut dci) = (cell(), common_1_0(C));
    cell.coreset0 = None;
    assert_refused(&cell, dci, &vrbs(0, 1), "coreset", "CORESET 0");
    dci.coreset = Some(1);
    assert_refused(&cell, dci, &vrbs(0, 1), "format", "CORESET 0");
    cell.initial_bwp = Some(Blocks::new(2, 30));
    assert_eq!(crbs(&cell, dci, &vrbs(29, 1)), [89]);
    assert_refused(&cell, dci, &vrbs(30, 1), "rbs", "VRBs 0-29");
}

#[test]
fn nothing_lies_outside_the_cfr() {
    assert_eq!(crbs(&cell(), dci(F4_2, Multicast), &vrbs(69, 1)), [74]);
    assert_refused(&cell(), dci(F4_2, Multicast), &vrbs(69, 2), "rbs", "the CFR");
    assert_refused(&cell(), dci(F4_0, Broadcast), &vrbs(0, 51), "rbs", "the CFR");
    assert_refused(&cell(), dci(F4_0, Broadcast), &vrbs(u16::MAX, u16::MAX), "rbs", "the CFR");
    let mut outside = dci(F4_0, Mcch);
    outside.coreset = Some(1);
    assert_refused(&cell(), outside, &vrbs(0, 1), "coreset", "outside the CFR");

    let mut cell = cell();
    cell.multicast.as_mut().unwrap().rbs = Some(Blocks::new(2, 10));
    assert_broken(cell.check().unwrap_err(), "cfr-ConfigMulticast", "the BWP");
    cell.multicast = None;
    assert_refused(&cell, dci(F4_2, Multicast), &vrbs(0, 1), "rnti", "no frequency resource");
    cell.broadcast.rbs = Some(Blocks::new(22, 50));
    assert_broken(cell.check().unwrap_err(), "coreset0", "cfr-ConfigMCCH-MTCH");
}

#[test]
fn every_riv_decodes_to_what_it_encodes() {
    for n in [1, 2, 47, 48, 275] {
        for (start, length) in
            (0..n).flat_map(|start| (1..=n - start).map(move |length| (start, length)))
        {
            let riv = if length - 1 <= n / 2 {
                n * (length - 1) + start
            } else {
                n * (n - length + 1) + n - 1 - start
            };
            assert_eq!(decode_riv(riv, n), Some((start, length)));
        }
        assert_eq!(decode_riv((u32::from(n) * u32::from(n + 1) / 2) as u16, n), None);
    }
}

#[test]
fn dci_4_1_scales_its_riv_and_dci_4_2_does_not() {
    let mut cell = Cell::new(1, crate::cell().numerology, Blocks::new(0, 150));
    (cell.coreset0, cell.multicast) = (Some(Blocks::new(0, 24)), Some(Default::default()));
    // Start 1 and length 2 among 24 blocks. K is 6, which unicast does not have.
    let riv = Assignment::new(Allocation::Riv(25));
    assert_eq!(crbs(&cell, dci(F4_1, Multicast), &riv), Vec::from_iter(6..18));
    assert_eq!(crbs(&cell, dci(F4_2, Multicast), &riv), [25]);
    assert_refused(
        &cell,
        dci(F4_1, Multicast),
        &Assignment::new(Allocation::Riv(300)),
        "riv",
        "RIV 300",
    );
}

#[test]
fn groups_of_blocks_align_to_crbs() {
    let bitmap = |bitmap, bits| Assignment::new(Allocation::Rbgs { bitmap, bits });
    // The CFR of 70 blocks from CRB 5 has 18 groups of 4, or 10 of 8.
    let (mut cell, ends) = (cell(), bitmap(0b10_1000_0000_0000_0001, 18));
    let multicast = dci(F4_2, Multicast);
    assert_eq!(crbs(&cell, multicast, &ends), [5, 6, 7, 12, 13, 14, 15, 72, 73, 74]);
    assert_refused(&cell, multicast, &bitmap(0, 18), "rbg-bitmap", "empty");
    assert_refused(&cell, dci(F4_1, Multicast), &ends, "rbg-bitmap", "type 0");

    cell.multicast.as_mut().unwrap().pdsch.rbg_config2 = true;
    assert_refused(&cell, multicast, &ends, "rbg-bitmap", "must have 10");
    assert_eq!(crbs(&cell, multicast, &bitmap(1 << 8, 10)), Vec::from_iter(8..16));
    cell.multicast.as_mut().unwrap().pdsch.allocation_type = Some(AllocationType::Type0);
    assert_refused(&cell, multicast, &vrbs(0, 1), "rbs", "resourceAllocation");
}

#[test]
fn rate_matching_takes_physical_blocks_from_its_own_service() {
    let mut cell = cell();
    let mut grouped = RateMatchPattern::new(vec![Blocks::new(5, 1)], vec![1 << 5]);
    grouped.groups = [false, true];
    let every_other_slot = RateMatchPattern::new(vec![Blocks::new(40, 1)], vec![0, 0b11 << 3]);
    cell.multicast.as_mut().unwrap().pdsch.rate_match_patterns = vec![grouped, every_other_slot];
    let lost = |dci, groups, slot| -> Vec<_> {
        let mut assignment = interleaved(60);
        assignment.rate_match_groups = groups;
        let pdsch = cell.pdsch(&dci, &assignment, Slot(slot)).unwrap();
        let lost = pdsch.blocks().map(|(vrb, _, symbols)| (vrb.0, 0x3FFC & !symbols));
        lost.filter(|&(_, symbols)| symbols != 0).collect()
    };
    assert_eq!(lost(dci(F4_2, Multicast), [true, false], 0), []);
    assert_eq!(lost(dci(F4_2, Multicast), [false, true], 0), [(0, 1 << 5)]);
    assert_eq!(lost(dci(F4_2, Multicast), [false, false], 21), [(1, 0b11 << 3)]);
    assert_eq!(lost(dci(F4_1, Multicast), [false, false], 1), [(0, 1 << 5), (1, 0b11 << 3)]);
    assert_eq!(lost(dci(F1_1, C), [true, true], 1), []);
    let mut switched = vrbs(0, 1);
    switched.rate_match_groups[0] = true;
    assert_refused(&cell, dci(F1_2, C), &switched, "rate-match-groups", "cannot switch");

    cell.pdsch.rate_match_patterns =
        vec![RateMatchPattern::new(vec![Blocks::new(21, 1)], vec![1 << 7])];
    assert_refused(&cell, dci(F1_1, C), &vrbs(0, 30), "rbs", "symbol 7, CRB 21");
    assert_eq!(crbs(&cell, common_1_0(Si), &vrbs(0, 1)), [21]);
    // Sixteen slots do not go into 40 ms at 15 kHz.
    cell.numerology = goldcast::nr::Numerology::Khz15;
    cell.pdsch.rate_match_patterns[0].symbols = vec![0; 16];
    assert_broken(cell.check().unwrap_err(), "periodicityAndPattern", "16 slots");
}

#[test]
fn a_collision_is_judged_by_physical_blocks_and_symbols() {
    let multicast = pdsch(&cell(), dci(F4_2, Multicast), &interleaved(3));
    let unicast = |start| pdsch(&cell(), dci(F1_1, C), &vrbs(start, 3));
    assert_eq!(multicast.collision(&unicast(3)), None);
    assert_eq!(multicast.collision(&unicast(38)), Some((2, Crb(41))));
}
