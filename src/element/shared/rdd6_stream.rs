//! One RDD 6 stream as an element reports it: counters, messages and metas.

use gst::ClockTime;

use super::presence::Presence;
use super::report::Reporter;
use crate::format::rdd6::{Frame, Tracker};
use crate::meta::{Rdd6MetaWriter, Stamp};

/// The counters that an element needs for an [`Rdd6Stream`].
pub const COUNTERS: [&str; 3] = ["frames", "damaged", "count-gaps"];

#[derive(Debug)]
pub struct Rdd6Stream {
    tracker: Tracker,
    presence: Presence,
    writer: Option<Rdd6MetaWriter>,
    frames: u64,
    /// Whether the next frame is not expected to follow the last.
    is_interrupted: bool,
}

/// A good frame.
pub struct Arrival<'a> {
    pub frame: &'a Frame,
    pub bytes: &'a [u8],
    pub is_new: bool,
    pub stamp: Stamp,
}

impl Default for Rdd6Stream {
    fn default() -> Self {
        Self {
            tracker: Tracker::default(),
            presence: Presence::of("rdd6"),
            writer: None,
            frames: 0,
            is_interrupted: false,
        }
    }
}

impl Rdd6Stream {
    pub fn is_present(&self) -> bool {
        self.presence.is_present()
    }

    pub fn interrupt(&mut self) {
        self.is_interrupted = true;
    }

    /// Follows a frame, and attaches its meta to `buffer`.
    pub fn receive(
        &mut self,
        arrival: &Arrival<'_>,
        buffer: &mut gst::BufferRef,
        reporter: &Reporter,
    ) {
        let mut changed = false;
        if arrival.is_new || self.writer.is_none() {
            let update = self.tracker.update(arrival.frame);
            if !std::mem::take(&mut self.is_interrupted) && update.missing_frames > 0 {
                reporter.count("count-gaps");
            }
            self.writer.take_if(|_| update.changed);
            reporter.count("frames");
            (changed, self.frames) = (update.changed, self.frames + 1);
        }
        let writer = self.writer.get_or_insert_with(|| Rdd6MetaWriter::new(self.tracker.state()));
        self.presence.seen(&arrival.stamp, &writer.digest, changed, reporter);
        writer.add(buffer, arrival.frame, arrival.bytes, self.frames - 1, &arrival.stamp);
    }

    /// Lets time pass.
    pub fn advance(&mut self, now: Option<ClockTime>, timeout: u64, reporter: &Reporter) {
        if self.presence.expires(now, timeout, reporter) {
            // What comes back may be another programme, which must not inherit the texts.
            *self = Self { frames: self.frames, ..Self::default() };
        }
    }
}
