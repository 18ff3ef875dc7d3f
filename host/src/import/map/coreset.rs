//! Where the CORESETs lie, in CRBs.

use super::Warnings;
use super::serving::{Serving, Span, khz};
use crate::import::output::{Table, Value};
use crate::import::tree::{Node, Result};

/// The RBs and the offset of each controlResourceSetZero (TS 38.213 clause 13), by the spacings of
/// the SS/PBCH block and of the PDCCH. The rows of multiplexing patterns 2 and 3 are left out.
#[rustfmt::skip]
fn coreset0_rows(ssb_khz: i64, pdcch_khz: i64, band: i64) -> &'static [(i64, i64)] {
    match (ssb_khz, pdcch_khz, band) {
        // Shared spectrum and the narrow channels of n100 have tables that the dump cannot select.
        (_, _, 46 | 96 | 100 | 102 | 263) => &[],
        // Tables 13-5 and 13-6.
        (30, 15, 79 | 104) => &[(48, 4), (48, 4), (48, 4), (96, 0), (96, 56), (96, 0), (96, 56), (96, 0), (96, 56)],
        (30, 30, 79 | 104) => &[(24, 0), (24, 4), (24, 0), (24, 4), (48, 0), (48, 28), (48, 0), (48, 28), (48, 0), (48, 28)],
        // Tables 13-1 to 13-4.
        (15, 15, _) => &[
            (24, 0), (24, 2), (24, 4), (24, 0), (24, 2), (24, 4), (48, 12), (48, 16),
            (48, 12), (48, 16), (48, 12), (48, 16), (96, 38), (96, 38), (96, 38),
        ],
        (15, 30, _) => &[
            (24, 5), (24, 6), (24, 7), (24, 8), (24, 5), (24, 6), (24, 7), (24, 8),
            (48, 18), (48, 20), (48, 18), (48, 20), (48, 18), (48, 20),
        ],
        (30, 15, _) => &[(48, 2), (48, 6), (48, 2), (48, 6), (48, 2), (48, 6), (96, 28), (96, 28), (96, 28)],
        (30, 30, _) => &[
            (24, 0), (24, 1), (24, 2), (24, 3), (24, 4), (24, 0), (24, 1), (24, 2),
            (24, 3), (24, 4), (48, 12), (48, 14), (48, 16), (48, 12), (48, 14), (48, 16),
        ],
        // Tables 13-7 and 13-8.
        (120, 60, _) => &[(48, 0), (48, 8), (48, 0), (48, 8), (48, 0), (48, 8), (96, 28), (96, 28)],
        (120, 120, _) => &[(24, 0), (24, 4), (48, 14), (48, 14)],
        _ => &[],
    }
}

/// The frequency of an NR-ARFCN in kHz (TS 38.104 Table 5.4.2.1-1).
fn frequency(arfcn: i64) -> i64 {
    match arfcn {
        ..600_000 => 5 * arfcn,
        600_000..2_016_667 => 3_000_000 + 15 * (arfcn - 600_000),
        _ => 24_250_080 + 60 * (arfcn - 2_016_667),
    }
}

/// CORESET 0, if the dump determines it in the active BWP's subcarrier spacing.
pub fn zero(cell: &Serving) -> Option<Span> {
    let integer = |node: &Node| node.integer().ok().flatten();
    let initial = cell.downlink.to_initial();
    let pdcch_khz = initial.khz().filter(|&khz| Some(khz) == cell.downlink.khz())?;
    let ssb_khz = khz(cell.common.get("ssbSubcarrierSpacing"))?;
    let info = cell.common.get("downlinkConfigCommon.frequencyInfoDL");
    let band = integer(info.get("frequencyBandList").choice())?;
    let index = integer(initial.common.get("pdcch-ConfigCommon.controlResourceSetZero"))?;
    let &(size, offset) =
        coreset0_rows(ssb_khz, pdcch_khz, band).get(usize::try_from(index).ok()?)?;

    // absoluteFrequencySSB names subcarrier 120 of the block's 240.
    let lowest = frequency(integer(info.get("absoluteFrequencySSB"))?) - 120 * ssb_khz;
    let point_a = frequency(integer(info.get("absoluteFrequencyPointA"))?);
    let span = Span { start: (lowest - point_a).div_euclid(12 * pdcch_khz) - offset, size };
    // The initial BWP contains CORESET 0, so if it does not, another table applies.
    let around = initial.crbs().ok()??;
    (around.start <= span.start && span.end() <= around.end()).then_some(span)
}

/// Sets `coresets` to those of a PDCCH-Config, and `common`. They lie in `within`, a BWP or a CFR.
pub fn list(
    table: &mut Table,
    config: &Node,
    common: &Node,
    within: Option<Span>,
    bwp: Option<Span>,
    warnings: &mut Warnings,
) -> Result<()> {
    let lists = ["controlResourceSetToAddModList", "controlResourceSetToAddModListSizeExt"];
    let listed = lists.into_iter().flat_map(|list| &config.get(list).children);
    let all =
        listed.chain(common.present()).map(|it| Ok((it.required("controlResourceSetId")?, it)));
    let mut all = all.collect::<Result<Vec<_>>>()?;
    // A scenario's DCI takes the first, so that is one with a UE-specific search space.
    let spaces = config.releases("searchSpacesToAddModList").flat_map(|list| &list.children);
    let own = spaces.filter(|space| space.get("searchSpaceType.ue-Specific").is_present());
    let own = own.map(|it| it.get("controlResourceSetId").integer()).collect::<Result<Vec<_>>>()?;
    all.sort_by_key(|&(id, _)| !own.contains(&Some(id)));

    let mut coresets = Vec::new();
    for (id, coreset) in all {
        let mut entry = Table::default();
        entry.set("id", id);
        match within.zip(bwp) {
            Some((within, bwp)) => {
                let mut rbs = blocks(coreset, within.start)?;
                if rbs.end() > within.end() && within.start != bwp.start {
                    rbs = blocks(coreset, bwp.start)?;
                    warnings.add(format!(
                        "frequencyDomainResources of CORESET {id} does not fit its CFR, and was \
                         counted from the start of the BWP"
                    ));
                }
                entry.set("rbs", rbs);
            }
            None => entry.set("rbs", Value::span("?", blocks(coreset, 0)?.size)),
        }
        entry.copy(coreset, &["pdcch-DMRS-ScramblingID", "coresetPoolIndex"])?;
        coresets.push(entry);
    }
    if within.zip(bwp).is_some() || coresets.is_empty() {
        table.set("coresets", coresets);
    } else {
        table.blank("coresets", Value::from(coresets), "start is the lowest CRB");
    }
    Ok(())
}

/// From a CORESET's lowest block to its highest. Each bit stands for 6 blocks, from the first
/// multiple of 6 at or after CRB `origin`, unless rb-Offset says otherwise (TS 38.213 clause 10.1).
fn blocks(coreset: &Node, origin: i64) -> Result<Span> {
    let field = coreset.get("frequencyDomainResources").or(coreset);
    let bits = field.bits(45)?;
    let ends = bits.iter().position(|&bit| bit).zip(bits.iter().rposition(|&bit| bit));
    let (low, high) = ends.ok_or_else(|| field.wrong("zeros", "a CORESET with a block"))?;
    let offset = coreset.get("rb-Offset").integer()?.unwrap_or((-origin).rem_euclid(6));
    Ok(Span { start: origin + offset + 6 * low as i64, size: 6 * (high - low + 1) as i64 })
}
