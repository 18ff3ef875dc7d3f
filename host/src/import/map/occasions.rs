//! SR and CSI. RRC makes them periodic, while a scenario lists each occasion with what the UE has
//! to say in it. So each becomes an entry that is commented out, with its resource and its slots.

use super::fields::{by_id, number_in};
use super::pucch::CONFIGS;
use super::serving::Serving;
use crate::import::output::Table;
use crate::import::tree::{Node, Result};

pub fn templates(root: &mut Table, pcell: &Serving) -> Result<()> {
    let (single, list) = CONFIGS[0];
    let dedicated = pcell.uplink.dedicated;
    let configs = dedicated.get(single).present().into_iter().chain(&dedicated.get(list).children);
    for (priority, config) in (0..).zip(configs) {
        let requests = &config.get("schedulingRequestResourceToAddModList").children;
        for (position, request) in requests.iter().enumerate() {
            // Later releases add to an item from the same position of their own lists.
            let field = |name| {
                let lists = config.releases("schedulingRequestResourceToAddModListExt");
                let additions = lists.filter_map(|list| list.children.get(position));
                additions.fold(request.get(name), |earlier, item| item.get(name).or(earlier))
            };
            let mut table = occasion(field("periodicityAndOffset"))?;
            table.copy(request, &["resource"])?;
            let priority = number_in(field("phy-PriorityIndex").value()?).unwrap_or(priority);
            table.set_if_known("priority", (priority > 0).then_some(priority));
            root.template("sr", table);
        }
    }
    let reports = pcell.dedicated.get("csi-MeasConfig.csi-ReportConfigToAddModList");
    for (id, report) in by_id(reports, "reportConfigId")? {
        let timing = report.get("reportConfigType").choice();
        for resource in &timing.get("pucch-CSI-ResourceList").children {
            if resource.required("uplinkBandwidthPartId")? == pcell.uplink.id {
                let mut table = occasion(timing.get("reportSlotConfig"))?;
                table.blank(
                    "bits",
                    "?",
                    format!("the size of the report with reportConfigId {id}"),
                );
                table.set("resource", resource.required("pucch-Resource")?);
                root.template("csi", table);
            }
        }
    }
    Ok(())
}

/// An entry whose slot is one of those of a choice such as `sl40 : 19`.
fn occasion(periodicity: &Node) -> Result<Table> {
    let choice = periodicity.choice();
    let slots = match number_in(&choice.word) {
        Some(period) if !choice.children.is_empty() => {
            format!("{} plus any multiple of {period}", choice.integer()?.unwrap_or(0))
        }
        // The periods of a slot or less have no offset, and srsRAN does not even name them.
        _ => "any".into(),
    };
    let mut table = Table::default();
    table.blank("slot", "?", slots);
    Ok(table)
}
