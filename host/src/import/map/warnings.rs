//! What the user must know about an import, above all the fields that the scenario cannot hold.

use std::collections::HashSet;

use super::serving::Serving;
use crate::import::tree::Node;
use crate::scenario::UNMODELLED;

const REDCAP: &str = "what a RedCap UE takes instead";

/// Fields that matter but have no place in a scenario's tables, beside those that it refuses.
const RRC_ONLY: &[(&str, &str)] = &[
    ("channelAccessMode", "shared spectrum"),
    ("enableType1HARQ-ACK-MuxForDL-AssignmentAfterUL-Grant", "HARQ-ACK for DCIs after a grant"),
    ("enableType2HARQ-ACK-MuxForDL-AssignmentAfterUL-Grant", "HARQ-ACK for DCIs after a grant"),
    ("enableType3HARQ-ACK-MuxForDL-AssignmentAfterUL-Grant", "HARQ-ACK for DCIs after a grant"),
    ("initialDownlinkBWP-RedCap", REDCAP),
    ("intra-SlotFH", REDCAP),
    ("lte-CRS-PatternList3", "rate matching around LTE CRS"),
    ("lte-CRS-PatternList4", "rate matching around LTE CRS"),
    ("nzp-CSI-RS-ResourceToAddModList", "rate matching around CSI-RS"),
    ("p-NR-FR1", "a power limit besides p-Max"),
    ("p-NR-FR2", "a power limit besides p-Max"),
    ("p-UE-FR1", "a power limit besides p-Max"),
    ("p-UE-FR2", "a power limit besides p-Max"),
    ("pdsch-CodeBlockGroupTransmissionList", "code block groups by priority"),
    ("pucch-ResourceCommonRedCap", REDCAP),
    ("resourceToAddModListExt", "the PUCCH resources of Releases 16 and 17"),
    ("simultaneousPUCCH-PUSCH-SamePriority", "a PUCCH beside a PUSCH"),
    ("supplementaryUplink", "a supplementary uplink"),
    ("ul-powerControl", "power control by TCI state"),
];

/// A scenario refuses it whole, but only some of its fields call for a warning.
const SEARCHED: &str = "csi-MeasConfig";

/// Each warning once, in the order in which they arose.
#[derive(Default)]
pub struct Warnings {
    pub lines: Vec<String>,
    seen: HashSet<String>,
}

impl Warnings {
    pub fn add(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if self.seen.insert(warning.clone()) {
            self.lines.push(warning);
        }
    }

    pub fn unmodelled(&mut self, field: &str, feature: &str) {
        self.add(format!("{field} is left out: goldcast does not model {feature}"));
    }

    /// Warns of each unmodelled field in a cell and in its active BWPs.
    pub fn search_cell(&mut self, cell: &Serving) {
        self.search(cell.common, &["initialDownlinkBWP", "initialUplinkBWP"]);
        self.search(
            cell.dedicated,
            &["initialDownlinkBWP", "downlinkBWP-ToAddModList", "uplinkConfig"],
        );
        // The uplink's DM-RS has fields of the same names as the downlink's.
        let others = [
            "pusch-Config",
            "configuredGrantConfig",
            "configuredGrantConfigToAddModList",
            "sl-PUCCH-Config",
        ];
        for bwp in [cell.downlink, cell.uplink] {
            self.search(bwp.common, &others);
            self.search(bwp.dedicated, &others);
        }
    }

    /// Warns of each unmodelled field that is set up below `node`, except below those in `skip`.
    pub fn search(&mut self, node: &Node, skip: &[&str]) {
        let fields = node.children.iter().filter(|field| !field.children.is_empty());
        for field in fields.filter(|field| !skip.iter().any(|name| field.is(name))) {
            let mut known = UNMODELLED.iter().chain(RRC_ONLY);
            match known.find(|(name, _)| field.is(name) && *name != SEARCHED) {
                Some(_) if field.choice().is("release") => {}
                Some((name, feature)) => self.unmodelled(name, feature),
                None => self.search(field, skip),
            }
        }
    }
}
