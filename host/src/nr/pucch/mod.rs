//! The physical uplink control channel: its resources, their choice, its power and its samples.
//!
//! Each procedure stands alone. [`harq`](super::harq) joins them for a whole slot.
//!
//! | Procedure | Clause | Item |
//! |---|---|---|
//! | resources before dedicated configuration | TS 38.213 9.2.1 | [`common_index`], [`common_resource`] |
//! | the resource set | TS 38.213 9.2.1 | [`set_for`] |
//! | the resource in its set | TS 38.213 9.2.3 | [`Indicator::position`] |
//! | the PRBs of formats 2 and 3 | TS 38.213 9.2.3, 9.2.5 | [`Coding::prbs`] |
//! | the cyclic shift of format 0 | TS 38.213 9.2.3, 9.2.5.1 | [`Signal::shift`] |
//! | transmit power | TS 38.213 7.2.1 | [`delta_tf`], [`PowerLoop`] |
//! | the samples of formats 0 and 1 | TS 38.211 6.3.2, 6.4.1.3.1 | [`waveform`] |

mod coding;
mod common;
mod config;
mod power;
mod resource;
mod select;
mod sequence;
mod timings;
mod waveform;

pub use coding::{Coding, Uci};
pub use common::{common_index, common_resource};
pub use config::{Config, ResourceSet};
pub use power::{Link, PowerControl, PowerLoop, delta_tf};
pub use resource::{Format, Resource};
pub(crate) use select::MAX_PAYLOAD;
pub use select::{Indicator, set_for};
pub use sequence::{GroupHopping, Hopping};
pub use timings::Timings;
pub use waveform::{Signal, Symbol, waveform};
