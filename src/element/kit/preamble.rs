//! The events that must follow caps, while the stream has yet to show what those are.

use gst::prelude::*;

/// The most sticky events, beside the segment, that wait for caps.
const MAX_HELD_EVENTS: usize = 64;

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
            _ if event.is_sticky() && self.others.len() < MAX_HELD_EVENTS => {
                self.others.push(event)
            }
            _ => return Some(event),
        }
        None
    }

    pub fn take(&mut self) -> Vec<gst::Event> {
        self.segment.take().into_iter().chain(self.others.drain(..)).collect()
    }
}
