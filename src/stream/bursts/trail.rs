//! The bursts of one format on one lane.

use super::reader::{BurstContent, BurstFormat, Reader};
use super::sighting::Ending;
use crate::Result;
use crate::base::time::{FrameRate, SAMPLE_RATE};
use crate::carriage::st337::{Burst, FoundFrames, GUARD_BAND, LONGEST_FRAME};
use crate::error::error;
use crate::stream::rate_meter::RateMeter;

/// After this many samples without a burst, what comes may be another programme.
const FORGET_AFTER: u64 = SAMPLE_RATE as u64;

#[derive(Debug)]
pub(super) struct Trail {
    format: BurstFormat,
    /// Absent once the bursts have stopped for long.
    reader: Option<Reader>,
    meter: RateMeter,
    /// Frames and faults that have not been handed out. The first frames of PMD wait here for
    /// their rate, which nothing but the start of the next shows.
    found: FoundFrames<BurstContent>,
    /// The sample from which frames no longer wait for their rate.
    rate_deadline: Option<u64>,
    is_interrupted: bool,
    /// The frames handed out.
    pub frames_given: u64,
    pub word_bits: u32,
    /// The start of the first burst since the reader began, and the end of the latest.
    pub active_since: u64,
    pub active_until: u64,
}

impl Trail {
    pub fn new(format: BurstFormat) -> Self {
        Self {
            format,
            reader: None,
            meter: RateMeter::default(),
            found: Vec::new(),
            rate_deadline: None,
            is_interrupted: true,
            frames_given: 0,
            word_bits: 0,
            active_since: 0,
            active_until: 0,
        }
    }

    pub fn reader(&self) -> Option<&Reader> {
        self.reader.as_ref()
    }

    pub fn rate(&self) -> Option<FrameRate> {
        self.meter.rate()
    }

    /// The number of the next frame to be found.
    pub fn next_number(&self) -> u64 {
        self.frames_given + self.found.iter().flatten().count() as u64
    }

    /// Fails if the burst is damaged.
    pub fn read(&mut self, burst: &Burst) -> Result<()> {
        if self.reader.is_none() {
            self.begin(burst.sample);
        }
        let reader = self.reader.get_or_insert_with(|| Reader::new(self.format));
        let outcome = reader.read(burst, &mut self.found);
        if let Some(start) = reader.as_pmd().and_then(|pmd| pmd.latest_start()) {
            self.meter.note(start);
        }
        self.is_interrupted = false;
        self.word_bits = burst.word_bits;
        self.active_until =
            if outcome.is_ok() { burst.end().max(self.active_until) } else { burst.sample + 1 };
        outcome
    }

    /// Says that every burst that starts before `sample` has been read.
    pub fn advance(&mut self, sample: u64) {
        let Some(reader) = &mut self.reader else { return };
        reader.advance(sample, &mut self.found);
        if self.rate_deadline.is_some_and(|deadline| sample >= deadline) {
            self.rate_deadline = None;
        }
        if sample >= self.active_until + FORGET_AFTER {
            self.reader = None;
        }
    }

    pub fn interrupt(&mut self, ending: Ending) {
        let mut last = Vec::new();
        if let Some(reader) = &mut self.reader {
            reader.interrupt(&mut last);
        }
        last.retain(|finding| finding.is_ok() || ending == Ending::Dropout);
        self.found.append(&mut last);
        self.rate_deadline = None;
        self.is_interrupted = true;
    }

    pub fn has_found(&self) -> bool {
        !self.found.is_empty()
    }

    /// The frames and faults that need wait no longer.
    pub fn take_found(&mut self) -> FoundFrames<BurstContent> {
        let is_waiting = self.rate_deadline.is_some() && self.meter.rate().is_none();
        if is_waiting && self.found.iter().any(Result::is_ok) {
            return Vec::new();
        }
        std::mem::take(&mut self.found)
    }

    /// The first sample of the earliest frame that has begun and has not been handed out.
    pub fn open_since(&self) -> Option<u64> {
        match self.found.iter().flatten().next() {
            Some(waiting) => Some(waiting.start.max(0) as u64),
            None => self.reader.as_ref()?.open_since(),
        }
    }

    fn begin(&mut self, sample: u64) {
        self.meter = RateMeter::default();
        self.active_since = sample;
        if self.format == BurstFormat::Pmd {
            self.rate_deadline = Some(sample + LONGEST_FRAME + GUARD_BAND);
            if !self.is_interrupted {
                let silence = sample - self.active_until;
                self.found
                    .push(Err(error!(Truncated, "a dropout: no frame for {silence} samples")));
            }
        }
    }
}
