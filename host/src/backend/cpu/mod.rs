//! The CPU backend: vector code that gives the device's bytes.
//!
//! Nothing here allocates or keeps state between calls, so any number of threads can run jobs.
//!
//! ```
//! use goldcast::backend::{cpu, job::Job};
//!
//! let mut scrambled = [0; 4];
//! cpu::run(&Job::Scramble { c_init: 0x091A_01F4, bits: 32 }, &[0xFF; 4], &mut scrambled)?;
//! assert_eq!(u32::from_be_bytes(scrambled), !0x4776_1CB7);
//! # Ok::<(), goldcast::backend::job::JobError>(())
//! ```

mod blocks;
mod constellation;
mod demap;
mod isa;
mod lfsr;
#[cfg(feature = "cli")]
mod limit;
mod pdsch;
mod pilots;
mod scramble;
mod sequence;

use super::job::{Job, JobError, MAX_C_INIT, Modulation, SAMPLE_BYTES};
use isa::{AnyIsa, dispatch};
use sequence::SEED_BYTES;

/// Runs a job on the best path that this processor has. See [`Path::run`].
#[inline]
pub fn run(job: &Job, input: &[u8], output: &mut [u8]) -> Result<(), JobError> {
    Path::best().run(job, input, output)
}

/// Writes a part of a Gold sequence, on the best path. See [`Path::gold`].
pub fn gold(c_init: u32, offset: u64, bits: usize, output: &mut [u8]) -> Result<(), JobError> {
    Path::best().gold(c_init, offset, bits, output)
}

/// Turns samples into hard decisions, on the best path. See [`Path::demap`].
pub fn demap(modulation: Modulation, samples: &[u8], llrs: &mut [i8]) -> Result<(), JobError> {
    Path::best().demap(modulation, samples, llrs)
}

/// The code for one instruction set that this processor has. All paths give the same bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Path(AnyIsa);

impl Path {
    /// The fastest path.
    #[inline]
    pub fn best() -> Self {
        Self(AnyIsa::best())
    }

    /// Every path that this processor can run, the fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        AnyIsa::available().map(Self)
    }

    /// `"avx512"` (with BW and VBMI), `"avx2"` or `"portable"`.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// Runs a job. If the job or a buffer's length is refused, the output is untouched.
    #[inline(always)]
    pub fn run(self, job: &Job, input: &[u8], output: &mut [u8]) -> Result<(), JobError> {
        // A PDCCH takes a few nanoseconds, less than the general checks and set-up would.
        match *job {
            Job::Scramble { c_init, bits }
                if bits <= 8 * SEED_BYTES
                    && c_init <= MAX_C_INIT
                    && input.len() == bits.div_ceil(8)
                    && output.len() == input.len() =>
            {
                dispatch!(self.0, scramble::short(c_init, input, output));
                clear_padding(bits, output);
                Ok(())
            }
            _ => self.run_any(job, input, output),
        }
    }

    fn run_any(self, job: &Job, input: &[u8], output: &mut [u8]) -> Result<(), JobError> {
        job.check_buffers(input.len(), output.len())?;
        match job {
            &Job::Gold { c_init, bits } => return self.gold(c_init, 0, bits, output),
            &Job::Scramble { c_init, bits } => {
                dispatch!(self.0, scramble::bits(c_init, input, output));
                clear_padding(bits, output);
            }
            &Job::DescrambleLlr { c_init, .. } => {
                dispatch!(self.0, scramble::llrs(c_init, input, output));
            }
            Job::Dmrs(symbol) => dispatch!(self.0, pilots::symbol(symbol, (), output)),
            Job::Interleave(rows) => {
                dispatch!(self.0, blocks::interleave(rows, input, output))
            }
            Job::Pdsch(job) => dispatch!(self.0, pdsch::map(job, input, output)),
            // For AVX-512 the compiler picks gather instructions, which take three times as long.
            Job::Gather(from) => {
                dispatch!(self.0.narrowed(), blocks::gather(from, input, output))
            }
        }
        Ok(())
    }

    /// Does the work of [`Job::DescrambleLlr`] in place, which halves the traffic to memory.
    pub fn descramble_llrs(self, c_init: u32, llrs: &mut [i8]) -> Result<(), JobError> {
        Job::DescrambleLlr { c_init, llrs: llrs.len() }.check()?;
        let llrs = bytemuck::cast_slice_mut(llrs);
        dispatch!(self.0, scramble::llrs_in_place(c_init, (), llrs));
        Ok(())
    }

    /// Does the work of [`Job::Gold`] from c(`offset`) on, which it reaches in logarithmic time.
    ///
    /// ```
    /// let mut c = [0; 2];
    /// goldcast::backend::cpu::Path::best().gold(0x091A_01F4, 12, 12, &mut c)?;
    /// assert_eq!(c, [0x61, 0xC0]); // of 0x47761CB7
    /// # Ok::<(), goldcast::backend::job::JobError>(())
    /// ```
    pub fn gold(
        self,
        c_init: u32,
        offset: u64,
        bits: usize,
        output: &mut [u8],
    ) -> Result<(), JobError> {
        Job::Gold { c_init, bits }.check_buffers(0, output.len())?;
        dispatch!(self.0, scramble::gold(c_init, offset, output));
        clear_padding(bits, output);
        Ok(())
    }

    /// Decides on the point nearest to each sample, and gives an LLR for each of its bits: 127
    /// for a 0 and -127 for a 1.
    pub fn demap(
        self,
        modulation: Modulation,
        samples: &[u8],
        llrs: &mut [i8],
    ) -> Result<(), JobError> {
        let count = samples.len().div_ceil(SAMPLE_BYTES);
        for (buffer, actual, needed) in [
            ("input", samples.len(), count * SAMPLE_BYTES),
            ("output", llrs.len(), count * modulation.bits()),
        ] {
            if actual != needed {
                return Err(JobError::Length { buffer, actual, needed });
            }
        }
        dispatch!(self.0, demap::demap(modulation, samples, llrs));
        Ok(())
    }
}

/// Clears what follows the last of so many bits in its byte.
#[inline]
fn clear_padding(bits: usize, bytes: &mut [u8]) {
    if let Some(partial) = bytes.get_mut(bits / 8) {
        *partial &= !(0xFF >> (bits % 8));
    }
}
