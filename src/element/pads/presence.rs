//! Whether a stream of metadata is there, and the messages that say so.

use gst::ClockTime;

use crate::element::kit::counter::Counter;
use crate::element::kit::report::{Reporter, log};
use crate::meta::{Announcement, Digest, Event, Origin, Stamp};
use crate::stream::{Family, LOST_AFTER};

/// The default of every `timeout` property.
pub const DEFAULT_TIMEOUT: u64 = LOST_AFTER.as_nanos() as u64;

#[derive(Debug)]
pub struct Presence {
    family: Family,
    /// What was last announced, while the stream is there.
    announced: Option<Announced>,
    last_seen: Option<ClockTime>,
}

#[derive(Debug)]
struct Announced {
    digest: Digest,
    origin: Origin,
}

impl Presence {
    pub fn of(family: Family) -> Self {
        Self { family, announced: None, last_seen: None }
    }

    pub fn is_present(&self) -> bool {
        self.announced.is_some()
    }

    /// Notes good metadata, and announces it if it is new, has changed or is on other channels.
    /// The digests are compared only if it `may_have_changed`.
    pub fn seen(
        &mut self,
        stamp: &Stamp,
        digest: &Digest,
        may_have_changed: bool,
        reporter: &Reporter,
    ) {
        self.last_seen = stamp.running_time;
        let mut event = Event::Acquired;
        if let Some(known) = &self.announced {
            let has_changed = may_have_changed && known.digest.json != digest.json;
            let has_moved =
                matches!(known.origin, Origin::Bursts { .. }) && known.origin != stamp.origin;
            if !has_changed && !has_moved {
                return;
            }
            event = Event::Changed;
        }
        self.announced = Some(Announced { digest: digest.clone(), origin: stamp.origin });
        self.announce(event, stamp.running_time, reporter);
    }

    /// Notes that time has come to `now`, and returns whether that loses the stream.
    pub fn expires(&mut self, now: Option<ClockTime>, timeout: u64, reporter: &Reporter) -> bool {
        let Some(now) = now.filter(|_| self.is_present()) else { return false };
        // After a seek the wait starts again.
        let since = *self.last_seen.insert(self.last_seen.map_or(now, |seen| seen.min(now)));
        if (now - since).nseconds() > timeout {
            self.lose(Some(now), reporter);
        }
        !self.is_present()
    }

    /// Announces the stream as lost, if it is there.
    pub fn lose(&mut self, now: Option<ClockTime>, reporter: &Reporter) {
        if self.is_present() {
            reporter.count(Counter::Lost);
            self.announce(Event::Lost, now, reporter);
            self.announced = None;
        }
    }

    fn announce(&self, event: Event, running_time: Option<ClockTime>, reporter: &Reporter) {
        let Some(Announced { digest, origin }) = &self.announced else { return };
        let Digest { summary, json } = digest.clone();
        let format = self.family.name().into();
        log!(
            reporter,
            Info,
            "{format} {} at {running_time:?}, {origin:?}: {summary}",
            event.name()
        );
        let announcement = Announcement { format, event, running_time, summary, json };
        reporter.announce(announcement.to_structure(*origin));
    }
}
