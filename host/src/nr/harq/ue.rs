//! The UE's side: receptions in, a slot's uplink control out.

use std::collections::BTreeMap;

use arrayvec::ArrayVec;

use super::channel::Planner;
use super::codebook::{self, Codebook, Window};
use super::entry::{Entry, Role};
use super::error::{About, Result};
use super::type3::History;
use super::{Bit, Channel, Config, Content, Feedback, Pucch, Reception, Subject};
use super::{Transmission, Uplink};
use super::{check, overlap, sps, timing, yielding};
use crate::nr::pucch::{MAX_PAYLOAD, PowerLoop};
use crate::nr::{RntiKind, RuleError, Slot};

/// A UE's HARQ-ACK state. It reuses its buffers, so it allocates only until they have grown.
///
/// Tell it of receptions as they happen, and ask it for each uplink slot in turn. A call that fails
/// loses nothing: mend its argument and call again, or go on to the next slot.
#[derive(Clone, Debug)]
pub struct Ue {
    pub(super) config: Config,
    /// The receptions that wait for their slot, in the order in which the DAI counts.
    pub(super) pending: Vec<Entry>,
    /// The first uplink slot that has not passed.
    next: Slot,
    /// Those of the current slot, by priority.
    due: [Vec<Entry>; 2],
    /// When each SPS configuration, by cell and index, was last activated.
    activations: BTreeMap<(u8, u8), u64>,
    history: History,
    power: Option<PowerLoop>,
    /// The TPC commands that no PUCCH has applied yet, but for those still in `pending`.
    tpc: i32,
    transmission: Transmission,
}

impl Ue {
    /// A UE that has received nothing, if the configuration is allowed.
    pub fn new(mut config: Config) -> Result<Self> {
        check::config(&config)?;
        // This is the order of their sub-codebooks (TS 38.213 clause 9.1.3.1).
        config.groups.sort_by_key(|group| (group.kind == RntiKind::GCs, group.rnti));
        Ok(Self {
            pending: Vec::new(),
            next: Slot(0),
            due: Default::default(),
            activations: BTreeMap::new(),
            history: History::new(&config),
            power: config.link.map(|link| PowerLoop::new(link, config.numerology)),
            tpc: 0,
            transmission: Transmission::default(),
            config,
        })
    }

    /// The uplink slot at which a reception points, or `None` if it has no feedback.
    pub fn feedback_slot(&self, reception: &Reception) -> Result<Option<Slot>> {
        self.entry(reception).map(|entry| entry.uplink.filter(|_| entry.role != Role::Off))
    }

    /// Takes in a DCI that the UE detected, or an SPS PDSCH that it tried to decode.
    pub fn receive(&mut self, reception: &Reception) -> Result<()> {
        let mut entry = self.entry(reception)?;
        let before = self.pending.iter().rposition(|other| other.order() <= entry.order());
        let position = before.map_or(0, |before| before + 1);
        let earlier = self.pending[..position].iter().rev();
        let mut twins = earlier.take_while(|other| other.occasion == entry.occasion);
        if twins.any(|other| other.reception == *reception) {
            let rule = RuleError::new("the same reception is given twice");
            return Err(Subject::Reception(reception.id).breaks(rule));
        }
        if let Content::Sps { index, first } = entry.reception.content {
            let activated = self.activations.entry((entry.reception.cell, index)).or_default();
            *activated = if first { entry.occasion } else { *activated };
            entry.announced = *activated;
        }
        self.history.note(&entry);
        if entry.uplink.is_none() {
            self.tpc += i32::from(entry.reception.tpc);
        } else {
            self.pending.insert(position, entry);
        }
        Ok(())
    }

    pub(super) fn entry(&self, reception: &Reception) -> Result<Entry> {
        let subject = Subject::Reception(reception.id);
        let entry = Entry::new(&self.config, reception).about(subject)?;
        entry.uplink.map_or(Ok(()), |slot| self.check_to_come(slot)).about(subject)?;
        Ok(entry)
    }

    fn check_to_come(&self, slot: Slot) -> Result<(), RuleError> {
        if slot >= self.next {
            return Ok(());
        }
        Err(RuleError::new(format!("uplink slot {slot} has passed; the next is {}", self.next))
            .remedy("go through the slots in order, and count on when the SFN wraps"))
    }

    /// The codebook that a PUCCH of this slot and priority would carry so far. Nothing changes, and
    /// no PUCCH resource is needed.
    pub fn codebook(&self, slot: Slot, priority: u8) -> Result<Vec<Bit>> {
        let Self { config, pending, .. } = self;
        check::within("slot", slot.0, 0, timing::LAST_SLOT).about(Subject::Config)?;
        check::within("priority", priority, 0, config.priorities.len() as u64 - 1)
            .about(Subject::Config)?;
        let mut entries: Vec<_> =
            pending.iter().filter(|entry| entry.is_due(slot, priority)).copied().collect();
        sps::drop_released(&mut entries);
        let mut history = self.history.clone();
        history.advance(config, slot);
        let mut book = Codebook::default();
        book.build(Window { config, slot, priority, entries: &entries, history: &history }, None)?;
        Ok(book.bits.bits)
    }

    /// What the UE sends in a slot. Receptions that point at it or at an earlier one are forgotten.
    pub fn transmit(&mut self, uplink: &Uplink<'_>) -> Result<&Transmission> {
        self.check(uplink)?;
        self.find_due(uplink.slot);
        self.history.advance(&self.config, uplink.slot);
        let Self { config, due, history, transmission, .. } = self;
        let Transmission { feedback, others } = transmission;
        others.clear();
        let mut unmultiplexed = None;
        for (priority, feedback) in (0..).zip(feedback.iter_mut()) {
            feedback.book.clear();
            *feedback =
                Feedback { book: std::mem::take(&mut feedback.book), ..Feedback::default() };
            if usize::from(priority) < config.priorities.len() {
                let entries = &due[usize::from(priority)];
                let window = Window { config, slot: uplink.slot, priority, entries, history };
                let own = Planner { window, uplink, feedback, others }.plan()?;
                unmultiplexed = own.filter(|_| priority == 1);
            }
        }
        yielding::to_priority(transmission, uplink, unmultiplexed);
        yielding::to_downlink(transmission, config, uplink, due)?;
        yielding::check_count(transmission, uplink, due)?;
        self.forget(uplink.slot);
        self.remember();
        self.set_powers(uplink.slot);
        Ok(&self.transmission)
    }

    fn check(&self, uplink: &Uplink<'_>) -> Result<()> {
        let most = overlap::MOST as u64;
        check::within("slot", uplink.slot.0, 0, timing::LAST_SLOT).about(Subject::Config)?;
        self.check_to_come(uplink.slot).about(Subject::Config)?;
        check::within("the number of SRs in a slot", uplink.srs.len() as u64, 0, most)
            .about(Subject::Sr(overlap::MOST))?;
        check::within("the number of CSI reports in a slot", uplink.csis.len() as u64, 0, most)
            .about(Subject::Csi(overlap::MOST))?;
        for (index, sr) in uplink.srs.iter().enumerate() {
            let last = self.config.priorities.len() as u64 - 1;
            check::within("priority", sr.priority, 0, last).about(Subject::Sr(index))?;
        }
        for (index, csi) in uplink.csis.iter().enumerate() {
            check::within("bits", csi.bits, 1, MAX_PAYLOAD as u64).about(Subject::Csi(index))?;
        }
        let mut puschs = uplink.puschs.iter().enumerate();
        puschs.try_for_each(|(index, pusch)| codebook::check_pusch(&self.config, index, pusch))
    }

    fn find_due(&mut self, slot: Slot) {
        self.due.iter_mut().for_each(Vec::clear);
        for entry in self.pending.iter().filter(|entry| entry.uplink == Some(slot)) {
            self.due[usize::from(entry.reception.priority)].push(*entry);
        }
        self.due.iter_mut().for_each(sps::drop_released);
    }

    /// Lets a slot pass, and all before it.
    fn forget(&mut self, slot: Slot) {
        self.next = Slot(slot.0 + 1);
        self.pending.retain(|entry| {
            let waits = entry.uplink > Some(slot);
            self.tpc += if waits { 0 } else { i32::from(entry.reception.tpc) };
            waits
        });
    }

    /// Notes for the Type-3 codebook what has now been reported.
    fn remember(&mut self) {
        for (entries, feedback) in self.due.iter().zip(&self.transmission.feedback) {
            let sent = !feedback.bits().is_empty() && feedback.channel != Channel::Dropped;
            if sent && !self.config.one_shots.is_empty() {
                match entries.iter().rev().find_map(|entry| entry.reception.one_shot) {
                    Some(index) => self.history.mark_codebook(&self.config, index),
                    None => self.history.mark_bits(feedback.bits()),
                }
            }
        }
    }

    /// The slot's first PUCCH applies every TPC command up to the slot's last DCI, also those of
    /// DCIs that point at later slots (TS 38.213 clause 7.2.1). Without a DCI, it applies those
    /// before the slot.
    fn set_powers(&mut self, slot: Slot) {
        let Some(power) = &mut self.power else { return };
        let Transmission { feedback, others } = &mut self.transmission;
        let own = feedback.iter_mut().filter_map(|feedback| match &mut feedback.channel {
            Channel::Pucch(pucch) => Some(pucch),
            _ => None,
        });
        // `check_count` has left two at most.
        let mut pucchs: ArrayVec<&mut Pucch, 2> = own.chain(others).collect();
        pucchs.sort_by_key(|pucch| pucch.resource.symbols.start);
        let asks = |entry: &&Entry| entry.role != Role::Off && entry.announced == entry.occasion;
        let end = self.due.iter().flatten().filter(asks).map(|entry| entry.occasion + 1).max();
        let end = end.unwrap_or(timing::instant(self.config.numerology, slot, 0));
        for pucch in pucchs {
            for entry in self.pending.iter_mut().take_while(|entry| entry.occasion < end) {
                self.tpc += i32::from(std::mem::take(&mut entry.reception.tpc));
            }
            let control =
                self.config.priorities[usize::from(pucch.priority)].config(pucch.config).power;
            let (format, tpc) = (pucch.resource.format, std::mem::take(&mut self.tpc));
            pucch.power = Some(power.next(control, format, pucch.prbs, pucch.delta_tf, tpc));
        }
    }
}
