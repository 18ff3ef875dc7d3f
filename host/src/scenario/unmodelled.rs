//! The fields of TS 38.331 that would change an answer, but that goldcast does not model.

use crate::document::Table;
use crate::error::Result;

/// Each key, and the feature that it switches on. No reader takes one of them.
pub const FIELDS: &[(&str, &str)] = &[
    ("cyclicPrefix", "the extended cyclic prefix"),
    ("dmrs-TypeEnh", "the enhanced DM-RS types of Release 18"),
    ("phaseTrackingRS", "PT-RS"),
    ("lte-CRS-ToMatchAround", "rate matching around LTE CRS"),
    ("lte-CRS-PatternList1", "rate matching around LTE CRS"),
    ("lte-CRS-PatternList2", "rate matching around LTE CRS"),
    ("p-ZP-CSI-RS-ResourceSet", "rate matching around CSI-RS"),
    ("zp-CSI-RS-ResourceToAddModList", "rate matching around CSI-RS"),
    ("sp-ZP-CSI-RS-ResourceSetsToAddModList", "rate matching around CSI-RS"),
    ("aperiodic-ZP-CSI-RS-ResourceSetsToAddModList", "rate matching around CSI-RS"),
    ("csi-MeasConfig", "rate matching around CSI-RS"),
    ("ssb-PositionsInBurst", "rate matching around SS/PBCH blocks"),
    ("rateMatchPatternGroup1DCI-1-2", "separate rate-match groups for DCI 1_2"),
    ("rateMatchPatternGroup2DCI-1-2", "separate rate-match groups for DCI 1_2"),
    ("resourceAllocationType1GranularityDCI-1-2", "a coarser RIV for DCI 1_2"),
    ("resourceAllocationDCI-1-2", "separate allocation settings for DCI 1_2"),
    ("pdsch-ConfigDCI-1-3", "separate allocation settings for DCI 1_3"),
    ("repetitionNumber", "PDSCH repetition by TDRA row"),
    ("repetitionSchemeConfig", "PDSCH repetition"),
    ("crossCarrierSchedulingConfig", "cross-carrier scheduling"),
    ("ackNackFeedbackMode", "feedback for two CORESET pools"),
    ("ca-SlotOffset", "cells whose slots are offset"),
    ("cellDTX-DRX-Config", "cell DTX and DRX"),
    ("cellSpecificKoffset", "the scheduling offset of non-terrestrial networks"),
    ("codeBlockGroupTransmissionList", "code block groups by priority"),
    ("mc-DCI-SetofCellsToAddModList", "DCIs that schedule several cells"),
    ("multi-CSI-PUCCH-ResourceList", "several CSI reports on one resource"),
    ("multipanelSFN-Scheme", "power control by beam"),
    ("nrofSlots", "PUCCH repetition"),
    ("numberOfMsg4HARQ-ACK-Repetitions", "PUCCH repetition"),
    ("pdsch-HARQ-ACK-Retx", "the retransmission of a codebook"),
    ("powerControlSetInfoToAddModList", "power control by beam"),
    ("pucch-Cell", "a second PUCCH group"),
    ("pucch-RepetitionNrofSlots", "PUCCH repetition"),
    ("pucch-sSCell", "PUCCH cell switching"),
    ("referenceOfSLIVDCI-1-2", "TDRA rows that count from the PDCCH"),
    ("simultaneousPUCCH-PUSCH", "a PUCCH beside a PUSCH"),
    ("spatialRelationInfoToAddModList", "power control by beam"),
    ("sps-ConfigDeactivationStateList", "the joint release of SPS configurations"),
    ("sps-HARQ-Deferral", "the deferral of SPS feedback"),
    ("subslotLengthForPUCCH", "sub-slots"),
    ("tdd-UL-DL-ConfigurationDedicated", "dedicated TDD patterns"),
    ("timeDomainHARQ-BundlingType1", "multi-PDSCH scheduling with a Type-1 codebook"),
    ("twoPUCCH-PC-AdjustmentStates", "a second power control loop"),
    ("uci-MuxWithDiffPrio", "the multiplexing of two priorities"),
    ("useInterlacePUCCH-PUSCH", "interlaced PUCCH"),
];

/// The fields that a scenario has in another shape, and what to write instead.
const RESHAPED: &[(&str, &str)] = &[
    ("controlResourceSetToAddModList", "coresets = [{ id, rbs }], in CRBs"),
    ("locationAndBandwidth", "bwp = { start, size }, in CRBs"),
    ("locationAndBandwidthBroadcast", "rbs = { start, size }, in CRBs"),
    ("locationAndBandwidthMulticast", "rbs = { start, size }, in CRBs"),
    ("resourceSetToAddModList", "resourceSets = [{ resourceList }]"),
    ("resourceToAddModList", "resources = [{ id, format, startingPRB, … }]"),
];

/// Refuses each such field, wherever it stands.
pub fn refuse(table: Table<'_>) -> Result<()> {
    if table.has_unread_keys() {
        FIELDS.iter().try_for_each(|(key, feature)| table.refuse(key, feature))?;
        for (key, shape) in RESHAPED {
            if let Some(value) = table.find(key) {
                let help = format!("write {shape}; `goldcast import` does that for a dump");
                return Err(value.error(format!("a scenario has no {key}")).help(help));
            }
        }
    }
    table.inner_tables().try_for_each(refuse)
}
