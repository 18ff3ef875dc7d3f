//! A request on the DMA port, and the rules that it must keep (AMBA AXI specification, A3.4.1).

use super::channel::Broken;

/// The pins of an address channel, in the order that [`Burst::new`] takes their values.
pub(super) const FIELDS: [&str; 5] = ["id", "addr", "len", "size", "burst"];

const INCR: u64 = 1;
const MAX_BEATS: u64 = 16;
const PAGE_BYTES: u64 = 4096;

/// The beats of a request that are still to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Burst {
    pub address: u64,
    pub beats: u64,
}

impl Burst {
    /// Checks a request against AXI4, and against the subset to which the device keeps.
    pub fn new(fields: [u64; 5], beat_bytes: usize) -> Result<Self, Broken> {
        let ([id, address, len, size, burst], beat_bytes) = (fields, beat_bytes as u64);
        let beats = len + 1;
        let rules = [
            (id == 0, "a burst's ID is not 0"),
            (burst == INCR, "a burst is not of type INCR"),
            (1 << size == beat_bytes, "a burst's beats are not as wide as the bus"),
            (address % beat_bytes == 0, "a burst is not aligned to its beats"),
            (beats <= MAX_BEATS, "a burst is longer than 16 beats"),
            (address % PAGE_BYTES + beats * beat_bytes <= PAGE_BYTES, "a burst crosses 4 KiB"),
        ];
        match rules.into_iter().find(|(holds, _)| !holds) {
            Some((_, broken)) => Err(broken),
            None => Ok(Self { address, beats }),
        }
    }

    /// Takes one beat off the front, and says whether it was the last.
    pub fn advance(&mut self, beat_bytes: usize) -> bool {
        self.address = self.address.wrapping_add(beat_bytes as u64);
        self.beats -= 1;
        self.beats == 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rule_is_checked() {
        let check = |fields| Burst::new(fields, 16);
        assert_eq!(check([0, 0x1F00, 15, 4, 1]), Ok(Burst { address: 0x1F00, beats: 16 }));
        assert_eq!(check([0, 0x1F10, 15, 4, 1]), Err("a burst crosses 4 KiB"));
        assert_eq!(check([0, 0x1000, 16, 4, 1]), Err("a burst is longer than 16 beats"));
        assert_eq!(check([0, 0x1008, 0, 4, 1]), Err("a burst is not aligned to its beats"));
        assert_eq!(check([0, 0x1000, 0, 3, 1]), Err("a burst's beats are not as wide as the bus"));
        assert_eq!(check([0, 0x1000, 0, 4, 2]), Err("a burst is not of type INCR"));
        assert_eq!(check([1, 0x1000, 0, 4, 1]), Err("a burst's ID is not 0"));
    }
}
