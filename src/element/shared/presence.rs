//! Whether a stream of metadata is there, and the messages that say so.

use gst::ClockTime;

use super::report::Reporter;
use crate::meta::{Announcement, Digest, Event, Origin, Stamp};

/// The default of every `timeout` property: long enough to ride out a switch between sources.
pub const DEFAULT_TIMEOUT: u64 = ClockTime::from_mseconds(250).nseconds();

#[derive(Debug)]
pub struct Presence {
    format: &'static str,
    /// What was last announced, while the stream is there.
    announced: Option<(Digest, Origin)>,
    last_seen: Option<ClockTime>,
}

impl Presence {
    pub fn of(format: &'static str) -> Self {
        Self { format, announced: None, last_seen: None }
    }

    pub fn is_present(&self) -> bool {
        self.announced.is_some()
    }

    /// Notes good metadata, and announces it if it is new, has changed or is on other channels.
    pub fn seen(&mut self, stamp: &Stamp, digest: &Digest, changed: bool, reporter: &Reporter) {
        self.last_seen = stamp.running_time;
        let has_moved = |origin| matches!(origin, Origin::Bursts { .. }) && origin != stamp.origin;
        let event = match self.announced {
            None => Event::Acquired,
            Some((_, origin)) if changed || has_moved(origin) => Event::Changed,
            Some(_) => return,
        };
        self.announced = Some((digest.clone(), stamp.origin));
        self.announce(event, stamp.running_time, reporter);
    }

    /// Notes that time has come to `now`, and returns whether that loses the stream.
    pub fn expires(&mut self, now: Option<ClockTime>, timeout: u64, reporter: &Reporter) -> bool {
        let Some(now) = now.filter(|_| self.is_present()) else { return false };
        // After a seek the wait starts again.
        let since = *self.last_seen.insert(self.last_seen.map_or(now, |seen| seen.min(now)));
        if (now - since).nseconds() > timeout {
            self.announce(Event::Lost, Some(now), reporter);
            self.announced = None;
        }
        !self.is_present()
    }

    fn announce(&self, event: Event, running_time: Option<ClockTime>, reporter: &Reporter) {
        if let Some((Digest { summary, json }, origin)) = self.announced.clone() {
            let announcement =
                Announcement { format: self.format.into(), event, running_time, summary, json };
            reporter.announce(announcement.to_structure(origin));
        }
    }
}
