//! AC-3 and E-AC-3, as a stream of bytes or as the payloads of bursts.

use std::sync::Arc;

use crate::file::event::{Event, Rule, Sink};
use crate::file::stream_id::{Place, StreamId};
use crate::format::a52::{Found, Parser, Period, Signalling, Syncframe, Tracker};
use crate::{Error, Result};

const RULE: Rule = Rule::of("A/52");

pub struct Ac3Finder {
    parser: Parser,
    frames: Frames,
}

/// Counts, times and delivers the frames of one stream.
struct Frames {
    track: StreamId,
    tracker: Tracker,
    signalling: Vec<Signalling>,
    /// Of the next frame. The frames of one period share its time.
    place: Place,
    /// When the next period starts.
    next_start: f64,
    /// The period under way, and its state so far.
    open: Option<(Place, Arc<Period>)>,
}

impl Ac3Finder {
    pub fn new(track: StreamId) -> Self {
        let frames = Frames {
            track,
            tracker: Tracker::default(),
            signalling: Vec::new(),
            place: Place { frame: 0, seconds: Some(0.0) },
            next_start: 0.0,
            open: None,
        };
        Self { parser: Parser::default(), frames }
    }

    pub fn push(&mut self, bytes: &[u8], sink: &mut Sink<'_>) -> Result<()> {
        self.parser.push(bytes, &mut |found| self.frames.take(found, sink))
    }

    /// Takes the payload of a burst that starts at `seconds`.
    pub fn push_burst(
        &mut self,
        payload: &[u8],
        seconds: Option<f64>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        self.frames.next_start = seconds.unwrap_or(self.frames.next_start);
        self.parser = Parser::default();
        self.push(payload, sink)?;
        self.parser.end(&mut |found| self.frames.take(found, sink))
    }

    pub fn set_signalling(&mut self, signalling: &[Signalling], sink: &mut Sink<'_>) -> Result<()> {
        if self.frames.signalling != signalling {
            self.frames.end_period(sink)?;
            self.frames.signalling = signalling.to_vec();
        }
        Ok(())
    }

    pub fn interrupt(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        self.parser
            .end(&mut |found| if found.is_ok() { self.frames.take(found, sink) } else { Ok(()) })
    }

    pub fn finish(mut self, sink: &mut Sink<'_>) -> Result<()> {
        self.parser.end(&mut |found| self.frames.take(found, sink))?;
        self.frames.end_period(sink)
    }
}

impl Frames {
    fn take(&mut self, found: Result<Found<'_>>, sink: &mut Sink<'_>) -> Result<()> {
        match found {
            Ok(found) => self.take_frame(&found.frame, sink),
            Err(error) => self.report(&error, sink),
        }
    }

    fn take_frame(&mut self, frame: &Syncframe<'_>, sink: &mut Sink<'_>) -> Result<()> {
        let starts_period = self.tracker.update(frame).starts_period;
        if starts_period {
            self.end_period(sink)?;
            self.place.seconds = Some(self.next_start);
        }
        if let Some(period) = self.tracker.period() {
            if starts_period {
                self.next_start += period.duration().as_secs_f64();
                self.open = Some((self.place, period.clone()));
            } else if let Some((_, open)) = &mut self.open {
                *open = period.clone();
            }
        }
        sink(self.place, Event::Syncframe { track: self.track, frame })?;
        if let Err(error) = frame.check() {
            self.report(&error, sink)?;
        }
        self.place.frame += 1;
        Ok(())
    }

    fn end_period(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        let Some((place, period)) = &self.open.take() else { return Ok(()) };
        sink(*place, Event::Ac3 { track: self.track, period, signalling: &self.signalling })
    }

    fn report(&self, error: &Error, sink: &mut Sink<'_>) -> Result<()> {
        sink(self.place, Event::Damage { track: self.track, rule: RULE, error })
    }
}
