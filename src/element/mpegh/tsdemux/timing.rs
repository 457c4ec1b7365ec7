//! From a programme's clock to buffer time, in nanoseconds.

use std::ops::Range;

const SECOND: i64 = 1_000_000_000;

/// A programme's first time is its origin only if the audio starts within this much of it.
const MAX_START_DELAY: i64 = 10 * SECOND;

/// A unit that is further than these from its expected time follows a splice.
const MAX_OVERLAP: i64 = SECOND / 10;
const MAX_GAP: i64 = 10 * SECOND;

/// What live audio is delayed by, to ride out the network's jitter.
pub const LIVE_LATENCY: gst::ClockTime = gst::ClockTime::from_mseconds(200);

/// A PCR moves the estimate of the sender's clock by this part of its error.
const SMOOTHING: i64 = 256;

#[derive(Debug, Default)]
pub struct Timing {
    /// What is added to the programme's time.
    offset: Option<i64>,
    /// The time that the next unit is expected at.
    next: i64,
    is_slaved: bool,
}

impl Timing {
    /// Says that the next unit is at `time`.
    pub fn starting_at(time: i64) -> Self {
        Self { next: time, ..Self::default() }
    }

    /// Follows a live sender, whose PCR has come at `arrival`.
    pub fn follow(&mut self, pcr: i64, arrival: i64) {
        let measured = arrival - pcr;
        let known = self
            .offset
            .filter(|offset| self.is_slaved && offset.abs_diff(measured) < SECOND as u64);
        self.offset =
            Some(known.map_or(measured, |offset| offset + (measured - offset) / SMOOTHING));
        self.is_slaved = true;
    }

    /// The buffer time of a unit, and whether the programme's time has jumped before it.
    ///
    /// A file starts with the earliest of its streams, `first`, as in tsdemux. A splice is closed up.
    pub fn place(&mut self, span: Range<i64>, first: Option<i64>) -> (Range<i64>, bool) {
        let origin = first
            .filter(|first| (0..MAX_START_DELAY).contains(&(span.start - first)))
            .unwrap_or(span.start);
        let mut offset = self.offset.unwrap_or(self.next - origin);
        let has_jumped = !self.is_slaved
            && !(-MAX_OVERLAP..=MAX_GAP).contains(&(span.start + offset - self.next));
        if has_jumped {
            offset = self.next - span.start;
        }
        self.offset = Some(offset);
        self.next = span.end + offset;
        (span.start + offset..self.next, has_jumped)
    }
}
