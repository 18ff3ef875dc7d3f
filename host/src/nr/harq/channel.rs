//! From a window's receptions to its channels: PUCCH, PUSCH or silence (TS 38.213 clauses 9, 18).

use super::codebook::Window;
use super::error::Result;
use super::nack_only::{self, Rows};
use super::overlap::{Ack, Candidate, Multiplexer};
use super::selector::Selector;
use super::{Channel, Feedback, Mode, Pucch, Pusch, Reason, Subject, Topic, Uplink};
use crate::nr::pucch::{self, Format, Signal, Uci};
use crate::nr::{RuleError, Symbols};

/// Decides the channels of one priority.
pub(super) struct Planner<'a> {
    pub window: Window<'a>,
    pub uplink: &'a Uplink<'a>,
    pub feedback: &'a mut Feedback,
    /// Takes the PUCCHs without HARQ-ACK.
    pub others: &'a mut Vec<Pucch>,
}

impl<'a> Planner<'a> {
    /// Plans them, and returns the symbols of the HARQ-ACK's own PUCCH before any multiplexing, if
    /// it would be sent.
    pub fn plan(mut self) -> Result<Option<Symbols>> {
        let (window, uplink) = (self.window, self.uplink);
        self.feedback.book.build(window, None)?;
        let (ack, rows) = self.own_pucch()?;
        let wanted = rows.is_none() || self.feedback.bits().iter().any(|bit| !bit.value);
        let reasons = &mut self.feedback.book.reasons;
        let candidates = Multiplexer { window, uplink, ack, reasons }.resolve()?;
        let mut into_pusch = None;
        for &candidate in &candidates {
            match (self.pusch_over(candidate.resource.symbols), &rows) {
                (Some(index), _) if candidate.has_ack => into_pusch = Some(index),
                // The PUSCH takes any CSI, and an SR is not sent.
                (Some(_), _) => {}
                (None, Some(rows)) if candidate.has_ack && candidate.csis == 0 => {
                    self.nack_only(candidate, rows, &candidates)?;
                }
                (None, _) => self.send(candidate, Mode::AckNack)?,
            }
        }
        if let Some(index) = into_pusch {
            let text = "the PUCCH would overlap the PUSCH, which takes its UCI but no SR";
            self.onto_pusch(index, Topic::Overlap.by("9.2.5", text))?;
        } else if ack.is_some() && uplink.puschs.iter().any(|it| it.priority == window.priority) {
            let text = "the PUCCH overlaps no PUSCH, so they stay apart";
            self.feedback.book.reasons.push(Topic::Overlap.by("9.2.5", text));
        }
        // A lone PUSCH's DAI may show that every DCI was missed (clause 9).
        if let (None, [pusch]) = (ack, uplink.puschs)
            && pusch.priority == window.priority
        {
            let text = "there is no PUCCH, but the DAI of the only PUSCH asks for bits";
            self.onto_pusch(0, Topic::Overlap.by("9", text))?;
        }
        Ok(ack.filter(|_| wanted).map(|ack| ack.resource.symbols))
    }

    /// The PUCCH that the bits would have to themselves, and its rows if it is NACK-only.
    fn own_pucch(&mut self) -> Result<(Option<Ack<'a>>, Option<Rows<'a>>)> {
        let (window, book) = (self.window, &mut self.feedback.book);
        let bits = book.bits.len();
        if bits == 0 {
            return Ok((None, None));
        }
        if let Some(rows) = nack_only::rows(window, book)? {
            let (config, resource) = (rows.config, rows.first);
            let ack = Ack { config, resource, bits, selector: None, follows_csi: true };
            return Ok((Some(ack), Some(rows)));
        }
        let Some(selector) = Selector::choose(window, &mut book.reasons) else {
            return Ok((None, None));
        };
        let (config, resource) = selector.resource(window, bits, &mut book.reasons)?;
        let follows_csi = !matches!(selector, Selector::Dci(..)) || nack_only::is_alone(window);
        Ok((Some(Ack { config, resource, bits, selector: Some(selector), follows_csi }), None))
    }

    /// The earliest PUSCH of this priority that overlaps the symbols.
    fn pusch_over(&self, symbols: Symbols) -> Option<usize> {
        let overlaps = |pusch: &Pusch| {
            pusch.priority == self.window.priority && pusch.symbols.overlaps(symbols)
        };
        let puschs = self.uplink.puschs.iter().enumerate();
        let earliest = puschs.filter(|(_, p)| overlaps(p)).min_by_key(|(_, p)| p.symbols.start);
        earliest.map(|(index, _)| index)
    }

    /// Builds the codebook again, with the PUSCH's bundling and DAIs.
    fn onto_pusch(&mut self, index: usize, why: Reason) -> Result<()> {
        let book = &mut self.feedback.book;
        book.build(self.window, Some(&self.uplink.puschs[index]))?;
        if book.bits.len() == 0 {
            return Ok(());
        }
        self.feedback.channel = Channel::Pusch(index);
        book.reasons.extend([why, Topic::Mode.by("18", "ACK/NACK, as always on a PUSCH")]);
        Ok(())
    }

    /// Clause 18 lets the UE choose between a NACK and a positive SR. The SR can wait for its next
    /// occasion, so the NACK is sent. Without one the SR is, if the slot's other channels allow it.
    fn nack_only(
        &mut self,
        candidate: Candidate,
        rows: &Rows<'_>,
        all: &[Candidate],
    ) -> Result<()> {
        let (window, uplink) = (self.window, self.uplink);
        let Feedback { book, mode, .. } = self.feedback;
        *mode = Mode::NackOnly;
        let signal = rows.signal(window, &book.bits.bits, &mut book.reasons)?;
        let ids = rows.ids(window, book.bits.len())?.iter().copied().collect();
        self.feedback.rows = Some((rows.config, ids, rows.first.symbols));
        let reasons = &mut self.feedback.book.reasons;
        match (signal, candidate.positive_sr(uplink)) {
            (Some(resource), sr) => {
                let text = "the UE may send the NACK or a positive SR, and sends the NACK";
                reasons.extend(sr.map(|_| Topic::Overlap.by("18", text)));
                self.send(Candidate { resource, srs: 0, ..candidate }, Mode::NackOnly)
            }
            (None, Some(n)) => {
                let sr = Multiplexer { window, uplink, ack: None, reasons }.sr(n)?;
                let mut others = all.iter().filter(|other| !other.has_ack);
                let free = self.pusch_over(sr.resource.symbols).is_none()
                    && !others.any(|other| other.clashes(&sr));
                if free { self.send(sr, Mode::AckNack) } else { Ok(()) }
            }
            (None, None) => Ok(()),
        }
    }

    fn send(&mut self, candidate: Candidate, mode: Mode) -> Result<()> {
        let (window, feedback) = (self.window, &mut *self.feedback);
        let Candidate { config, resource, has_ack, .. } = candidate;
        let uci = candidate.uci(self.uplink, feedback.bits().len());
        let positive_sr = candidate.positive_sr(self.uplink).is_some();
        if uci.ack + uci.csi == 0 && !positive_sr {
            return Ok(());
        }
        let says_bits = has_ack && mode == Mode::AckNack;
        let signal = match (resource.format, feedback.bits()) {
            (format, _) if !says_bits => Signal::presence(format),
            (Format::F0 { .. }, [a]) => Some(Signal::shift(a.value, None, positive_sr)),
            (Format::F0 { .. }, [a, b]) => Some(Signal::shift(a.value, Some(b.value), positive_sr)),
            (Format::F1 { .. }, [a]) => Some(Signal::Bit(a.value)),
            (Format::F1 { .. }, [a, b]) => Some(Signal::Bits(a.value, b.value)),
            _ => None,
        };
        let subject = Subject::Pucch(window.priority, config);
        let is_small = mode == Mode::NackOnly || uci.csi == 0 && uci.ack <= 2;
        if is_small != signal.is_some() || is_small != resource.format.is_sequence() {
            let (id, number) = (resource.id, resource.format.number());
            let cause = format!("resource {id} has format {number}, which cannot send these bits");
            let rule = RuleError::new(cause)
                .note("formats 0 and 1 send NACK-only, or up to 2 bits; the others send more")
                .clause("TS 38.213 clauses 9.2.2 and 18");
            return Err(subject.breaks(rule.key("resources")));
        }
        let coding = window.reporting().config(config).coding(resource.format);
        let most = resource.format.prbs();
        let prbs = if candidate.keeps_prbs { most } else { coding.prbs(&resource, uci) };
        let end =
            resource.second_hop.unwrap_or_default().max(resource.prb).0.saturating_add(prbs.into());
        if end > window.config.prbs {
            let (id, size) = (resource.id, window.config.prbs);
            let cause =
                format!("resource {id} takes PRB {}, but the uplink BWP has {size}", end - 1);
            return Err(subject.breaks(RuleError::new(cause).key("resources")));
        }
        let n_harq_ack = if has_ack { feedback.book.n_harq_ack } else { 0 };
        let counted = if mode == Mode::NackOnly { Uci { ack: 1, ..uci } } else { uci };
        let delta_tf = pucch::delta_tf(&resource, coding, prbs, counted, n_harq_ack);
        let priority = window.priority;
        let pucch = Pucch {
            priority,
            config,
            resource,
            prbs,
            uci,
            positive_sr,
            signal,
            delta_tf,
            power: None,
        };
        if !has_ack {
            let text = "resource {} overlaps no HARQ-ACK, and is sent apart";
            feedback.book.reasons.push(Topic::Overlap.by("9.2.5", text).with([resource.id.into()]));
            self.others.push(pucch);
            return Ok(());
        }
        if prbs < most {
            let text = "maxCodeRate lets {} of its {} PRBs carry the payload";
            let reason = Topic::Resource.by("9.2.3", text).with([prbs.into(), most.into()]);
            feedback.book.reasons.push(reason);
        }
        feedback.channel = Channel::Pucch(pucch);
        Ok(())
    }
}
