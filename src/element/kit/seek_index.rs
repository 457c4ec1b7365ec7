//! The places in a file where decoding can start, as far as it has been read.

use gst::ClockTime;

const MAX_ENTRIES: usize = 4096;

#[derive(Debug, Default)]
pub struct SeekIndex {
    /// Times with their byte offsets, rising.
    entries: Vec<(ClockTime, u64)>,
    /// The least time between entries, which grows to keep their number down.
    spacing: ClockTime,
    /// The furthest time and offset.
    extent: (ClockTime, u64),
}

impl SeekIndex {
    /// Notes a unit that starts at `time`, and at about `offset`.
    pub fn note(&mut self, time: ClockTime, offset: u64, is_random_access: bool) {
        self.extent = self.extent.max((time, offset));
        if is_random_access
            && self.entries.last().is_none_or(|&(last, _)| time > last.saturating_add(self.spacing))
        {
            self.entries.push((time, offset));
        }
        if self.entries.len() > MAX_ENTRIES {
            self.entries = self.entries.iter().copied().step_by(2).collect();
            self.spacing = time / (MAX_ENTRIES as u64 / 2);
        }
    }

    /// The last known place at or before `target`, or else the first.
    pub fn locate(&self, target: ClockTime) -> Option<(ClockTime, u64)> {
        self.entries
            .get(self.entries.partition_point(|&(time, _)| time <= target).saturating_sub(1))
            .copied()
    }

    /// An estimate, from the bit rate so far.
    pub fn duration_of(&self, bytes: u64) -> Option<ClockTime> {
        let (time, offset) = self.extent;
        gst::prelude::MulDiv::mul_div_floor(time, bytes, Some(offset).filter(|&offset| offset > 0)?)
    }
}
