//! Audio and metadata, brought into the order in which a renderer needs them.

use std::collections::VecDeque;

use crate::stream::TimedMetadata;

/// Metadata that is further ahead of the audio than this many frames pushes out the oldest.
const MAX_WAITING: usize = 4096;

pub(crate) enum Step<'a> {
    /// Metadata, and the samples since it started.
    Follow(&'a TimedMetadata, i64),
    Audio(&'a [u8]),
}

pub(crate) struct Cues {
    frame_bytes: u64,
    /// With the sample at which each starts.
    waiting: VecDeque<(i64, TimedMetadata)>,
    bytes: u64,
}

impl Cues {
    pub fn new(frame_bytes: usize) -> Self {
        Self { frame_bytes: frame_bytes as u64, waiting: VecDeque::new(), bytes: 0 }
    }

    /// The sample that the next byte is part of.
    pub fn sample(&self) -> i64 {
        (self.bytes / self.frame_bytes) as i64
    }

    pub fn add(&mut self, sample: i64, placed: TimedMetadata) {
        if self.waiting.len() == MAX_WAITING {
            self.waiting.pop_front();
        }
        self.waiting.push_back((sample, placed));
    }

    pub fn play(&mut self, mut audio: &[u8], mut take: impl FnMut(Step<'_>)) {
        while !audio.is_empty() {
            let now = self.sample();
            while let Some((start, placed)) =
                self.waiting.front().filter(|(start, _)| *start <= now)
            {
                take(Step::Follow(placed, now - start));
                self.waiting.pop_front();
            }
            let room = self.waiting.front().map_or(u64::MAX, |(start, _)| {
                (*start as u64).saturating_mul(self.frame_bytes) - self.bytes
            });
            let piece =
                audio.split_off(..room.min(audio.len() as u64) as usize).unwrap_or_default();
            self.bytes += piece.len() as u64;
            take(Step::Audio(piece));
        }
    }
}
