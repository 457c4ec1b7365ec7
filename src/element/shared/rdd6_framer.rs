//! Buffers of serial bytes to timed RDD 6 frames.

use std::collections::VecDeque;

use gst::ClockTime;

use super::clock_time;
use super::report::Reporter;
use crate::base::time::FrameRate;
use crate::format::rdd6::{Parsed, Parser};

/// More than there are bytes in a frame, each of which may come in a buffer of its own.
const MAX_STAMPS: usize = 4096;

pub struct TimedFrame {
    pub parsed: Parsed,
    pub pts: ClockTime,
    pub duration: ClockTime,
    /// Whether it does not follow on from the frame before.
    pub is_discont: bool,
}

/// A frame takes the timestamp of the buffer it starts in, or else follows the one before.
#[derive(Default)]
pub struct Rdd6Framer {
    parser: Parser,
    /// Whether timestamps come without durations, and so only say when bytes arrived.
    has_arrival_times: bool,
    /// Stream offsets with the timestamps of the buffers that began there.
    stamps: VecDeque<(u64, ClockTime)>,
    pushed: u64,
    origin: ClockTime,
    frames_since_origin: u64,
    rate: Option<FrameRate>,
    /// The last frame's `frame_count`, and the offset of its end.
    previous: Option<(u16, u64)>,
    is_damaged: bool,
}

impl Rdd6Framer {
    /// A framer whose first frame is at `start`, unless it has a timestamp.
    pub fn new(start: ClockTime) -> Self {
        Self { origin: start, ..Self::default() }
    }

    /// When the next frame is expected.
    pub fn position(&self) -> ClockTime {
        let rate = self.rate.unwrap_or(FrameRate::ASSUMED);
        self.origin.saturating_add(clock_time(rate.time_of(self.frames_since_origin)))
    }

    /// Moves the next frame to `time` or later.
    pub fn skip_to(&mut self, time: ClockTime) {
        if time > self.position() {
            (self.origin, self.frames_since_origin) = (time, 0);
        }
    }

    pub fn push(&mut self, buffer: &gst::BufferRef) {
        let Ok(bytes) = buffer.map_readable() else { return };
        if let Some(pts) = buffer.pts().or(buffer.dts()) {
            self.has_arrival_times = buffer.duration().is_none();
            if self.stamps.len() == MAX_STAMPS {
                self.stamps.pop_front();
            }
            self.stamps.push_back((self.pushed, pts));
        }
        self.pushed += bytes.len() as u64;
        self.parser.push(&bytes);
    }

    /// Says that the next bytes, if any, do not continue these.
    pub fn end(&mut self) {
        self.parser.end();
    }

    /// The next good frame. Damage before it is reported.
    pub fn pop(&mut self, reporter: &Reporter) -> Option<TimedFrame> {
        loop {
            match self.parser.pop()? {
                Ok(parsed) => return Some(self.time(parsed)),
                Err(error) => {
                    self.is_damaged = true;
                    reporter.warn("damaged", error);
                }
            }
        }
    }

    fn time(&mut self, parsed: Parsed) -> TimedFrame {
        let rate = parsed.frame.rate().or(self.rate).unwrap_or(FrameRate::ASSUMED);
        if self.rate != Some(rate) {
            (self.origin, self.frames_since_origin, self.rate) = (self.position(), 0, Some(rate));
        }
        let is_damaged = std::mem::take(&mut self.is_damaged);
        let (count, length) = (parsed.frame.frame_count(), parsed.bytes.len() as u64);
        let previous = self.previous.replace((count, parsed.offset + length));
        if let Some((previous_count, previous_end)) = previous.filter(|_| is_damaged) {
            // Damaged frames keep their time, if the bytes lost bear out the count.
            let missing = u64::from(count.wrapping_sub(previous_count).wrapping_sub(1));
            if missing <= (parsed.offset - previous_end).div_ceil(length) + 1 {
                self.frames_since_origin += missing;
            }
        }

        let sync_offset = parsed.offset + parsed.frame.leading_nulls as u64;
        let passed = self.stamps.partition_point(|&(offset, _)| offset <= sync_offset);
        let stamp = self.stamps.drain(..passed).next_back().map(|(_, stamp)| stamp);
        if let Some(pts) = stamp.and_then(|stamp| self.correction(stamp, rate, previous.is_none()))
        {
            (self.origin, self.frames_since_origin) = (pts, 0);
        }
        let pts = self.position();
        self.frames_since_origin += 1;
        let is_discont = is_damaged || previous.is_none();
        TimedFrame { parsed, pts, duration: self.position() - pts, is_discont }
    }

    /// The time to use in place of the expected one, given the input's.
    fn correction(&self, stamp: ClockTime, rate: FrameRate, is_first: bool) -> Option<ClockTime> {
        let (expected, period) = (self.position(), clock_time(rate.period()));
        let jitter = period / 8 * 7;
        if !self.has_arrival_times || is_first || stamp > expected.saturating_add(jitter) {
            return Some(stamp);
        }
        // A source that runs fast is followed gradually, so that time never goes back.
        (stamp.saturating_add(jitter) < expected).then(|| expected - period / 16)
    }
}
