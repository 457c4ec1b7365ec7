//! The sets of a `meta/x-klv` stream as frames of PMD.

use std::collections::VecDeque;

use gst::ClockTime;

use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::format::pmd::{Accumulator, Model, Parser, Payload, Set};

/// A model that a stream of sets has brought.
pub struct KlvFrame {
    pub model: Model,
    /// Of the buffer that its first set ended in.
    pub times: BufferTimes,
}

#[derive(Clone, Copy, Default)]
pub struct BufferTimes {
    pub pts: Option<ClockTime>,
    pub duration: Option<ClockTime>,
}

/// Follows `meta/x-klv`, whose sets may be whole models or the bursts of a frame.
///
/// Nothing says when a frame ends, so its model is given as soon as it looks whole.
#[derive(Default)]
pub struct KlvReader {
    parser: Parser,
    accumulator: Accumulator,
    latest_buffer: BufferTimes,
    frame_times: BufferTimes,
    /// Whether the frame under way has been queued already.
    is_given: bool,
    frames: VecDeque<KlvFrame>,
}

impl KlvReader {
    pub fn push(&mut self, buffer: &gst::BufferRef) {
        self.latest_buffer = BufferTimes { pts: buffer.pts(), duration: buffer.duration() };
        if let Ok(bytes) = buffer.map_readable() {
            self.parser.push(&bytes);
        }
    }

    /// The next frame, with all that the bytes so far add to it.
    pub fn pop(&mut self, reporter: &Reporter) -> Option<KlvFrame> {
        while self.frames.len() < 2
            && let Some(bytes) = self.parser.pop()
        {
            match bytes.and_then(|bytes| self.accumulator.parse(&bytes)) {
                Ok(set) => self.take(set),
                Err(error) => {
                    self.accumulator.note_damage();
                    reporter.warn(Counter::Damaged, error);
                }
            }
            if let Some(cut) = self.accumulator.take_cut() {
                reporter.warn_always(Counter::Damaged, cut);
            }
        }
        self.frames.pop_front()
    }

    fn take(&mut self, set: Set) {
        if self.accumulator.starts_frame(&set) {
            if let Some(model) = self.accumulator.end_frame()
                && !self.is_given
            {
                self.frames.push_back(KlvFrame { model: model.clone(), times: self.frame_times });
            }
            self.is_given = false;
            // A buffer's timestamp belongs to the first frame that starts in it.
            self.frame_times = std::mem::take(&mut self.latest_buffer);
        }
        // Names come last, so the elements before them are all there are.
        let is_past_elements = set.payloads().any(|payload| {
            matches!(payload, Payload::SubstreamNames(_) | Payload::ElementNames(_))
        });
        self.accumulator.push(set);
        if (is_past_elements && self.accumulator.is_intact() || self.accumulator.looks_whole())
            && let Some(model) = self.accumulator.peek()
        {
            if self.is_given {
                self.frames.pop_back();
            }
            self.is_given = true;
            self.frames.push_back(KlvFrame { model, times: self.frame_times });
        }
    }
}
