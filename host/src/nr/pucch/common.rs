//! The resources before dedicated configuration (TS 38.213 clause 9.2.1, Table 9.2.1-1).

use super::{Format, Indicator, Resource};
use crate::nr::{Prb, RuleError, Symbols};

/// r_PUCCH, from 0 to 15. CCE 4 of 8 and PRI 3 give 7.
pub fn common_index(indicator: Indicator) -> Result<u8, RuleError> {
    indicator.position(16).map(|position| position as u8)
}

/// Resource `index` of row `row` (pucch-ResourceCommon), in an initial uplink BWP of `prbs` PRBs.
///
/// Resources 0 to 7 hop from the lower edge of the BWP to the upper one, and 8 to 15 back.
pub fn common_resource(row: u8, index: u8, prbs: u16) -> Result<Resource, RuleError> {
    let refuse = |cause: String| {
        Err(RuleError::new(cause).key("pucch-ResourceCommon").clause("TS 38.213 clause 9.2.1"))
    };
    if row > 15 || index > 15 {
        return refuse(format!("there is no resource {index} in row {row}: both end at 15"));
    }
    let size = match row {
        0..=2 => 2,
        3..=6 => 4,
        7..=10 => 10,
        _ => 14,
    };
    let offset = match row {
        2 => 3,
        5 | 9 | 13 => 2,
        6 | 10 | 14 => 4,
        15 => prbs / 4,
        _ => 0,
    };
    let shifts: &[u8] = match row {
        0 => &[0, 3],
        1 | 2 => &[0, 4, 8],
        3 | 7 | 11 => &[0, 6],
        _ => &[0, 3, 6, 9],
    };
    let place = usize::from(index % 8);
    let (low, shift) = (offset + (place / shifts.len()) as u16, shifts[place % shifts.len()]);
    let Some(high) = prbs.checked_sub(low + 1) else {
        return refuse(format!("resource {index} of row {row} is outside a BWP of {prbs} PRBs"));
    };
    let (first, second) = if index < 8 { (low, high) } else { (high, low) };
    let format = if size == 2 { Format::F0 { shift } } else { Format::F1 { shift, cover: 0 } };
    let resource = Resource::new(index, format, Symbols::new(14 - size, size), Prb(first));
    Ok(Resource { second_hop: Some(Prb(second)), ..resource })
}
