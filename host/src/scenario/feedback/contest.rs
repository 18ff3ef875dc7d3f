//! Which SPS PDSCHs of a slot are sent and received (TS 38.214 clause 5.1, TS 38.213 clause 9.1.2).

use std::collections::BTreeMap;

use goldcast::nr::Slot;
use goldcast::nr::harq::{Config, Decoding};

use super::dci::Event;
use crate::scenario::Schedule;
use crate::scenario::schedule::Transmission;

/// The places that are taken. The gNB and the UE each rank what they know of, and after a missed
/// DCI that differs.
pub struct Contest<'a> {
    gnb: Side<'a>,
    ue: Side<'a>,
}

impl<'a> Contest<'a> {
    /// Starts with the PDSCHs that DCIs schedule, an activation's among them. `dcis` has an event
    /// for each DCI, in the order of the file.
    pub fn new(config: &'a Config, schedule: &Schedule, dcis: &'a [Event]) -> Self {
        let [mut gnb, mut ue] = [(); 2].map(|()| Side { config, dcis, taken: BTreeMap::new() });
        for occasion in schedule.occasions() {
            for dci in occasion.pdschs.iter().map(|pdsch| &dcis[pdsch.dci]) {
                if dci.reception.kind.is_unicast() || dci.reception.kind.is_multicast() {
                    gnb.take(Rank::Dci, dci, occasion.slot);
                    if dci.seen {
                        ue.take(Rank::Dci, dci, occasion.slot);
                    }
                }
            }
        }
        Self { gnb, ue }
    }

    /// Enters an SPS PDSCH whose repetitions lie in `slots`, and returns those in which it is sent.
    /// Enter a cell's configurations by ascending index, since the lowest wins.
    ///
    /// A side for which it gives way to other SPS PDSCHs in every slot has no bit for it. If it
    /// gives way to DCIs it keeps its bit, which is NACK unless a repetition reaches the UE.
    pub fn enter(&mut self, event: &mut Event, slots: &[Slot], schedule: &Schedule) -> Vec<Slot> {
        let sent = event.sent.then(|| self.gnb.claim(event, slots, schedule)).flatten();
        let awaited = event.seen.then(|| self.ue.claim(event, slots, schedule)).flatten();
        (event.sent, event.seen) = (sent.is_some(), awaited.is_some());
        let (sent, awaited) = (sent.unwrap_or_default(), awaited.unwrap_or_default());
        event.reception.displaced = sent.is_empty();
        // The gNB may give a DCI the last slot, and so the Type-1 occasion, of one it does not send.
        let has_last = slots.last().is_some_and(|last| awaited.contains(last));
        event.displaced_for_ue = awaited.is_empty() || !event.sent && !has_last;
        if !sent.iter().any(|slot| awaited.contains(slot)) {
            event.reception.decoding = Decoding::block(false);
        }
        sent
    }
}

/// What brings a PDSCH.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Dci,
    Sps,
}

struct Side<'a> {
    config: &'a Config,
    dcis: &'a [Event],
    /// The PDSCHs in each slot of each cell, by the DCI that scheduled or activated them.
    taken: BTreeMap<(Rank, u8, Slot), Vec<usize>>,
}

impl Side<'_> {
    /// Takes those of the slots that no other SPS has. If there are any, it returns those that no
    /// DCI has either.
    fn claim(&mut self, own: &Event, slots: &[Slot], schedule: &Schedule) -> Option<Vec<Slot>> {
        let mut slots = slots.to_vec();
        slots.retain(|&slot| self.is_free(Rank::Sps, own, slot, schedule));
        slots.iter().for_each(|&slot| self.take(Rank::Sps, own, slot));
        let free = |&slot: &Slot| self.is_free(Rank::Dci, own, slot, schedule);
        (!slots.is_empty()).then(|| slots.iter().copied().filter(free).collect())
    }

    /// Whether the UE can receive a PDSCH together with all of this rank that the slot has.
    fn is_free(&self, rank: Rank, own: &Event, slot: Slot, schedule: &Schedule) -> bool {
        // A PDSCH that breaks a rule is refused later.
        let pdsch = |dci| schedule.pdsch(Transmission { dci }, slot).ok();
        let collide = |a, b| pdsch(a).zip(pdsch(b)).is_some_and(|(a, b)| a.collision(&b).is_some());
        let (dci, own) = (own.dci, &own.reception);
        let cell = &self.config.cells[usize::from(own.cell)];
        self.taken.get(&(rank, own.cell, slot)).into_iter().flatten().all(|&rival| {
            let other = &self.dcis[rival].reception;
            let beside = self.config.fdmed && own.kind.is_multicast() != other.kind.is_multicast();
            beside && !collide(dci, rival)
                || cell.several_per_slot && !own.symbols.overlaps(other.symbols)
        })
    }

    fn take(&mut self, rank: Rank, own: &Event, slot: Slot) {
        self.taken.entry((rank, own.reception.cell, slot)).or_default().push(own.dci);
    }
}
