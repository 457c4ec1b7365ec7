//! RDD 6 in a track of ancillary packets.

use std::time::Duration;

use crate::carriage::st291::Packet;
use crate::carriage::st2020::{self, Receiver};
use crate::error::error;
use crate::file::event::{Event, Rule, Sink, Via};
use crate::file::stream_id::{Place, StreamId};
use crate::{Error, Result};

const TICKS_PER_SECOND: u32 = 90_000;

/// What a container finds in a track of ancillary packets.
pub enum AncillaryData<'a> {
    /// The time of the packets that follow: a 90 kHz count that wraps at `bits` bits.
    /// A new time starts a new video frame.
    Time {
        ticks: u64,
        bits: u32,
    },
    Packet(&'a Packet),
    /// The end of a video frame, in a container without timestamps.
    EndOfFrame,
    Damage(Rule, &'a Error),
}

pub struct AncillaryFinder {
    track: StreamId,
    receiver: Receiver,
    events: Vec<(u8, st2020::Event)>,
    place: Place,
    /// The timestamp of the current frame.
    timestamp: Option<u64>,
    /// The ticks from the first frame to the current one.
    elapsed: i64,
    is_within_frame: bool,
}

impl AncillaryFinder {
    pub fn new(track: StreamId) -> Self {
        Self {
            track,
            receiver: Receiver::default(),
            events: Vec::new(),
            place: Place::default(),
            timestamp: None,
            elapsed: 0,
            is_within_frame: false,
        }
    }

    pub fn push(&mut self, data: AncillaryData<'_>, sink: &mut Sink<'_>) -> Result<()> {
        self.is_within_frame = !matches!(data, AncillaryData::EndOfFrame);
        match data {
            AncillaryData::Time { ticks, bits } => self.set_time(ticks, bits, sink),
            AncillaryData::Packet(packet) => {
                sink(self.place, Event::Packet { track: self.track, packet })?;
                self.receiver.push(packet, &mut self.events);
                self.deliver(sink)
            }
            AncillaryData::EndOfFrame => self.end_frame(sink),
            AncillaryData::Damage(rule, error) => {
                sink(self.place, Event::Damage { track: self.track, rule, error })
            }
        }
    }

    pub fn finish(mut self, sink: &mut Sink<'_>) -> Result<()> {
        if self.is_within_frame {
            self.end_frame(sink)?;
        }
        Ok(())
    }

    fn set_time(&mut self, ticks: u64, bits: u32, sink: &mut Sink<'_>) -> Result<()> {
        let previous = self.timestamp.replace(ticks).unwrap_or(ticks);
        if ticks != previous {
            self.end_frame(sink)?;
        }
        // The shifts extend the sign of the difference, so a step may cross the wrap or go back.
        let unused_bits = u64::BITS - bits;
        let step = (ticks.wrapping_sub(previous) << unused_bits) as i64 >> unused_bits;
        self.elapsed = self.elapsed.saturating_add(step);
        let time = Duration::from_secs(self.elapsed.max(0) as u64) / TICKS_PER_SECOND;
        self.place = Place::new(self.place.frame, Some(time));
        Ok(())
    }

    fn end_frame(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        self.receiver.end_frame(&mut self.events);
        self.deliver(sink)?;
        self.place.frame += 1;
        Ok(())
    }

    fn deliver(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        for (sdid, event) in self.events.drain(..) {
            let track = StreamId { sdid: Some(sdid), ..self.track };
            match &event {
                st2020::Event::Frame(received) => {
                    let frame = &received.parsed.frame;
                    sink(self.place, Event::Rdd6 { track, frame, via: Via::Ancillary(received) })?;
                }
                st2020::Event::Damage(error) => {
                    let rule = Rule::new("ST 2020-2", "5");
                    sink(self.place, Event::Damage { track, rule, error })?;
                }
                st2020::Event::Legacy(version) => {
                    let rule = Rule::new("ST 2020-2", "5.4.2");
                    let error =
                        &error!(Unsupported, "legacy descriptor version {version:02b}, read as 01");
                    sink(self.place, Event::Damage { track, rule, error })?;
                }
            }
        }
        Ok(())
    }
}
