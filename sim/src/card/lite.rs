//! The AXI4-Lite master through which the host reaches BAR 0, one access at a time.

use fastrand::Rng;

use super::channel::{Broken, Channel};
use super::timing::{Pace, Timing};
use crate::{Error, Simulator};

/// Where an access stands on one of the channels that the master drives.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Request {
    Due,
    Offered,
    Taken,
}

/// Which response is awaited.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Read,
    Write,
}

pub(super) struct LiteMaster {
    aw: Channel<1>,
    w: Channel<2>,
    b: Channel<1>,
    ar: Channel<1>,
    r: Channel<2>,
    /// For `aw`, `w` and `ar`.
    requests: [Request; 3],
    access: Option<Access>,
    data: u32,
    pace: Pace,
}

impl LiteMaster {
    pub fn new(sim: &Simulator, timing: Timing, rng: &mut Rng) -> Result<Self, Error> {
        Ok(Self {
            aw: Channel::new(sim, "s_axil_aw", ["addr"])?,
            w: Channel::new(sim, "s_axil_w", ["data", "strb"])?,
            b: Channel::new(sim, "s_axil_b", ["resp"])?,
            ar: Channel::new(sim, "s_axil_ar", ["addr"])?,
            r: Channel::new(sim, "s_axil_r", ["resp", "data"])?,
            requests: [Request::Taken; 3],
            access: None,
            data: 0,
            pace: Pace::new(timing, rng),
        })
    }

    pub fn start_read(&mut self, sim: &mut Simulator, offset: u32) {
        sim.set(self.ar.payload[0], offset);
        self.requests = [Request::Taken, Request::Taken, Request::Due];
        self.access = Some(Access::Read);
    }

    pub fn start_write(&mut self, sim: &mut Simulator, offset: u32, value: u32, strobes: u8) {
        sim.set(self.aw.payload[0], offset);
        sim.set(self.w.payload[0], value);
        sim.set(self.w.payload[1], strobes);
        self.requests = [Request::Due, Request::Due, Request::Taken];
        self.access = Some(Access::Write);
    }

    /// The word that was last read, once the access is over.
    pub fn result(&self) -> Option<u32> {
        self.access.is_none().then_some(self.data)
    }

    pub fn reset(&mut self) {
        (self.requests, self.access) = ([Request::Taken; 3], None);
        self.b.reset();
        self.r.reset();
    }

    pub fn drive(&mut self, sim: &mut Simulator) {
        let valids = [self.aw.valid, self.w.valid, self.ar.valid];
        for (request, valid) in self.requests.iter_mut().zip(valids) {
            if *request == Request::Due && self.pace.moves() {
                *request = Request::Offered;
            }
            sim.set(valid, *request == Request::Offered);
        }
        let ready = self.access.is_some() && self.pace.moves();
        sim.set(self.b.ready, ready);
        sim.set(self.r.ready, ready);
    }

    pub fn sample(&mut self, sim: &Simulator) -> Result<(), Broken> {
        let awaited = self.access.filter(|_| self.requests == [Request::Taken; 3]);
        if sim.is_high(self.b.valid) && awaited != Some(Access::Write)
            || sim.is_high(self.r.valid) && awaited != Some(Access::Read)
        {
            return Err("the register port gave a response without a request");
        }
        let fired = [self.aw.fires(sim), self.w.fires(sim), self.ar.fires(sim)];
        for (request, _) in self.requests.iter_mut().zip(fired).filter(|(_, fired)| *fired) {
            *request = Request::Taken;
        }
        let response = match (self.b.watch(sim)?, self.r.watch(sim)?) {
            (true, _) => self.b.payload[0],
            (_, true) => self.r.payload[0],
            _ => return Ok(()),
        };
        (self.access, self.data) = (None, sim.get(self.r.payload[1]) as u32);
        if sim.get(response) == 0 { Ok(()) } else { Err("the register port gave an error") }
    }
}
