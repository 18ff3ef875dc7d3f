//! The kinds that are the Gold sequence, or that apply it.

use goldcast::backend::cpu;
use goldcast::backend::job::{Job, MAX_JOB_BYTES};
use goldcast::nr::{Rnti, pdcch, pdsch};
use serde_json::json;

use super::{Case, later, packed_bits};
use crate::document::Table;
use crate::error::{Error, Result};

const MAX_BITS: usize = 8 * MAX_JOB_BYTES;

fn c_init(case: Table<'_>) -> Result<u32> {
    case.require("c_init")?.int(0..=0x7FFF_FFFF)
}

pub fn gold(case: Table<'_>) -> Result<Case> {
    let (c_init, place) = (c_init(case)?, case.place());
    let offset: u64 = case.int("offset", 0..=1 << 48)?.unwrap_or(0);
    let bits = case.require("length")?.int(0..=MAX_BITS)?;
    later(move |engine| {
        let mut packed = vec![0; bits.div_ceil(8)];
        if engine.is_cpu {
            cpu::gold(c_init, offset, bits, &mut packed).map_err(Error::failure)?;
        } else if offset <= (MAX_BITS - bits) as u64 {
            // The device starts every sequence at c(0).
            let offset = offset as usize;
            let all = engine.run(Job::Gold { c_init, bits: offset + bits }, &[])?;
            for (index, byte) in (offset / 8..).zip(&mut packed) {
                let pair = [index, index + 1].map(|index| all.get(index).copied().unwrap_or(0));
                *byte = (u16::from_be_bytes(pair) << (offset % 8) >> 8) as u8;
            }
        } else {
            let cause = format!("on a device, offset + length must be at most {MAX_BITS}");
            return Err(Error::input(cause).at(place).help("use --backend cpu, which jumps"));
        }
        Ok(json!({ "c_hex": hex::encode(packed) }))
    })
}

/// The job and its input, from `length` and `bits_hex`.
fn scrambling(case: Table<'_>, c_init: u32) -> Result<(Job, Vec<u8>)> {
    let bits = case.require("length")?.int(0..=MAX_BITS)?;
    Ok((Job::Scramble { c_init, bits }, packed_bits(case, "bits_hex", bits)?))
}

/// The scrambling sequence of a PDSCH, from `n_RNTI`, `q` and `n_ID`.
pub fn pdsch_c_init(case: Table<'_>) -> Result<u32> {
    let rnti = Rnti(case.require("n_RNTI")?.int(0..=u16::MAX)?);
    let second = case.int("q", 0..=1)? == Some(1);
    Ok(pdsch::c_init(rnti, second, case.require("n_ID")?.int(0..=1023)?))
}

pub fn pdsch_scrambling(case: Table<'_>) -> Result<Case> {
    let (job, input) = scrambling(case, pdsch_c_init(case)?)?;
    later(move |engine| Ok(json!({ "scrambled_hex": hex::encode(engine.run(job, &input)?) })))
}

pub fn pdcch_scrambling(case: Table<'_>) -> Result<Case> {
    let n_rnti = case.require("n_RNTI")?.int(0..=u16::MAX)?;
    let c_init = pdcch::c_init(n_rnti, case.require("n_ID")?.int(0..=u16::MAX)?);
    let (job, input) = scrambling(case, c_init)?;
    later(move |engine| {
        Ok(json!({ "c_init": c_init, "scrambled_hex": hex::encode(engine.run(job, &input)?) }))
    })
}

pub fn llr_descrambling(case: Table<'_>) -> Result<Case> {
    let c_init = c_init(case)?;
    let llrs = case.require("llr_in")?.ints(i8::MIN..=i8::MAX, MAX_JOB_BYTES)?;
    later(move |engine| {
        let job = Job::DescrambleLlr { c_init, llrs: llrs.len() };
        let output = engine.run(job, bytemuck::cast_slice(&llrs))?;
        Ok(json!({ "llr_out": bytemuck::cast_slice::<u8, i8>(&output) }))
    })
}
