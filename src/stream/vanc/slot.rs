//! A picture's place among the metadata frames.

use std::time::Duration;

use crate::base::time::{FrameRate, Timecode};
use crate::carriage::st291::Field;

/// RDD 6 has no frame rate above this.
const MAX_METADATA_RATE: u32 = 30;

/// One video frame, or one field where fields come singly.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Slot {
    pub time: Duration,
    /// How much of it lies before `time`, where a seek has cut into it.
    pub clipped: Duration,
    /// Slots per second.
    pub rate: FrameRate,
    /// The video's timecode, counting metadata frames.
    pub timecode: Option<Timecode>,
    /// Which slot of its metadata frame it is by that timecode, from 0.
    pub phase_by_timecode: u32,
    /// Which field it is, where fields come singly.
    pub field: Field,
}

impl Slot {
    pub fn new(time: Duration, rate: FrameRate) -> Self {
        Self {
            time,
            clipped: Duration::ZERO,
            rate,
            timecode: None,
            phase_by_timecode: 0,
            field: Field::Unspecified,
        }
    }

    /// The slots that share one metadata frame: two at 50 and 59.94 fps.
    pub fn group_size(&self) -> u32 {
        self.rate.nominal().div_ceil(MAX_METADATA_RATE)
    }

    /// The rate of the metadata frames that go with this video.
    pub fn metadata_rate(&self) -> Option<FrameRate> {
        let (numerator, denominator) = self.rate.fraction();
        FrameRate::new(numerator, denominator.checked_mul(self.group_size())?)
    }

    /// Takes the video's timecode. Its `frames` count at `counted_at`, which after a change of
    /// frame rate is not the video's. An address that RDD 6 cannot hold is left out.
    pub fn set_timecode(&mut self, address: Timecode, frames: u32, counted_at: Option<FrameRate>) {
        let Some(own_rate) = self.metadata_rate() else { return };
        let counted_at = counted_at.unwrap_or(self.rate);
        // Above 30 fps an address names a pair of frames (ST 12-1).
        let scaled =
            u64::from(frames) * u64::from(own_rate.nominal()) / u64::from(counted_at.nominal());
        let timecode = Timecode {
            frames: scaled.try_into().unwrap_or(u8::MAX),
            drop_frame: address.drop_frame && own_rate.nominal() == MAX_METADATA_RATE,
            ..address
        };
        if timecode.is_valid(own_rate.nominal()) {
            self.timecode = Some(timecode);
        }
        if counted_at.nominal() == self.rate.nominal() {
            self.phase_by_timecode = frames % self.group_size();
        }
    }
}
