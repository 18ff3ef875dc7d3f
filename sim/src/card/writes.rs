//! The memory's side of the DMA port's write channels.
//!
//! A burst reaches memory only as it is answered, which is the latest that AXI allows.

use std::collections::VecDeque;
use std::ops::Range;

use fastrand::Rng;

use super::burst::{self, Burst};
use super::channel::{Broken, Channel};
use super::memory::{HostMemory, MAX_BEAT_BYTES, response, trips};
use super::timing::{Pace, Timing};
use crate::{Error, Simulator};

struct Beat {
    data: [u8; MAX_BEAT_BYTES],
    strobes: u64,
}

impl Beat {
    /// The bytes from the lowest strobe to the highest.
    fn span(&self) -> Option<Range<usize>> {
        let highest = self.strobes.checked_ilog2()?;
        Some(self.strobes.trailing_zeros() as usize..highest as usize + 1)
    }

    fn store(&self, address: u64, memory: &mut impl HostMemory) -> bool {
        self.span().is_none_or(|span| memory.write(address + span.start as u64, &self.data[span]))
    }
}

pub(super) struct Writes {
    aw: Channel<5>,
    w: Channel<3>,
    b: Channel<1>,
    beat_bytes: usize,
    /// Requests whose data has not all come.
    addresses: VecDeque<Burst>,
    /// The lengths, by WLAST, of bursts whose address has not come.
    lengths: VecDeque<u64>,
    /// The beats since the last WLAST.
    partial: u64,
    /// The offset in that burst after its last strobe so far.
    strobed_until: Option<usize>,
    /// All data that is not yet in memory.
    beats: VecDeque<Beat>,
    /// Whole requests, each with the clock from which it may be answered.
    requests: VecDeque<(u64, Burst)>,
    /// A response is on the bus.
    offering: bool,
    /// Takes an address without waiting for its data, which a slave need not do (A3.3.1).
    trusting: Pace,
    taking_address: Pace,
    taking_data: Pace,
    answering: Pace,
    /// A byte whose next write fails.
    pub planted: Option<u64>,
    /// The clock in which a burst last reached memory.
    pub last_stored: u64,
}

impl Writes {
    pub fn new(sim: &Simulator, timing: Timing, rng: &mut Rng) -> Result<Self, Error> {
        let w = Channel::new(sim, "m_axi_w", ["data", "strb", "last"])?;
        Ok(Self {
            aw: Channel::new(sim, "m_axi_aw", burst::FIELDS)?,
            beat_bytes: w.payload[0].width() / 8,
            w,
            b: Channel::new(sim, "m_axi_b", ["resp"])?,
            addresses: VecDeque::new(),
            lengths: VecDeque::new(),
            partial: 0,
            strobed_until: None,
            beats: VecDeque::new(),
            requests: VecDeque::new(),
            offering: false,
            trusting: Pace::new(timing, rng),
            taking_address: Pace::new(timing, rng),
            taking_data: Pace::new(timing, rng),
            answering: Pace::new(timing, rng),
            planted: None,
            last_stored: 0,
        })
    }

    pub fn is_idle(&self) -> bool {
        self.addresses.is_empty()
            && self.beats.is_empty()
            && !(self.offering || self.aw.is_waiting() || self.w.is_waiting())
    }

    pub fn reset(&mut self) {
        self.addresses.clear();
        self.lengths.clear();
        self.beats.clear();
        self.requests.clear();
        (self.partial, self.strobed_until, self.offering) = (0, None, false);
        self.aw.reset();
        self.w.reset();
    }

    pub fn drive(&mut self, sim: &mut Simulator, memory: &mut impl HostMemory, stalled: bool) {
        let has_data = self.w.is_waiting() || self.partial > 0 || !self.lengths.is_empty();
        let willing = self.trusting.moves() || has_data;
        sim.set(self.aw.ready, !stalled && willing && self.taking_address.moves());
        sim.set(self.w.ready, !stalled && self.taking_data.moves());
        if !self.offering
            && !stalled
            && let Some(&(due, burst)) = self.requests.front()
            && due <= sim.clocks()
            && self.answering.moves()
        {
            self.requests.pop_front();
            let worked = self.store(burst, memory);
            sim.set(self.b.payload[0], response(worked));
            (self.offering, self.last_stored) = (true, sim.clocks());
        }
        sim.set(self.b.valid, self.offering);
    }

    fn store(&mut self, mut burst: Burst, memory: &mut impl HostMemory) -> bool {
        let mut worked = true;
        for beat in self.beats.drain(..burst.beats as usize) {
            worked &= !trips(&mut self.planted, burst.address, self.beat_bytes)
                && beat.store(burst.address, memory);
            burst.advance(self.beat_bytes);
        }
        worked
    }

    pub fn sample(&mut self, sim: &Simulator) -> Result<(), Broken> {
        self.offering &= !self.b.fires(sim);
        if self.aw.watch(sim)? {
            let fields = self.aw.payload.map(|pin| sim.get(pin));
            self.addresses.push_back(Burst::new(fields, self.beat_bytes)?);
        }
        if self.w.watch(sim)? {
            self.take_beat(sim)?;
        }
        match (self.addresses.front(), self.lengths.front()) {
            (Some(&burst), Some(&beats)) if burst.beats == beats => {
                self.addresses.pop_front();
                self.lengths.pop_front();
                self.requests.push_back((sim.clocks() + self.answering.latency(), burst));
                Ok(())
            }
            (Some(_), Some(_)) => Err("WLAST is not on a burst's last beat"),
            (Some(burst), None) if self.partial >= burst.beats => Err("a burst has no WLAST"),
            _ => Ok(()),
        }
    }

    fn take_beat(&mut self, sim: &Simulator) -> Result<(), Broken> {
        let [wdata, wstrb, wlast] = self.w.payload;
        let mut beat = Beat { data: [0; MAX_BEAT_BYTES], strobes: sim.get(wstrb) };
        beat.data[..self.beat_bytes].copy_from_slice(sim.bytes(wdata));
        // AXI allows holes, but a bridge makes one PCIe write of a burst, and that cannot have any.
        if let Some(span) = beat.span() {
            let offset = self.partial as usize * self.beat_bytes;
            let before = self.strobed_until.replace(offset + span.end);
            if before.is_some_and(|end| end != offset + span.start)
                || span.len() != beat.strobes.count_ones() as usize
            {
                return Err("a burst's strobes have a hole");
            }
        }
        self.beats.push_back(beat);
        self.partial += 1;
        if sim.is_high(wlast) {
            self.lengths.push_back(self.partial);
            (self.partial, self.strobed_until) = (0, None);
        }
        Ok(())
    }
}
