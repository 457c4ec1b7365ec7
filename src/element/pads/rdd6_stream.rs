//! One RDD 6 stream as an element reports it: counters, messages and metas.

use gst::ClockTime;

use super::presence::Presence;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::format::rdd6::{Frame, Tracker};
use crate::meta::{Rdd6MetaWriter, Stamp};
use crate::stream::Family;

#[derive(Debug)]
pub struct Rdd6Stream {
    tracker: Tracker,
    presence: Presence,
    writer: Option<Rdd6MetaWriter>,
    frames: u64,
}

/// A frame that has passed its checks.
pub struct GoodFrame<'a> {
    pub frame: &'a Frame,
    pub bytes: &'a [u8],
    /// Whether it is received for the first time.
    pub is_new: bool,
    pub stamp: Stamp,
}

impl Default for Rdd6Stream {
    fn default() -> Self {
        Self {
            tracker: Tracker::default(),
            presence: Presence::of(Family::Rdd6),
            writer: None,
            frames: 0,
        }
    }
}

impl Rdd6Stream {
    pub fn is_present(&self) -> bool {
        self.presence.is_present()
    }

    /// Says that the next frame may be of another programme, which must not inherit the texts.
    pub fn start_item(&mut self) {
        self.tracker = Tracker::default();
        self.writer = None;
    }

    /// Follows a frame, and attaches its meta to `buffer`.
    pub fn receive(
        &mut self,
        good: &GoodFrame<'_>,
        buffer: &mut gst::BufferRef,
        reporter: &Reporter,
    ) {
        if good.is_new || self.writer.is_none() {
            let update = self.tracker.update_with_bytes(good.frame, good.bytes);
            if update.missing_frames > 0 {
                reporter.count(Counter::CountGaps);
            }
            if update.changed {
                self.writer = None;
            }
            reporter.count(Counter::Frames);
            self.frames += 1;
        }
        let may_have_changed = self.writer.is_none();
        let writer = self.writer.get_or_insert_with(|| Rdd6MetaWriter::new(self.tracker.state()));
        self.presence.seen(&good.stamp, &writer.digest, may_have_changed, reporter);
        writer.add(buffer, good.frame, good.bytes, self.frames - 1, &good.stamp);
    }

    pub fn lose(&mut self, now: Option<ClockTime>, reporter: &Reporter) {
        self.presence.lose(now, reporter);
        self.start_item();
    }

    /// Lets time pass.
    pub fn advance(&mut self, now: Option<ClockTime>, timeout: u64, reporter: &Reporter) {
        if self.presence.expires(now, timeout, reporter) {
            self.start_item();
        }
    }
}
