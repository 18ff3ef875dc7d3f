//! Semi-persistent scheduling: its configuration, and the order of its bits.

use super::Content;
use super::bits::{Bits, Section, Shape};
use super::entry::Entry;
use crate::nr::{Numerology, Slot};

/// An SPS-Config, of a BWP or of its multicast CFR.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sps {
    /// sps-ConfigIndex. Unicast and multicast share the indices of a cell.
    pub index: u8,
    /// Whether a G-CS-RNTI activates it.
    pub multicast: bool,
    /// The periodicity in slots.
    pub period: u32,
    /// nrofHARQ-Processes.
    pub processes: u8,
    /// harq-ProcID-Offset.
    pub first_process: u8,
    /// n1PUCCH-AN: the id of the resource for up to two bits, if there is no SPS list.
    pub resource: Option<u8>,
    /// The priority index: harq-CodebookID less 1.
    pub priority: u8,
    /// pdsch-AggregationFactor.
    pub repetitions: Option<u8>,
}

impl Sps {
    /// A unicast configuration with one HARQ process and a period of `period` slots.
    pub fn new(index: u8, period: u32) -> Self {
        Self {
            index,
            multicast: false,
            period,
            processes: 1,
            first_process: 0,
            resource: None,
            priority: 0,
            repetitions: None,
        }
    }

    /// The HARQ process of the PDSCH that starts in this slot (TS 38.321 clause 5.3.1).
    pub fn process(&self, numerology: Numerology, slot: Slot) -> u8 {
        let current = slot.0 % (1024 * u64::from(numerology.slots_per_frame()));
        let turn = current / u64::from(self.period.max(1)) % u64::from(self.processes.max(1));
        self.first_process.saturating_add(turn as u8)
    }
}

/// Removes each SPS PDSCH that is released in its own slot, since only the release gives a bit
/// (TS 38.213 clause 9.1).
pub(super) fn drop_released(entries: &mut Vec<Entry>) {
    let key = |entry: &Entry, index| (entry.reception.cell, entry.reception.pdcch_slot, index);
    for position in (0..entries.len()).rev() {
        let Content::Sps { index, .. } = entries[position].reception.content else { continue };
        let own = key(&entries[position], index);
        let releases = |entry: &Entry| match entry.reception.content {
            Content::Release { index } => key(entry, index) == own,
            _ => false,
        };
        if entries.iter().any(releases) {
            entries.remove(position);
        }
    }
}

/// Appends one bit for each SPS PDSCH: by cell, then configuration, then slot
/// (TS 38.213 clause 9.1.2). Returns their number.
pub(super) fn append<'e>(
    entries: impl Iterator<Item = &'e Entry> + Clone,
    bits: &mut Bits,
) -> usize {
    let keyed = entries.enumerate().filter_map(|(arrival, entry)| match entry.reception.content {
        Content::Sps { index, .. } if entry.reports() => {
            Some(((entry.reception.cell, index, entry.reception.slot, arrival), entry))
        }
        _ => None,
    });
    // There are few, so picking the next one each time beats sorting into a buffer.
    let next =
        |after| keyed.clone().filter(|&(key, _)| Some(key) > after).min_by_key(|next| next.0);
    bits.begin(Section::Sps);
    std::iter::successors(next(None), |&(key, _)| next(Some(key)))
        .map(|(_, entry)| bits.push_results(entry, Shape::ONE_BIT))
        .sum()
}
