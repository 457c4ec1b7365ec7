//! The metadata of any format that comes with a stream: as metas on its buffers, or as their bytes.

mod metas;

use std::collections::VecDeque;
use std::sync::Arc;

use gst::ClockTime;

use self::metas::Metas;
use super::caps;
use super::meta_input::{Decode, Timing};
use super::pmd_stream::KlvReader;
use super::rdd6_framer::Rdd6Framer;
use super::report::Reporter;
use crate::base::time::{SAMPLE_RATE, Timecode};
use crate::format::adm::Document;
use crate::stream::{Changes, Family, Metadata, TimedMetadata};
use crate::{Error, Result};

/// One frame, or one buffer's part of a whole document.
#[derive(Clone)]
pub struct Arrival {
    pub placed: TimedMetadata,
    pub pts: Option<ClockTime>,
    /// In audio, the samples from the start of the buffer.
    pub sample_offset: i32,
    /// The SDID of RDD 6.
    pub sdid: Option<u8>,
    /// Its bytes, if it is of the format that is kept.
    pub data: Option<glib::Bytes>,
    /// The timecode of RDD 6 or the timestamp of PMD, if the follower is asked for it.
    pub clock: Option<Clock>,
}

#[derive(Clone, Copy)]
pub enum Clock {
    Timecode(Timecode),
    Seconds(u64),
}

impl Clock {
    fn of(model: &crate::format::pmd::Model) -> Option<Self> {
        model.identity.as_ref().map(|identity| Self::Seconds(identity.seconds() as u64))
    }
}

impl std::fmt::Display for Clock {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Timecode(timecode) => timecode.fmt(f),
            Self::Seconds(all) => {
                write!(f, "{:02}:{:02}:{:02}", all / 3600, all / 60 % 60, all % 60)
            }
        }
    }
}

impl Arrival {
    fn new(metadata: Metadata, pts: Option<ClockTime>) -> Self {
        Self {
            placed: TimedMetadata::new(metadata),
            pts,
            sample_offset: 0,
            sdid: None,
            data: None,
            clock: None,
        }
    }
}

#[derive(Default)]
pub struct Follower {
    /// A format whose metas are not read.
    pub ignored: Option<Family>,
    /// A format that is preferred, and whose bytes are given too.
    pub kept: Option<Family>,
    pub wants_clock: bool,
    /// The channel at which the programmes of RDD 6 start, in place of what an SDID says.
    pub first_channel: Option<usize>,
    stream: Option<Family>,
    sample_rate: Option<u32>,
    metas: Metas,
    framer: Rdd6Framer,
    klv: KlvReader,
    frames: Frames,
    changes: Changes,
    arrivals: VecDeque<Result<Arrival>>,
}

impl Follower {
    pub fn set_caps(&mut self, caps: &gst::CapsRef) {
        self.stream = caps.structure(0).and_then(caps::family_of);
        self.sample_rate =
            caps.structure(0).and_then(|fields| fields.get::<i32>("rate").ok()?.try_into().ok());
    }

    /// Forgets the stream, as after a flush, and keeps the settings.
    pub fn restart(&mut self, start: ClockTime) {
        let Self { ignored, kept, wants_clock, first_channel, stream, sample_rate, .. } = *self;
        *self = Self {
            ignored,
            kept,
            wants_clock,
            first_channel,
            stream,
            sample_rate,
            framer: Rdd6Framer::new(start),
            ..Self::default()
        };
    }

    pub fn sample_rate(&self) -> u32 {
        self.sample_rate.filter(|&rate| rate > 0).unwrap_or(SAMPLE_RATE)
    }

    /// Whether a format has been among the metas.
    pub fn has_seen(&self, family: Family) -> bool {
        self.metas.has_seen(family)
    }

    pub fn push(&mut self, buffer: &gst::BufferRef) {
        match self.stream {
            Some(Family::Rdd6) => self.framer.push(buffer),
            Some(Family::Pmd) => self.klv.push(buffer),
            Some(_) => {
                let Ok(bytes) = buffer.map_readable() else { return };
                let (frame, data) = (
                    self.frames.parse(&bytes, &[]),
                    (self.kept == self.stream).then(|| bytes[..].into()),
                );
                self.arrivals.push_back(
                    frame.map(|metadata| Arrival { data, ..Arrival::new(metadata, buffer.pts()) }),
                );
            }
            None => self.read_metas(buffer),
        }
    }

    /// The next good frame. Damage before it is reported.
    pub fn pop(&mut self, reporter: &Reporter) -> Option<Arrival> {
        match self.stream {
            Some(Family::Rdd6) => self.framer.pop(reporter).map(|timed| {
                let frame = &timed.parsed.frame;
                Arrival {
                    clock: frame.timecode().map(Clock::Timecode),
                    data: (self.kept == self.stream).then(|| timed.parsed.bytes[..].into()),
                    ..Arrival::new(
                        self.changes.rdd6(frame, self.first_channel.unwrap_or(0)),
                        Some(timed.pts),
                    )
                }
            }),
            Some(Family::Pmd) => self.klv.pop_latest(reporter).map(|frame| Arrival {
                clock: Clock::of(&frame.model),
                data: self
                    .kept
                    .filter(|&kept| kept == Family::Pmd)
                    .and_then(|_| frame.model.to_set().into_bytes().ok())
                    .map(glib::Bytes::from_owned),
                ..Arrival::new(self.changes.pmd(&frame.model), frame.pts)
            }),
            _ => std::iter::from_fn(|| self.arrivals.pop_front()).find_map(|arrival| {
                arrival.map_err(|error: Error| reporter.warn("damaged", error)).ok()
            }),
        }
    }
}

/// Parses ADM only when it says something new.
#[derive(Default)]
struct Frames(Option<(Vec<u8>, Arc<Document>)>);

impl Frames {
    /// A frame that has no times says the same as the last if all after its own header's times does.
    fn parse(&mut self, xml: &[u8], chna: &[u8]) -> Result<Metadata> {
        let find = |text: &[u8], word: &str| memchr::memmem::find(text, word.as_bytes());
        let body = find(xml, "<transportTrackFormat")
            .map(|start| &xml[start..])
            .filter(|body| find(body, "duration").is_none());
        if let Some((_, document)) = self.0.as_ref().filter(|(known, _)| Some(&known[..]) == body) {
            return Ok(Metadata::Adm(document.clone()));
        }
        let document = Arc::new(crate::carriage::wave::AdmChunks::parse(xml, chna)?);
        self.0 = body.map(|body| (body.to_vec(), document.clone()));
        Ok(Metadata::Adm(document))
    }
}

/// What a `meta` pad gives. A buffer without metadata is an item too, so that time passes.
#[derive(Default)]
pub struct AnyMetadata {
    follower: Follower,
    timing: Option<(Option<ClockTime>, ClockTime)>,
}

impl Decode for AnyMetadata {
    type Item = Option<Arrival>;

    fn new(start: ClockTime) -> Self {
        let mut follower = Follower { wants_clock: true, ..Follower::default() };
        follower.restart(start);
        Self { follower, timing: None }
    }

    fn set_caps(&mut self, caps: &gst::CapsRef) {
        self.follower.set_caps(caps);
    }

    fn push(&mut self, buffer: &gst::BufferRef) {
        self.timing = Some((buffer.pts(), buffer.duration().unwrap_or_default()));
        self.follower.push(buffer);
    }

    fn pop(&mut self, reporter: &Reporter) -> Option<(Self::Item, Timing)> {
        match self.follower.pop(reporter) {
            Some(arrival) => {
                let timing =
                    arrival.pts.map_or(Timing::Next, |pts| Timing::At(pts, ClockTime::ZERO));
                Some((Some(arrival), timing))
            }
            None => self
                .timing
                .take()
                .and_then(|(pts, duration)| Some((None, Timing::At(pts?, duration)))),
        }
    }
}
