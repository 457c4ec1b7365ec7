//! One PMD stream as an element reports it, and sets from `meta/x-klv` as models.

use std::collections::VecDeque;

use gst::ClockTime;

use super::presence::Presence;
use super::report::Reporter;
use crate::format::pmd::serialiser::Serialiser;
use crate::format::pmd::{Accumulator, Model, Parser, Payload, Set};
use crate::meta::{PmdMetaWriter, Stamp};

#[derive(Debug)]
pub struct PmdStream {
    presence: Presence,
    serialiser: Serialiser,
    latest: Option<(Model, PmdMetaWriter)>,
    frames: u64,
}

impl Default for PmdStream {
    fn default() -> Self {
        Self {
            presence: Presence::of("pmd"),
            serialiser: Serialiser::default(),
            latest: None,
            frames: 0,
        }
    }
}

impl PmdStream {
    /// Follows a frame and attaches its meta to `buffer`. Returns the whole model as one set.
    pub fn receive(
        &mut self,
        mut model: Model,
        stamp: &Stamp,
        buffer: &mut gst::BufferRef,
        reporter: &Reporter,
    ) -> Option<glib::Bytes> {
        let data =
            self.serialiser.write(&mut model).inspect_err(|error| reporter.warn("damaged", error));
        let data = glib::Bytes::from_owned(data.ok()?);
        let unchanged = self.latest.take().filter(|(latest, _)| latest.has_settings_of(&model));
        let changed = unchanged.is_none();
        let mut writer = unchanged.map_or_else(|| PmdMetaWriter::new(&model), |(_, writer)| writer);
        self.presence.seen(stamp, &writer.digest, changed, reporter);
        writer.add(buffer, &model, data.clone(), self.frames, stamp);
        reporter.count("frames");
        (self.latest, self.frames) = (Some((model, writer)), self.frames + 1);
        Some(data)
    }

    /// Lets time pass.
    pub fn advance(&mut self, now: Option<ClockTime>, timeout: u64, reporter: &Reporter) {
        self.presence.expires(now, timeout, reporter);
    }
}

/// A model that a stream of sets has brought.
pub struct KlvFrame {
    pub model: Model,
    /// The timestamp of the buffer that its first set ended in.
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
    /// The timestamp and duration of the latest buffer, and of the one that began the frame.
    timing: (Option<ClockTime>, Option<ClockTime>),
    frame_timing: (Option<ClockTime>, Option<ClockTime>),
    is_given: bool,
    frames: VecDeque<KlvFrame>,
}

impl KlvReader {
    pub fn push(&mut self, buffer: &gst::BufferRef) {
        self.timing = (buffer.pts(), buffer.duration());
        if let Ok(bytes) = buffer.map_readable() {
            self.parser.push(&bytes);
        }
    }

    /// The next frame, with all that the bytes so far add to it.
    pub fn pop_latest(&mut self, reporter: &Reporter) -> Option<KlvFrame> {
        while self.frames.len() < 2
            && let Some(bytes) = self.parser.pop()
        {
            match bytes.and_then(|bytes| self.accumulator.parse(&bytes)) {
                Ok(set) => self.take(set),
                Err(error) => {
                    self.accumulator.note_damage();
                    reporter.warn("damaged", error);
                }
            }
        }
        self.frames.pop_front()
    }

    fn take(&mut self, set: Set) {
        if self.accumulator.starts_frame(&set) {
            let model = self.accumulator.end_frame().filter(|_| !self.is_given).cloned();
            model.into_iter().for_each(|model| self.give(model));
            (self.frame_timing, self.is_given) = (self.timing, false);
            // A buffer's timestamp belongs to the first frame that starts in it.
            self.timing = (None, None);
        }
        // Names come last, so the elements before them are all there are.
        let is_past_elements = set.payloads().any(|payload| {
            matches!(payload, Payload::SubstreamNames(_) | Payload::ElementNames(_))
        });
        self.accumulator.push(set);
        if (is_past_elements && self.accumulator.is_intact() || self.accumulator.looks_whole())
            && let Some(model) = self.accumulator.peek()
        {
            self.give(model);
        }
    }

    fn give(&mut self, model: Model) {
        if std::mem::replace(&mut self.is_given, true) {
            self.frames.pop_back();
        }
        let (pts, duration) = self.frame_timing;
        self.frames.push_back(KlvFrame { model, pts, duration });
    }
}
