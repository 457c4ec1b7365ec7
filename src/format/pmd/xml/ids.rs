//! The ids of elements and presentations, within the ranges that the wire can hold.

use crate::Result;
use crate::base::text;

pub(super) fn element_id(id: &str) -> Result<u16> {
    text::integer(id, 1..=4095)
}

pub(super) fn presentation_id(id: &str) -> Result<u16> {
    text::integer(id, 1..=511)
}
