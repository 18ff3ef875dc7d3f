//! What is measured.

use clap::ValueEnum;
use goldcast::backend::job::{Bundle, Job, Modulation, Pdsch, Pilots, Placement, Region};

/// The largest transport block of a 273-RB slot (TS 38.214 clause 5.1.3.2).
const LONG_BITS: usize = 1_277_992;
/// A PDCCH at aggregation level 8.
const SHORT_BITS: usize = 864;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Work {
    /// 1,277,992 bits
    Scramble,
    /// 864 bits, with initialisation
    ScrambleShort,
    /// 1,277,992 LLRs; on the CPU in place
    DescrambleLlr,
    /// cpu: the same LLRs, into a second buffer
    DescrambleLlrCopy,
    /// 273 RBs, 14 symbols, 4 layers, 256QAM, one DM-RS symbol, interleaved with L = 2
    PdschSlot,
    /// cpu: the codebook and the PUCCH for 16 DCIs, unicast and multicast
    Feedback,
}

impl Work {
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
    }

    pub fn is_on_device(self) -> bool {
        !matches!(self, Self::DescrambleLlrCopy | Self::Feedback)
    }

    /// How many of its jobs a device is given at once.
    pub fn queued(self) -> usize {
        if self == Self::ScrambleShort { 256 } else { 1 }
    }

    /// Its job, if it is one, which awaits [`Sequences::renew`].
    pub fn job(self) -> Option<Job> {
        Some(match self {
            Self::Scramble => Job::Scramble { c_init: 0, bits: LONG_BITS },
            Self::ScrambleShort => Job::Scramble { c_init: 0, bits: SHORT_BITS },
            Self::DescrambleLlr | Self::DescrambleLlrCopy => {
                Job::DescrambleLlr { c_init: 0, llrs: LONG_BITS }
            }
            Self::PdschSlot => {
                let mut placement = Placement::new(Region { start: 0, size: 273 });
                (placement.layers, placement.bundle) = (4, Some(Bundle::N2));
                Job::Pdsch(Pdsch::new(placement, 0, Modulation::Qam256, Pilots::new(0)))
            }
            Self::Feedback => return None,
        })
    }
}

/// Gives every c_init once, in an order that changes all its digits from each to the next.
#[derive(Default)]
pub struct Sequences(u32);

impl Sequences {
    #[inline]
    pub fn c_init(&mut self) -> u32 {
        self.0 = self.0.wrapping_add(0x9E37_79B9);
        self.0 & 0x7FFF_FFFF
    }

    /// Gives a job new sequences.
    #[inline]
    pub fn renew(&mut self, job: &mut Job) {
        if let Job::Scramble { c_init, .. } | Job::DescrambleLlr { c_init, .. } = job {
            *c_init = self.c_init();
        } else if let Job::Pdsch(pdsch) = job {
            (pdsch.c_init, pdsch.pilots) = (self.c_init(), Pilots::new(self.c_init()));
        }
    }
}
