//! What the parser does with each buffer, under its lock.

use crate::element::kit::counter::Counter;
use crate::element::kit::joins::Joins;
use crate::element::kit::report::Reporter;
use crate::element::pads::ac3_stream::{self, Ac3Stream};
use crate::element::pads::presence::Presence;
use crate::format::a52::Codec;
use crate::meta::Stamp;
use crate::stream::Family;

pub struct State {
    pub presence: Presence,
    stream: Ac3Stream,
    joins: Joins,
    start: Start,
}

/// E-AC-3 may have a buffer for each substream, so it is announced only when a period is whole.
#[derive(Clone, Copy)]
enum Start {
    NotBegun,
    InFirstPeriod(Stamp),
    Over,
}

impl Default for State {
    fn default() -> Self {
        Self {
            presence: Presence::of(Family::Ac3),
            stream: Ac3Stream::default(),
            joins: Joins::default(),
            start: Start::NotBegun,
        }
    }
}

impl State {
    pub fn take_event(&mut self, event: &gst::Event, reporter: &Reporter) {
        if self.joins.is_at_event(event) || event.type_() == gst::EventType::Eos {
            self.end_item(reporter);
        }
    }

    pub fn take_buffer(&mut self, buffer: &mut gst::BufferRef, stamp: Stamp, reporter: &Reporter) {
        if self.joins.is_at_buffer(buffer) {
            self.end_item(reporter);
        }
        let is_starting = matches!(self.start, Start::InFirstPeriod(_));
        let first_period = self.stream.digest().filter(|_| is_starting).cloned();
        let contents =
            self.stream.read(buffer, |error| ac3_stream::report_damage(&error, reporter));
        if !self.stream.attach(buffer, &contents, &stamp) {
            return;
        }
        reporter.add(Counter::Frames, contents.intact_frames);
        let (Some(period), Some(digest)) = (self.stream.period(), self.stream.digest()) else {
            return;
        };
        match (self.start, first_period) {
            (Start::NotBegun, _)
                if period.codec() == Codec::Eac3 && contents.intact_frames == 1 =>
            {
                self.start = Start::InFirstPeriod(stamp);
                return;
            }
            (Start::InFirstPeriod(_), _) if contents.samples == 0 => return,
            (Start::InFirstPeriod(first), Some(whole)) => {
                self.presence.seen(&first, &whole, true, reporter)
            }
            _ => {}
        }
        self.start = Start::Over;
        self.presence.seen(&stamp, digest, contents.has_changed, reporter);
    }

    fn end_item(&mut self, reporter: &Reporter) {
        if let (Start::InFirstPeriod(first), Some(digest)) = (self.start, self.stream.digest()) {
            self.presence.seen(&first, digest, true, reporter);
        }
        self.stream.start_item();
        self.start = Start::NotBegun;
    }
}
