//! The interface that the feedback report fills in.

use goldcast::nr::{Crb, Slot};

#[derive(Clone)]
pub enum Feedback {}

impl Feedback {
    /// In the PCell's numerology.
    pub fn slot(&self) -> Slot {
        match *self {}
    }
    pub fn later(&self, _slots: u64) -> Self {
        match *self {}
    }
    /// One line, with its newline.
    pub fn write_json(&self, _out: &mut Vec<u8>, _explain: bool) {}
    /// "PUCCH", "PUSCH" or "silent".
    pub fn channel(&self) -> &'static str {
        match *self {}
    }
    pub fn summary(&self) -> String {
        match *self {}
    }
    pub fn explanation(&self) -> Vec<String> {
        match *self {}
    }
    /// Each block that format 0 or 1 fills; empty for the others.
    pub fn waveform(&self) -> Vec<(u8, Crb, [[f32; 2]; 12])> {
        match *self {}
    }
}
