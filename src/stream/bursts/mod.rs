//! Metadata in the bursts of PCM audio, on every channel.

mod finder;
mod reader;
mod sighting;
mod trail;

pub(crate) use finder::BurstFinder;
pub(crate) use reader::{BurstContent, BurstFormat};
pub(crate) use sighting::{BurstFrame, Ending, Sighting};
