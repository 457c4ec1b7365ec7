//! Metadata over time. The command and the elements both drive this layer, so they decide alike.
//!
//! | Question | Answered by |
//! |---|---|
//! | Where in the audio are the bursts? | [`BurstFinder`] |
//! | Which of several streams is followed? | [`Selector`] |
//! | Is a frame new, a copy, or the start of another item? | [`Numbering`] |
//! | What is in force when? | [`Cues`] and [`Air`] |
//! | Which frames does a conversion make, at what rate? | [`Pacer`] |

mod air;
mod any_model;
mod bursts;
mod changes;
mod compare;
mod converter;
mod cues;
pub(crate) mod levels;
mod metadata;
mod numbering;
mod outline;
mod overrides;
mod pacer;
mod rate_meter;
mod selector;
#[cfg(test)]
mod tests;
mod timecoder;
pub(crate) mod vanc;

pub(crate) use air::{Air, DEFAULT_HOLD, Lapse, PATIENCE, Wait};
pub use any_model::{AnyModel, Converted};
pub(crate) use bursts::{BurstContent, BurstFinder, BurstFormat, BurstFrame, Ending, Sighting};
pub(crate) use changes::Changes;
pub(crate) use converter::{Converter, SourceFrame};
pub(crate) use cues::{Cues, Playback, Step};
pub(crate) use metadata::{Family, Metadata, TimedMetadata};
pub(crate) use numbering::{Novelty, Numbering};
pub(crate) use outline::{Outline, Programme};
pub(crate) use overrides::ProgrammeOverrides;
pub(crate) use pacer::Pacer;
pub(crate) use selector::{Candidate, LOST_AFTER, Selector, Task, Verdict};
