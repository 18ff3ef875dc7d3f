//! A scrambling identity, and the field that it was taken from.

use std::fmt;

/// An n_ID or N_ID. It displays as "500, scramblingID0 of pdsch-ConfigMulticast".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Identity {
    value: u16,
    /// The RRC field and what holds it, unless it is the physical cell identity.
    source: Option<(&'static str, &'static str)>,
}

impl Identity {
    /// The value of `field` of `holder` if it is configured, even as 0; else the cell's identity.
    pub(super) fn new(
        configured: Option<u16>,
        field: &'static str,
        holder: &'static str,
        phys_cell_id: u16,
    ) -> Self {
        Self {
            value: configured.unwrap_or(phys_cell_id),
            source: configured.map(|_| (field, holder)),
        }
    }

    /// The number that enters c_init.
    pub fn value(self) -> u16 {
        self.value
    }
}

impl fmt::Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.source {
            Some((field, holder)) => write!(f, "{}, {field} of {holder}", self.value),
            None => write!(f, "{}, physCellId", self.value),
        }
    }
}
