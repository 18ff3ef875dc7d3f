//! The CPU backend, on every path that this processor has, against the plain model.

#[path = "../common/mod.rs"]
mod common;

#[test]
fn random_jobs_are_valid_and_as_long_as_the_model_says() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..1000 {
        let job = goldcast::backend::job::random(&mut rng, 9);
        job.check().unwrap();
        let input = common::random_bytes(&mut rng, job.input_bytes());
        let output = common::model_output(&job, &input, &vec![0; job.output_bytes()]);
        assert_eq!(output.len(), job.output_bytes());
    }
}
