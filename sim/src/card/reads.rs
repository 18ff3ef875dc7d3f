//! The memory's side of the DMA port's read channels.

use std::collections::VecDeque;

use fastrand::Rng;

use super::burst::{self, Burst};
use super::channel::{Broken, Channel};
use super::memory::{HostMemory, MAX_BEAT_BYTES, response, trips};
use super::timing::{Pace, Timing};
use crate::{Error, Simulator};

pub(super) struct Reads {
    ar: Channel<5>,
    r: Channel<3>,
    beat_bytes: usize,
    /// Each with the clock from which it may be answered.
    requests: VecDeque<(u64, Burst)>,
    /// A beat is on the bus.
    offering: bool,
    taking: Pace,
    answering: Pace,
    /// A byte whose next read fails.
    pub planted: Option<u64>,
}

impl Reads {
    pub fn new(sim: &Simulator, timing: Timing, rng: &mut Rng) -> Result<Self, Error> {
        let r = Channel::new(sim, "m_axi_r", ["data", "resp", "last"])?;
        Ok(Self {
            ar: Channel::new(sim, "m_axi_ar", burst::FIELDS)?,
            beat_bytes: r.payload[0].width() / 8,
            r,
            requests: VecDeque::new(),
            offering: false,
            taking: Pace::new(timing, rng),
            answering: Pace::new(timing, rng),
            planted: None,
        })
    }

    pub fn is_idle(&self) -> bool {
        self.requests.is_empty() && !self.offering && !self.ar.is_waiting()
    }

    pub fn reset(&mut self) {
        self.requests.clear();
        self.offering = false;
        self.ar.reset();
    }

    pub fn drive(&mut self, sim: &mut Simulator, memory: &mut impl HostMemory, stalled: bool) {
        sim.set(self.ar.ready, !stalled && self.taking.moves());
        if !self.offering
            && !stalled
            && let Some((due, burst)) = self.requests.front_mut()
            && *due <= sim.clocks()
            && self.answering.moves()
        {
            let data = &mut [0xFF; MAX_BEAT_BYTES][..self.beat_bytes];
            let worked = !trips(&mut self.planted, burst.address, self.beat_bytes)
                && memory.read(burst.address, data);
            let last = burst.advance(self.beat_bytes);
            let [rdata, rresp, rlast] = self.r.payload;
            sim.set_bytes(rdata, data);
            sim.set(rresp, response(worked));
            sim.set(rlast, last);
            self.offering = true;
            if last {
                self.requests.pop_front();
            }
        }
        sim.set(self.r.valid, self.offering);
    }

    pub fn sample(&mut self, sim: &Simulator) -> Result<(), Broken> {
        self.offering &= !self.r.fires(sim);
        if self.ar.watch(sim)? {
            let burst = Burst::new(self.ar.payload.map(|pin| sim.get(pin)), self.beat_bytes)?;
            self.requests.push_back((sim.clocks() + self.answering.latency(), burst));
        }
        Ok(())
    }
}
