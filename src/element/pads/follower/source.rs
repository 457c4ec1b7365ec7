//! Reads whichever form of metadata the caps say that a stream has.

use gst::ClockTime;

use super::arrival::{Arrival, Clock, Wishes};
use super::metas::Metas;
use crate::base::time::{FrameRate, SAMPLE_RATE};
use crate::element::kit::report::Reporter;
use crate::element::kit::{adm, caps};
use crate::element::pads::klv_reader::KlvReader;
use crate::element::pads::meta_input::{Decode, Timing};
use crate::element::pads::rdd6_framer::Rdd6Framer;
use crate::format::adm::serial::Receiver;
use crate::stream::{Changes, Family};

#[derive(Default)]
pub struct Follower {
    pub wishes: Wishes,
    /// The format of a stream that is nothing but metadata.
    stream: Option<Family>,
    sample_rate: Option<u32>,
    metas: Metas,
    framer: Rdd6Framer,
    klv: KlvReader,
    /// The frame in the latest buffer of serial ADM.
    adm: Option<Arrival>,
    receiver: Receiver,
    changes: Changes,
    /// On a `meta` pad, the span of the latest buffer, until it has been given.
    span: Option<Timing>,
}

impl Follower {
    pub fn new(wishes: Wishes) -> Self {
        Self { wishes, ..Self::default() }
    }

    pub fn set_caps(&mut self, caps: &gst::CapsRef) {
        self.stream = caps.structure(0).and_then(caps::family_of);
        self.sample_rate =
            caps.structure(0).and_then(|fields| fields.get::<i32>("rate").ok()?.try_into().ok());
    }

    /// Forgets the item so far. The next begins at the position `start`.
    pub fn restart(&mut self, start: ClockTime) {
        self.metas.restart();
        self.framer = Rdd6Framer::new(start);
        self.klv = KlvReader::default();
        self.adm = None;
        self.receiver = Receiver::default();
        self.changes = Changes::default();
    }

    pub fn sample_rate(&self) -> u32 {
        self.sample_rate.filter(|&rate| rate > 0).unwrap_or(SAMPLE_RATE)
    }

    /// Whether a format has been among the item's metas.
    pub fn has_seen(&self, family: Family) -> bool {
        self.metas.has_seen(family)
    }

    pub fn push(&mut self, buffer: &gst::BufferRef, reporter: &Reporter) {
        match self.stream {
            Some(Family::Rdd6) => self.framer.push(buffer),
            Some(Family::Pmd) => self.klv.push(buffer),
            Some(Family::Adm) => self.adm = self.read_adm(buffer, reporter),
            Some(Family::Mpegh | Family::Ac3) | None => {
                self.metas.push(buffer, self.sample_rate(), &self.wishes, reporter);
            }
        }
    }

    /// The next good frame. Damage before it is reported.
    pub fn pop(&mut self, reporter: &Reporter) -> Option<Arrival> {
        match self.stream {
            Some(Family::Rdd6) => self.pop_rdd6(reporter),
            Some(Family::Pmd) => self.pop_pmd(reporter),
            Some(Family::Adm) => self.adm.take(),
            Some(Family::Mpegh | Family::Ac3) | None => self.metas.pop(),
        }
    }

    fn keeps_bytes(&self) -> bool {
        self.wishes.kept == self.stream
    }

    fn read_adm(&mut self, buffer: &gst::BufferRef, reporter: &Reporter) -> Option<Arrival> {
        let frame = adm::receive(&mut self.receiver, buffer, reporter)?;
        let metadata = reporter.unless_damaged(self.changes.serial_adm(&frame))?;
        let data = self.keeps_bytes().then(|| frame.xml[..].into());
        Some(Arrival { data, ..Arrival::new(metadata, buffer.pts()) })
    }

    fn pop_rdd6(&mut self, reporter: &Reporter) -> Option<Arrival> {
        let timed = self.framer.pop(reporter)?;
        let frame = &timed.parsed.frame;
        let metadata = self.changes.rdd6(frame, self.wishes.placement(None));
        Some(Arrival {
            clock: frame.timecode().map(Clock::Timecode),
            data: self.keeps_bytes().then(|| timed.parsed.bytes[..].into()),
            ..Arrival::new(metadata, Some(timed.pts))
        })
    }

    fn pop_pmd(&mut self, reporter: &Reporter) -> Option<Arrival> {
        let frame = self.klv.pop(reporter)?;
        let mut arrival = Arrival::new(self.changes.pmd(&frame.model), frame.times.pts);
        arrival.clock = Clock::of(&frame.model);
        arrival.timed.rate =
            frame.times.duration.and_then(|length| FrameRate::of_frame(length.seconds_f64()));
        if self.keeps_bytes() {
            arrival.data = frame.model.to_set().into_bytes().ok().map(glib::Bytes::from_owned);
        }
        Some(arrival)
    }
}

/// On a `meta` pad, a buffer without metadata gives an empty frame, so that time passes.
impl Decode for Follower {
    type Frame = Option<Arrival>;

    fn new(start: ClockTime) -> Self {
        let mut follower = Self::new(Wishes { wants_clock: true, ..Wishes::default() });
        follower.restart(start);
        follower
    }

    fn set_caps(&mut self, caps: &gst::CapsRef) {
        self.set_caps(caps);
    }

    fn push(&mut self, buffer: &gst::BufferRef, reporter: &Reporter) {
        self.span = buffer.pts().map(|pts| Timing::of(Some(pts), buffer.duration()));
        self.push(buffer, reporter);
    }

    fn pop(&mut self, reporter: &Reporter) -> Option<(Self::Frame, Timing)> {
        let Some(arrival) = self.pop(reporter) else { return Some((None, self.span.take()?)) };
        let timing = Timing::of(arrival.pts, None);
        Some((Some(arrival), timing))
    }
}
