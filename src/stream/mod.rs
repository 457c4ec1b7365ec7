//! Metadata over time.

mod compare;
mod converter;
mod cues;
mod metadata;
mod outline;
#[cfg(test)]
mod tests;

pub(crate) use converter::{Converter, Slot};
pub(crate) use cues::{Cues, Step};
pub(crate) use metadata::{Changes, Family, Metadata, TimedMetadata};
pub(crate) use outline::{Outline, Programme};
