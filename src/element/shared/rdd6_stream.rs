//! One RDD 6 stream as an element reports it: counters, messages and metas.

use gst::ClockTime;

use super::presence::Presence;
use super::report::Reporter;
use crate::format::rdd6::{Frame, Tracker};
use crate::meta::{Announcement, Event, Rdd6MetaWriter, Rdd6Origin};

/// The counters that an element needs for an [`Rdd6Stream`].
pub const COUNTERS: [&str; 3] = ["frames", "damaged", "count-gaps"];

#[derive(Debug, Default)]
pub struct Rdd6Stream {
    tracker: Tracker,
    presence: Presence,
    writer: Option<Rdd6MetaWriter>,
    origin: Option<Rdd6Origin>,
    frames: u64,
    /// Whether the next frame is not expected to follow the last.
    is_interrupted: bool,
}

/// A good frame.
pub struct Arrival<'a> {
    pub frame: &'a Frame,
    pub bytes: &'a [u8],
    pub is_new: bool,
    pub origin: Option<Rdd6Origin>,
    pub running_time: Option<ClockTime>,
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
        arrival: Arrival<'_>,
        buffer: &mut gst::BufferRef,
        reporter: &Reporter,
    ) {
        let Arrival { frame, bytes, is_new, origin, running_time } = arrival;
        let mut changed = false;
        if is_new || self.writer.is_none() {
            let update = self.tracker.update(frame);
            if !std::mem::take(&mut self.is_interrupted) && update.missing_frames > 0 {
                reporter.count("count-gaps");
            }
            if update.changed {
                self.writer = Some(Rdd6MetaWriter::new(self.tracker.state()));
            }
            reporter.count("frames");
            (changed, self.frames) = (update.changed, self.frames + 1);
        }
        self.origin = origin;
        if let Some(event) = self.presence.seen(running_time, changed) {
            self.announce(event, running_time, reporter);
        }
        if let Some(writer) = &self.writer {
            writer.add(buffer, frame, bytes, self.frames - 1, running_time, origin);
        }
    }

    /// Lets time pass.
    pub fn advance(&mut self, now: Option<ClockTime>, timeout: u64, reporter: &Reporter) {
        if self.presence.expires(now, timeout) {
            self.lose(now, reporter);
        }
    }

    fn lose(&mut self, now: Option<ClockTime>, reporter: &Reporter) {
        self.announce(Event::Lost, now, reporter);
        // What comes back may be another programme, which must not inherit the texts.
        *self = Self { frames: self.frames, ..Self::default() };
    }

    fn announce(&self, event: Event, running_time: Option<ClockTime>, reporter: &Reporter) {
        let Some(Rdd6MetaWriter { summary, json, .. }) = &self.writer else { return };
        let mut origin = gst::Structure::new_empty("origin");
        self.origin.inspect(|found| found.describe(&mut origin));
        let (format, summary, json) = ("rdd6".into(), summary.clone(), json.clone());
        reporter.announce(
            Announcement { format, event, running_time, summary, json }.to_structure(&origin),
        );
    }
}
