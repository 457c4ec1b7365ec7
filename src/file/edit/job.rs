//! What the editor of each format is given, and what it gives.

use super::tally::Stream;
use crate::Error;
use crate::format::rdd6::{Frame, Overrides};

/// Bits to flip in one byte of a track.
#[derive(Debug, Clone, Copy)]
pub(super) struct Flip {
    pub position: u64,
    pub mask: u8,
}

/// What an editor works by, and where its results go.
pub(super) struct Job<'a> {
    pub overrides: &'a Overrides,
    pub force: bool,
    pub tally: &'a mut Stream,
    pub flips: &'a mut Vec<Flip>,
}

impl Job<'_> {
    /// Changes the next frame of a stream of RDD 6.
    pub fn change_rdd6(&mut self, frame: &mut Frame) {
        let faults = self.overrides.apply_each(frame, self.tally.frames);
        self.count_rdd6(faults);
    }

    /// Counts a frame of RDD 6, with a fault for each change that was not made to it.
    pub fn count_rdd6(&mut self, faults: Vec<Error>) {
        self.tally.frames += 1;
        self.tally.edited += u64::from(faults.len() < self.overrides.len());
        self.tally.add_faults(faults);
    }
}

/// Appends the flips that turn `old`, which lies at `position`, into `new`.
pub(super) fn differences(position: u64, old: &[u8], new: &[u8], flips: &mut Vec<Flip>) {
    for (position, (old, new)) in (position..).zip(old.iter().zip(new)) {
        if old != new {
            flips.push(Flip { position, mask: old ^ new });
        }
    }
}
