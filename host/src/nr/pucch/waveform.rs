//! The samples of formats 0 and 1 (TS 38.211 clauses 6.3.2.3, 6.3.2.4 and 6.4.1.3.1).

use std::f64::consts::TAU;

use super::{Format, Hopping, Resource};
use crate::nr::{Numerology, Prb, RuleError};

/// What a PUCCH of format 0 or 1 says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Signal {
    /// Format 0: the cyclic shift m_cs.
    Shift(u8),
    /// Format 1: b(0), as BPSK.
    Bit(bool),
    /// Format 1: b(0) and b(1), as QPSK.
    Bits(bool, bool),
}

impl Signal {
    /// Format 0 with one or two HARQ-ACK bits (TS 38.213 Tables 9.2.3-3, -4 and 9.2.5-1, -2).
    ///
    /// Two bits are Gray-coded: {ACK, NACK} is 9, and 10 with a positive SR.
    pub fn shift(first: bool, second: Option<bool>, positive_sr: bool) -> Self {
        let (a, sr) = (u8::from(first), u8::from(positive_sr));
        Self::Shift(match second {
            None => 6 * a + 3 * sr,
            Some(second) => 6 * a + 3 * u8::from(first != second) + sr,
        })
    }

    /// The signal of a NACK-only PUCCH or a lone SR, where only the resource tells something
    /// (TS 38.213 clauses 18 and 9.2.4).
    pub fn presence(format: Format) -> Option<Self> {
        match format {
            Format::F0 { .. } => Some(Self::Shift(0)),
            Format::F1 { .. } => Some(Self::Bit(false)),
            _ => None,
        }
    }
}

/// One symbol of a PUCCH.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Symbol {
    /// Its number in the slot.
    pub index: u8,
    /// Its PRB in the uplink BWP.
    pub prb: Prb,
    /// The real and imaginary parts on each subcarrier, with an amplitude of 1.
    pub samples: [[f32; 2]; 12],
}

/// The symbols of a PUCCH of format 0 or 1, DM-RS included.
pub fn waveform(
    resource: &Resource,
    signal: Signal,
    hopping: Hopping,
) -> Result<impl Iterator<Item = Symbol> + use<>, RuleError> {
    resource.check()?;
    let Hopping { n_id, slot, .. } = hopping;
    if n_id > 1023 || slot >= Numerology::Khz960.slots_per_frame() {
        return Err(RuleError::new(format!("no PUCCH has n_ID {n_id} and slot {slot} of a frame")));
    }
    // Every factor has an amplitude of 1, so a product is a sum of phases. They are in turns.
    let qpsk = |b0, b1| [[1.0, 7.0], [3.0, 5.0]][usize::from(b0)][usize::from(b1)] / 8.0;
    let (shift, spread) = match (resource.format, signal) {
        (Format::F0 { shift }, Signal::Shift(m_cs @ ..12)) => (shift + m_cs, None),
        (Format::F1 { shift, cover }, Signal::Bit(b)) => (shift, Some((cover, qpsk(b, b)))),
        (Format::F1 { shift, cover }, Signal::Bits(a, b)) => (shift, Some((cover, qpsk(a, b)))),
        (format, _) => {
            let number = format.number();
            return Err(RuleError::new(format!("PUCCH format {number} cannot send {signal:?}")));
        }
    };
    let Resource { symbols, prb, second_hop, .. } = *resource;
    let first_hop = if second_hop.is_some() { symbols.size / 2 } else { symbols.size };
    let hops = [(0..first_hop, prb), (first_hop..symbols.size, second_hop.unwrap_or(prb))];
    let bases = [hopping.base(0), hopping.base(1)];
    Ok((0..symbols.size).zip(hopping.shifts(symbols.start)).map(move |(l, n_cs)| {
        let hop = usize::from(l >= first_hop);
        let (range, prb) = hops[hop].clone();
        let weight = spread.map_or(0.0, |(cover, data)| {
            // Even symbols are DM-RS and odd ones data. Each kind has its own cover in each hop.
            let length = range.clone().filter(|other| other % 2 == l % 2).count() as u8;
            cover_phase(length, cover, (l - range.start) / 2) + f64::from(l % 2) * data
        });
        let alpha = f64::from((shift + n_cs % 12) % 12) / 12.0;
        let samples = std::array::from_fn(|n| {
            let phase = alpha * n as f64 + f64::from(bases[hop][n]) / 8.0 + weight;
            let (sin, cos) = (TAU * phase).sin_cos();
            [cos as f32, sin as f32]
        });
        Symbol { index: symbols.start + l, prb, samples }
    }))
}

/// The phase of w_i(m) (Table 6.3.2.4.1-2): a row of the DFT, but a Walsh code at length 4.
fn cover_phase(length: u8, i: u8, m: u8) -> f64 {
    let phi = if length == 4 { 2 * (i & m).count_ones() as u8 } else { i * m };
    f64::from(phi % length) / f64::from(length)
}
