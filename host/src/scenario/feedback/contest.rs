//! Which SPS PDSCHs of a slot are sent and received (TS 38.214 clause 5.1, TS 38.213 clause 9.1.2).

use std::collections::BTreeMap;

use goldcast::nr::Slot;
use goldcast::nr::harq::{Config, Decoding, Reception};

use super::dci::Event;
use crate::scenario::Schedule;

/// The places that are taken. The gNB and the UE each rank the configurations that they hold for
/// active, and after a missed DCI those differ.
pub struct Contest<'a> {
    by_dcis: Places<'a>,
    by_gnb: Places<'a>,
    by_ue: Places<'a>,
}

impl<'a> Contest<'a> {
    /// Starts with the PDSCHs that DCIs schedule, an activation's among them. `dcis` has an event
    /// for each DCI, in the order of the file.
    pub fn new(config: &'a Config, schedule: &Schedule, dcis: &[Event]) -> Self {
        let [mut by_dcis, by_gnb, by_ue] =
            [(); 3].map(|()| Places { config, taken: BTreeMap::new() });
        for occasion in schedule.occasions() {
            let pdschs = occasion.pdschs.iter().map(|pdsch| &dcis[pdsch.dci].reception);
            pdschs
                .filter(|pdsch| pdsch.kind.is_unicast() || pdsch.kind.is_multicast())
                .for_each(|pdsch| by_dcis.take(pdsch, occasion.slot));
        }
        Self { by_dcis, by_gnb, by_ue }
    }

    /// Enters an SPS PDSCH whose repetitions lie in `slots`, and returns those in which it is sent.
    /// Enter a cell's configurations by ascending index, since the lowest wins.
    ///
    /// A side for which it gives way to other SPS PDSCHs in every slot has no bit for it. If it
    /// gives way to DCIs it keeps its bit, which is NACK unless a repetition reaches the UE.
    pub fn enter(&mut self, event: &mut Event, slots: &[Slot]) -> Vec<Slot> {
        let own = event.reception;
        let mut sent = self.by_gnb.claim(&own, if event.sent { slots } else { &[] });
        let awaited = self.by_ue.claim(&own, if event.seen { slots } else { &[] });
        (event.sent, event.seen) = (!sent.is_empty(), !awaited.is_empty());
        sent.retain(|&slot| self.by_dcis.is_free(&own, slot));
        if !sent.iter().any(|slot| awaited.contains(slot)) {
            event.reception.decoding = Decoding::block(false);
        }
        sent
    }
}

/// The PDSCHs in each slot of each cell.
struct Places<'a> {
    config: &'a Config,
    taken: BTreeMap<(u8, Slot), Vec<Reception>>,
}

impl Places<'_> {
    /// Whether the UE can receive a PDSCH together with all that the slot has.
    fn is_free(&self, own: &Reception, slot: Slot) -> bool {
        let cell = &self.config.cells[usize::from(own.cell)];
        self.taken.get(&(own.cell, slot)).into_iter().flatten().all(|other| {
            let beside = self.config.fdmed && own.kind.is_multicast() != other.kind.is_multicast();
            beside || cell.several_per_slot && !own.symbols.overlaps(other.symbols)
        })
    }

    fn take(&mut self, own: &Reception, slot: Slot) {
        self.taken.entry((own.cell, slot)).or_default().push(*own);
    }

    /// Takes those of the slots that are free, and returns them.
    fn claim(&mut self, own: &Reception, slots: &[Slot]) -> Vec<Slot> {
        let free: Vec<_> = slots.iter().copied().filter(|&slot| self.is_free(own, slot)).collect();
        free.iter().for_each(|&slot| self.take(own, slot));
        free
    }
}
