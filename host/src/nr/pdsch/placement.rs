//! The resource elements that are left for a PDSCH (TS 38.211 clause 7.3.1.5).

use super::dmrs::Ports;
use super::frequency::{Frequency, Vrbs};
use super::rate_match::has_indicator;
use crate::backend::job::{GridLayout, MAX_BLOCKS, Placement, VrbMap};
use crate::nr::{Crb, RuleError, Slot, Symbols, Vrb};

/// The PDSCH's resource elements in the first layer of the cell's grid.
pub(super) fn place(
    frequency: &Frequency<'_>,
    ports: &Ports,
    slot: Slot,
) -> Result<Placement, RuleError> {
    let &Frequency { cell, scope, assignment, .. } = frequency;
    let Vrbs { span, groups } = frequency.vrbs()?;
    let mut placement = Placement::new(scope.region());
    placement.bundle = frequency.bundle()?;
    (placement.first_vrb, placement.vrbs) = (span.start.0, span.size);
    (placement.first_symbol, placement.symbols) =
        (assignment.symbols.start, assignment.symbols.size);
    placement.dmrs = ports.pattern;
    placement.grid = GridLayout::planar(Symbols::SLOT.size, cell.carrier.size).at(
        0,
        assignment.symbols.start,
        scope.rbs().start.0 - cell.carrier.start.0,
    );

    // For each VRB, the symbols in which the PDSCH has it.
    let mut used = [0u16; MAX_BLOCKS];
    let mut whole = true;
    for vrb in span.range() {
        let allocated = groups.is_none_or(|groups| groups.contains(vrb));
        let crb = || scope.crb_of(Vrb(vrb), placement.bundle);
        let reserved = if allocated { reserved_symbols(frequency, crb, slot) } else { u16::MAX };
        if allocated && reserved & ports.pattern.symbols != 0 {
            return Err(dmrs_is_reserved(crb(), reserved & ports.pattern.symbols, slot));
        }
        used[usize::from(vrb)] = !reserved;
        whole &= reserved == 0;
    }
    if !whole {
        placement.map =
            Some(VrbMap::from_fn(|symbol, vrb| used[usize::from(vrb)] >> symbol & 1 == 1));
    }
    if placement.data_elements() == 0 {
        return Err(RuleError::new("DM-RS and rate matching leave the PDSCH no room for data")
            .key("symbols")
            .remedy("allocate more symbols"));
    }
    Ok(placement)
}

/// The symbols in which rate matching takes a block away.
fn reserved_symbols(frequency: &Frequency<'_>, crb: impl Fn() -> Crb, slot: Slot) -> u16 {
    let Frequency { dci, service, assignment, .. } = frequency;
    // System information, paging and random access know no patterns (TS 38.214 clause 5.1.4).
    if !dci.kind.is_unicast() && !dci.kind.is_mbs() {
        return 0;
    }
    let indicator = has_indicator(dci.format).then_some(assignment.rate_match_groups);
    (service.pdsch.rate_match_patterns.iter())
        .filter(|pattern| pattern.rbs.iter().any(|rbs| rbs.range().contains(&crb().0)))
        .fold(0, |symbols, pattern| symbols | pattern.symbols_in(slot, indicator))
}

fn dmrs_is_reserved(crb: Crb, symbols: u16, slot: Slot) -> RuleError {
    let (crb, symbol) = (crb.0, symbols.trailing_zeros());
    RuleError::new(format!(
        "a rate-match pattern covers the DM-RS in slot {slot}, symbol {symbol}, CRB {crb}"
    ))
    .key("rbs")
    .note("a UE need not handle DM-RS on elements that are not available for the PDSCH")
    .clause("TS 38.214 clause 5.1.4")
    .remedy("allocate other blocks, or take that symbol out of the pattern")
}
