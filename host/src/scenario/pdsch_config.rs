//! The downlink keys of `pdsch-Config` and of its counterparts in the CFRs.

use goldcast::backend::job::{Bundle, DmrsType};
use goldcast::nr::pdsch::{
    AdditionalPosition, AllocationType, DmrsConfig, PdschConfig, RateMatchPattern,
};

use super::blocks;
use crate::document::Table;
use crate::error::Result;

const BUNDLES: &[(&str, Bundle)] = &[("n2", Bundle::N2), ("n4", Bundle::N4)];
const ALLOCATIONS: &[(&str, Option<AllocationType>)] = &[
    ("resourceAllocationType0", Some(AllocationType::Type0)),
    ("resourceAllocationType1", Some(AllocationType::Type1)),
    ("dynamicSwitch", None),
];
const DMRS_TYPES: &[(&str, DmrsType)] = &[("type1", DmrsType::Type1), ("type2", DmrsType::Type2)];
const POSITIONS: &[(&str, AdditionalPosition)] = &[
    ("pos0", AdditionalPosition::Pos0),
    ("pos1", AdditionalPosition::Pos1),
    ("pos2", AdditionalPosition::Pos2),
    ("pos3", AdditionalPosition::Pos3),
];

/// `pdsch-ConfigMCCH` or `pdsch-ConfigMTCH`.
pub fn broadcast(table: Table<'_>) -> Result<PdschConfig> {
    refuse_repetition(table)?;
    let mut config = PdschConfig::default();
    config.data_scrambling_id = table.int("dataScramblingIdentityPDSCH", 0..=1023)?;
    config.dmrs.scrambling_ids[0] = table.int("dmrs-ScramblingID0", 0..=u16::MAX)?;
    config.rate_match_patterns = rate_match_patterns(table)?;
    Ok(config)
}

/// `pdsch-ConfigMulticast`.
pub fn multicast(table: Table<'_>) -> Result<PdschConfig> {
    refuse_repetition(table)?;
    shared(table)
}

fn refuse_repetition(table: Table<'_>) -> Result<()> {
    let refusal = table.refuse("pdsch-AggregationFactor", "repetition for a whole CFR");
    refusal.map_err(|error| error.help("move it into each [[group]], or its SPS configuration"))
}

/// What `pdsch-Config` and `pdsch-ConfigMulticast` both have.
fn shared(table: Table<'_>) -> Result<PdschConfig> {
    let mut config = PdschConfig::default();
    config.data_scrambling_id = table.int("dataScramblingIdentityPDSCH", 0..=1023)?;
    config.interleaver = table.choice("vrb-ToPRB-Interleaver", BUNDLES)?;
    config.two_codewords = second_of(table, "maxNrofCodeWordsScheduledByDCI", ["n1", "n2"])?;
    config.allocation_type = table.choice("resourceAllocation", ALLOCATIONS)?.flatten();
    config.rbg_config2 = second_of(table, "rbg-Size", ["config1", "config2"])?;
    config.dmrs = dmrs(table.table("dmrs-DownlinkForPDSCH-MappingTypeA")?.unwrap_or(table))?;
    config.dmrs_b = table.table("dmrs-DownlinkForPDSCH-MappingTypeB")?.map(dmrs).transpose()?;
    config.rate_match_patterns = rate_match_patterns(table)?;
    group_patterns(table, &mut config.rate_match_patterns)?;
    Ok(config)
}

/// `pdsch-Config`.
pub fn unicast(table: Table<'_>) -> Result<PdschConfig> {
    let mut config = shared(table)?;
    config.data_scrambling_id2 = table.int("dataScramblingIdentityPDSCH2", 0..=1023)?;
    config.interleaver_1_2 = table.choice("vrb-ToPRB-InterleaverDCI-1-2", BUNDLES)?;
    let dmrs_of = |key| table.table(key)?.map(dmrs).transpose();
    config.dmrs_a_1_2 = dmrs_of("dmrs-DownlinkForPDSCH-MappingTypeA-DCI-1-2")?;
    config.dmrs_b_1_2 = dmrs_of("dmrs-DownlinkForPDSCH-MappingTypeB-DCI-1-2")?;
    Ok(config)
}

/// Whether a field with two values has the second. Absent, it has the first.
fn second_of(table: Table<'_>, key: &'static str, [first, second]: [&str; 2]) -> Result<bool> {
    Ok(table.choice(key, &[(first, false), (second, true)])?.unwrap_or(false))
}

fn dmrs(table: Table<'_>) -> Result<DmrsConfig> {
    let mut config = DmrsConfig::default();
    config.kind = table.choice("dmrs-Type", DMRS_TYPES)?.unwrap_or_default();
    config.additional_position =
        table.choice("dmrs-AdditionalPosition", POSITIONS)?.unwrap_or_default();
    config.max_length2 = second_of(table, "maxLength", ["len1", "len2"])?;
    config.scrambling_ids =
        [table.int("scramblingID0", 0..=u16::MAX)?, table.int("scramblingID1", 0..=u16::MAX)?];
    config.low_papr = table.flag("dmrs-Downlink")?.unwrap_or(false);
    Ok(config)
}

fn pattern_tables(holder: Table<'_>) -> Result<Vec<Table<'_>>> {
    holder.tables("rateMatchPatternToAddModList", 4)
}

/// The `rateMatchPatternToAddModList` of a table, in no group.
pub fn rate_match_patterns(holder: Table<'_>) -> Result<Vec<RateMatchPattern>> {
    pattern_tables(holder)?.into_iter().map(rate_match_pattern).collect()
}

fn rate_match_pattern(table: Table<'_>) -> Result<RateMatchPattern> {
    pattern_id(table)?;
    let rbs = table.require("rbs")?.list(275)?.into_iter().map(blocks).collect::<Result<_>>()?;
    let unit = table.require("symbolsInResourceBlock")?.bits(&[14, 28])?;
    let periodicity = table.get("periodicityAndPattern");
    let present =
        periodicity.map_or(Ok(vec![true]), |bits| bits.bits(&[2, 4, 5, 8, 10, 20, 40]))?;

    let mask = |slot: &[bool]| slot.iter().rfold(0, |mask, &bit| mask << 1 | u16::from(bit));
    let slots =
        |&present: &bool| unit.chunks(14).map(move |slot| if present { mask(slot) } else { 0 });
    Ok(RateMatchPattern::new(rbs, present.iter().flat_map(slots).collect()))
}

fn pattern_id(table: Table<'_>) -> Result<Option<u8>> {
    table.int("rateMatchPatternId", 0..=3)
}

fn group_patterns(holder: Table<'_>, patterns: &mut [RateMatchPattern]) -> Result<()> {
    let ids = pattern_tables(holder)?.into_iter().map(pattern_id).collect::<Result<Vec<_>>>()?;
    for (group, key) in ["rateMatchPatternGroup1", "rateMatchPatternGroup2"].into_iter().enumerate()
    {
        for member in holder.get(key).map_or(Ok(Vec::new()), |members| members.list(8))? {
            let id = Some(member.int(0..=3)?);
            let mut named = (0..ids.len()).filter(|&index| ids[index] == id);
            let (Some(index), None) = (named.next(), named.next()) else {
                return Err(member.must_be("the rateMatchPatternId of one pattern in this table"));
            };
            patterns[index].groups[group] = true;
        }
    }
    Ok(())
}
