//! MPEG-H access units as buffers and caps.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use gst::prelude::*;
use gst::{BufferFlags, ClockTime};

use crate::element::kit::byte_stream::ByteStream;
use crate::element::kit::counter::Counter;
use crate::element::kit::preamble::Preamble;
use crate::element::kit::report::{Reporter, log};
use crate::element::kit::{Flow, caps, lock};
use crate::format::mpegh::{Setup, Update};

/// The caps of MHAS with one access unit to a buffer.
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
    for profile in [&config.profile].into_iter().chain(&config.compatible) {
        let caps = with_profile(profile.parts());
        if caps.can_intersect(&allowed) {
            return caps;
        }
    }
    with_profile(config.profile.parts())
}

/// Sets the times, in nanoseconds, and the flags of an access unit.
pub fn mark(buffer: &mut gst::BufferRef, span: Range<i64>, update: Update, is_discont: bool) {
    let start = unsigned(span.start);
    let end = unsigned(span.end);
    buffer.set_pts(start);
    buffer.set_dts(ClockTime::NONE);
    buffer.set_duration(end.saturating_sub(start));
    buffer.unset_flags(BufferFlags::DELTA_UNIT | BufferFlags::DISCONT);
    if !update.is_random_access {
        buffer.set_flags(BufferFlags::DELTA_UNIT);
    }
    if is_discont {
        buffer.set_flags(BufferFlags::DISCONT);
    }
}

/// Warns of what cannot be read in setups that have just come.
pub fn report_faults(update: Update, setups: &[Arc<Setup>], reporter: &Reporter) {
    if !update.changed {
        return;
    }
    for fault in setups.iter().flat_map(|setup| setup.faults()) {
        reporter.warn(Counter::Damaged, fault);
    }
}

/// A clock time in nanoseconds.
pub fn signed(time: ClockTime) -> i64 {
    time.nseconds().min(i64::MAX as u64 / 2) as i64
}

/// Nanoseconds as a clock time, which is zero if they are negative.
pub fn unsigned(time: i64) -> ClockTime {
    ClockTime::from_nseconds(time.max(0) as u64)
}

/// Logs the config of a setup that has come into force.
pub fn log_config(setup: &Setup, reporter: &Reporter) {
    log!(
        reporter,
        Info,
        "the config is now {}, at {} Hz",
        hex::encode(setup.config_bytes()),
        setup.config().sample_rate
    );
}

/// The setup that downstream has been told of.
#[derive(Default)]
pub struct Announced {
    setup: Option<Arc<Setup>>,
    /// Whether its caps may have been dropped on their way.
    is_in_doubt: bool,
}

impl Announced {
    pub fn is_none(&self) -> bool {
        self.setup.is_none()
    }

    /// Has the next unit bring its caps again, as it must after a flush or a seek.
    pub fn doubt(&mut self) {
        self.is_in_doubt = true;
    }
}

/// An access unit to push, and its setup if that is new.
pub struct Outgoing {
    pub buffer: gst::Buffer,
    pub setup: Option<Arc<Setup>>,
}

impl Outgoing {
    pub fn new(buffer: gst::Buffer, setup: Option<Arc<Setup>>, announced: &mut Announced) -> Self {
        let known = announced.setup.as_ref().filter(|_| !announced.is_in_doubt);
        let setup = setup.filter(|setup| known.is_none_or(|known| !Arc::ptr_eq(known, setup)));
        if setup.is_some() {
            *announced = Announced { setup: setup.clone(), is_in_doubt: false };
        }
        Self { buffer, setup }
    }

    /// Pushes the unit if it is in the segment, after the caps of a new setup.
    pub fn push(
        self,
        src: &gst::Pad,
        bytes: &ByteStream,
        preamble: &Mutex<Preamble>,
        reporter: &Reporter,
    ) -> Flow {
        if let Some(setup) = self.setup {
            log_config(&setup, reporter);
            let caps = caps_for(&setup, src);
            if src.current_caps().is_none_or(|current| current != caps) {
                log!(reporter, Info, "the output is {caps}");
                src.push_event(gst::event::Caps::new(&caps));
            }
            let held = lock(preamble).take();
            for event in held {
                src.push_event(event);
            }
        }
        let pts = self.buffer.pts().unwrap_or_default();
        let duration = self.buffer.duration().unwrap_or_default();
        if !bytes.reach(pts, duration)? {
            return Ok(gst::FlowSuccess::Ok);
        }
        log!(reporter, Log, "an access unit of {} bytes at {pts}", self.buffer.size());
        src.push(self.buffer)
    }
}
