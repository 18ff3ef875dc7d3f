//! The lines of data in the page. Only its own script reads them.

use goldcast::nr::{Blocks, Cell, Crb, Rnti};
use serde_json::{Value, json};

use crate::report::feedback::{Line, Statement};
use crate::report::{Downlink, SentPdsch};
use crate::scenario::{Dci, Schedule};

pub fn head(name: &str, schedule: &Schedule) -> Value {
    let cells = Vec::from_iter(schedule.cells.iter().map(cell));
    json!({ "name": name, "cells": cells, "uplink_mu": schedule.uplink.numerology.mu() })
}

fn span(rbs: Blocks<Crb>) -> [u16; 2] {
    [rbs.start.0, rbs.size]
}

fn cell(cell: &Cell) -> Value {
    let regions = [
        ("BWP", Some(cell.bwp)),
        ("multicast CFR", cell.multicast.as_ref().map(|cfr| cfr.rbs.unwrap_or(cell.bwp))),
        ("broadcast CFR", cell.broadcast.rbs),
        ("RRC_INACTIVE CFR", cell.inactive_multicast.rbs),
        ("CORESET 0", cell.coreset0),
    ];
    let regions =
        regions.iter().filter_map(|&(name, rbs)| Some(json!({ "name": name, "rbs": span(rbs?) })));
    json!({
        "pci": cell.phys_cell_id,
        "mu": cell.numerology.mu(),
        "carrier": span(cell.carrier),
        "regions": Vec::from_iter(regions),
    })
}

pub fn downlink(downlink: &Downlink<'_>) -> Value {
    json!({
        "cell": downlink.cell,
        "slot": downlink.slot.0,
        "pdcchs": Vec::from_iter(downlink.pdcchs.iter().map(|sent| dci(sent.dci_index, sent.dci))),
        "pdschs": Vec::from_iter(downlink.pdschs.iter().map(pdsch)),
    })
}

fn dci(index: usize, dci: &Dci) -> Value {
    let header = dci.header;
    json!({
        "dci": index,
        "kind": header.kind.name(),
        "rnti": header.rnti.to_string(),
        "format": header.format.name(),
    })
}

fn pdsch(sent: &SentPdsch<'_>) -> Value {
    let pdsch = &sent.pdsch;
    let blocks = Vec::from_iter(pdsch.blocks());
    // The first VRB, the number of VRBs, and the symbols that they all have.
    let runs = blocks.chunk_by(|a, b| a.0.0 + 1 == b.0.0 && a.2 == b.2);
    let runs = runs.map(|run| json!([run[0].0.0, run.len(), run[0].2]));
    let mut value = dci(sent.dci_index, sent.dci);
    value["modulation"] = sent.modulations().collect();
    value["layers"] = pdsch.ports().count().into();
    value["symbols"] = json!([pdsch.symbols().start, pdsch.symbols().size]);
    value["dmrs"] = pdsch.dmrs_symbols().collect();
    value["scope"] = json!(span(pdsch.scope().rbs()));
    value["runs"] = runs.collect();
    value["crbs"] = pdsch.crbs().map(|crb| crb.0).collect();
    value["why"] = sent.explanation().into();
    value
}

pub fn uplink(line: &Line) -> Value {
    let explanation = line.explanation.as_ref();
    let values = line.ack.iter().flat_map(|ack| ack.bits.chars());
    let bits = explanation.iter().flat_map(|it| &it.origins).zip(values).map(|(origin, value)| {
        let mut bit = statement(origin);
        bit["value"] = u8::from(value == '1').into();
        bit["rnti"] = origin.whence.rnti.map(|rnti| Rnti(rnti).to_string()).into();
        bit
    });
    let answers = explanation.iter().flat_map(|it| &it.receptions).map(|reception| {
        json!({ "dci": reception.dci, "slot": reception.whence.slot, "outcome": reception.outcome })
    });
    json!({
        "slot": line.slot,
        "channel": line.label(),
        "summary": line.summary(),
        "bits": Vec::from_iter(bits),
        "why": Vec::from_iter(explanation.iter().flat_map(|it| &it.reasons).map(statement)),
        "gnb": line.consequences(),
        "answers": Vec::from_iter(answers),
    })
}

fn statement(statement: &Statement) -> Value {
    json!({ "text": statement.text, "whence": statement.whence.to_string(), "clause": statement.clause })
}
