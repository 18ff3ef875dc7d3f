//! One serving cell in the tree: its common and dedicated parts, and its first active BWPs.

use goldcast::nr::pdsch::decode_riv;

use super::Warnings;
use super::fields::{by_id, number_in};
use crate::import::output::{Table, Value};
use crate::import::tree::{ABSENT, Node, Result};

pub struct Serving<'n> {
    /// ServingCellConfigCommon, or its counterpart in SIB1.
    pub common: &'n Node<'n>,
    /// ServingCellConfig.
    pub dedicated: &'n Node<'n>,
    pub downlink: Bwp<'n>,
    pub uplink: Bwp<'n>,
}

#[derive(Clone, Copy)]
pub struct Bwp<'n> {
    pub id: i64,
    pub common: &'n Node<'n>,
    pub dedicated: &'n Node<'n>,
    /// The common part of the initial BWP, which may be this one.
    initial: &'n Node<'n>,
    /// The scs-SpecificCarrierList of its direction.
    carriers: &'n Node<'n>,
}

/// A run of blocks.
#[derive(Clone, Copy, PartialEq)]
pub struct Span {
    pub start: i64,
    pub size: i64,
}

impl Span {
    /// Decodes a RIV of `blocks` blocks, or a SLIV (TS 38.214 clauses 5.1.2.2.2 and 5.1.2.1).
    pub fn decode(field: &Node, blocks: u16) -> Result<Option<Self>> {
        let Some(riv) = field.integer()? else { return Ok(None) };
        match u16::try_from(riv).ok().and_then(|riv| decode_riv(riv, blocks)) {
            Some((start, size)) => Ok(Some(Self { start: start.into(), size: size.into() })),
            None => {
                Err(field.wrong(&riv.to_string(), &format!("a start and length within {blocks}")))
            }
        }
    }

    pub fn end(self) -> i64 {
        self.start + self.size
    }
}

impl From<Span> for Value {
    fn from(span: Span) -> Self {
        Self::span(span.start, span.size)
    }
}

impl<'n> Serving<'n> {
    pub fn new(
        common: &'n Node<'n>,
        dedicated: &'n Node<'n>,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let downlink = Bwp::first_active(
            common.get("downlinkConfigCommon"),
            dedicated,
            [
                "frequencyInfoDL",
                "initialDownlinkBWP",
                "downlinkBWP-ToAddModList",
                "firstActiveDownlinkBWP-Id",
            ],
            warnings,
        )?;
        let uplink = Bwp::first_active(
            common.get("uplinkConfigCommon"),
            dedicated.get("uplinkConfig"),
            [
                "frequencyInfoUL",
                "initialUplinkBWP",
                "uplinkBWP-ToAddModList",
                "firstActiveUplinkBWP-Id",
            ],
            warnings,
        )?;
        Ok(Self { common, dedicated, downlink, uplink })
    }
}

impl<'n> Bwp<'n> {
    fn first_active(
        common: &'n Node<'n>,
        dedicated: &'n Node<'n>,
        [frequency, initial, list, first_active]: [&str; 4],
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let listed = by_id(dedicated.get(list), "bwp-Id")?;
        let id = match (dedicated.get(first_active).integer()?, listed.first()) {
            (Some(id), _) => id,
            (None, None) => 0,
            (None, Some(&(lowest, _))) => {
                let id = if dedicated.get(initial).is_present() { 0 } else { lowest };
                warnings.add(format!("{first_active} is absent; BWP {id}, the lowest, was taken"));
                id
            }
        };
        let mut bwp = Self {
            id,
            common: common.get(initial),
            dedicated: dedicated.get(initial),
            initial: common.get(initial),
            carriers: common.get(frequency).get("scs-SpecificCarrierList"),
        };
        if id != 0 {
            let found = listed.iter().find(|(listed, _)| *listed == id);
            if found.is_none() {
                warnings
                    .add(format!("{first_active} is {id}, but an earlier message has that BWP"));
            }
            let found = found.map_or(&ABSENT, |(_, found)| found);
            (bwp.common, bwp.dedicated) = (found.get("bwp-Common"), found.get("bwp-Dedicated"));
        }
        Ok(bwp)
    }

    /// The initial BWP, as far as its common part goes.
    pub fn to_initial(self) -> Self {
        Self { id: 0, common: self.initial, dedicated: &ABSENT, ..self }
    }

    pub fn parameters(&self) -> &'n Node<'n> {
        self.common.get("genericParameters")
    }

    pub fn khz(&self) -> Option<i64> {
        khz(self.parameters().get("subcarrierSpacing"))
    }

    /// The SCS-SpecificCarrier of its subcarrier spacing.
    pub fn carrier(&self) -> &'n Node<'n> {
        let own = |carrier: &&Node| khz(carrier.get("subcarrierSpacing")) == self.khz();
        self.carriers.children.iter().find(own).unwrap_or(&ABSENT)
    }

    /// The CRBs of a locationAndBandwidth, which counts from the carrier's first block.
    pub fn crbs_of(&self, location: &Node) -> Result<Option<Span>> {
        let offset = self.carrier().get("offsetToCarrier").integer()?;
        let span = Span::decode(location, 275)?.zip(offset);
        Ok(span.map(|(span, offset)| Span { start: offset + span.start, ..span }))
    }

    pub fn crbs(&self) -> Result<Option<Span>> {
        self.crbs_of(self.location())
    }

    pub fn location(&self) -> &'n Node<'n> {
        self.parameters().get("locationAndBandwidth")
    }

    /// Sets `key` to the CRBs of a locationAndBandwidth, or to as much as is known of them.
    pub fn set_crbs(&self, table: &mut Table, key: &'static str, location: &Node) -> Result<()> {
        match (self.crbs_of(location)?, Span::decode(location, 275)?) {
            (Some(crbs), _) => table.set(key, crbs),
            (None, Some(Span { start, size })) => {
                table.blank(
                    key,
                    Value::span("?", size),
                    format!("start is offsetToCarrier + {start}"),
                );
            }
            (None, None) => table.blank(key, Value::span("?", "?"), "in CRBs; from SIB1 for BWP 0"),
        }
        Ok(())
    }
}

/// The value of a SubcarrierSpacing.
pub fn khz(spacing: &Node) -> Option<i64> {
    number_in(spacing.value().ok()?)
}
