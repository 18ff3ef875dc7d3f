//! The CPU backend, on every path that this processor has, against the plain model.

#[path = "../common/mod.rs"]
mod common;
mod grids;
mod refusals;
mod sequences;
mod steady_state;

use fastrand::Rng;
use goldcast::backend::cpu::Path;
use goldcast::backend::job::Job;

use common::{model_output, random_bytes};

/// Runs a job on random data at a random alignment, on every path. Each must write what the model
/// does, and leave the bytes around its output alone.
fn check(rng: &mut Rng, job: &Job) {
    let (skew, guard) = (rng.usize(..64), rng.usize(64..128));
    let input = &random_bytes(rng, skew + job.input_bytes())[skew..];
    let before = random_bytes(rng, guard + job.output_bytes() + guard);
    let output = guard..guard + job.output_bytes();
    let mut expected = before.clone();
    expected[output.clone()].copy_from_slice(&model_output(job, input, &before[output.clone()]));
    for path in Path::available() {
        let mut memory = before.clone();
        path.run(job, input, &mut memory[output.clone()]).unwrap();
        let wrong = memory.iter().zip(&expected).position(|(actual, expected)| actual != expected);
        assert_eq!(wrong, None, "{}, with the output at {output:?}: {job:?}", path.name());
    }
}

#[test]
fn every_path_of_this_processor_is_offered_and_the_widest_is_the_default() {
    let mut expected = vec!["portable"];
    #[cfg(target_arch = "x86_64")]
    for (name, present) in [
        ("avx2", is_x86_feature_detected!("avx2")),
        ("avx512", is_x86_feature_detected!("avx512vbmi")),
    ] {
        expected.splice(..0, present.then_some(name));
    }
    assert_eq!(Path::available().map(Path::name).collect::<Vec<_>>(), expected);
    assert_eq!(Path::best().name(), expected[0]);
}
