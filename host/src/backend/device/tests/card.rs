//! Tests that need a card behind VFIO. `tests/run vfio` runs them in its guest.

use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{env, thread};

use goldcast_hdl::layout::Status;
use rustix::thread::{SecureComputingMode, set_secure_computing_mode};

use super::*;
use crate::backend::device::dma::GAP;

fn open() -> Device {
    let address = env::var("GOLDCAST_TEST_CARD").expect("GOLDCAST_TEST_CARD names the card");
    Device::open(Some(&address), Wait::Poll).unwrap_or_else(|error| panic!("{error}"))
}

/// The job's read tells. PCIe answers no write, so a card cannot see one fail.
#[test]
#[ignore = "needs a card"]
fn dma_to_an_unmapped_address_ends_in_an_error() {
    let (mut device, mut rng) = (open(), Rng::with_seed(1));
    let (batch, _) = load(&mut device, &mut rng, &[SHORT]);
    assert!(device.link.transport.unmap(address_of(&device, &batch), GAP as usize));
    let error = device.run_batch(batch).unwrap_err();
    assert!(matches!(error, Error::JobFailed { status: Status::ReadError, .. }), "{error}");
    let (batch, answers) = load(&mut device, &mut rng, &[SHORT]);
    answers.check(&device.run_batch(batch).unwrap());
}

/// Strict seccomp ends a thread at any system call but `read` and `write`.
#[test]
#[ignore = "needs a card"]
fn polling_makes_no_system_call() {
    let mut device = open();
    let (mut batch, answers) = load(&mut device, &mut Rng::with_seed(1), &[SHORT; 4]);
    batch = device.run_batch(batch).unwrap();
    answers.check(&batch);

    let survivors = Arc::new(Mutex::new(None));
    let theirs = Arc::clone(&survivors);
    thread::spawn(move || {
        set_secure_computing_mode(SecureComputingMode::Strict).unwrap();
        let batch = (0..20).fold(batch, |batch, _| rerun(&mut device, batch, &[SHORT; 4]));
        let mut place = std::iter::repeat(()).find_map(|()| theirs.try_lock().ok()).unwrap();
        *place = Some((device, batch));
    });
    let survived = (0..600).any(|_| {
        thread::sleep(Duration::from_millis(100));
        survivors.try_lock().is_ok_and(|mut place| place.take().is_some())
    });
    assert!(survived, "the thread was ended at a system call");
}
