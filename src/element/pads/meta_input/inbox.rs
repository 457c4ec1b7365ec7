//! The frames that have come on a `meta` pad, and wait for the main stream.

use std::collections::VecDeque;

use gst::{ClockTime, Seqnum};

use super::decode::{Decode, Due, Timing};
use super::laps::Laps;
use crate::element::kit::joins::Joins;
use crate::element::kit::report::Reporter;

/// Frames that may wait. Past this, a live source loses its oldest and any other is held up.
const CAPACITY: usize = 256;

/// A gap without a length stands for one frame, which is at most this long.
const LONGEST_FRAME: ClockTime = ClockTime::from_mseconds(42);

/// All that a flush forgets.
pub struct Inbox<D: Decode> {
    caps: Option<gst::Caps>,
    segment: gst::FormattedSegment<ClockTime>,
    decoder: D,
    joins: Joins,
    /// Whether an item has ended, and the time at which the next starts is not yet known.
    is_between_items: bool,
    queue: VecDeque<Entry<D::Frame>>,
    /// The end of the last span that a frame was taken for.
    taken_until: Option<ClockTime>,
    /// The running time up to which nothing more will come.
    position: ClockTime,
}

struct Entry<F> {
    due: Due<F>,
    /// Its running time, unless it follows the entry before.
    time: Option<ClockTime>,
    /// Says which lap it is of.
    mark: Option<Seqnum>,
}

/// What the main stream finds.
pub enum Answer<F> {
    Due(Due<F>),
    /// Nothing more is due, and nothing that is can still come.
    Settled,
    /// Something that is due may yet come.
    Pending,
}

impl<D: Decode> Inbox<D> {
    pub fn new(caps: Option<gst::Caps>) -> Self {
        let mut inbox = Self {
            caps,
            segment: Default::default(),
            decoder: D::new(ClockTime::ZERO),
            joins: Joins::default(),
            is_between_items: false,
            queue: VecDeque::new(),
            taken_until: None,
            position: ClockTime::ZERO,
        };
        inbox.restart_decoder(ClockTime::ZERO);
        inbox
    }

    pub fn is_full(&self) -> bool {
        self.queue.len() >= CAPACITY
    }

    pub fn drop_oldest(&mut self) {
        self.queue.pop_front();
    }

    /// Says that nothing more will come.
    pub fn close(&mut self) {
        self.position = ClockTime::MAX;
    }

    pub fn push(&mut self, buffer: &gst::BufferRef, reporter: &Reporter) {
        if self.joins.is_at_buffer(buffer) {
            self.is_between_items = true;
            self.restart_decoder(buffer.pts().unwrap_or_default());
        }
        self.decoder.push(buffer, reporter);
    }

    /// Queues the next frame of the buffers so far, and returns whether there was one.
    pub fn decode_next(&mut self, laps: &Laps, reporter: &Reporter) -> bool {
        let Some((frame, timing)) = self.decoder.pop(reporter) else { return false };
        let (time, duration) = match timing {
            Timing::At { pts, duration } => match self.cover(pts, duration) {
                Some(start) => (Some(start), duration),
                None => return true,
            },
            Timing::Next => (None, ClockTime::ZERO),
        };
        self.start_item(time, laps);
        let due = Due::Frame { frame, time, duration };
        self.queue.push_back(Entry { due, time, mark: laps.metadata_mark() });
        true
    }

    pub fn take_event(&mut self, event: &gst::Event, laps: &Laps) {
        if self.joins.is_at_event(event) {
            self.is_between_items = true;
            self.restart_decoder(self.segment.position().unwrap_or_default());
        }
        match event.view() {
            gst::EventView::Caps(caps) => {
                self.decoder.set_caps(self.caps.insert(caps.caps_owned()))
            }
            gst::EventView::FlushStop(_) => {
                let is_between_items = self.is_between_items;
                *self = Self { is_between_items, ..Self::new(self.caps.take()) };
                self.start_item(Some(ClockTime::ZERO), laps);
            }
            gst::EventView::Segment(segment) => {
                self.segment = segment.segment().downcast_ref().cloned().unwrap_or_default();
                self.restart_decoder(self.segment.start().unwrap_or_default());
                let covered = Some(self.position).filter(|&position| position < ClockTime::MAX);
                self.position = self.segment.base().unwrap_or_default();
                // In a file without times, the join waits to go before the first frame.
                if segment.segment().format() == gst::Format::Time {
                    self.start_item(Some(self.position).max(covered), laps);
                }
            }
            gst::EventView::Gap(gap) => {
                let (pts, duration) = gap.get();
                if let Some(start) = self.cover(pts, duration.unwrap_or(LONGEST_FRAME)) {
                    self.start_item(Some(start), laps);
                }
            }
            gst::EventView::Eos(_) | gst::EventView::SegmentDone(_) => {
                self.start_item(Some(self.position), laps);
                self.close();
            }
            _ => {}
        }
    }

    /// The next entry that starts before the main stream's running time `until`.
    pub fn answer(&mut self, until: ClockTime, laps: &Laps) -> Answer<D::Frame> {
        let main_lap = laps.main_lap();
        // Metadata that outlasts the media of its lap has nothing to go with.
        while self.queue.front().is_some_and(|entry| laps.lap_of(entry.mark) < main_lap) {
            self.queue.pop_front();
        }
        let Some(entry) = self.queue.front() else {
            let own_lap = laps.lap_of(laps.metadata_mark());
            let is_past = self.position == ClockTime::MAX || laps.in_step(self.position) >= until;
            let is_settled = own_lap > main_lap || own_lap == main_lap && is_past;
            return if is_settled { Answer::Settled } else { Answer::Pending };
        };
        let start = entry.time.map(|time| laps.in_step(time));
        let is_due = start.map_or(self.taken_until != Some(until), |start| start < until);
        if !is_due || laps.lap_of(entry.mark) > main_lap {
            return Answer::Settled;
        }
        match self.queue.pop_front().map(|entry| entry.due) {
            Some(Due::Frame { frame, duration, .. }) => {
                self.taken_until = Some(until);
                Answer::Due(Due::Frame { frame, time: start, duration })
            }
            _ => Answer::Due(Due::Join),
        }
    }

    /// Queues the join before an item that starts at `time`, unless that has been done.
    fn start_item(&mut self, time: Option<ClockTime>, laps: &Laps) {
        if std::mem::take(&mut self.is_between_items) {
            // Events cannot be held up, so those of a flood of empty items share one entry.
            if self.is_full() && self.queue.back().is_some_and(|last| matches!(last.due, Due::Join))
            {
                return;
            }
            self.queue.push_back(Entry { due: Due::Join, time, mark: laps.metadata_mark() });
        }
    }

    fn restart_decoder(&mut self, start: ClockTime) {
        self.decoder = D::new(start);
        if let Some(caps) = &self.caps {
            self.decoder.set_caps(caps);
        }
    }

    /// Moves the position past a span, and returns its running time if it is in the segment.
    fn cover(&mut self, pts: ClockTime, duration: ClockTime) -> Option<ClockTime> {
        let (start, end) = self.segment.clip(pts, pts.saturating_add(duration))?;
        self.segment.set_position(end);
        let [start, end] = [start, end].map(|position| self.segment.to_running_time(position));
        self.position = self.position.max(start.max(end)?);
        start.min(end)
    }
}
