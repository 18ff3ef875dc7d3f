//! What the rules' jobs write into a cell's grid.

use goldcast::backend::cpu;
use goldcast::backend::job::{DmrsType, Job, Modulation};
use goldcast::nr::DciFormat::{self, *};
use goldcast::nr::RntiKind::*;
use goldcast::nr::pdsch::{AdditionalPosition, Allocation, Assignment, Pdsch, RateMatchPattern};
use goldcast::nr::{Blocks, Cell, MappingType, Numerology, SearchSpace, Slot, Symbols};
use goldcast_sim::model;

use crate::{cell, common_1_0, dci, pdsch, vrbs};

/// `[layer][symbol][subcarrier]`, flat.
fn grid(cell: &Cell, pdsch: &Pdsch) -> Vec<[i16; 2]> {
    let mut grid = vec![[0; 2]; cell.grid_bytes(pdsch.ports().count() as u8) / 4];
    for job in pdsch.codewords() {
        let zeros = vec![0; job.codeword_bits().div_ceil(8)];
        cpu::run(&Job::Pdsch(*job), &zeros, bytemuck::cast_slice_mut(&mut grid)).unwrap();
    }
    grid
}

/// Asserts that symbol 2 starts in this block of the carrier, with pilot r(n).
#[track_caller]
fn assert_first_pilot(cell: &Cell, pdsch: &Pdsch, block: usize, n: usize) {
    let width = 12 * usize::from(cell.carrier.size);
    let row = &grid(cell, pdsch)[2 * width..][..width];
    assert_eq!(row.iter().position(|&sample| sample != [0; 2]), Some(12 * block));
    let pilots = row[12 * block..].iter().step_by(2).take(24);
    let signs: Vec<_> = pilots.flat_map(|pilot| pilot.map(i16::is_negative)).collect();
    assert_eq!(signs, model::gold(pdsch.dmrs_c_init(2, 0), 2 * n + 48)[2 * n..]);
}

#[test]
fn multicast_pilots_count_from_point_a() {
    assert_first_pilot(&cell(), &pdsch(&cell(), dci(F4_2, Multicast), &vrbs(5, 4)), 8, 60);

    let mut cell = Cell::new(1, Numerology::Khz30, Blocks::new(102, 51));
    cell.multicast.get_or_insert_default().rbs = Some(Blocks::new(110, 20));
    assert_first_pilot(&cell, &pdsch(&cell, dci(F4_1, Multicast), &vrbs(0, 4)), 8, 660);
}

#[test]
fn only_sib1_counts_its_pilots_from_coreset_0() {
    for (mut dci, n) in [(common_1_0(Si), 0), (common_1_0(P), 126), (dci(F4_0, MulticastMcch), 126)]
    {
        dci.search_space = SearchSpace::Type0;
        assert_first_pilot(&cell(), &pdsch(&cell(), dci, &vrbs(0, 4)), 19, n);
    }
}

/// Anything that the types allow, mostly near what the rules allow.
fn random_case(rng: &mut fastrand::Rng) -> (Cell, Assignment) {
    let mut cell = cell();
    cell.dmrs_type_a_pos3 = rng.bool();
    let config = &mut cell.pdsch;
    (config.two_codewords, config.dmrs.max_length2, config.dmrs.low_papr) =
        (true, true, rng.bool());
    config.dmrs.kind = if rng.bool() { DmrsType::Type1 } else { DmrsType::Type2 };
    config.dmrs.additional_position =
        if rng.bool() { AdditionalPosition::Pos1 } else { AdditionalPosition::Pos3 };
    let reserved = Blocks::new(rng.u16(..110), rng.u16(..30));
    config.rate_match_patterns =
        vec![RateMatchPattern::new(vec![reserved], vec![1 << rng.u8(..16)])];
    cell.multicast.get_or_insert_default().pdsch = config.clone();

    let mut assignment = Assignment::new(match rng.u8(..4) {
        0 => Allocation::Riv(rng.u16(..3000)),
        1 => {
            Allocation::Rbgs { bitmap: rng.u32(..1 << 13), bits: rng.choice([13, 18, 40]).unwrap() }
        }
        _ => Allocation::Vrbs(Blocks::new(rng.u16(..30), rng.u16(..50))),
    });
    assignment.interleaved = rng.bool();
    assignment.mapping = if rng.bool() { MappingType::A } else { MappingType::B };
    assignment.symbols = Symbols::new(rng.u8(..6), rng.u8(..15));
    assignment.modulation = [(); 2].map(|()| *rng.choice(Modulation::ALL).unwrap());
    if rng.bool() {
        (assignment.layers, assignment.n_scid) = (rng.u8(..10), rng.bool());
        assignment.cdm_groups = rng.bool().then(|| rng.u8(..5));
        assignment.double_symbol = rng.bool().then(|| rng.bool());
        let ports = (0..assignment.layers % 9 * rng.u8(..2)).map(|_| rng.u16(1000..1012));
        assignment.set_ports(&Vec::from_iter(ports)).unwrap();
    }
    (cell, assignment)
}

#[test]
fn whatever_the_rules_accept_runs_and_fills_just_its_blocks() {
    let (mut rng, mut accepted) = (fastrand::Rng::with_seed(5), 0);
    for _ in 0..20_000 {
        let (cell, assignment) = random_case(&mut rng);
        let dci = dci(*rng.choice(DciFormat::ALL).unwrap(), rng.choice([C, Multicast]).unwrap());
        let Ok(pdsch) = cell.pdsch(&dci, &assignment, Slot(rng.u64(..))) else { continue };
        accepted += 1;
        let mut expected = vec![[false; 106]; 14];
        for (_, crb, symbols) in pdsch.blocks() {
            (0..14).for_each(|l| expected[l][usize::from(crb.0 - 2)] = symbols >> l & 1 == 1);
        }
        for layer in grid(&cell, &pdsch).chunks(14 * 106 * 12) {
            let filled = layer.chunks(12).map(|block| block != [[0; 2]; 12]);
            assert!(filled.eq(expected.concat()), "{dci:?} {assignment:?}");
        }
    }
    assert!(accepted > 1000, "only {accepted} cases were valid");
}

#[test]
fn applying_the_rules_allocates_nothing() {
    let (cell, dci, assignment) = (cell(), dci(F4_2, Multicast), vrbs(0, 70));
    let counted = allocation_counter::measure(|| {
        assert!(cell.pdsch(&dci, &assignment, Slot(7)).is_ok() && cell.pdcch(&dci, None).is_ok());
    });
    assert_eq!(counted.count_total, 0);
}
