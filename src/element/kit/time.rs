//! Timestamps, running times and samples.

use std::time::Duration;

use gst::ClockTime;
use gst::prelude::*;

use crate::base::time::SAMPLE_RATE;
use crate::format::adm::Time;

/// A duration as a clock time.
pub fn clock_time(duration: Duration) -> ClockTime {
    duration.try_into().unwrap_or(ClockTime::MAX)
}

/// A time in a document as a clock time, which cannot be negative.
pub fn clock_time_of_adm(time: Time) -> ClockTime {
    ClockTime::from_nseconds(time.nanoseconds().max(0) as u64)
}

/// The running time of a position, if the segment is in time and holds it.
pub fn running_time(segment: &gst::Segment, position: Option<ClockTime>) -> Option<ClockTime> {
    segment.downcast_ref::<ClockTime>()?.to_running_time(position)
}

/// As [`running_time`], where what lies before the segment counts as its start. Metadata from
/// there is still in force when the segment begins.
pub fn running_time_from_start(
    segment: &gst::Segment,
    position: Option<ClockTime>,
) -> Option<ClockTime> {
    running_time(segment, Some(position?.max(start_of(segment))))
}

/// Where a segment starts, which is zero unless it is in time.
pub fn start_of(segment: &gst::Segment) -> ClockTime {
    segment.downcast_ref::<ClockTime>().and_then(|timed| timed.start()).unwrap_or_default()
}

/// The position at which a gap ends.
pub fn end_of(gap: &gst::event::Gap) -> ClockTime {
    let (start, duration) = gap.get();
    start.saturating_add(duration.unwrap_or_default())
}

/// The time that `samples` take at `rate`.
pub fn time_of_samples(samples: u64, rate: u32) -> ClockTime {
    ClockTime::SECOND.mul_div_round(samples, rate.max(1).into()).unwrap_or(ClockTime::MAX)
}

/// The time that `samples` take in audio that carries bursts.
pub fn samples_to_time(samples: u64) -> ClockTime {
    time_of_samples(samples, SAMPLE_RATE)
}

/// The nearest sample in audio that carries bursts.
pub fn time_to_samples(time: ClockTime) -> u64 {
    time.nseconds().mul_div_round(SAMPLE_RATE.into(), *ClockTime::SECOND).unwrap_or(0)
}

/// The time `samples` after `time`, or before it if they are negative.
pub fn shifted(time: ClockTime, samples: i64, rate: u32) -> ClockTime {
    let distance = time_of_samples(samples.unsigned_abs(), rate);
    if samples < 0 { time.saturating_sub(distance) } else { time.saturating_add(distance) }
}

pub fn timed_buffer(
    bytes: glib::Bytes,
    pts: Option<ClockTime>,
    duration: Option<ClockTime>,
) -> gst::Buffer {
    let mut buffer = gst::Buffer::from_slice(bytes);
    buffer.make_mut().set_pts(pts);
    buffer.make_mut().set_duration(duration);
    buffer
}
