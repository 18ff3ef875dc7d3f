//! Transmit power (TS 38.213 clause 7.2.1).

use super::{Coding, Format, Resource, Uci};
use crate::nr::Numerology;

/// The fields of PUCCH-PowerControl, in dB. An absent one is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PowerControl {
    /// p0-PUCCH-Value.
    pub p0: i8,
    /// deltaF-PUCCH-f0 to deltaF-PUCCH-f4.
    pub delta_f: [i8; 5],
}

/// The terms of the power that do not depend on the PUCCH.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// PL, in dB.
    pub pathloss: f64,
    /// p0-nominal, in dBm.
    pub p0_nominal: f64,
    /// P_CMAX, in dBm.
    pub max_power: f64,
    /// The power in dBm at which negative TPC commands stop counting.
    pub min_power: f64,
}

impl Link {
    /// The link of a UE that sends between -40 and 23 dBm.
    pub fn new(pathloss: f64, p0_nominal: f64) -> Self {
        Self { pathloss, p0_nominal, max_power: 23.0, min_power: -40.0 }
    }
}

fn decibels(ratio: f64) -> f64 {
    10.0 * ratio.log10()
}

/// Δ_TF in dB, for a PUCCH that takes `prbs` PRBs of its resource, at least one.
///
/// Up to 11 bits on formats 2 to 4 count with `n_harq_ack` in place of O_ACK. A NACK-only PUCCH has
/// no term for its bits: pass it as one bit.
pub fn delta_tf(resource: &Resource, coding: Coding, prbs: u8, uci: Uci, n_harq_ack: usize) -> f64 {
    let symbols = f64::from(resource.symbols.size);
    let elements = (usize::from(prbs) * coding.elements(resource)) as f64;
    decibels(match resource.format {
        Format::F0 { .. } => 2.0 / symbols,
        Format::F1 { .. } => 14.0 / symbols * uci.total().max(1) as f64,
        _ if uci.total() <= 11 => {
            6.0 * Uci { ack: n_harq_ack, ..uci }.total().max(1) as f64 / elements
        }
        _ => (2.4 * uci.with_crc() as f64 / elements).exp2() - 1.0,
    })
}

/// The closed loop: the adjustment state g of one UE, which starts at 0.
#[derive(Clone, Debug)]
pub struct PowerLoop {
    link: Link,
    numerology: Numerology,
    state: f64,
    /// The power of the last PUCCH.
    last: Option<f64>,
}

impl PowerLoop {
    /// The loop for a PUCCH of this numerology.
    pub fn new(link: Link, numerology: Numerology) -> Self {
        Self { link, numerology, state: 0.0, last: None }
    }

    /// The power of the next PUCCH in dBm, after TPC commands that add up to `tpc` dB.
    ///
    /// Commands that would push the last PUCCH's power further past a limit do not count.
    pub fn next(
        &mut self,
        control: PowerControl,
        format: Format,
        prbs: u8,
        delta_tf: f64,
        tpc: i32,
    ) -> f64 {
        let Link { pathloss, p0_nominal, max_power, min_power } = self.link;
        let stuck = |last| if tpc >= 0 { last >= max_power } else { last <= min_power };
        if !self.last.is_some_and(stuck) {
            self.state += f64::from(tpc);
        }
        let target = p0_nominal + f64::from(control.p0);
        let bandwidth = decibels(f64::from(u32::from(prbs) << self.numerology.mu()));
        let delta_f = f64::from(control.delta_f[usize::from(format.number())]);
        let power = target + bandwidth + pathloss + delta_f + delta_tf + self.state;
        *self.last.insert(power.min(max_power))
    }
}
