//! PMD in bursts: a frame is blocks of 160 samples, each with at most one set.

use super::{
    Burst, Found, FoundFrames, GUARD_BAND, LONGEST_FRAME, Lane, LaneReader, Outgoing, Wanted,
    data_type,
};
use crate::Result;
use crate::base::time::FrameRate;
use crate::error::error;
use crate::format::pmd::{Accumulator, Key, Model, Set};

pub(crate) const BLOCK: u64 = 160;
/// Samples left free after each burst.
const SPACING: u64 = 4;
/// Pc's bit that says the payload starts with a key.
const KEY_FLAG: u8 = 1;

/// The bytes that each set of a frame may have.
pub(crate) fn capacities(rate: FrameRate, lane: Lane, word_bits: u32) -> Vec<usize> {
    let blocks = rate.first_sample(1) / BLOCK;
    let samples =
        |block| if block == 0 || block == blocks - 1 { BLOCK - GUARD_BAND } else { BLOCK };
    (0..blocks)
        .map(|block| Outgoing::capacity(samples(block) - SPACING, lane, word_bits) / 10 * 10)
        .collect()
}

/// The bursts for the sets of the frame that starts at `start`.
pub(crate) fn bursts(start: u64, word_bits: u32, sets: &[Vec<u8>]) -> Vec<Outgoing> {
    // Dolby's reader takes a silent block for the end of the frame, so one gets a null burst.
    let used = sets.iter().rposition(|set| !set.is_empty()).map_or(0, |last| last + 1);
    let burst = |(block, set): (u64, &Vec<u8>)| {
        let (data_type, flags) =
            if set.is_empty() { (data_type::NULL, 0) } else { (data_type::KLV, KEY_FLAG) };
        Outgoing::new(start + (block * BLOCK).max(GUARD_BAND), word_bits, data_type, flags, set)
    };
    (0..).zip(&sets[..used]).map(burst).collect()
}

/// Turns the bursts of one lane into frames.
#[derive(Debug, Default)]
pub(crate) struct Reader {
    accumulator: Accumulator,
    /// The first Pa of the latest frame.
    first_burst: Option<u64>,
    /// Whether that frame has yet to end.
    is_open: bool,
    frame_length: Option<u64>,
    last_set: u64,
    has_reported_damage: bool,
}

impl LaneReader for Reader {
    type Frame = Model;

    const WANTED: Wanted = Wanted { data_type: data_type::KLV, max_words: LONGEST_FRAME };

    fn recognises(burst: &Burst) -> bool {
        burst.payload.as_deref().ok().and_then(Key::at_start_of).is_some()
    }

    fn read(&mut self, burst: &Burst, frames: &mut FoundFrames<Model>) -> Result<()> {
        let set = self.parse(burst).inspect_err(|_| {
            self.advance(burst.sample, frames);
            self.accumulator.note_damage();
            self.has_reported_damage = true;
        })?;
        self.push(burst.sample, set, frames);
        Ok(())
    }
}

impl Reader {
    /// Says that every burst that starts before `sample` has been read.
    pub fn advance(&mut self, sample: u64, frames: &mut FoundFrames<Model>) {
        // No burst starts in the last block's worth of a frame.
        let last_start = self.frame_length.unwrap_or(LONGEST_FRAME) - BLOCK;
        if self.first_burst.is_some_and(|first| sample > first + last_start) {
            self.end_frame(frames);
        }
    }

    /// Says that the next samples do not continue these.
    pub fn interrupt(&mut self, frames: &mut FoundFrames<Model>) {
        self.end_frame(frames);
        self.first_burst = None;
    }

    /// The first sample of the latest frame.
    pub fn latest_start(&self) -> Option<i64> {
        Some(self.first_burst? as i64 - GUARD_BAND as i64)
    }

    /// The first sample of a frame that has not ended.
    pub fn open_since(&self) -> Option<u64> {
        self.latest_start().filter(|_| self.is_open).map(|start| start.max(0) as u64)
    }

    /// Reads a burst's set, without taking it in.
    pub fn parse(&self, burst: &Burst) -> Result<Set> {
        self.accumulator.parse(burst.payload.as_deref().map_err(Clone::clone)?)
    }

    /// Takes the set of the burst at `sample`, and appends the frame that it ends, if any.
    fn push(&mut self, sample: u64, set: Set, frames: &mut FoundFrames<Model>) {
        self.advance(sample, frames);
        let is_after_gap = sample > self.last_set + BLOCK && set.has_elements();
        if is_after_gap || self.accumulator.starts_frame(&set) {
            self.end_frame(frames);
            let distance = self.first_burst.map(|previous| sample - previous);
            let is_late = distance
                .zip(self.frame_length)
                .is_some_and(|(distance, length)| 2 * distance > 3 * length);
            if is_late && !self.has_reported_damage {
                frames.push(Err(error!(
                    Truncated,
                    "a dropout: no frame for {} samples",
                    distance.unwrap_or(0)
                )));
            }
            let is_frame_length = |&distance: &u64| {
                FrameRate::IN_AUDIO.iter().any(|rate| rate.first_sample(1).abs_diff(distance) <= 1)
            };
            self.frame_length = distance.filter(is_frame_length).or(self.frame_length);
            self.first_burst = Some(sample);
            self.is_open = true;
        }
        self.last_set = sample;
        self.accumulator.push(set);
        frames.extend(self.accumulator.take_cut().map(Err));
    }

    fn end_frame(&mut self, frames: &mut FoundFrames<Model>) {
        let Some(start) = self.latest_start().filter(|_| self.is_open) else { return };
        self.is_open = false;
        let samples = self.frame_length;
        let is_reported = std::mem::take(&mut self.has_reported_damage);
        match self.accumulator.end_frame() {
            Some(model) => frames.push(Ok(Found { start, samples, frame: model.clone() })),
            // The first frame is often joined part of the way through.
            None if samples.is_none() || is_reported => {}
            None => frames.push(Err(error!(Truncated, "a dropout: part of a frame is missing"))),
        }
    }
}
