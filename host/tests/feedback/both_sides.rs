//! A gNB and its UEs, joined over random configurations and missed DCIs.

use std::collections::BTreeMap;

use fastrand::Rng;
use goldcast::nr::harq::{
    Channel, CodebookType, Config, Content, Enabler, Feedback, Gnb, Heard, Mode, Origin, Pusch,
    Reception, Resend, Ue, Uplink,
};
use goldcast::nr::{DciFormat, Symbols};

use crate::random::{Case, UPLINK, one_in};

/// Whether a reception calls for feedback, stated afresh from TS 38.213 clauses 9.1 and 18.
fn has_feedback(config: &Config, reception: &Reception) -> bool {
    let group = config
        .groups
        .iter()
        .find(|group| group.rnti == reception.rnti && reception.kind.is_multicast());
    let enabled = group.is_none_or(|group| match group.enabler {
        Enabler::Off => false,
        Enabler::ByDci => reception.feedback || reception.format == DciFormat::F4_1,
        Enabler::On => true,
    });
    let disabled = config.cells[usize::from(reception.cell)].disabled >> reception.process & 1 == 1;
    !reception.content.has_pdsch() || enabled && !disabled
}

fn is_sps(reception: &Reception) -> bool {
    matches!(reception.content, Content::Sps { .. })
}

/// Whether the misses are none of those that docs/feedback.md lists as beyond the specification.
fn is_covered(case: &Case, seen: &[bool], pusch: Option<&Pusch>) -> bool {
    let (config, reporting) = (&case.config, &case.config.priorities[0]);
    let (mut counters, mut type1) = (BTreeMap::<_, Vec<bool>>::new(), Vec::new());
    for (reception, &seen) in case.receptions.iter().zip(seen) {
        let (multicast, cell) =
            (reception.kind.is_multicast(), &config.cells[usize::from(reception.cell)]);
        let codebook = if multicast { reporting.multicast } else { reporting.unicast };
        if !has_feedback(config, reception) {
            continue;
        } else if codebook == CodebookType::SemiStatic {
            type1.push((reception, seen));
        } else if !is_sps(reception) {
            let several = (1..8).any(|part| reception.decoding.all(true).is_decoded(0, Some(part)));
            let in_parts =
                reception.format == DciFormat::F1_1 && reception.content == Content::Pdsch;
            let second = in_parts
                && (cell.code_block_groups.is_some() || several && cell.bundling_groups != Some(1));
            counters.entry((multicast.then_some(reception.rnti), second)).or_default().push(seen);
        }
    }
    let groups = counters.keys().filter(|key| key.0.is_some()).count();
    let type2 = counters.iter().all(|(&(group, _), seen)| {
        let wrap = if group.is_none() && config.cells[0].dai_bits_1_2 == 1 { 2 } else { 4 };
        let has_own_dai = pusch.is_some() && (group.is_none() || groups == 1);
        let ends_well = seen.last() != Some(&false) || has_own_dai && seen.contains(&true);
        ends_well && !seen.windows(wrap).any(|run| !run.contains(&true))
    });
    let has_dai = pusch.is_some_and(|it| {
        reporting.unicast == CodebookType::SemiStatic || it.multicast_dai.is_some()
    });
    let detected: Vec<_> = type1.iter().filter(|it| it.1).map(|it| it.0).collect();
    let may_fall_back = detected.iter().all(|it| is_sps(it))
        || matches!(detected[..], [it] if it.format.is_fallback());
    type2 && (has_dai || !may_fall_back || detected.len() == type1.len())
}

/// What the gNB resends after it has listened to these UEs. Where one sends the wrong number of
/// bits, the gNB is as unlucky as can be, and reads ACKs.
fn listen(expected: &Feedback, sent: &[Feedback]) -> Vec<Resend> {
    let place = |feedback: &Feedback| match feedback.channel() {
        Channel::Pucch(pucch) => Some(Some(pucch.resource.id)),
        Channel::Pusch(_) => Some(None),
        _ => None,
    };
    if let Some((_, ids)) = expected.nack_resources() {
        let energy = sent.iter().filter_map(place).flatten().filter(|id| ids.contains(id));
        return expected.resend(Heard::Energy(&energy.collect::<Vec<_>>()));
    }
    let resend = |ue: &Feedback| {
        let mut bits: Vec<_> = ue.bits().iter().map(|bit| bit.value).collect();
        if bits.len() != expected.bits().len() {
            bits = vec![true; expected.bits().len()];
        }
        expected.resend(if place(ue) == place(expected) {
            Heard::Bits(&bits)
        } else {
            Heard::Nothing
        })
    };
    sent.iter().flat_map(resend).collect()
}

/// Each transport block or part of one that a UE with these DCIs did not get.
fn lost(case: &Case, seen: &[bool]) -> Vec<(usize, u8, u8)> {
    let mut lost = Vec::new();
    for it in case.receptions.iter().filter(|it| has_feedback(&case.config, it)) {
        for (block, part) in (0..2).flat_map(|block| (0..8).map(move |part| (block, part))) {
            let sent = it.decoding.all(true).is_decoded(block, Some(part));
            if sent && !(seen[it.id] && it.decoding.is_decoded(block, Some(part))) {
                lost.push((it.id, block, part));
            }
        }
    }
    lost
}

fn feedback(case: &Case, seen: &[bool], uplink: &Uplink<'_>) -> Feedback {
    let mut ue = Ue::new(case.config.clone()).unwrap();
    case.receptions.iter().filter(|it| seen[it.id]).for_each(|it| ue.receive(it).unwrap());
    // Without the ACK/NACK bits that it missed, a UE may have more NACKs than Table 18-1 holds.
    let sent =
        ue.transmit(uplink).inspect_err(|error| assert!(error.to_string().contains("Table 18-1")));
    sent.map(|sent| sent.feedback()[0].clone()).unwrap_or_default()
}

#[test]
fn a_lost_block_is_never_taken_for_delivered() {
    let mut counts = BTreeMap::<_, u32>::new();
    for seed in 0..20_000 {
        let rng = &mut Rng::with_seed(seed);
        let mut case = Case::new(rng);
        let mut gnb = Gnb::new(case.config.clone()).unwrap();
        gnb.schedule(&mut case.receptions).unwrap();
        let pusch = one_in(rng, 3).then(|| gnb.grant(UPLINK, Pusch::new(Symbols::SLOT)).unwrap());
        let mut uplink = Uplink::new(UPLINK);
        uplink.puschs = pusch.as_slice();
        let expected = match gnb.expect(&uplink) {
            Ok(expected) => &expected.feedback()[0],
            Err(error) => {
                let cause = error.to_string();
                assert!(
                    cause.contains("Table 18-1") || cause.contains("one occasion"),
                    "seed {seed}: {cause}"
                );
                continue;
            }
        };
        // The UEs of a NACK-only group add up on air. Each has its own misses.
        let ues = if expected.mode() == Mode::NackOnly { 3 } else { 1 };
        let misses = |_| case.receptions.iter().map(|it| is_sps(it) || !one_in(rng, 6)).collect();
        let mut seen: Vec<Vec<bool>> = (0..ues).map(misses).collect();
        seen.retain(|seen| is_covered(&case, seen, pusch.as_ref()));
        let sent: Vec<_> = seen.iter().map(|seen| feedback(&case, seen, &uplink)).collect();
        let resend = listen(expected, &sent);

        let lost: Vec<_> = seen.iter().flat_map(|seen| lost(&case, seen)).collect();
        for &(id, block, part) in &lost {
            let covers = |it: &Resend| {
                (it.source.id, it.block) == (id, block) && it.part.is_none_or(|own| own == part)
            };
            // In a Type-1 codebook a DCI takes the occasion of an SPS PDSCH, which then has no bit.
            let has_bit = expected
                .bits()
                .iter()
                .any(|bit| matches!(bit.origin, Origin::Result(it, _) if it.id == id));
            assert!(
                resend.iter().any(covers) || !has_bit && is_sps(&case.receptions[id]),
                "seed {seed}: {id} is lost"
            );
        }
        let missed = seen.iter().flatten().any(|seen| !seen);
        assert!(missed || !lost.is_empty() || resend.is_empty(), "seed {seed}: {resend:?} arrived");
        if missed && !lost.is_empty() {
            let reporting = &case.config.priorities[0];
            let kind = (reporting.unicast, reporting.multicast, expected.mode(), pusch.is_some());
            *counts.entry(format!("{kind:?}")).or_default() += 1;
        }
    }
    // Four pairs of types on each channel, and NACK-only beside either unicast type.
    assert!(counts.len() == 10 && counts.values().all(|&count| count >= 10), "{counts:?}");
}
