//! Jobs on samples, and the way back from a grid to the codeword.

use fastrand::Rng;
use goldcast::backend::cpu::Path;
use goldcast::backend::job::{
    self, Bundle, DmrsPattern, DmrsSymbol, DmrsType, Interleave, Job, Modulation, Pdsch, Pilots,
    Placement, Region,
};
use goldcast_sim::model;

use crate::check;
use crate::common::random_bytes;

#[test]
fn random_jobs_over_the_whole_range() {
    let mut rng = Rng::with_seed(1);
    for round in 0..6000 {
        let job = job::random(&mut rng, if round % 10 == 0 { 275 } else { 12 });
        check(&mut rng, &job);
    }
}

#[test]
fn every_modulation_on_every_number_of_layers_beside_every_dmrs_pattern() {
    let mut rng = Rng::with_seed(2);
    for kind in [DmrsType::Type1, DmrsType::Type2] {
        for cdm_groups in 1..=kind.cdm_groups() {
            for layers in 1..=4 {
                let mut placement = Placement::new(Region { start: 3, size: 5 });
                placement.dmrs = DmrsPattern::new(kind, 1 << 2 | 1 << 11, cdm_groups);
                placement.layers = layers;
                check(&mut rng, &Job::Gather(placement));
                let mut pilots = Pilots::new(rng.u32(..1 << 31));
                pilots.ports = [0, 1, 2 * kind.cdm_groups(), 2 * kind.cdm_groups() + 1];
                for &modulation in Modulation::ALL {
                    check(&mut rng, &Job::Pdsch(Pdsch::new(placement, 77, modulation, pilots)));
                }
            }
        }
    }
}

#[test]
fn the_largest_pdsch_at_the_top_of_the_carrier() {
    let mut placement = Placement::new(Region { start: 2199, size: 275 });
    (placement.layers, placement.bundle) = (4, Some(Bundle::N2));
    let pdsch = Pdsch::new(placement, 0x7FFF_FFFF, Modulation::Qam1024, Pilots::new(0x7FFF_FFFF));
    check(&mut Rng::with_seed(3), &Job::Pdsch(pdsch));
}

#[test]
fn every_region_is_interleaved_both_ways() {
    let mut rng = Rng::with_seed(4);
    for (start, size) in (0..4).flat_map(|start| (1..=275).map(move |size| (start, size))) {
        for bundle in [Bundle::N2, Bundle::N4] {
            let mut rows = Interleave::new(Region { start, size }, Some(bundle));
            check(&mut rng, &Job::Interleave(rows));
            rows.to_virtual = true;
            check(&mut rng, &Job::Interleave(rows));
        }
    }
}

#[test]
fn every_port_in_both_symbols_of_a_pair() {
    let mut rng = Rng::with_seed(5);
    for kind in [DmrsType::Type1, DmrsType::Type2] {
        for port in 0..4 * kind.cdm_groups() {
            for (second, start) in [(false, 10), (true, 111)] {
                let mut dmrs = DmrsSymbol::new(0x04B6_00C8, Region { start, size: 3 });
                (dmrs.kind, dmrs.port, dmrs.second) = (kind, port, second);
                check(&mut rng, &Job::Dmrs(dmrs));
            }
        }
    }
}

#[test]
fn every_point_is_decided_through_noise_of_almost_half_the_spacing() {
    let mut rng = Rng::with_seed(6);
    for &modulation in Modulation::ALL {
        let order = modulation.bits();
        let point = |n: u16| model::unpack(&(n << (16 - order)).to_be_bytes(), order);
        let bits: Vec<bool> = (0..1 << order).cycle().take(5001).flat_map(point).collect();
        let mut samples = model::modulate(&bits, order);
        let noise = samples.as_flattened().iter().map(|part| part.abs()).min().unwrap() - 3;
        for part in samples.as_flattened_mut() {
            *part += [-noise, 0, noise][rng.usize(..3)];
        }
        let expected: Vec<i8> = bits.iter().map(|&bit| if bit { -127 } else { 127 }).collect();
        for path in Path::available() {
            let mut llrs = vec![0; bits.len()];
            path.demap(modulation, &model::bytes_of(&samples), &mut llrs).unwrap();
            assert!(llrs == expected, "{}, {modulation:?}", path.name());
        }
    }
}

#[test]
fn samples_at_full_scale_are_decided_as_the_corner() {
    for path in Path::available() {
        let mut llrs = [0; 6];
        path.demap(Modulation::Qam64, &model::bytes_of(&[[i16::MIN, i16::MAX]]), &mut llrs)
            .unwrap();
        assert_eq!(llrs, [-127, 127, -127, -127, -127, -127], "{}", path.name());
    }
}

/// The bits that a receiver with this c_init gets wrong.
fn loopback_errors(path: Path, pdsch: &Pdsch, codeword: &[u8], c_init: u32) -> usize {
    let (send, gather) = (Job::Pdsch(*pdsch), Job::Gather(pdsch.placement));
    let (mut grid, mut samples) = (vec![0; send.output_bytes()], vec![0; gather.output_bytes()]);
    let mut llrs = vec![0; pdsch.codeword_bits()];
    path.run(&send, codeword, &mut grid).unwrap();
    path.run(&gather, &grid, &mut samples).unwrap();
    path.demap(pdsch.modulation, &samples, &mut llrs).unwrap();
    path.descramble_llrs(c_init, &mut llrs).unwrap();
    let sent = model::unpack(codeword, llrs.len());
    llrs.iter().zip(sent).filter(|&(&llr, bit)| (llr < 0) != bit).count()
}

#[test]
fn codewords_survive_the_loopback_but_not_a_wrong_rnti() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..1000 {
        let Job::Pdsch(pdsch) = job::random(&mut rng, 275) else { continue };
        let bits = pdsch.codeword_bits();
        let codeword = random_bytes(&mut rng, bits.div_ceil(8));
        for path in Path::available() {
            assert_eq!(loopback_errors(path, &pdsch, &codeword, pdsch.c_init), 0, "{pdsch:?}");
        }
        let wrong = loopback_errors(Path::best(), &pdsch, &codeword, pdsch.c_init ^ 1 << 15);
        assert!(bits < 10_000 || (45..55).contains(&(100 * wrong / bits)), "{wrong} of {bits}");
    }
}
