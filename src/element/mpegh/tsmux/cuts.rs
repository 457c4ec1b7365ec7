//! Force-key-unit events, each of which goes out just before its key.

use std::collections::VecDeque;

use gst::ClockTime;
use gst_video::{DownstreamForceKeyUnitEvent, UpstreamForceKeyUnitEvent};

use crate::carriage::ts::mpegh::Key;
use crate::element::mpegh::mhas;

/// Requests that may wait for a key. Beyond that, the oldest is forgotten.
const MAX_REQUESTS: usize = 1024;

#[derive(Debug, Clone, Copy)]
pub struct Request {
    /// The running time from which a key is wanted.
    time: i64,
    count: u32,
}

impl Request {
    pub fn from_upstream_event(event: &gst::EventRef) -> Option<Self> {
        let event = UpstreamForceKeyUnitEvent::parse(event).ok()?;
        Some(Self::new(event.running_time, event.count))
    }

    pub fn from_downstream_event(event: &gst::EventRef) -> Option<Self> {
        let event = DownstreamForceKeyUnitEvent::parse(event).ok()?;
        Some(Self::new(event.running_time, event.count))
    }

    fn new(time: Option<ClockTime>, count: u32) -> Self {
        Self { time: time.map_or(i64::MIN, mhas::signed), count }
    }
}

#[derive(Default)]
pub struct Cuts {
    /// What we answer ourselves.
    requests: VecDeque<Request>,
    /// The host's events, one for each announced key that has yet to go out.
    held: VecDeque<gst::Event>,
}

impl Cuts {
    pub fn request(&mut self, request: Request) {
        if self.requests.len() == MAX_REQUESTS {
            self.requests.pop_front();
        }
        self.requests.push_back(request);
    }

    pub fn hold(&mut self, event: gst::Event) {
        self.held.push_back(event);
    }

    pub fn next_wanted(&self) -> Option<i64> {
        self.requests.iter().map(|request| request.time).min()
    }

    /// The event that goes before `key`. One answers all the requests that are due.
    pub fn event_for(&mut self, key: &Key) -> Option<gst::Event> {
        let due = self.requests.iter().rfind(|request| request.time <= key.time).copied();
        self.requests.retain(|request| request.time > key.time);
        if key.is_announced {
            return self.held.pop_front();
        }
        let time = mhas::unsigned(key.time);
        let event = DownstreamForceKeyUnitEvent::builder()
            .timestamp(time)
            .stream_time(time)
            .running_time(time)
            .all_headers(true)
            .count(due?.count);
        Some(event.build())
    }
}
