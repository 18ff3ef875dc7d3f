//! HARQ-ACK feedback for unicast and multicast (TS 38.213 V18.9.0 clauses 9 and 18).
//!
//! A [`Ue`] takes in each [`Reception`] and says what it sends in an uplink slot: the codebook bit
//! by bit, the channel, and the reasons. A [`Gnb`] says which DAIs to send and what to expect, and
//! [`Feedback::resend`] turns what was heard into retransmissions.
//!
//! ```
//! use goldcast::nr::harq::{self, Channel, Decoding, Heard, Mode, Reception, Uplink};
//! use goldcast::nr::pucch::{self, Format, Resource, ResourceSet};
//! use goldcast::nr::{DciFormat, Numerology, Prb, Rnti, RntiKind, Slot, Symbols};
//!
//! // One NACK-only group, and three resources for the patterns of two bits.
//! let mut pucch = pucch::Config::default();
//! for id in 0..3 {
//!     let format = Format::F0 { shift: 4 * id };
//!     pucch.resources.push(Resource::new(id, format, Symbols::new(12, 2), Prb(0)));
//! }
//! pucch.sets.push(ResourceSet { resources: vec![0, 1, 2], max_payload: None });
//! let mut cell = harq::Cell::new(Numerology::Khz30);
//! cell.multicast = Some(harq::PdschConfig::default());
//! let mut config = harq::Config::new(cell, 106, pucch);
//! config.groups.push(harq::Group::new(Rnti(0x1234), Mode::NackOnly));
//! config.several_nacks = harq::SeveralNacks::ByResource;
//! let (mut gnb, mut ue) = (harq::Gnb::new(config.clone())?, harq::Ue::new(config)?);
//!
//! // Two PDSCHs point at slot 4. The UE fails to decode the second.
//! for (slot, k1, decoded) in [(0, 4, true), (1, 3, false)] {
//!     let dci = Reception::new(Rnti(0x1234), RntiKind::Multicast, DciFormat::F4_1, Slot(slot), k1);
//!     let mut dcis = [dci];
//!     gnb.schedule(&mut dcis)?;
//!     dcis[0].decoding = Decoding::block(decoded);
//!     ue.receive(&dcis[0])?;
//! }
//!
//! let uplink = Uplink::new(Slot(4));
//! let Channel::Pucch(sent) = ue.transmit(&uplink)?.feedback()[0].channel() else { panic!() };
//! assert_eq!(sent.resource.id, 1);
//! let resend = gnb.expect(&uplink)?.feedback()[0].resend(Heard::Energy(&[sent.resource.id]));
//! assert_eq!(resend.iter().map(|block| block.source.slot).collect::<Vec<_>>(), [Slot(1)]);
//! # Ok::<(), harq::Error>(())
//! ```

// What goes in.
mod cell;
mod check;
mod config;
mod reception;
mod sps;
mod tdd;
mod uplink;

// Which receptions give bits, and when.
mod entry;
mod timing;

// The codebooks.
mod bits;
mod codebook;
mod occasions;
mod type1;
mod type2;
mod type3;

// The channel.
mod channel;
mod nack_only;
mod overlap;
mod selector;
mod yielding;

// What comes out, on each side.
mod error;
mod feedback;
mod gnb;
mod reason;
mod ue;

pub use bits::{Bit, Origin, Source, Span};
pub use cell::{Cell, PdschConfig};
pub use config::{
    CodebookType, Config, Edition, Enabler, Group, Mode, OneShot, PucchConfigName, Reporting,
    SeveralNacks, Type1Generation,
};
pub use error::{Error, Subject};
pub use feedback::{Channel, Feedback, Pucch, Transmission};
pub use gnb::{Gnb, Heard, Resend};
pub use reason::{Reason, Topic};
pub use reception::{Content, Decoding, Reception};
pub use sps::Sps;
pub use tdd::{Tdd, TddPattern};
pub use ue::Ue;
pub use uplink::{Csi, Pusch, Sr, Uplink};
