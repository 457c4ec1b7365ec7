//! One PMD stream as an element reports it: counters, messages and metas.

use gst::ClockTime;

use super::presence::Presence;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::format::pmd::Model;
use crate::format::pmd::serialiser::Serialiser;
use crate::meta::{PmdMetaWriter, Stamp};
use crate::stream::Family;

#[derive(Debug)]
pub struct PmdStream {
    presence: Presence,
    serialiser: Serialiser,
    latest: Option<Model>,
    writer: Option<PmdMetaWriter>,
    frames: u64,
}

impl Default for PmdStream {
    fn default() -> Self {
        Self {
            presence: Presence::of(Family::Pmd),
            serialiser: Serialiser::default(),
            latest: None,
            writer: None,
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
            glib::Bytes::from_owned(reporter.unless_damaged(self.serialiser.write(&mut model))?);
        let has_changed = self.latest.as_ref().is_none_or(|latest| !latest.has_settings_of(&model));
        if has_changed {
            self.writer = None;
        }
        let writer = self.writer.get_or_insert_with(|| PmdMetaWriter::new(&model));
        self.presence.seen(stamp, &writer.digest, has_changed, reporter);
        writer.add(buffer, &model, data.clone(), self.frames, stamp);
        reporter.count(Counter::Frames);
        self.latest = Some(model);
        self.frames += 1;
        Some(data)
    }

    pub fn lose(&mut self, now: Option<ClockTime>, reporter: &Reporter) {
        self.presence.lose(now, reporter);
    }

    /// Lets time pass.
    pub fn advance(&mut self, now: Option<ClockTime>, timeout: u64, reporter: &Reporter) {
        self.presence.expires(now, timeout, reporter);
    }
}
