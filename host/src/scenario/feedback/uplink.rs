//! `[[pusch]]`, `[[sr]]`, `[[csi]]` and `[[energy]]`.

use std::collections::BTreeMap;

use goldcast::nr::harq::{Config, Csi, Feedback, Gnb, Pusch, Sr, Subject, Transmission};
use goldcast::nr::{Slot, Symbols};

use crate::document::{Table, Value};
use crate::error::Result;
use crate::scenario::{LAST_SLOT, MAX_DCIS, Tick, symbols};

/// The most PUSCHs in a slot.
const MAX_PUSCHS: usize = 7;

pub type Uplinks<'d> = BTreeMap<Slot, UplinkSlot<'d>>;

/// What the scenario puts in one uplink slot, in the order of the file.
#[derive(Default)]
pub struct UplinkSlot<'d> {
    pub puschs: Vec<Pusch>,
    pub srs: Vec<Sr>,
    pub csis: Vec<Csi>,
    /// The NACK-only resources on which other UEs send.
    energy: Vec<(u8, Value<'d>)>,
    /// The PUSCHs whose DAIs the gNB works out.
    automatic: Vec<usize>,
    tables: Vec<(Subject, Table<'d>)>,
}

impl<'d> UplinkSlot<'d> {
    /// The table of a PUSCH, an SR or a CSI report.
    pub fn table(&self, subject: Subject) -> Option<Table<'d>> {
        self.tables.iter().find(|(own, _)| *own == subject).map(|&(_, table)| table)
    }

    /// The resources on which other UEs send, if the gNB listens on each of them.
    pub fn energy(&self, expected: Option<&Transmission>) -> Result<Vec<u8>> {
        let feedback = expected.into_iter().flat_map(Transmission::feedback);
        let heard: Vec<_> =
            feedback.filter_map(Feedback::nack_resources).flat_map(|(_, ids)| ids).collect();
        let check = |&(id, value): &(u8, Value<'_>)| match heard.contains(&&id) {
            true => Ok(id),
            false if heard.is_empty() => {
                Err(value.error("the gNB expects no NACK-only feedback in this slot"))
            }
            false => Err(value.must_be(format!("one on which the gNB listens: {heard:?}"))),
        };
        self.energy.iter().map(check).collect()
    }

    /// Fills in the DAIs that `dai = "auto"` leaves to the gNB.
    pub fn complete(&mut self, slot: Slot, gnb: &Gnb) -> Result<()> {
        for &index in &self.automatic {
            let (given, table) = (self.puschs[index], self.table(Subject::Pusch(index)));
            let mut pusch = gnb.grant(slot, given).map_err(|error| match table {
                Some(table) => table.rule(error.rule),
                None => error.rule.into(),
            })?;
            pusch.second_dai = given.second_dai.or(pusch.second_dai);
            pusch.multicast_dai = given.multicast_dai.or(pusch.multicast_dai);
            self.puschs[index] = pusch;
        }
        Ok(())
    }
}

pub fn read<'d>(root: Table<'d>, config: &Config) -> Result<Uplinks<'d>> {
    let mut uplinks = Uplinks::new();
    let slot = |table: Table<'_>| table.require("slot")?.int(0..=LAST_SLOT).map(Slot);
    let resource = |table: Table<'_>| table.require("resource")?.int(0..=127);
    for table in root.tables("pusch", MAX_DCIS)? {
        let slot = slot(table)?;
        let uplink = uplinks.entry(slot).or_default();
        let (index, (pusch, automatic)) = (uplink.puschs.len(), pusch(table, slot, config)?);
        let clashes = |other: &Pusch| {
            other.priority == pusch.priority && other.symbols.overlaps(pusch.symbols)
        };
        if index == MAX_PUSCHS || uplink.puschs.iter().any(clashes) {
            let cause = format!("slot {slot} has no room for this PUSCH beside the earlier ones");
            return Err(table
                .error(cause)
                .help(format!("give up to {MAX_PUSCHS} their own symbols")));
        }
        uplink.automatic.extend(automatic.then_some(index));
        uplink.tables.push((Subject::Pusch(index), table));
        uplink.puschs.push(pusch);
    }
    for table in root.tables("sr", MAX_DCIS)? {
        let uplink = uplinks.entry(slot(table)?).or_default();
        let mut sr = Sr::new(resource(table)?, table.flag("positive")?.unwrap_or(true));
        sr.priority = table.int("priority", 0..=1)?.unwrap_or(0);
        uplink.tables.push((Subject::Sr(uplink.srs.len()), table));
        uplink.srs.push(sr);
    }
    for table in root.tables("csi", MAX_DCIS)? {
        let uplink = uplinks.entry(slot(table)?).or_default();
        uplink.tables.push((Subject::Csi(uplink.csis.len()), table));
        uplink.csis.push(Csi::new(resource(table)?, table.require("bits")?.int(1..=1706)?));
    }
    for table in root.tables("energy", MAX_DCIS)? {
        let uplink = uplinks.entry(slot(table)?).or_default();
        for value in table.require("resources")?.list(15)? {
            uplink.energy.push((value.int(0..=127)?, value));
        }
    }
    Ok(uplinks)
}

/// The PUSCH, and whether its DAIs are left to the gNB.
fn pusch(table: Table<'_>, slot: Slot, config: &Config) -> Result<(Pusch, bool)> {
    let mut pusch = Pusch::new(table.get("symbols").map_or(Ok(Symbols::SLOT), symbols)?);
    let is_auto = |value: Value<'_>| value.choice(&[("auto", ())]).is_ok();
    let automatic = table.get("dai").is_some_and(is_auto);
    pusch.dai = if automatic { None } else { table.int("dai", 0..=4)? };
    pusch.second_dai = table.int("second-dai", 0..=4)?;
    pusch.multicast_dai = table.int("multicast-dai", 0..=4)?;
    pusch.priority = table.int("priority", 0..=1)?.unwrap_or(0);
    // The grant counts in the PCell's downlink slots, and comes before the PUSCH's slot ends.
    let end = Tick::of(Slot(slot.0 + 1), config.numerology);
    let last = Tick(end.0 - 1).slot(config.cells[0].numerology);
    pusch.granted = table.int("grant-slot", 0..=last.0)?.map(Slot);
    Ok((pusch, automatic))
}
