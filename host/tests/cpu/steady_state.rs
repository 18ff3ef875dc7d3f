//! No call allocates.

use fastrand::Rng;
use goldcast::backend::cpu::Path;
use goldcast::backend::job::{self, Modulation};

#[test]
fn no_call_allocates() {
    let mut rng = Rng::with_seed(1);
    for kind in 0..20 * job::KINDS {
        let job = job::random_of_kind(&mut rng, kind, 275);
        let (input, mut output) = (vec![0; job.input_bytes()], vec![0; job.output_bytes()]);
        let heap = allocation_counter::measure(|| {
            for path in Path::available() {
                path.run(&job, &input, &mut output).unwrap();
                path.gold(1, 11_700_000, 800, &mut [0; 100]).unwrap();
                path.demap(Modulation::Qam256, &[0; 400], &mut [0; 800]).unwrap();
                path.descramble_llrs(1, &mut [0; 800]).unwrap();
            }
        });
        assert_eq!(heap.count_total, 0, "{job:?}");
    }
    let heap = allocation_counter::measure(|| drop(std::hint::black_box(vec![0_u8; 1])));
    assert_eq!(heap.count_total, 1, "the counter must see an allocation");
}
