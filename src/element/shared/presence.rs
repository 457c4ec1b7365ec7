//! Whether a stream of metadata is there.

use gst::ClockTime;

use crate::meta::Event;

/// The default of every `timeout` property: long enough to ride out a switch between sources.
pub const DEFAULT_TIMEOUT: u64 = ClockTime::from_mseconds(250).nseconds();

#[derive(Debug, Default)]
pub struct Presence {
    is_present: bool,
    last_seen: Option<ClockTime>,
}

impl Presence {
    pub fn is_present(&self) -> bool {
        self.is_present
    }

    /// Notes good metadata at a running time, and returns what there is to announce.
    pub fn seen(&mut self, time: Option<ClockTime>, changed: bool) -> Option<Event> {
        self.last_seen = time;
        match std::mem::replace(&mut self.is_present, true) {
            false => Some(Event::Acquired),
            true => changed.then_some(Event::Changed),
        }
    }

    /// Notes that time has come to `now`, and returns whether that loses the stream.
    pub fn expires(&mut self, now: Option<ClockTime>, timeout: u64) -> bool {
        let Some(now) = now.filter(|_| self.is_present) else { return false };
        // After a seek the wait starts again.
        let since = *self.last_seen.insert(self.last_seen.map_or(now, |seen| seen.min(now)));
        self.is_present = (now - since).nseconds() <= timeout;
        !self.is_present
    }
}
