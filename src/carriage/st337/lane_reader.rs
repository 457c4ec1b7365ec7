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
}
