//! A scheduler's slot loop: the rules turn each DCI into a job, and a backend fills the grid while
//! the next slot is prepared.
//!
//! `Cpu` runs jobs at once. With a card in its place the loop stays the same.

use std::error::Error;

use goldcast::backend::job::{Job, Modulation};
use goldcast::backend::{Backend, Batch, Buffer, Cpu, Submitted};
use goldcast::nr::pdsch::{Allocation, Assignment};
use goldcast::nr::{Blocks, Cell, Dci, DciFormat, MulticastCfr, Numerology, Rnti, RntiKind, Slot};

fn main() -> Result<(), Box<dyn Error>> {
    let mut cfr = MulticastCfr::default();
    cfr.rbs = Some(Blocks::new(5, 50));
    cfr.pdsch.data_scrambling_id = Some(500);
    let mut cell = Cell::new(1, Numerology::Khz30, Blocks::new(0, 106));
    cell.multicast = Some(cfr);

    // All memory is set aside here: two batches, each with room for a grid and its codeword.
    let mut backend = Cpu::new();
    let room = Batch::room_for([cell.grid_bytes(1); 2]);
    let mut free = vec![backend.batch(room)?, backend.batch(room)?];
    let mut in_flight = None;

    for slot in (0..20).map(Slot) {
        let mut batch = free.pop().ok_or("no batch is free")?;
        let grid = schedule(&cell, slot, &mut batch)?;
        let Submitted::Accepted = backend.submit(batch)? else { return Err("no room".into()) };
        if let Some((slot, grid)) = in_flight.replace((slot, grid)) {
            free.push(transmit(&mut backend, slot, grid)?);
        }
    }
    if let Some((slot, grid)) = in_flight {
        transmit(&mut backend, slot, grid)?;
    }
    Ok(())
}

/// Puts a slot's work into `batch`, and tells where its grid will be.
fn schedule(cell: &Cell, slot: Slot, batch: &mut Batch) -> Result<Buffer, Box<dyn Error>> {
    let dci = Dci::new(DciFormat::F4_2, RntiKind::Multicast, Rnti(0x1234));
    let mut assignment = Assignment::new(Allocation::Vrbs(Blocks::new(0, 10 + slot.0 as u16)));
    assignment.modulation[0] = Modulation::Qam64;

    batch.clear();
    let grid = batch.buffer(cell.grid_bytes(1))?;
    batch[grid].fill(0);
    for &job in cell.pdsch(&dci, &assignment, slot)?.codewords() {
        let codeword = batch.buffer(job.codeword_bits().div_ceil(8))?;
        batch[codeword].fill(0x5A); // the rate matcher writes here
        batch.push(Job::Pdsch(job), codeword, grid)?;
    }
    Ok(grid)
}

/// Waits for the oldest slot's grid, which would now go to the IFFT.
fn transmit(backend: &mut dyn Backend, slot: Slot, grid: Buffer) -> Result<Batch, Box<dyn Error>> {
    let batch = backend.wait()?.ok_or("no batch is in flight")?;
    let used = batch[grid].chunks(4).filter(|sample| *sample != [0; 4]).count();
    println!("slot {slot}: {used} resource elements");
    Ok(batch)
}
