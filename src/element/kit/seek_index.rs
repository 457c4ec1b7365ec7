//! The places in a file where decoding can start, as far as it has been read.

use gst::ClockTime;
use gst::prelude::MulDiv;

const MAX_ENTRIES: usize = 4096;

/// A time in the stream, and its byte offset in the file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    time: ClockTime,
    offset: u64,
}

#[derive(Debug, Default)]
pub struct SeekIndex {
    /// The random access points, in order of time.
    entries: Vec<Place>,
    /// The least time between entries, which grows to keep their number down.
    spacing: ClockTime,
    /// The furthest time and offset.
    extent: Place,
}

impl SeekIndex {
    /// Notes a unit that starts at `time`, and at about `offset`.
    pub fn note(&mut self, time: ClockTime, offset: u64, is_random_access: bool) {
        let place = Place { time, offset };
        self.extent = self.extent.max(place);
        let is_spaced =
            self.entries.last().is_none_or(|last| time > last.time.saturating_add(self.spacing));
        if is_random_access && is_spaced {
            self.entries.push(place);
        }
        if self.entries.len() > MAX_ENTRIES {
            self.entries = self.entries.iter().copied().step_by(2).collect();
            self.spacing = time / (MAX_ENTRIES as u64 / 2);
        }
    }

    /// The time and offset of the last known place at or before `target`, or else the first.
    pub fn locate(&self, target: ClockTime) -> Option<(ClockTime, u64)> {
        let reached = self.entries.partition_point(|place| place.time <= target);
        let place = self.entries.get(reached.saturating_sub(1))?;
        Some((place.time, place.offset))
    }

    /// Estimates the duration of a file of `bytes`, from the bit rate so far.
    pub fn duration_of(&self, bytes: u64) -> Option<ClockTime> {
        if self.extent.offset == 0 {
            return None;
        }
        self.extent.time.mul_div_floor(bytes, self.extent.offset)
    }
}
