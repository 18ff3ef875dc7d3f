//! What a gNB with a perfect receiver makes of the UE's feedback.

use goldcast::nr::harq::{Channel, Error, Feedback, Heard, Mode, PucchConfigName, Resend, Source};

use super::Pointer;

pub enum Verdict {
    /// A UE that had detected every DCI would have no defined feedback, for this reason.
    Undefined(String),
    Defined(Expectation),
}

pub struct Expectation {
    pub size: usize,
    pub channel: Channel,
    pub mode: Mode,
    /// The PUCCH resources on which it listens.
    pub resources: Option<(PucchConfigName, Vec<u8>)>,
    pub resend: Vec<Unit>,
    /// What the UE lost, but the gNB takes for delivered.
    pub unnoticed: Vec<Unit>,
}

/// A reception, one of its transport blocks, and a part of that.
pub type Unit = (Source, u8, Option<u8>);

impl Verdict {
    pub fn new(
        ue: &Feedback,
        expected: Result<&Feedback, &Error>,
        pointers: &[Pointer],
        energy: &[u8],
    ) -> Self {
        let expected = match expected {
            Ok(expected) => expected,
            Err(error) => return Self::Undefined(error.to_string()),
        };
        let resources = match (expected.nack_resources(), expected.channel()) {
            (Some((config, ids)), _) => Some((config, ids.to_vec())),
            (None, Channel::Pucch(pucch)) => Some((pucch.config, vec![pucch.resource.id])),
            (None, _) => None,
        };
        let unit = |resend: Resend| (resend.source, resend.block, resend.part);
        let resend: Vec<_> = listen(ue, expected, energy).into_iter().map(unit).collect();
        // An answer of no bits fits no expectation, so this is all that the bits stand for.
        let all = expected.resend(Heard::Bits(&[])).into_iter().map(unit);
        let is_lost = |&(source, block, part): &Unit| {
            let pointer = pointers.iter().find(|pointer| pointer.reception.id == source.id);
            pointer.is_some_and(|it| !it.seen || !it.reception.decoding.is_decoded(block, part))
        };
        let unnoticed = all.filter(|unit| is_lost(unit) && !resend.contains(unit)).collect();
        let (size, channel, mode) = (expected.bits().len(), expected.channel(), expected.mode());
        Self::Defined(Expectation { size, channel, mode, resources, resend, unnoticed })
    }
}

/// What the gNB sends again, when it hears whatever this UE and the others send where it listens.
fn listen(ue: &Feedback, expected: &Feedback, others: &[u8]) -> Vec<Resend> {
    let pucch = |feedback: &Feedback| match feedback.channel() {
        Channel::Pucch(pucch) => Some((pucch.config, pucch.resource.id)),
        _ => None,
    };
    if let Some((config, ids)) = expected.nack_resources() {
        let own = pucch(ue).filter(|own| own.0 == config).map(|own| own.1);
        let energy = others.iter().copied().chain(own).filter(|id| ids.contains(id));
        return expected.resend(Heard::Energy(&Vec::from_iter(energy)));
    }
    // The signal of NACK-only is that of NACK, whatever the bits.
    let mut bits: Vec<_> =
        ue.bits().iter().map(|bit| bit.value && ue.mode() == Mode::AckNack).collect();
    let arrives = match expected.channel() {
        Channel::Pucch(it) => {
            // On formats 0 and 1, one bit is the same signal as two equal ones.
            if let ([bit], 2, Some(_)) = (&bits[..], expected.bits().len(), it.signal) {
                bits.push(*bit);
            }
            pucch(ue) == pucch(expected)
        }
        channel => ue.channel() == channel,
    };
    expected.resend(if arrives { Heard::Bits(&bits) } else { Heard::Nothing })
}
