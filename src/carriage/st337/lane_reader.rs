//! What every format of metadata in bursts has to provide.

use super::{Burst, Wanted};
use crate::Result;

/// A frame of metadata in audio.
#[derive(Debug, Clone)]
pub(crate) struct Found<F> {
    /// Its first sample, which is negative if the stream begins within its guard band.
    pub start: i64,
    /// Its length in samples, if that is known.
    pub samples: Option<u64>,
    pub frame: F,
}

/// The frames, and the faults, that reading has brought.
pub(crate) type FoundFrames<F> = Vec<Result<Found<F>>>;

/// Turns the bursts of one lane into frames.
pub(crate) trait LaneReader: Default + Send {
    type Frame: Send;

    const WANTED: Wanted;

    /// Whether a burst of the wanted type is surely this format's.
    fn recognises(burst: &Burst) -> bool;

    /// Fails if the burst is damaged.
    fn read(&mut self, burst: &Burst, found: &mut FoundFrames<Self::Frame>) -> Result<()>;

    /// Says that every burst that starts before `sample` has been read.
    fn advance(&mut self, _sample: u64, _found: &mut FoundFrames<Self::Frame>) {}

    /// Says that the next samples do not continue these.
    fn interrupt(&mut self, _found: &mut FoundFrames<Self::Frame>) {}

    /// The start of a frame that has not ended.
    fn open_since(&self) -> Option<u64> {
        None
    }
}
