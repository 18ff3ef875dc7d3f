//! Channels that are planned but not sent (TS 38.213 clauses 9, 9.2 and 11.1).

use super::entry::Entry;
use super::error::Result;
use super::{Channel, Config, Feedback, Pucch, Subject, Topic, Transmission, Uplink};
use crate::nr::{RuleError, Symbols};

impl Feedback {
    /// The symbols in which it is sent. Silence says ACK only where a NACK could have been sent, so
    /// it has them too.
    fn symbols(&self, uplink: &Uplink<'_>) -> Option<Symbols> {
        match self.channel {
            Channel::Pucch(pucch) => Some(pucch.resource.symbols),
            Channel::Pusch(index) => Some(uplink.puschs[index].symbols),
            Channel::Silent => self.rows.as_ref().map(|&(.., symbols)| symbols),
            Channel::Dropped => None,
        }
    }

    fn cancel(&mut self, clause: &'static str, text: &'static str) {
        self.channel = Channel::Dropped;
        self.book.reasons.push(Topic::Overlap.by(clause, text));
    }
}

/// Cancels what overlaps a channel of priority 1, before or after that channel's own multiplexing.
pub(super) fn to_priority(
    transmission: &mut Transmission,
    uplink: &Uplink<'_>,
    unmultiplexed: Option<Symbols>,
) {
    let Transmission { feedback: [low, high], others } = transmission;
    let mask = |symbols: Symbols| (1u32 << symbols.end()) - (1 << symbols.start);
    let puschs =
        uplink.puschs.iter().filter(|pusch| pusch.priority == 1).map(|pusch| pusch.symbols);
    let pucchs = others.iter().filter(|p| p.priority == 1).map(|pucch| pucch.resource.symbols);
    let own = high.symbols(uplink).filter(|_| high.channel != Channel::Silent);
    let urgent = puschs.chain(pucchs).chain(own).chain(unmultiplexed);
    let taken = urgent.fold(0, |taken, symbols| taken | mask(symbols));
    others.retain(|pucch| pucch.priority == 1 || mask(pucch.resource.symbols) & taken == 0);
    if low.symbols(uplink).is_some_and(|symbols| mask(symbols) & taken != 0) {
        low.cancel("9", "its channel overlaps one of priority 1, and is cancelled");
    }
}

/// Cancels a configured PUCCH on downlink symbols, and refuses a scheduled channel there.
pub(super) fn to_downlink(
    transmission: &mut Transmission,
    config: &Config,
    uplink: &Uplink<'_>,
    due: &[Vec<Entry>; 2],
) -> Result<()> {
    let Some(tdd) = &config.cells[0].tdd else { return Ok(()) };
    let blocked = |symbols| tdd.any_downlink(config.numerology, uplink.slot.0 as i64, symbols);
    let refuse = |subject: Subject, channel, symbols: Symbols, key| {
        let cause =
            format!("the {channel} in {symbols} of slot {} meets downlink symbols", uplink.slot);
        let rule = RuleError::new(cause).key(key).clause("TS 38.213 clause 11.1");
        Err(subject.breaks(rule.remedy("choose uplink or flexible symbols of the TDD pattern")))
    };
    if let Some(index) = uplink.puschs.iter().position(|pusch| blocked(pusch.symbols)) {
        return refuse(Subject::Pusch(index), "PUSCH", uplink.puschs[index].symbols, "slot");
    }
    transmission.others.retain(|pucch| !blocked(pucch.resource.symbols));
    for (feedback, entries) in transmission.feedback.iter_mut().zip(due) {
        let Some(symbols) = feedback.symbols(uplink).filter(|&symbols| blocked(symbols)) else {
            continue;
        };
        match entries.iter().rfind(|entry| entry.is_counted() || entry.reception.one_shot.is_some())
        {
            Some(dci) => {
                return refuse(Subject::Reception(dci.reception.id), "PUCCH", symbols, "k1");
            }
            None => feedback.cancel("11.1", "the PUCCH for SPS meets downlink symbols"),
        }
    }
    Ok(())
}

/// Refuses more than two PUCCHs in a slot, or two long ones.
pub(super) fn check_count(
    transmission: &Transmission,
    uplink: &Uplink<'_>,
    due: &[Vec<Entry>; 2],
) -> Result<()> {
    let own = transmission.feedback.iter().filter_map(|feedback| match &feedback.channel {
        Channel::Pucch(pucch) => Some(pucch),
        _ => None,
    });
    let pucchs = own.chain(&transmission.others);
    let is_long = |pucch: &&Pucch| pucch.resource.format.is_long();
    let (count, long) = (pucchs.clone().count(), pucchs.filter(is_long).count());
    if count <= 2 && long <= 1 {
        return Ok(());
    }
    let subject = match (uplink.csis.len(), uplink.srs.len(), due[1].last()) {
        (0, 0, Some(entry)) => Subject::Reception(entry.reception.id),
        (0, srs, _) => Subject::Sr(srs.saturating_sub(1)),
        (csis, ..) => Subject::Csi(csis - 1),
    };
    let cause = format!("slot {} would have {count} PUCCHs, {long} of them long", uplink.slot);
    Err(subject.breaks(
        RuleError::new(cause)
            .note("a slot has two PUCCHs at most, and one of two has format 0 or 2")
            .clause("TS 38.213 clause 9.2")
            .remedy("move one to another slot, or let the resources overlap so that they merge"),
    ))
}
