//! What several elements have in common.

pub mod adm;
pub mod audio;
pub mod boilerplate;
pub mod burst_inserter;
pub mod burst_parser;
pub mod byte_stream;
pub mod caps;
pub mod checked;
pub mod follower;
pub mod meta_input;
pub mod meta_output;
pub mod mhas;
pub mod picture;
pub mod pmd_stream;
pub mod presence;
pub mod properties;
pub mod rdd6_framer;
pub mod rdd6_stream;
pub mod report;
pub mod seek_index;
pub mod seen;

use std::sync::{Mutex, MutexGuard, PoisonError};

use once_cell::sync::Lazy;

pub static CAT: Lazy<gst::DebugCategory> = Lazy::new(|| {
    gst::DebugCategory::new("audiometa", gst::DebugColorFlags::empty(), Some("Audio metadata"))
});

/// Locks a mutex. After a panic the element is shut down, which must still be possible.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A duration as a clock time.
pub fn clock_time(duration: std::time::Duration) -> gst::ClockTime {
    duration.try_into().unwrap_or(gst::ClockTime::MAX)
}

/// The running time of a position, if the segment is in time and holds it.
pub fn running_time(
    segment: &gst::Segment,
    position: Option<gst::ClockTime>,
) -> Option<gst::ClockTime> {
    segment.downcast_ref::<gst::ClockTime>()?.to_running_time(position)
}

pub fn timed_buffer(
    bytes: glib::Bytes,
    pts: Option<gst::ClockTime>,
    duration: Option<gst::ClockTime>,
) -> gst::Buffer {
    let mut buffer = gst::Buffer::from_slice(bytes);
    buffer.make_mut().set_pts(pts);
    buffer.make_mut().set_duration(duration);
    buffer
}
