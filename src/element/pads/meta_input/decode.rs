//! What a `meta` pad makes of its buffers.

use gst::ClockTime;

use crate::element::kit::report::Reporter;

/// Turns the buffers of a `meta` pad into frames.
pub trait Decode: Send + 'static {
    type Frame: Send;

    /// A decoder for an item that begins at the position `start`.
    fn new(start: ClockTime) -> Self;

    fn set_caps(&mut self, _: &gst::CapsRef) {}

    fn push(&mut self, buffer: &gst::BufferRef, reporter: &Reporter);

    fn pop(&mut self, reporter: &Reporter) -> Option<(Self::Frame, Timing)>;
}

/// When a frame is due.
pub enum Timing {
    At {
        pts: ClockTime,
        duration: ClockTime,
    },
    /// In the frame after the one before, as when it comes from a file without times.
    Next,
}

impl Timing {
    pub fn of(pts: Option<ClockTime>, duration: Option<ClockTime>) -> Self {
        match pts {
            Some(pts) => Self::At { pts, duration: duration.unwrap_or_default() },
            None => Self::Next,
        }
    }
}

/// Something whose time has come.
pub enum Due<F> {
    /// A frame, with its running time if it has one, and its length or else zero.
    Frame { frame: F, time: Option<ClockTime>, duration: ClockTime },
    /// The item that the frames so far belong to has ended.
    Join,
}
