//! MPEG-H access units as buffers and caps.

use std::ops::Range;

use gst::prelude::*;
use gst::{BufferFlags, ClockTime};

use crate::element::kit::caps;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::format::mpegh::{Setup, Update};

/// One access unit to a buffer.
pub fn framed() -> gst::Caps {
    gst::Caps::builder(caps::MPEGH).field("stream-format", "mhas").field("framed", true).build()
}

/// The caps for `setup`. Of its own and its compatible profiles they name the first that `src`'s
/// peer takes, since decoders of the baseline profile play most low-complexity streams.
pub fn caps_for(setup: &Setup, src: &gst::Pad) -> gst::Caps {
    let config = setup.config();
    let with_profile = |profile: Option<(&str, u8)>| {
        let mut caps = framed();
        if let Some(fields) = caps.make_mut().structure_mut(0) {
            fields.set("stream-type", "single");
            fields.set("rate", config.sample_rate as i32);
            fields.set_if_some("profile", profile.map(|(name, _)| name));
            fields.set_if_some("level", profile.map(|(_, level)| i32::from(level)));
            fields.set_if_some("reference-channel-layout", config.layout.map(i32::from));
            fields.set("codec_data", gst::Buffer::from_slice(setup.config_bytes().to_vec()));
        }
        caps
    };
    let allowed = src.peer_query_caps(None);
    let mut choices = [&config.profile]
        .into_iter()
        .chain(&config.compatible)
        .map(|profile| with_profile(profile.parts()));
    choices
        .find(|caps| caps.can_intersect(&allowed))
        .unwrap_or_else(|| with_profile(config.profile.parts()))
}

/// Sets the times, in nanoseconds, and the flags of an access unit.
pub fn mark(buffer: &mut gst::BufferRef, span: Range<i64>, update: Update, is_discont: bool) {
    let [start, end] =
        [span.start, span.end].map(|time| ClockTime::from_nseconds(time.max(0) as u64));
    buffer.set_pts(start);
    buffer.set_dts(ClockTime::NONE);
    buffer.set_duration(end.saturating_sub(start));
    for (flag, is_set) in
        [(BufferFlags::DELTA_UNIT, !update.is_random_access), (BufferFlags::DISCONT, is_discont)]
    {
        if is_set { buffer.set_flags(flag) } else { buffer.unset_flags(flag) }
    }
}

/// Warns of what cannot be read in setups that have just come.
pub fn report_faults(update: Update, setups: &[std::sync::Arc<Setup>], reporter: &Reporter) {
    let faults = setups.iter().filter(|_| update.changed).flat_map(|setup| setup.faults());
    faults.for_each(|fault| reporter.warn(Counter::Damaged, fault));
}

/// A clock time in nanoseconds.
pub fn signed(time: ClockTime) -> i64 {
    time.nseconds().min(i64::MAX as u64 / 2) as i64
}

/// Holds back the events that must follow caps, until the stream shows what those are.
#[derive(Default)]
pub struct Preamble {
    segment: Option<gst::Event>,
    others: Vec<gst::Event>,
}

impl Preamble {
    /// Returns the event unless it has to wait.
    pub fn pass(&mut self, event: gst::Event, src: &gst::Pad) -> Option<gst::Event> {
        match event.view() {
            _ if src.has_current_caps() => return Some(event),
            gst::EventView::Segment(_) => self.segment = Some(event),
            gst::EventView::StreamStart(_) | gst::EventView::Eos(_) => return Some(event),
            gst::EventView::Gap(_) => {}
            _ if event.is_sticky() && self.others.len() < 64 => self.others.push(event),
            _ => return Some(event),
        }
        None
    }

    pub fn take(&mut self) -> Vec<gst::Event> {
        self.segment.take().into_iter().chain(self.others.drain(..)).collect()
    }
}

/// An access unit to push, and its setup if that is new.
pub struct Outgoing {
    pub buffer: gst::Buffer,
    pub setup: Option<std::sync::Arc<Setup>>,
}

impl Outgoing {
    pub fn push(
        self,
        src: &gst::Pad,
        bytes: &crate::element::kit::byte_stream::ByteStream,
        preamble: &std::sync::Mutex<Preamble>,
    ) -> Result<gst::FlowSuccess, gst::FlowError> {
        if let Some(setup) = self.setup {
            let caps = caps_for(&setup, src);
            if src.current_caps().is_none_or(|current| current != caps) {
                src.push_event(gst::event::Caps::new(&caps));
            }
            let held = crate::element::kit::lock(preamble).take();
            held.into_iter().for_each(|event| _ = src.push_event(event));
        }
        match bytes.reach(
            self.buffer.pts().unwrap_or_default(),
            self.buffer.duration().unwrap_or_default(),
        )? {
            true => src.push(self.buffer),
            false => Ok(gst::FlowSuccess::Ok),
        }
    }
}
