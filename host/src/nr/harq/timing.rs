//! When feedback is due (TS 38.213 clause 9.2.3), and the timing sets of Type-1 (clause 9.1.2.1).

use super::{Cell, CodebookType, Config, Mode, Reception, Reporting};
use crate::nr::pucch::{self, Timings};
use crate::nr::{DciFormat, Numerology, RuleError, Slot};

/// The last slot that is handled, so that times and their differences fit 63 bits.
pub(super) const LAST_SLOT: u64 = 1 << 52;

/// When a symbol starts, in symbols of the widest subcarrier spacing.
pub(super) fn instant(numerology: Numerology, slot: Slot, symbol: u8) -> u64 {
    (14 * slot.0 + u64::from(symbol)) << (Numerology::Khz960.mu() - numerology.mu())
}

/// The slot n + k, where n is the last uplink slot that overlaps the downlink slot.
pub(super) fn uplink_slot(config: &Config, cell: &Cell, slot: Slot, k1: u8) -> Slot {
    let last = (((slot.0 + 1) << config.numerology.mu()) - 1) >> cell.numerology.mu();
    Slot(last + u64::from(k1))
}

/// The values that a DCI format can signal, and the field that lists them.
fn signalled(
    config: &Config,
    reporting: &Reporting,
    format: DciFormat,
    mode: Mode,
) -> (Timings, &'static str) {
    let unicast = &reporting.pucch;
    let multicast = |list: fn(&pucch::Config) -> Timings, default| {
        let of = |mode| list(reporting.config(reporting.for_multicast(mode)));
        let own = of(mode).or(list(unicast)).or(default);
        // Whatever the mode, the text allows the list of the first multicast configuration that
        // there is (TS 38.212 clause 7.3.1.5.3). Type-1 knows nothing of the second.
        let dynamic = reporting.multicast == CodebookType::Dynamic;
        let second = reporting.multicast2.as_ref().filter(|_| dynamic);
        own | reporting.multicast1.as_ref().or(second).map(list).unwrap_or_default()
    };
    match format {
        DciFormat::F1_0 => (Timings::of_dci_1_0(config.numerology), "the format"),
        DciFormat::F1_2 if !unicast.timings_1_2.is_empty() => {
            (unicast.timings_1_2, "dl-DataToUL-ACK-DCI-1-2")
        }
        DciFormat::F4_1 => (
            multicast(|pucch| pucch.timings_4_1, Timings::FIRST_EIGHT),
            "dl-DataToUL-ACK-MulticastDCI-Format4-1, or its default,",
        ),
        DciFormat::F4_2 => {
            (multicast(|pucch| pucch.timings, Timings::default()), "dl-DataToUL-ACK")
        }
        _ => (unicast.timings, "dl-DataToUL-ACK"),
    }
}

/// The k of a reception that has feedback. If no list is configured, any value is taken.
pub(super) fn k1(config: &Config, reception: &Reception, mode: Mode) -> Result<u8, RuleError> {
    let reporting = &config.priorities[usize::from(reception.priority)];
    let format = reception.format;
    let (mut allowed, mut list) = signalled(config, reporting, format, mode);
    let mut clause = "TS 38.213 clause 9.2.3";
    if format == DciFormat::F1_0 && reporting.unicast == CodebookType::SemiStatic {
        let cell = &config.cells[usize::from(reception.cell)];
        allowed = allowed & unicast_set(config, reporting, cell);
        (list, clause) = ("the format, with the timings of Type-1,", "TS 38.213 clause 9.1.2.1");
    }
    let any = allowed.is_empty() && format != DciFormat::F1_0;
    match reception.k1.or(allowed.only()) {
        Some(k1) if any || allowed.contains(k1) => Ok(k1),
        Some(k1) => Err(RuleError::new(format!("k1 is {k1}, which DCI {format} cannot signal"))
            .key("k1")
            .note(format!("{list} allows {allowed}"))
            .clause(clause)
            .remedy("give one of these: k1 is the number of slots, not the field's index")),
        None => Err(RuleError::new(format!("k1 is missing, but this DCI {format} has feedback"))
            .remedy("add k1, the number of slots from the PDSCH to its feedback")),
    }
}

/// The union of the timings of those of the formats that the cell monitors.
fn union(config: &Config, reporting: &Reporting, cell: &Cell, formats: &[DciFormat]) -> Timings {
    let monitored = formats.iter().filter(|&&format| cell.monitors(format));
    monitored.fold(Timings::default(), |set, &format| {
        set | signalled(config, reporting, format, Mode::AckNack).0
    })
}

/// K1. The values of DCI 1_0 count only if no other unicast format is monitored.
pub(super) fn unicast_set(config: &Config, reporting: &Reporting, cell: &Cell) -> Timings {
    let others = [DciFormat::F1_1, DciFormat::F1_2, DciFormat::F1_3];
    union(config, reporting, cell, &others).or(union(config, reporting, cell, &[DciFormat::F1_0]))
}

/// K1,M.
pub(super) fn multicast_set(config: &Config, reporting: &Reporting, cell: &Cell) -> Timings {
    let formats = [DciFormat::F4_1, DciFormat::F4_2];
    config.multicast(cell).map(|_| union(config, reporting, cell, &formats)).unwrap_or_default()
}

/// Refuses a Type-1 codebook that lacks the list of a monitored format.
pub(super) fn check(config: &Config, reporting: &Reporting) -> Result<(), RuleError> {
    if reporting.pucch.sets.is_empty() {
        return Ok(());
    }
    for cell in &config.cells {
        for &format in &cell.formats {
            let multicast = format >= DciFormat::F4_0;
            let counts = reporting.codebook(multicast) == CodebookType::SemiStatic
                && (!multicast || format != DciFormat::F4_0 && config.multicast(cell).is_some());
            if counts && signalled(config, reporting, format, Mode::AckNack).0.is_empty() {
                return Err(RuleError::new(format!("DCI {format} has no dl-DataToUL-ACK"))
                    .note("a Type-1 codebook is laid out by the timings of the monitored formats")
                    .clause("TS 38.213 clause 9.1.2.1")
                    .remedy(format!("add dl-DataToUL-ACK, or leave {format} out of dci-Formats")));
            }
        }
    }
    Ok(())
}
