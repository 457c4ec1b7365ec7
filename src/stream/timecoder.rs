//! A timecode for each frame of a conversion: the source's, or else one that runs on.

use crate::base::time::{FrameRate, Timecode};

/// Sums of periods are not exact, so this part of a frame counts as a whole one.
const NEARLY_ALL: f64 = 0.99;

#[derive(Default)]
pub(super) struct Timecoder {
    /// That of the next frame, if its source gives none.
    next: Timecode,
    /// The part of a timecode's frame that has passed, since the frames may come faster.
    part: f64,
}

impl Timecoder {
    /// The timecode of a frame of `rate`. The timecodes count at `own_rate`.
    pub fn step(
        &mut self,
        given: Option<Timecode>,
        rate: FrameRate,
        own_rate: FrameRate,
    ) -> Timecode {
        if let Some(given) = given {
            *self = Self { next: given, part: 0.0 };
        }
        let now = self.next;
        self.part += own_rate.per_second() / rate.per_second();
        if self.part >= NEARLY_ALL {
            *self = Self { next: now.next(own_rate.nominal()), part: 0.0 };
        }
        now
    }
}
