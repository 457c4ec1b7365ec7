//! Metadata that waits for its sample, and audio played in step with it.

use std::collections::VecDeque;

use super::metadata::TimedMetadata;

/// Metadata that is further ahead of the audio than this many frames pushes out the oldest.
const MAX_WAITING: usize = 4096;

/// Something that comes into force at a sample.
#[derive(Debug)]
pub(crate) struct Cue<T> {
    pub sample: i64,
    pub content: T,
}

/// What has yet to come into force, in the order that it came.
#[derive(Debug)]
pub(crate) struct Cues<T> {
    waiting: VecDeque<Cue<T>>,
}

impl<T> Default for Cues<T> {
    fn default() -> Self {
        Self { waiting: VecDeque::new() }
    }
}

impl<T> Cues<T> {
    pub fn add(&mut self, sample: i64, content: T) {
        if self.waiting.len() == MAX_WAITING {
            self.waiting.pop_front();
        }
        self.waiting.push_back(Cue { sample, content });
    }

    pub fn clear(&mut self) {
        self.waiting.clear();
    }

    /// Forgets the cues from `sample` on.
    pub fn drop_from(&mut self, sample: i64) {
        self.waiting.retain(|cue| cue.sample < sample);
    }

    /// The next cue, if it starts before the sample `end`.
    pub fn pop_before(&mut self, end: i64) -> Option<Cue<T>> {
        if self.waiting.front()?.sample < end { self.waiting.pop_front() } else { None }
    }
}

/// What a renderer has to do next.
pub(crate) enum Step<'a> {
    /// Follow this metadata, which started so many samples ago.
    Follow(&'a TimedMetadata, i64),
    Audio(&'a [u8]),
}

/// Brings audio and its metadata into the order in which a renderer needs them.
pub(crate) struct Playback {
    pub cues: Cues<TimedMetadata>,
    frame_bytes: u64,
    bytes_played: u64,
}

impl Playback {
    pub fn new(frame_bytes: usize) -> Self {
        Self { cues: Cues::default(), frame_bytes: frame_bytes as u64, bytes_played: 0 }
    }

    /// The sample that the next byte is part of.
    pub fn sample(&self) -> i64 {
        (self.bytes_played / self.frame_bytes) as i64
    }

    pub fn play(&mut self, mut audio: &[u8], mut take: impl FnMut(Step<'_>)) {
        while !audio.is_empty() {
            let now = self.sample();
            while let Some(cue) = self.cues.pop_before(now + 1) {
                take(Step::Follow(&cue.content, now - cue.sample));
            }
            let mut length = audio.len() as u64;
            if let Some(next) = self.cues.waiting.front() {
                let next_byte = (next.sample as u64).saturating_mul(self.frame_bytes);
                length = length.min(next_byte - self.bytes_played);
            }
            let (piece, rest) = audio.split_at(length as usize);
            self.bytes_played += length;
            take(Step::Audio(piece));
            audio = rest;
        }
    }
}
