//! A line of the report, for people.

use std::fmt;

use goldcast::nr::Rnti;

use super::Line;
use super::line::{Block, Gnb, Pucch, Statement, Whence};

/// How many blocks a summary spells out.
const MAX_BLOCKS: usize = 4;

impl Line {
    /// What stands in the column of channels.
    pub fn label(&self) -> &'static str {
        match self.channel {
            "pucch" => "PUCCH",
            "pusch" => "PUSCH",
            _ if self.ack.as_ref().is_some_and(|ack| ack.dropped) => "dropped",
            _ => "silent",
        }
    }

    /// Such as "NACK-only 10 on pucch-Config resource 1 (format 0, m_cs 0)".
    pub fn summary(&self) -> String {
        let ack = self.ack.as_ref().map(|ack| format!("{} {}", mode(&ack.mode), ack.bits));
        let sr = self.pucch.as_ref().filter(|pucch| pucch.positive_sr).map(|_| "SR".into());
        let csi = self.pucch.as_ref().filter(|pucch| pucch.csi_bits > 0);
        let csi = csi.map(|pucch| format!("{} bits of CSI", pucch.csi_bits));
        let contents: Vec<_> = [ack, sr, csi].into_iter().flatten().collect();
        let mut text =
            if contents.is_empty() { "no HARQ-ACK".into() } else { contents.join(" + ") };
        text.extend(self.pucch.as_ref().map(|pucch| format!(" on {pucch}")));
        if self.priority > 0 {
            text += &format!(", priority {}", self.priority);
        }
        text
    }

    /// What the gNB does about it, if anything.
    pub fn consequences(&self) -> Vec<String> {
        match &self.gnb {
            None => Vec::new(),
            Some(Gnb::Undefined { undefined }) => {
                vec![format!("cannot expect feedback: {undefined}")]
            }
            Some(Gnb::Expects { resend, unnoticed, .. }) => {
                let lists = [("resends", resend), ("does not notice the loss of", unnoticed)];
                let lists = lists.into_iter().filter(|(_, blocks)| !blocks.is_empty());
                lists.map(|(verb, blocks)| format!("{verb} {}", spell(blocks))).collect()
            }
        }
    }

    /// The lines of `--explain`.
    pub fn explanation(&self) -> Vec<String> {
        let Some(explanation) = &self.explanation else { return Vec::new() };
        let statements = explanation.origins.iter().chain(&explanation.reasons);
        statements.map(Statement::to_string).chain(self.power()).chain(self.expectation()).collect()
    }

    fn power(&self) -> Option<String> {
        let delta_tf = self.pucch.as_ref()?.delta_tf_db;
        let count = self.ack.as_ref()?.n_harq_ack.map(|count| format!("n_HARQ-ACK {count}, "));
        let count = count.unwrap_or_default();
        Some(format!("power: {count}Δ_TF {delta_tf} dB (TS 38.213 clause 7.2.1)"))
    }

    fn expectation(&self) -> Option<String> {
        let Gnb::Expects { channel, mode: own, n_bits, config, resource_ids, .. } =
            self.gnb.as_ref()?
        else {
            return None;
        };
        let place = match (config, &resource_ids[..]) {
            (Some(config), [id]) => format!("on {config} resource {id}"),
            (Some(config), ids) => format!("on {config} resources {ids:?}"),
            (None, _) if *channel == "pusch" => "on the PUSCH".into(),
            (None, _) => "that are not sent".into(),
        };
        let plural = if *n_bits == 1 { "" } else { "s" };
        Some(format!("gNB: it expects {n_bits} {} bit{plural} {place}", mode(own)))
    }
}

fn mode(name: &str) -> &'static str {
    if name == "nack-only" { "NACK-only" } else { "ACK/NACK" }
}

fn spell(blocks: &[Block]) -> String {
    let mut items: Vec<_> = blocks.iter().take(MAX_BLOCKS).map(Block::to_string).collect();
    items
        .extend((blocks.len() > MAX_BLOCKS).then(|| format!("{} more", blocks.len() - MAX_BLOCKS)));
    items.join("; ")
}

impl fmt::Display for Pucch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} resource {} (format {}", self.config, self.resource_id, self.format)?;
        match (self.m_cs, self.format, self.n_prb) {
            (Some(m_cs), ..) => write!(f, ", m_cs {m_cs}")?,
            (None, 2 | 3, 1) => f.write_str(", 1 PRB")?,
            (None, 2 | 3, prbs) => write!(f, ", {prbs} PRBs")?,
            _ => {}
        }
        self.power_dbm.map_or(Ok(()), |power| write!(f, ", {power:.1} dBm"))?;
        f.write_str(")")
    }
}

impl fmt::Display for Whence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = [
            self.rnti_type.zip(self.rnti).map(|(kind, rnti)| format!("{kind} {}", Rnti(rnti))),
            self.slot.map(|slot| format!("slot {slot}")),
            self.cell.map(|cell| format!("cell {cell}")),
            self.harq_process.map(|process| format!("process {process}")),
        ];
        f.write_str(&parts.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }
}

impl fmt::Display for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cell = self.whence.cell.filter(|&cell| cell > 0);
        Whence { cell, ..self.whence.clone() }.fmt(f)?;
        if self.block > 0 {
            f.write_str(", transport block 2")?;
        }
        self.part.map_or(Ok(()), |part| write!(f, ", part {}", part + 1))
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let whence = self.whence.to_string();
        let whence = if whence.is_empty() { whence } else { format!(" [{whence}]") };
        write!(f, "{}: {}{whence} ({})", self.about, self.text, self.clause)
    }
}
