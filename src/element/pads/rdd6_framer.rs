//! Buffers of serial bytes to timed RDD 6 frames.

use std::collections::VecDeque;

use gst::ClockTime;

use super::meta_input::{Decode, Timing};
use crate::base::time::FrameRate;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::element::kit::time::clock_time;
use crate::format::rdd6::{Frame, Parsed, Parser};

/// More than there are bytes in a frame, each of which may come in a buffer of its own.
const MAX_STAMPS: usize = 4096;

/// So many bytes without a frame are no mere start in the middle of one. A link brings them in 0.4 s.
const MAX_GARBAGE: u64 = 4096;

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
    buffer_starts: VecDeque<BufferStart>,
    pushed: u64,
    origin: ClockTime,
    frames_since_origin: u64,
    rate: Option<FrameRate>,
    previous: Option<FrameEnd>,
    is_damaged: bool,
    /// Whether the bytes since the previous frame have been reported as garbage.
    is_garbage_reported: bool,
}

/// Where in the stream a buffer with a timestamp began.
struct BufferStart {
    offset: u64,
    pts: ClockTime,
}

/// Where in the stream a frame ended.
#[derive(Clone, Copy)]
struct FrameEnd {
    offset: u64,
    frame_count: u16,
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
            self.count_from(time);
        }
    }

    pub fn push(&mut self, buffer: &gst::BufferRef) {
        let Ok(bytes) = buffer.map_readable() else { return };
        if let Some(pts) = buffer.pts().or(buffer.dts()) {
            self.has_arrival_times = buffer.duration().is_none();
            if self.buffer_starts.len() == MAX_STAMPS {
                self.buffer_starts.pop_front();
            }
            self.buffer_starts.push_back(BufferStart { offset: self.pushed, pts });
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
        while let Some(outcome) = self.parser.pop() {
            match outcome {
                Ok(parsed) => {
                    self.report_garbage_before(parsed.offset, reporter);
                    self.is_garbage_reported = false;
                    return Some(self.time(parsed));
                }
                Err(error) => {
                    self.is_damaged = true;
                    reporter.warn(Counter::Damaged, error);
                }
            }
        }
        self.report_garbage_before(self.pushed, reporter);
        None
    }

    fn report_garbage_before(&mut self, offset: u64, reporter: &Reporter) {
        let start = self.previous.map_or(0, |previous| previous.offset);
        if offset.saturating_sub(start) > MAX_GARBAGE && !self.is_garbage_reported {
            self.is_garbage_reported = true;
            let fault = format_args!(
                "byte {start}: more than {MAX_GARBAGE} bytes follow with no RDD 6 frame; \
                 a serial port must be at 115200 baud, with 8 data bits and no parity"
            );
            reporter.warn_always(Counter::Damaged, fault);
        }
    }

    fn count_from(&mut self, origin: ClockTime) {
        self.origin = origin;
        self.frames_since_origin = 0;
    }

    fn time(&mut self, parsed: Parsed) -> TimedFrame {
        let rate = parsed.frame.rate().or(self.rate).unwrap_or(FrameRate::ASSUMED);
        if self.rate != Some(rate) {
            self.count_from(self.position());
            self.rate = Some(rate);
        }
        let is_damaged = std::mem::take(&mut self.is_damaged);
        let frame_count = parsed.frame.frame_count();
        let length = parsed.bytes.len() as u64;
        let previous =
            self.previous.replace(FrameEnd { offset: parsed.offset + length, frame_count });
        if is_damaged && let Some(previous) = previous {
            // Damaged frames keep their time, if the bytes lost bear out the count.
            let missing = u64::from(frame_count.wrapping_sub(previous.frame_count).wrapping_sub(1));
            if missing <= (parsed.offset - previous.offset).div_ceil(length) + 1 {
                self.frames_since_origin += missing;
            }
        }

        let sync_offset = parsed.offset + parsed.frame.leading_nulls as u64;
        let passed = self.buffer_starts.partition_point(|start| start.offset <= sync_offset);
        let latest = self.buffer_starts.drain(..passed).next_back();
        if let Some(pts) =
            latest.and_then(|start| self.correction(start.pts, rate, previous.is_none()))
        {
            self.count_from(pts);
        }
        let pts = self.position();
        self.frames_since_origin += 1;
        let is_discont = is_damaged || previous.is_none();
        TimedFrame { parsed, pts, duration: self.position() - pts, is_discont }
    }

    /// The time to use in place of the expected one, given the input's.
    fn correction(&self, stamp: ClockTime, rate: FrameRate, is_first: bool) -> Option<ClockTime> {
        let expected = self.position();
        let period = clock_time(rate.period());
        let jitter = period / 8 * 7;
        if !self.has_arrival_times || is_first || stamp > expected.saturating_add(jitter) {
            return Some(stamp);
        }
        // A source that runs fast is followed gradually, so that time never goes back.
        (stamp.saturating_add(jitter) < expected).then(|| expected - period / 16)
    }
}

impl Decode for Rdd6Framer {
    type Frame = Frame;

    fn new(start: ClockTime) -> Self {
        Self::new(start)
    }

    fn push(&mut self, buffer: &gst::BufferRef, _: &Reporter) {
        self.push(buffer);
    }

    fn pop(&mut self, reporter: &Reporter) -> Option<(Frame, Timing)> {
        let TimedFrame { parsed, pts, duration, .. } = self.pop(reporter)?;
        Some((parsed.frame, Timing::At { pts, duration }))
    }
}
