//! A pad of no element, for a stream that the search puts together itself.

use gst::prelude::*;

use super::site::Outcome;

/// A source pad whose timestamps are running times. `attach` links it.
pub fn open(caps: &gst::Caps, attach: impl FnOnce(&gst::Pad) -> Outcome) -> Outcome<gst::Pad> {
    let pad = gst::Pad::builder(gst::PadDirection::Src).build();
    pad.set_active(true).map_err(|error| error.to_string())?;
    attach(&pad)?;
    pad.push_event(gst::event::StreamStart::new(&pad.name()));
    pad.push_event(gst::event::Caps::new(caps));
    pad.push_event(gst::event::Segment::new(&gst::FormattedSegment::<gst::ClockTime>::new()));
    Ok(pad)
}

pub fn pcm_caps(format: &str, rate: i32, channels: i32) -> gst::Caps {
    gst::Caps::builder("audio/x-raw")
        .field("format", format)
        .field("rate", rate)
        .field("channels", channels)
        .field("channel-mask", gst::Bitmask::new(0))
        .field("layout", "interleaved")
        .build()
}

pub fn push(pad: &gst::Pad, bytes: Vec<u8>, time: Option<gst::ClockTime>) {
    let mut buffer = gst::Buffer::from_mut_slice(bytes);
    buffer.make_mut().set_pts(time);
    // A branch reports its own failures.
    let _ = pad.push(buffer);
}

/// How long `samples` last at `rate`.
pub fn duration(samples: u64, rate: i32) -> Option<gst::ClockTime> {
    gst::ClockTime::SECOND
        .mul_div_floor(samples, u64::try_from(rate).ok().filter(|&rate| rate > 0)?)
}
