//! What the UE sends in an uplink slot, and what the gNB makes of it.

mod line;
mod text;
mod verdict;

use std::sync::Arc;

use goldcast::nr::harq::{self, Channel, Pucch, PucchConfigName, Reception, Transmission};
use goldcast::nr::pucch::{self, GroupHopping, Hopping};
use goldcast::nr::{Blocks, Crb, Numerology, Slot};

use super::json::write_line;
use crate::scenario::Tick;
pub use line::{Line, Statement};
use verdict::Verdict;

/// What the feedback of every slot needs to know of the configuration.
pub struct Context {
    /// Those of the cells.
    pub numerologies: Vec<Numerology>,
    pub uplink: Numerology,
    /// The uplink BWP.
    pub bwp: Blocks<Crb>,
    /// hoppingId, or else the physical cell identity.
    pub n_id: u16,
    pub group_hopping: GroupHopping,
    /// The PUCCH configurations that stand in a list, by priority, with their names.
    pub names: Vec<(u8, PucchConfigName, String)>,
}

/// A DCI or an SPS PDSCH that points at a slot.
#[derive(Clone, Copy)]
pub struct Pointer {
    /// The entry of `[[dci]]` that it is, or that activated it.
    pub dci: usize,
    pub reception: Reception,
    /// The gNB sent it.
    pub sent: bool,
    /// The UE detected the DCI, or tried to decode the SPS PDSCH.
    pub seen: bool,
}

/// One uplink slot, in any pass of the schedule.
#[derive(Clone)]
pub struct Feedback {
    first: Arc<FirstPass>,
    /// The uplink's slots since the first pass.
    later: u64,
}

struct FirstPass {
    context: Arc<Context>,
    slot: Slot,
    codebooks: Vec<Codebook>,
    /// The PUCCHs without HARQ-ACK.
    others: Vec<Pucch>,
}

/// The HARQ-ACK of one priority. It has no bits if the UE missed every DCI, or a PUSCH asks for none.
struct Codebook {
    priority: u8,
    ue: harq::Feedback,
    gnb: Verdict,
    pointers: Vec<Pointer>,
}

/// A PUCCH of format 0 or 1.
pub struct Waveform {
    pub summary: String,
    /// Each symbol, its block and its samples.
    pub blocks: Vec<(u8, Crb, [[f32; 2]; 12])>,
}

impl Feedback {
    /// The slot, unless nothing is sent or expected in it. `energy` has the NACK-only resources on
    /// which other UEs send.
    pub fn new(
        context: &Arc<Context>,
        slot: Slot,
        sent: &Transmission,
        expected: Result<&Transmission, &harq::Error>,
        pointers: &[Pointer],
        energy: &[u8],
    ) -> Option<Self> {
        let codebook = |(priority, ue): (u8, &harq::Feedback)| {
            let own = pointers.iter().filter(|pointer| pointer.reception.priority == priority);
            let expected = expected.map(|expected| &expected.feedback()[usize::from(priority)]);
            let awaited = expected.map_or(true, |expected| !expected.bits().is_empty());
            let pointed_at = own.clone().next().is_some();
            (!ue.bits().is_empty() || pointed_at && (awaited || !ue.reasons().is_empty())).then(
                || {
                    let pointers: Vec<_> = own.copied().collect();
                    Codebook {
                        priority,
                        ue: ue.clone(),
                        gnb: Verdict::new(ue, expected, &pointers, energy),
                        pointers,
                    }
                },
            )
        };
        let codebooks: Vec<_> = (0..).zip(sent.feedback()).filter_map(codebook).collect();
        let others = sent.other_pucchs().to_vec();
        (!codebooks.is_empty() || !others.is_empty()).then(|| {
            let first = FirstPass { context: context.clone(), slot, codebooks, others };
            Self { first: Arc::new(first), later: 0 }
        })
    }

    /// In the uplink's numerology.
    pub fn slot(&self) -> Slot {
        Slot(self.first.slot.0 + self.later)
    }

    /// The start of its slot.
    pub fn start(&self) -> Tick {
        Tick::of(self.slot(), self.first.context.uplink)
    }

    /// The same, so many of the uplink's slots later.
    pub fn later(&self, slots: u64) -> Self {
        Self { first: self.first.clone(), later: self.later + slots }
    }

    /// Whether the UE has HARQ-ACK bits.
    pub fn has_bits(&self) -> bool {
        self.first.codebooks.iter().any(|codebook| !codebook.ue.bits().is_empty())
    }

    /// One line for each priority that has HARQ-ACK, then one for each other PUCCH.
    pub fn lines(&self, explain: bool) -> impl Iterator<Item = Line> {
        let codebooks = self.first.codebooks.iter().map(move |it| self.codebook_line(it, explain));
        codebooks.chain(self.first.others.iter().map(|pucch| self.pucch_line(pucch)))
    }

    pub fn write_json(&self, out: &mut Vec<u8>, explain: bool) {
        self.lines(explain).for_each(|line| write_line(out, &line));
    }

    /// The PUCCHs of formats 0 and 1.
    pub fn waveforms(&self) -> Vec<Waveform> {
        let FirstPass { context, codebooks, others, .. } = &*self.first;
        let slot = self.slot().in_frame(context.uplink);
        let hopping = Hopping { n_id: context.n_id, group: context.group_hopping, slot };
        let own = codebooks.iter().map(|codebook| match codebook.ue.channel() {
            Channel::Pucch(pucch) => Some(pucch),
            _ => None,
        });
        let pucchs = own.chain(others.iter().copied().map(Some));
        let waveform = |(pucch, line): (Option<Pucch>, Line)| {
            let symbols = pucch::waveform(&pucch?.resource, pucch?.signal?, hopping).ok()?;
            let crb = |symbol: &pucch::Symbol| Crb(context.bwp.start.0 + symbol.prb.0);
            let blocks =
                symbols.map(|symbol| (symbol.index, crb(&symbol), symbol.samples)).collect();
            Some(Waveform { summary: line.summary(), blocks })
        };
        pucchs.zip(self.lines(false)).filter_map(waveform).collect()
    }

    /// A slot of a cell, moved from the first pass to this one.
    fn moved(&self, cell: u8, slot: i64) -> i64 {
        let Context { numerologies, uplink, .. } = &*self.first.context;
        let later = Tick::of(Slot(self.later), *uplink).slot(numerologies[usize::from(cell)]);
        slot + later.0 as i64
    }

    /// The name of the table that holds a PUCCH configuration.
    fn name(&self, priority: u8, config: PucchConfigName) -> String {
        let mut names = self.first.context.names.iter();
        let listed = names.find(|name| (name.0, name.1) == (priority, config));
        listed.map_or_else(|| config.to_string(), |name| name.2.clone())
    }
}
