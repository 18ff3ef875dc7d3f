//! The gNB's side: which DAIs to send, what to expect, and what to send again.

use super::codebook::{self, uplink_dai_fields};
use super::entry::{Counter, Entry};
use super::error::Result;
use super::{Channel, CodebookType, Config, Feedback, Origin, Pusch, Reception, Source};
use super::{Span, Subject, Transmission, Ue, Uplink};
use crate::nr::{DciFormat, RuleError, Slot};

/// A gNB's view of one UE, or of all UEs of a NACK-only group that are configured alike.
///
/// It runs the UE's procedures on everything that it sent, as if all of it had been decoded.
#[derive(Clone, Debug)]
pub struct Gnb {
    ideal: Ue,
}

impl Gnb {
    /// A gNB that has sent nothing, if the configuration is allowed.
    pub fn new(config: Config) -> Result<Self> {
        Ok(Self { ideal: Ue::new(config)? })
    }

    /// Notes what is sent, and fills in the counter and total DAIs that are `None`.
    ///
    /// Pass the monitoring occasions in order, and all DCIs of one at once, since a total DAI counts
    /// the later ones too.
    /// The results in [`Reception::decoding`] are not looked at.
    pub fn schedule(&mut self, receptions: &mut [Reception]) -> Result<()> {
        for reception in receptions.iter() {
            self.check_order(&self.ideal.entry(reception)?)?;
        }
        // The order of counting is known once all are in place; then their DAIs can be filled in.
        for reception in receptions.iter() {
            let decoded = Reception { decoding: reception.decoding.all(true), ..*reception };
            self.ideal.receive(&decoded)?;
        }
        for reception in receptions {
            let decoded = Reception { decoding: reception.decoding.all(true), ..*reception };
            let pending = &self.ideal.pending;
            if let Some(index) = pending.iter().position(|entry| entry.reception == decoded) {
                let (counter, total) = self.dais(index);
                reception.counter_dai = reception.counter_dai.or(counter);
                reception.total_dai = reception.total_dai.or(total);
                let own = &mut self.ideal.pending[index].reception;
                (own.counter_dai, own.total_dai) = (reception.counter_dai, reception.total_dai);
            }
        }
        Ok(())
    }

    /// Refuses a DCI that would change a DAI which is already given out.
    fn check_order(&self, entry: &Entry) -> Result<()> {
        let key = |it: &Entry| (it.is_counted(), it.uplink, it.reception.priority, it.counter);
        let mut later =
            self.ideal.pending.iter().rev().take_while(|it| it.order() >= entry.order());
        if !entry.is_counted() || !later.any(|other| key(other) == key(entry)) {
            return Ok(());
        }
        let rule = RuleError::new("the DAI has already counted this DCI, or a later one")
            .clause("TS 38.213 clause 9.1.3.1")
            .remedy("schedule each monitoring occasion once, and in order");
        Err(Subject::Reception(entry.reception.id).breaks(rule))
    }

    /// The counter and total DAI of a pending DCI, where it has the fields (TS 38.212 clause 7.3.1).
    fn dais(&self, index: usize) -> (Option<u8>, Option<u8>) {
        let Ue { config, pending, .. } = &self.ideal;
        let entry = &pending[index];
        let Reception { format, priority, cell, .. } = entry.reception;
        let Some(slot) = entry.uplink.filter(|_| entry.is_counted()) else { return (None, None) };
        let reporting = &config.priorities[usize::from(priority)];
        let dynamic = reporting.codebook(entry.is_multicast()) == CodebookType::Dynamic;
        let has_total = match format {
            DciFormat::F1_1 | DciFormat::F1_3 => true,
            DciFormat::F1_2 => config.cells[usize::from(cell)].dai_bits_1_2 == 4,
            _ => false,
        };
        let value = |end: usize, modulus| {
            dai(count(&pending[..end], slot, priority, entry.counter), modulus)
        };
        let occasion_end = pending.partition_point(|other| other.occasion <= entry.occasion);
        (
            (dynamic || format.is_fallback()).then(|| value(index + 1, entry.modulus)),
            (dynamic && has_total && config.cells.len() > 1).then(|| value(occasion_end, 4)),
        )
    }

    /// The PUSCH with every DAI of DCI 0_1 set for what is scheduled for its slot so far.
    ///
    /// The groups share one DAI, which counts the one with the most DCIs.
    pub fn grant(&self, slot: Slot, pusch: Pusch) -> Result<Pusch> {
        let Ue { config, pending, .. } = &self.ideal;
        codebook::check_pusch(config, 0, &pusch)?;
        let fields = uplink_dai_fields(config, pusch.priority);
        let count = |counter| count(pending, slot, pusch.priority, counter);
        let most = (0..config.groups.len() as u16).map(|n| count(Counter::Group(n))).max();
        let any = |multicast| {
            let mut due = pending.iter().filter(|e| e.is_due(slot, pusch.priority) && e.reports());
            due.any(|entry| entry.is_among_multicast(config) == multicast)
        };
        let value = |field: Option<CodebookType>, count, any: bool| {
            field.map(|kind| if kind == CodebookType::Dynamic { dai(count, 4) } else { any.into() })
        };
        let shared = fields[2].is_none() && any(true);
        Ok(Pusch {
            dai: value(fields[0], count(Counter::First), any(false) || shared),
            second_dai: value(fields[1], count(Counter::Second), false),
            multicast_dai: value(fields[2], most.unwrap_or(0), any(true)),
            ..pusch
        })
    }

    /// What a UE that missed no DCI sends in a slot: the channel, the size, and what each bit
    /// stands for. For NACK-only, see [`Feedback::nack_resources`].
    pub fn expect(&mut self, uplink: &Uplink<'_>) -> Result<&Transmission> {
        self.ideal.transmit(uplink)
    }
}

/// The DCIs that one DAI counts.
fn count(entries: &[Entry], slot: Slot, priority: u8, counter: Counter) -> usize {
    let counted = |e: &&Entry| e.is_due(slot, priority) && e.counter == counter && e.is_counted();
    entries.iter().filter(counted).count()
}

/// The value that stands for a count (TS 38.213 Tables 9.1.3-1, -1A and -2). None is like four.
fn dai(count: usize, modulus: u8) -> u8 {
    let modulus = usize::from(modulus);
    ((count + modulus - 1) % modulus + 1) as u8
}

/// What a gNB's receiver found where it expected feedback.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Heard<'a> {
    /// Nothing.
    Nothing,
    /// These bits, true for ACK.
    Bits(&'a [bool]),
    /// Energy on the NACK-only resources with these ids, from any number of UEs.
    Energy(&'a [u8]),
}

/// Something to send again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Resend {
    /// The PDSCH, or the DCI if it scheduled none.
    pub source: Source,
    /// The transport block: 0 or 1.
    pub block: u8,
    /// The code block group, or the PDSCH among those of the DCI, counted from 0.
    pub part: Option<u8>,
}

impl Feedback {
    /// What to send again, if this is what [`Gnb::expect`] gave and `heard` is what came.
    ///
    /// A NACK from any UE counts. What does not fit the expectation, such as too few bits, counts
    /// as NACK for everything. Only for NACK-only is silence an ACK. A PDSCH that has no bit, such as
    /// one under an uplink DAI of 0, is neither listed nor acknowledged.
    ///
    /// A NACK of priority 1 cancels a NACK-only PUCCH of priority 0 that it overlaps. If you heard
    /// one, pass `Heard::Bits(&[])` for priority 0, which resends everything.
    pub fn resend(&self, heard: Heard<'_>) -> Vec<Resend> {
        let bits = self.bits();
        let rows = self.nack_resources().map(|(_, ids)| ids);
        let agrees = |position: usize| match (heard, rows) {
            _ if self.channel == Channel::Dropped => false,
            (Heard::Bits(values), None) => {
                values.len() == bits.len() && values[position] == bits[position].value
            }
            (Heard::Nothing, Some(_)) => true,
            (Heard::Energy(ids), Some(rows)) => ids.iter().all(|id| {
                let mut matching = (0..rows.len()).filter(|&row| rows[row] == *id).peekable();
                matching.peek().is_some() && matching.all(|row| row >> position & 1 == 1)
            }),
            _ => false,
        };
        let mut resend = Vec::new();
        let mut add = |source, span: Span, (block, part)| {
            let item = Resend { source: span.source_of(source, part), block, part };
            if !resend.contains(&item) {
                resend.push(item);
            }
        };
        for (position, bit) in bits.iter().enumerate() {
            match bit.origin {
                Origin::Result(source, span) if !agrees(position) => {
                    span.iter().for_each(|unit| add(source, span, unit));
                }
                // The UE's result is that of older data: it missed the DCI.
                Origin::Ndi(source, block) if !agrees(position) => {
                    let spans = bits.iter().filter_map(|bit| match bit.origin {
                        Origin::Result(other, span) if other == source => Some(span),
                        _ => None,
                    });
                    for span in spans {
                        let units = span.iter().filter(|unit| unit.0 == block);
                        units.for_each(|unit| add(source, span, unit));
                    }
                }
                Origin::Late(source, span) => span.iter().for_each(|unit| add(source, span, unit)),
                _ => {}
            }
        }
        resend
    }
}
