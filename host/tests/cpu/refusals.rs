//! Jobs and buffers that cannot run.

use goldcast::backend::cpu::{self, Path};
use goldcast::backend::job::{
    DmrsPattern, DmrsType, Job, Modulation, Pdsch, Pilots, Placement, Region, VrbMap,
};

/// The message with which a job is refused. The output must stay as it was.
fn refusal(job: &Job, input_bytes: usize, output_bytes: usize) -> String {
    let mut output = vec![0xA5; output_bytes];
    let error = cpu::run(job, &vec![0; input_bytes], &mut output).unwrap_err();
    assert!(output.iter().all(|&byte| byte == 0xA5), "{job:?}");
    error.to_string()
}

fn pdsch() -> Pdsch {
    Pdsch::new(Placement::new(Region { start: 0, size: 10 }), 1, Modulation::Qpsk, Pilots::new(1))
}

#[test]
fn a_buffer_of_the_wrong_length_is_refused_with_both_lengths() {
    let scramble = Job::Scramble { c_init: 1, bits: 17 };
    assert_eq!(refusal(&scramble, 2, 3), "the input has 2 bytes, but the job needs 3");
    assert_eq!(refusal(&scramble, 3, 4), "the output has 4 bytes, but the job needs 3");
    let pdsch = Job::Pdsch(pdsch());
    assert_eq!(refusal(&pdsch, 391, 6720), "the input has 391 bytes, but the job needs 390");
    assert_eq!(refusal(&pdsch, 390, 6719), "the output has 6719 bytes, but the job needs 6720");

    let demap = |samples, llrs| {
        cpu::demap(Modulation::Qam16, &vec![0; samples], &mut vec![0; llrs])
            .unwrap_err()
            .to_string()
    };
    assert_eq!(demap(7, 8), "the input has 7 bytes, but the job needs 8");
    assert_eq!(demap(8, 7), "the output has 7 bytes, but the job needs 8");
}

#[test]
fn a_c_init_of_32_bits_is_refused_everywhere() {
    let (c_init, message) = (1 << 31, "c_init is 2147483648, but must be from 0 to 2147483647");
    assert_eq!(refusal(&Job::Scramble { c_init, bits: 8 }, 1, 1), message);
    assert_eq!(cpu::gold(c_init, 5, 8, &mut [0]).unwrap_err().to_string(), message);
    assert_eq!(Path::best().descramble_llrs(c_init, &mut [0]).unwrap_err().to_string(), message);
}

#[test]
fn each_wrong_field_of_a_pdsch_is_named() {
    type Spoil = fn(&mut Pdsch);
    let cases: [(Spoil, &str); 16] = [
        (|job| job.placement.region.size = 276, "region.size is 276"),
        (|job| job.placement.region.start = u16::MAX, "region.start is 65535"),
        (|job| job.placement.first_vrb = 10, "first_vrb is 10"),
        (|job| job.placement.first_vrb = 1, "vrbs is 10, but must be from 1 to 9"),
        (|job| job.placement.first_symbol = 255, "first_symbol is 255"),
        (|job| job.placement.symbols = 0, "symbols is 0"),
        (|job| job.placement.layers = 5, "layers is 5"),
        (|job| job.placement.dmrs.cdm_groups = 3, "dmrs.cdm_groups is 3"),
        (|job| job.placement.symbols = 2, "symbol 2 has DM-RS but is not one of the PDSCH's"),
        (|job| job.placement.grid.symbol_pitch = 479, "rows of 480 bytes overlap"),
        (|job| job.placement.grid.origin = usize::MAX, "grid.origin is"),
        (|job| job.placement.map = Some(VrbMap::default()), "no resource element is left"),
        (|job| job.pilots.double = true, "double-symbol DM-RS starts in symbol 2"),
        (|job| job.pilots.amplitude = 32768, "amplitude is 32768"),
        (|job| job.pilots.ports[0] = 8, "port is 1008, but must be from 1000 to 1007"),
        (
            |job| {
                (job.placement.dmrs, job.pilots.ports[0]) =
                    (DmrsPattern::new(DmrsType::Type2, 4, 2), 4)
            },
            "port 1004 is in CDM group 2, which carries data",
        ),
    ];
    for (spoil, expected) in cases {
        let mut job = pdsch();
        spoil(&mut job);
        let message = refusal(&Job::Pdsch(job), 390, 6720);
        assert!(message.contains(expected), "{message}");
    }
}
