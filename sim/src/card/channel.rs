//! One AXI channel, with the rules of its handshake (AMBA AXI specification, A3.2.1).

use crate::{Error, Pin, Simulator};

/// A rule of the bus that the device broke.
pub(super) type Broken = &'static str;

/// The pins of one channel. `prefix` is the start of their names, such as `m_axi_ar`.
pub(super) struct Channel<const N: usize> {
    pub valid: Pin,
    pub ready: Pin,
    pub payload: [Pin; N],
    /// The payload that was offered and not taken in the last clock.
    stalled: Vec<u8>,
}

impl<const N: usize> Channel<N> {
    pub fn new(sim: &Simulator, prefix: &str, payload: [&str; N]) -> Result<Self, Error> {
        let pin = |name| sim.pin(&format!("{prefix}{name}"));
        let (valid, ready) = (pin("valid")?, pin("ready")?);
        let mut pins = [valid; N];
        for (slot, name) in pins.iter_mut().zip(payload) {
            *slot = pin(name)?;
        }
        Ok(Self { valid, ready, payload: pins, stalled: Vec::new() })
    }

    /// Whether a transfer happens at the coming edge.
    pub fn fires(&self, sim: &Simulator) -> bool {
        sim.is_high(self.valid) && sim.is_high(self.ready)
    }

    /// The same for a channel that the device drives, which must hold whatever was not taken.
    pub fn watch(&mut self, sim: &Simulator) -> Result<bool, Broken> {
        let payload = || self.payload.iter().flat_map(|&pin| sim.bytes(pin));
        if !self.stalled.is_empty() {
            if !sim.is_high(self.valid) {
                return Err("VALID fell before READY");
            }
            if !payload().eq(&self.stalled) {
                return Err("the payload changed before READY");
            }
        }
        self.stalled.clear();
        if sim.is_high(self.valid) && !sim.is_high(self.ready) {
            self.stalled.extend(payload());
        }
        Ok(self.fires(sim))
    }

    /// Whether the device has been offering a transfer since the last clock.
    pub fn is_waiting(&self) -> bool {
        !self.stalled.is_empty()
    }

    /// Forgets a stalled transfer, as a reset does.
    pub fn reset(&mut self) {
        self.stalled.clear();
    }
}
