//! The Gold sequence, scrambling and descrambling.

use fastrand::Rng;
use goldcast::backend::cpu::{self, Path};
use goldcast::backend::job::Job;
use goldcast_sim::model;

use crate::check;
use crate::common::random_bytes;

fn check_every_kind(rng: &mut Rng, bits: usize) {
    let c_init = rng.u32(..1 << 31);
    check(rng, &Job::Gold { c_init, bits });
    check(rng, &Job::Scramble { c_init, bits });
    check(rng, &Job::DescrambleLlr { c_init, llrs: bits });
}

#[test]
fn every_length_from_nothing_to_past_the_seed() {
    let mut rng = Rng::with_seed(1);
    for bits in 0..=2600 {
        check_every_kind(&mut rng, bits);
    }
}

#[test]
fn lengths_around_each_doubling_and_each_window() {
    let mut rng = Rng::with_seed(2);
    for boundary in [512, 1024, 2048, 4096, 8192, 12288] {
        for bytes in [0, 1, 15, 16, 17, 31, 32, 33, 63, 64, 65] {
            for bits in [8 * (boundary - bytes), 8 * (boundary + bytes)] {
                (bits - 1..=bits + 1).for_each(|bits| check_every_kind(&mut rng, bits));
            }
        }
    }
}

#[test]
fn the_longest_codeword() {
    check_every_kind(&mut Rng::with_seed(3), 275 * 12 * 14 * 4 * 10);
}

#[test]
fn every_digit_of_c_init_counts() {
    let mut rng = Rng::with_seed(4);
    for (digit, value) in (0..8).flat_map(|digit| (0..16).map(move |value| (digit, value))) {
        let c_init = value << (4 * digit) & 0x7FFF_FFFF;
        check(&mut rng, &Job::Scramble { c_init, bits: 2048 });
    }
}

#[test]
fn data_is_scrambled_with_the_worked_sequence() {
    let mut output = [0; 4];
    cpu::run(&Job::Scramble { c_init: 0x091A_01F4, bits: 32 }, &[0; 4], &mut output).unwrap();
    assert_eq!(u32::from_be_bytes(output), 0x4776_1CB7);
}

#[test]
fn the_most_negative_llr_becomes_127() {
    let expected: Vec<i8> =
        model::gold(500, 200).iter().map(|&c| if c { 127 } else { -128 }).collect();
    for path in Path::available() {
        let mut llrs = [-128; 200];
        path.descramble_llrs(500, &mut llrs).unwrap();
        assert_eq!(llrs[..], expected, "{}", path.name());
    }
}

#[test]
fn llrs_are_descrambled_in_place() {
    let mut rng = Rng::with_seed(5);
    for length in (0..200).chain([32767, 32768, 32769, 100_001]) {
        let c_init = rng.u32(..1 << 31);
        let before: Vec<i8> = bytemuck::cast_slice(&random_bytes(&mut rng, length + 64)).into();
        let expected =
            [&model::descramble_llrs(c_init, &before[..length]), &before[length..]].concat();
        for path in Path::available() {
            let mut llrs = before.clone();
            path.descramble_llrs(c_init, &mut llrs[..length]).unwrap();
            assert!(llrs == expected, "{}, {length} LLRs", path.name());
        }
    }
}

fn gold(path: Path, c_init: u32, offset: u64, bits: usize) -> Vec<u8> {
    let mut output = vec![0xA5; bits.div_ceil(8)];
    path.gold(c_init, offset, bits, &mut output).unwrap();
    output
}

#[test]
fn a_jump_lands_where_stepping_does() {
    let mut rng = Rng::with_seed(6);
    let c_init = rng.u32(..1 << 31);
    let c = model::gold(c_init, 12_100_000);
    for round in 0..300 {
        let offset = if round < 70 { round } else { rng.usize(..12_000_000) };
        let bits = rng.usize(..[40, 3000, 100_000][round % 3]);
        let expected = model::pack(&c[offset..][..bits]);
        for path in Path::available() {
            let actual = gold(path, c_init, offset as u64, bits);
            assert!(actual == expected, "{}, {bits} bits from {offset}", path.name());
        }
    }
}

#[test]
fn far_jumps_join_up_and_wrap_with_the_period() {
    const PERIOD: u64 = (1 << 31) - 1;
    let gold = |offset, bits| gold(Path::best(), 0x1234_5678, offset, bits);
    // Each of these runs over the point where the jump starts to use another power of two.
    for offset in (12..=31).map(|power| (1 << power) - 1600 - 800) {
        assert_eq!(gold(offset, 1600)[100..], gold(offset + 800, 800), "from {offset}");
    }
    assert_eq!(gold(PERIOD, 800), gold(0, 800));
    assert_eq!(gold(u64::MAX, 800), gold(u64::MAX % PERIOD, 800));
}
