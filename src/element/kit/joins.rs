//! Where one item of a stream ends and another begins. Nothing of the earlier may go on air after.

use gst::ClockTime;

/// Timestamps that differ by no more than this follow on. It is under two samples at 48 kHz.
const ROUNDING: ClockTime = ClockTime::from_useconds(40);

/// Watches one pad's events and buffers for joins.
#[derive(Debug, Default)]
pub struct Joins {
    /// The end of the last buffer, if it had one.
    position: Option<ClockTime>,
    /// Whether the item has had a buffer. The several events of one join make only one.
    is_under_way: bool,
}

impl Joins {
    /// Whether `event` ends an item: a switch, a flush, or the next lap of a loop.
    pub fn is_at_event(&mut self, event: &gst::Event) -> bool {
        use gst::EventType::{FlushStop, Gap, Segment, StreamStart};
        match event.type_() {
            StreamStart | Segment | FlushStop => std::mem::take(self).is_under_way,
            Gap => {
                self.position = None;
                false
            }
            _ => false,
        }
    }

    /// Whether `buffer` starts an item that an application has restamped to follow the last. It
    /// is then marked as a discontinuity though no time is missing, as it would be after a dropout.
    pub fn is_at_buffer(&mut self, buffer: &gst::BufferRef) -> bool {
        let follows_on = match (self.position, buffer.pts()) {
            (Some(expected), Some(pts)) => expected.absdiff(pts) <= ROUNDING,
            _ => false,
        };
        self.position =
            buffer.pts().zip(buffer.duration()).map(|(pts, length)| pts.saturating_add(length));
        self.is_under_way = true;
        follows_on && buffer.flags().contains(gst::BufferFlags::DISCONT)
    }
}
