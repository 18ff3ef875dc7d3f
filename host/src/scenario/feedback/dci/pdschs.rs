//! The PDSCHs of a `[[dci]]`: their slots, and what the UE decodes of them.

use goldcast::nr::harq::{Content, Decoding, Reception};
use goldcast::nr::pdsch::Assignment;
use goldcast::nr::{DciFormat, MappingType, RntiKind, RuleError, Slot};

use super::{RESULTS, Reader, meets_uplink, sps_of, usable};
use crate::document::Value;
use crate::error::Result;

const OUTCOMES: &[(&str, Option<bool>)] =
    &[("ack", Some(true)), ("nack", Some(false)), ("missed", None)];
/// The most code blocks in a transport block.
const MAX_CODE_BLOCKS: usize = 152;

impl Reader<'_> {
    fn blocks(&self) -> usize {
        self.dci.pdsch.as_ref().map_or(1, |pdsch| pdsch.assignment.codewords())
    }

    /// One value for all transport blocks, or a list with one for each.
    fn per_block<T: Clone>(
        &self,
        value: Value<'_>,
        read: impl Fn(Value<'_>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let items = value.list(2)?.into_iter().map(read).collect::<Result<Vec<_>>>()?;
        match &items[..] {
            [one] => Ok(vec![one.clone(); self.blocks()]),
            _ if items.len() == self.blocks() => Ok(items),
            _ => Err(value
                .must_be("one value for this DCI's one transport block")
                .note("a PDSCH has two with 5 to 8 layers\n(TS 38.211 clause 7.3.1.3)")
                .help("give one value, or set layers")),
        }
    }

    /// The result of each transport block, or `None` if the DCI is missed.
    pub(super) fn outcomes(&self) -> Result<Option<Vec<bool>>> {
        let Some(value) = self.table.get("outcome") else {
            return Ok(Some(vec![true; self.blocks()]));
        };
        let outcomes = self.per_block(value, |value| value.choice(OUTCOMES))?;
        if outcomes.contains(&None) && outcomes.iter().any(Option::is_some) {
            return Err(value.must_be("\"missed\" for both transport blocks or for neither"));
        }
        if self.dci.pdsch.is_none() && outcomes == [Some(false)] {
            return Err(value.must_be("\"ack\" or \"missed\" for a DCI without a PDSCH"));
        }
        Ok(outcomes.into_iter().collect())
    }

    /// Sets the reception's time and results. Returns the slots in which PDSCHs are sent, and
    /// the number of HARQ processes that they take.
    pub(super) fn pdschs(
        &self,
        reception: &mut Reception,
        outcomes: Option<&[bool]>,
    ) -> Result<(Vec<Slot>, u8)> {
        let Some(pdsch) = &self.dci.pdsch else { return Ok((Vec::new(), 0)) };
        let (table, symbols) = (self.table, pdsch.assignment.symbols);
        if pdsch.slot == self.dci.slot {
            check_order(reception.pdcch_symbol, &pdsch.assignment)
                .map_err(|rule| table.rule(rule))?;
        }
        let several = table.get("pdschs").map(|list| list.list(8)).transpose()?;
        let count = match &several {
            Some(list) => list.len() as u8,
            None => self.repetitions(reception.content, pdsch.assignment.layers)?,
        };
        let slots: Vec<_> = usable(self.cell, pdsch.slot, count, symbols).collect();
        if count > 0 && slots.is_empty() {
            let cause =
                format!("the PDSCH in {symbols} of slot {} meets uplink symbols", pdsch.slot);
            return Err(table.rule(meets_uplink(cause)));
        }
        let outcomes = outcomes.unwrap_or(&[false; 2][..self.blocks()]);
        reception.decoding = match &several {
            Some(list) => self.several(list, pdsch.slot, &slots, outcomes)?,
            None => self.single(reception, outcomes)?,
        };
        (reception.symbols, reception.slot) = (symbols, Slot(pdsch.slot.0 + u64::from(count) - 1));
        if let Some(sps) = sps_of(self.cell, reception.content) {
            reception.process = sps.process(self.cell.numerology, pdsch.slot);
        }
        let processes = if several.is_some() { slots.len() as u8 } else { 1 };
        Ok((slots, processes))
    }

    /// The pdsch-AggregationFactor that applies (TS 38.214 clause 5.1.2.1).
    fn repetitions(&self, content: Content, layers: u8) -> Result<u8> {
        let header = self.dci.header;
        let own = sps_of(self.cell, content).and_then(|sps| sps.repetitions);
        let factor = match header.kind {
            _ if header.format == DciFormat::F1_0 => None,
            kind if kind.is_unicast() => own.or(Some(self.cell.repetitions)),
            RntiKind::GCs if content == Content::Pdsch => self.resent_repetitions()?,
            RntiKind::GCs => own,
            _ => self.setup.repetitions.get(&header.rnti).copied(),
        };
        if factor > Some(1) && layers > 1 && header.kind.is_unicast() {
            let cause = format!("the PDSCH has {layers} layers, but a repeated one has one");
            let rule = RuleError::new(cause).key("layers").clause("TS 38.214 clause 5.1.2.1");
            return Err(self.table.rule(rule.remedy("remove layers, or pdsch-AggregationFactor")));
        }
        Ok(factor.unwrap_or(1))
    }

    /// A retransmission on a G-CS-RNTI has the factor of its SPS configuration. The DCI need not
    /// name that unless the factors differ.
    fn resent_repetitions(&self) -> Result<Option<u8>> {
        let mut factors = self.cell.sps.iter().filter(|sps| sps.multicast).map(|it| it.repetitions);
        let first = factors.next().flatten();
        if self.table.get("sps-ConfigIndex").is_none() && factors.all(|factor| factor == first) {
            return Ok(first);
        }
        let index = self.sps_index()?;
        Ok(self.cell.sps.iter().find(|sps| sps.index == index).and_then(|sps| sps.repetitions))
    }

    fn single(&self, reception: &Reception, outcomes: &[bool]) -> Result<Decoding> {
        let able = reception.format == DciFormat::F1_1 && reception.content == Content::Pdsch;
        let given = self.table.get("code-blocks");
        let Some(groups) = self.cell.code_block_groups.filter(|_| able) else {
            let help = "it needs DCI 1_1 on a cell with codeBlockGroupTransmission";
            let unfit = |value: Value<'_>| {
                Err(value.error("this PDSCH has no code block groups").help(help))
            };
            return given.map_or(Ok(whole(outcomes)), unfit);
        };
        let results = match given {
            Some(value) => self.per_block(value, code_blocks)?,
            None => outcomes.iter().map(|&ack| vec![ack; groups.into()]).collect(),
        };
        let blocks: Vec<_> =
            results.iter().map(Vec::as_slice).zip(outcomes.iter().copied()).collect();
        Decoding::code_blocks(&blocks, groups)
            .map_err(|rule| self.table.rule(rule.key("code-blocks")))
    }

    /// The results of PDSCHs in consecutive slots from `first`, of which those in `slots` are sent.
    fn several(
        &self,
        list: &[Value<'_>],
        first: Slot,
        slots: &[Slot],
        outcomes: &[bool],
    ) -> Result<Decoding> {
        let mut pdschs = Vec::new();
        for (slot, &value) in (first.0..).zip(list) {
            let results = self.per_block(value, |value| value.choice(RESULTS))?;
            let results: Vec<_> =
                results.iter().zip(outcomes).map(|(own, all)| own & all).collect();
            pdschs.push(slots.contains(&Slot(slot)).then(|| whole(&results)));
        }
        if pdschs.len() > 1 && self.cell.multi_pdsch.is_none() {
            let rule =
                RuleError::new("the cell has no DCIs that schedule several PDSCHs").key("pdschs");
            return Err(self.table.rule(rule.remedy("add max-pdschs-per-dci to the cell")));
        }
        Decoding::pdschs(&pdschs).map_err(|rule| self.table.rule(rule.key("pdschs")))
    }
}

/// Refuses a PDCCH that is too late for a PDSCH in its own slot.
fn check_order(pdcch: u8, assignment: &Assignment) -> Result<(), RuleError> {
    let last = if assignment.mapping == MappingType::A { 2 } else { assignment.symbols.start };
    if pdcch <= last {
        return Ok(());
    }
    Err(RuleError::new(format!("the PDCCH starts in symbol {pdcch}, too late for its PDSCH"))
        .key("pdcch-symbol")
        .note("it lies in symbols 0-2 for mapping type A, and starts no later than one of type B")
        .clause("TS 38.214 clause 5.1.2.1")
        .remedy(format!("set pdcch-symbol to {last} at most, or k0 to 1")))
}

fn whole(results: &[bool]) -> Decoding {
    match *results {
        [first, second] => Decoding::blocks(first, second),
        _ => Decoding::block(results == [true]),
    }
}

fn code_blocks(value: Value<'_>) -> Result<Vec<bool>> {
    let length = value.text().map_or(0, |text| text.matches(['0', '1']).count());
    value.bits(&[length.clamp(1, MAX_CODE_BLOCKS)])
}
