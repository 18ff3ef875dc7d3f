//! `goldcast import`: what becomes of each part of a CellGroupConfig.

use crate::import::{ASN1, import};
use crate::support::{assert_says, edited, events, report};

/// An RRCSetup's CellGroupConfig, which leaves all that is common to SIB1.
const SETUP: &str = "{ cellGroupId 0, physicalCellGroupConfig { pdsch-HARQ-ACK-Codebook dynamic },
    spCellConfig { spCellConfigDedicated { initialDownlinkBWP {
        cfr-ConfigMulticast-r17 setup: { locationAndBandwidthMulticast-r17 2480 } }, tag-Id 0 } } }";

const SIB1: &str = "{ cellAccessRelatedInfo { }, servingCellConfigCommon { downlinkConfigCommon {
    frequencyInfoDL { scs-SpecificCarrierList {
        { offsetToCarrier 9, subcarrierSpacing kHz30, carrierBandwidth 24 },
        { offsetToCarrier 3, subcarrierSpacing kHz15, carrierBandwidth 52 } } },
    initialDownlinkBWP { genericParameters { locationAndBandwidth 14025, subcarrierSpacing kHz15 } } } } }";

/// The sample's scenario, with `fields` put before the first `before` of the dump.
#[track_caller]
fn with(edits: &[(&str, &str)]) -> String {
    let edit = |dump: String, (before, fields): &(&str, &str)| {
        edited(&dump, before, &format!("{fields}, {before}"))
    };
    let scenario = import(edits.iter().fold(ASN1.into(), edit));
    assert!(!scenario.contains("will refuse"), "{scenario}");
    scenario
}

#[test]
fn an_uplink_of_another_spacing_keeps_it() {
    let dump = edited(ASN1, "24757, subcarrierSpacing kHz30", "24757, subcarrierSpacing kHz60");
    let blank = "# uplink-bwp = { start = ?, size = 91 }";
    assert_says(&import(dump), &["uplink-subcarrierSpacing = \"kHz60\"", blank]);
}

#[test]
fn what_the_dump_lacks_is_a_commented_line() {
    let scenario = import(SETUP);
    let blanks = ["\n# c-RNTI = ?", "\n# physCellId = ?", "\n# bwp = { start = ?, size = ? }"];
    assert_says(&scenario, &blanks);
    assert_says(&scenario, &["\n# rbs = { start = ?, size = 10 }", "offsetToCarrier + 5"]);
    assert_says(&scenario, &["and the rest of pdsch-Config", "\n# group = [{ g-RNTI = ? }]"]);
    let released = import(edited(SETUP, "cfr-Config", "pdsch-Config release: NULL, cfr-Config"));
    assert!(!released.contains("rest of pdsch-Config"), "{released}");
    let set = scenario.lines().filter(|line| !line.starts_with('#') && line.contains('='));
    assert_eq!(Vec::from_iter(set), ["pdsch-HARQ-ACK-Codebook = \"dynamic\""]);
}

#[test]
fn a_single_sib1_supplies_the_common_part() {
    let scenario = import([SIB1, SIB1, SETUP].concat());
    let lines = [
        "\ncarrierBandwidth = 52",
        "\nbwp = { start = 3, size = 52 }",
        "\nrbs = { start = 8, size = 10 }",
    ];
    assert_says(&scenario, &lines);
    assert_says(&scenario, &["taken from the SIB1", "\n# physCellId = ?"]);
    assert!(!scenario.contains("initial-bwp"), "it would stand in for CORESET 0");

    let filled = edited(&scenario, "# physCellId = ?", "physCellId = 5");
    let filled = edited(&filled, "# c-RNTI = ?", "c-RNTI = 1");
    let dci = "[[dci]]\nslot = 0\nformat = '1_1'\nrnti = 1\nrbs = { start = 0, size = 1 }";
    assert_eq!(events(&report(&(filled + dci), &[]), "pdsch")[0]["crbs"][0], 3);

    let other = edited(SIB1, "Bandwidth 52", "Bandwidth 79");
    assert_says(&import([SIB1, &other, SETUP].concat()), &["\n# carrierBandwidth = ?"]);
}

#[test]
fn a_bwp_that_is_not_named_or_not_there_is_pointed_out() {
    let unnamed = import(edited(ASN1, "firstActiveDownlinkBWP-Id 2,", ""));
    assert_says(
        &unnamed,
        &["BWP 0, the lowest", "\nbwp = { start = 12, size = 48 }", "p-ZP-CSI-RS"],
    );
    let earlier =
        import(edited(ASN1, "firstActiveDownlinkBWP-Id 2", "firstActiveDownlinkBWP-Id 3"));
    assert_says(&earlier, &["an earlier message has that BWP", "\n# bwp = "]);
}

#[test]
fn coreset_0_is_given_only_where_the_tables_decide_it() {
    let n79 = edited(ASN1, "{ 78 }", "{ 79 }");
    assert_says(&import(&n79), &["\n# coreset0 = "]);
    let n79 = edited(&n79, "controlResourceSetZero 11", "controlResourceSetZero 1");
    assert_says(&import(n79), &["\ncoreset0 = { start = 22, size = 24 }"]);
}

#[test]
fn a_coreset_of_the_cfr_counts_from_the_cfr() {
    let bitmap = "'110000000000'H";
    let config = |bits: &str| {
        format!("pdcch-ConfigMulticast-r17 {{ controlResourceSetToAddModList {{ {{
            controlResourceSetId 0, frequencyDomainResources {bits}, controlResourceSetId-v1610 12 }} }} }}")
    };
    let inside = with(&[("pdsch-ConfigMulticast-r17", &config(&bitmap.replace("11", "60")))]);
    assert_says(&inside, &["{ id = 12, rbs = { start = 30, size = 12 } }"]);
    let beyond = with(&[("pdsch-ConfigMulticast-r17", &config(bitmap))]);
    assert_says(&beyond, &["{ id = 12, rbs = { start = 24, size = 30 } }", "does not fit its CFR"]);
}

#[test]
fn a_semi_static_codebook_gets_its_formats_and_the_union_of_their_rows() {
    let dump =
        edited(ASN1, "Codebook dynamic", "Codebook semiStatic").replace("nack-only", "ack-nack");
    assert_says(&import(&dump), &["\n# dci-Formats = [?]"]);

    let spaces = "searchSpacesToAddModList {
        { controlResourceSetId 0, searchSpaceType common: { dci-Format0-0-AndFormat1-0 { }, dci-Format2-1 { } } },
        { searchSpaceType ue-Specific: { dci-Formats formats0-1-And-1-1, dci-FormatsExt-r16 formats0-2-And-1-2 } } },
        searchSpacesToAddModListExt-v1700 { { searchSpaceType-r17 { common-r17 { dci-Format4-1-AndFormat4-2-r17 { } } } } },
        controlResourceSetToAddModList";
    let rows = "pdsch-TimeDomainAllocationList setup: { { startSymbolAndLength 27 } },
        pdsch-TimeDomainAllocationList-r16 setup: { { startSymbolAndLength-r16 44 } },
        pdsch-TimeDomainAllocationListDCI-1-2-r16 setup: { { startSymbolAndLength-r16 58 } },
        rateMatchPatternGroup1";
    let dump = edited(
        &edited(&dump, "controlResourceSetToAddModList", spaces),
        "rateMatchPatternGroup1",
        rows,
    );
    let rows =
        "List = [{ start = 2, size = 4 }, { start = 2, size = 5 }, { start = 2, size = 12 }]";
    assert_says(&import(dump), &["\ndci-Formats = [\"1_0\", \"1_2\", \"4_1\", \"4_2\"]", rows]);
}

#[test]
fn priorities_type_3_code_block_groups_and_csi_are_carried_over() {
    let scenario = with(&[
        ("cs-RNTI", "pdsch-HARQ-ACK-CodebookList-r16 setup: { dynamic, dynamic },
            pdsch-HARQ-ACK-EnhType3ToAddModList-r17 {
                { pdsch-HARQ-ACK-EnhType3Index-r17 1, applicable-r17 perHARQ: { 'A001'H } },
                { pdsch-HARQ-ACK-EnhType3Index-r17 0, applicable-r17 perCC: { 1 }, pdsch-HARQ-ACK-EnhType3NDI-r17 true } }"),
        ("pucch-Config setup", "pucch-ConfigurationListMulticast1-r17 setup: {
            { dl-DataToUL-ACK { 5 } }, { dl-DataToUL-ACK-r16 setup: { -1, 6 } } }"),
        ("nrofHARQ-ProcessesForPDSCH", "codeBlockGroupTransmission setup: { maxCodeBlockGroupsPerTransportBlock n4 },
            nrofHARQ-ProcessesForPDSCH-v1700 n32"),
        ("tag-Id", "csi-MeasConfig setup: { csi-ReportConfigToAddModList { { reportConfigId 7,
            reportConfigType periodic: { reportSlotConfig slots20: 4, pucch-CSI-ResourceList {
                { uplinkBandwidthPartId 0, pucch-Resource 9 }, { uplinkBandwidthPartId 2, pucch-Resource 5 } } } } } }"),
    ]);
    let parts = [
        "\npdsch-HARQ-ACK-CodebookList = [\"dynamic\", \"dynamic\"]",
        "Index 0\npdsch-HARQ-ACK-EnhType3NDI = true\nperCC = [0]",
        "Index 1\nperHARQ = [[0, 2, 15]]",
        "[[pucch-ConfigurationListMulticast1]]\ndl-DataToUL-ACK = [6]",
        "the value -1 of dl-DataToUL-ACK is left out",
        "\nnrofHARQ-ProcessesForPDSCH = \"n32\"",
        "{ maxCodeBlockGroupsPerTransportBlock = \"n4\" }",
        "4 plus any multiple of 20",
        "reportConfigId 7\n# resource = 5\n",
    ];
    assert_says(&scenario, &parts);
}

#[test]
fn scells_come_in_the_order_of_their_indices() {
    let scells = "sCellToAddModList { { sCellIndex 7, sCellConfigCommon { physCellId 700 } },
        { sCellIndex 3, sCellConfigCommon { physCellId 300 } } }";
    let scenario = with(&[("spCellConfig {", scells)]);
    let identities = scenario.lines().filter_map(|line| line.strip_prefix("physCellId = "));
    assert_eq!(Vec::from_iter(identities), ["77", "300", "700"]);
    assert_says(&scenario, &["sCellIndex 7; a DCI names it with cell = 2"]);
}

#[test]
fn what_matters_and_is_not_modelled_is_named() {
    let scenario = with(&[
        ("cs-RNTI", "pdsch-HARQ-ACK-Codebook-r16 enhancedDynamic, p-NR-FR1 10"),
        ("maxCodeRate", "nrofSlots n2"),
        ("dl-DataToUL-ACK {", "subslotLengthForPUCCH-r16 normalCP-r16: n7"),
        ("scramblingID0 21", "dmrs-TypeEnh-r18 enabled"),
        (
            "tag-Id",
            "supplementaryUplink { firstActiveUplinkBWP-Id 0 }, lte-CRS-ToMatchAround release: NULL",
        ),
    ]);
    let named = scenario
        .lines()
        .filter_map(|line| line.strip_prefix("# Warning: ")?.split_once(" is left out"));
    let expected = [
        "pdsch-HARQ-ACK-Codebook-r16",
        "p-NR-FR1",
        "supplementaryUplink",
        "dmrs-TypeEnh",
        "phaseTrackingRS",
        "nrofSlots",
        "subslotLengthForPUCCH",
    ];
    assert_eq!(Vec::from_iter(named.map(|(name, _)| name)), expected);
}

#[test]
fn a_configuration_that_cannot_run_is_pointed_out() {
    let outside = import(edited(ASN1, "Multicast-r17 10745", "Multicast-r17 10725"));
    assert_says(&outside, &["`goldcast run` will refuse this", "does not lie inside the BWP"]);
}

#[test]
fn the_spellings_of_earlier_versions_are_read() {
    let scenario = with(&[
        ("cs-RNTI", "multicastConfig-r17 setup: { type1-Codebook-GenerationMode-r17 mode1 }"),
        ("tag-Id", "cellDTXDRX-Config-r18 setup: { cellDTXDRX-SlotOffset-r18 0 }"),
    ]);
    assert_says(&scenario, &["\ntype1CodebookGenerationMode = \"mode1\"", "cell DTX and DRX"]);
}

#[test]
fn the_first_coreset_is_one_with_a_ue_specific_search_space() {
    let other = "controlResourceSetToAddModListSizeExt-v1610 {
            { controlResourceSetId 9, frequencyDomainResources '100000000000'H } },
        searchSpacesToAddModList { { controlResourceSetId 9,
            searchSpaceType ue-Specific: { dci-Formats formats0-1-And-1-1 } } }";
    let scenario = with(&[("controlResourceSetToAddModList", other)]);
    assert_says(&scenario, &["\ncoresets = [\n  { id = 9,"]);
}

/// A cell with a semi-static codebook, these common PDCCH fields, and this one search space.
fn monitoring(common: &str, formats: &str) -> String {
    import(format!(
        "{{ cellGroupId 0, physicalCellGroupConfig {{ pdsch-HARQ-ACK-Codebook semiStatic }},
        spCellConfig {{ reconfigurationWithSync {{ spCellConfigCommon {{ dmrs-TypeA-Position pos2,
            downlinkConfigCommon {{ initialDownlinkBWP {{ pdcch-ConfigCommon setup: {{ {common} }} }} }} }} }},
        spCellConfigDedicated {{ tag-Id 0, initialDownlinkBWP {{
            pdcch-Config setup: {{ searchSpacesToAddModList {{
                {{ searchSpaceType ue-Specific: {{ {formats} }} }} }} }},
            pdsch-Config setup: {{
                pdsch-TimeDomainAllocationList setup: {{ {{ startSymbolAndLength 27 }} }},
                pdsch-TimeDomainAllocationListDCI-1-2-r16 setup: {{ {{ startSymbolAndLength-r16 58 }} }}
        }} }} }} }} }}"
    ))
}

#[test]
fn only_monitored_formats_bring_their_rows() {
    let plain = "dci-Formats formats0-1-And-1-1";
    let own_row = "List = [{ start = 0, size = 14 }";
    assert_says(&monitoring("ra-SearchSpace 1", plain), &["[\"1_1\"]", own_row]);
    let with_zero = monitoring("ra-SearchSpace 0", plain);
    assert_says(&with_zero, &["[\"1_0\", \"1_1\"]", own_row, "{ start = 12, size = 2 }"]);

    let replaced = |field| monitoring("ra-SearchSpace 1", &format!("{plain}, {field}"));
    assert_says(&replaced("dci-FormatsMC formats1-3"), &["dci-Formats = [\"1_3\"]"]);
    let parts = ["[\"1_2\"]", "List = [{ start = 2, size = 5 }]", "cdm-groups-without-data = 1"];
    assert_says(&replaced("dci-FormatsExt-r16 formats0-2-And-1-2"), &parts);
}

#[test]
fn an_sr_has_the_fields_of_later_releases() {
    let lists = "schedulingRequestResourceToAddModListExt-v1610 { { phy-PriorityIndex-r16 p1 } },
        schedulingRequestResourceToAddModListExt-v1700 { { periodicityAndOffset-r17 sl1280: 7 } }";
    let scenario = with(&[("schedulingRequestResourceToAddModList", lists)]);
    assert_says(&scenario, &["7 plus any multiple of 1280", "\n# priority = 1"]);
}
