//! The feedback keys of a scenario, and the feedback of one pass of its schedule.

mod cell;
mod config;
mod contest;
mod dci;
mod duplex;
mod play;
mod pucch;
mod repeat;
mod sps;
mod uplink;

use std::ops::RangeInclusive;

use super::Schedule;
use crate::document::{Table, Value};
use crate::error::Result;
use crate::report::Feedback;
pub use config::GROUP_HOPPINGS;

/// The feedback in slot order. Repeated and semi-persistent PDSCHs are added to the schedule.
pub fn read(root: Table<'_>, schedule: &mut Schedule) -> Result<Vec<Feedback>> {
    let setup = config::Setup::read(root, schedule)?;
    let uplinks = uplink::read(root, &setup.config)?;
    let mut events = dci::read(&setup, schedule)?;
    sps::expand(&setup, schedule, &uplinks, &mut events)?;
    let feedback = play::play(&setup, schedule, &mut events, uplinks)?;
    repeat::check(&setup, schedule, &events)?;
    Ok(feedback)
}

/// A number that RRC spells as an enumeration, such as "n4", or that is given plainly.
fn count(table: Table<'_>, key: &'static str, allowed: &[u8]) -> Result<Option<u8>> {
    let names: Vec<_> = allowed.iter().map(|count| format!("n{count}")).collect();
    let choices: Vec<_> = names.iter().map(String::as_str).zip(allowed.iter().copied()).collect();
    let read = |value: Value<'_>| {
        let plain = value.int(0..=u8::MAX).ok().filter(|count| allowed.contains(count));
        plain.map_or_else(|| value.choice(&choices), Ok)
    };
    table.get(key).map(read).transpose()
}

/// Whether a field that only switches something on is there and true.
fn is_set(table: Table<'_>, key: &'static str) -> Result<bool> {
    Ok(table.flag(key)?.unwrap_or(false))
}

/// A real number in a range.
fn real(table: Table<'_>, key: &'static str, range: RangeInclusive<f64>) -> Result<Option<f64>> {
    let read = |value: Value<'_>| match value.number()? {
        number if range.contains(&number) => Ok(number),
        _ => Err(value.must_be(format!("from {} to {}", range.start(), range.end()))),
    };
    table.get(key).map(read).transpose()
}

/// A list of numbers below 32, as the bits of a mask.
fn mask(value: Value<'_>) -> Result<u32> {
    Ok(value.ints(0..=31, 32)?.into_iter().fold(0, |mask, n: u8| mask | 1 << n))
}
