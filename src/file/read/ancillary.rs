//! What every container of ancillary packets has to do with them.

use std::time::Duration;

use super::Sink;
use crate::carriage::st291::Packet;
use crate::carriage::st2020::{self, Receiver};
use crate::error::error;
use crate::file::event::{Event, Place, Rule, StreamId, Via};
use crate::{Error, Result};

/// One stream of packets, divided into video frames by their timestamps.
pub(super) struct AncillaryTrack {
    track: StreamId,
    receiver: Receiver,
    events: Vec<(u8, st2020::Event)>,
    place: Place,
    /// The timestamp of the current frame, and the ticks since the first.
    clock: Option<(u64, i64)>,
}

impl AncillaryTrack {
    pub fn new(track: StreamId) -> Self {
        Self {
            track,
            receiver: Receiver::default(),
            events: Vec::new(),
            place: Place::default(),
            clock: None,
        }
    }

    /// Starts a frame if `timestamp`, a 90 kHz count of `width` bits, is a new one.
    pub fn set_time(&mut self, timestamp: u64, width: u32, sink: &mut Sink<'_>) -> Result<()> {
        let (previous, elapsed) = *self.clock.get_or_insert((timestamp, 0));
        if timestamp != previous {
            self.end_frame(sink)?;
        }
        let step = (timestamp.wrapping_sub(previous) << (64 - width)) as i64 >> (64 - width);
        let elapsed = elapsed.saturating_add(step);
        self.clock = Some((timestamp, elapsed));
        let time = Duration::from_secs(elapsed.max(0) as u64) / 90_000;
        self.place = Place::new(self.place.frame, Some(time));
        Ok(())
    }

    pub fn push(&mut self, packet: &Packet, sink: &mut Sink<'_>) -> Result<()> {
        sink(self.place, Event::Packet { track: self.track, packet })?;
        self.receiver.push(packet, &mut self.events);
        self.deliver(sink)
    }

    pub fn damage(&self, rule: Rule, error: &Error, sink: &mut Sink<'_>) -> Result<()> {
        sink(self.place, Event::Damage { track: self.track, rule, error })
    }

    pub fn end_frame(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        self.receiver.end_frame(&mut self.events);
        self.deliver(sink)?;
        self.place.frame += 1;
        Ok(())
    }

    fn deliver(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        self.events.drain(..).try_for_each(|(sdid, event)| {
            let track = StreamId { sdid: Some(sdid), ..self.track };
            let legacy;
            sink(
                self.place,
                match &event {
                    st2020::Event::Frame(received) => Event::Rdd6 {
                        track,
                        frame: &received.parsed.frame,
                        via: Via::Ancillary(received),
                    },
                    st2020::Event::Damage(error) => {
                        Event::Damage { track, rule: ("ST 2020-2", "5"), error }
                    }
                    st2020::Event::Legacy(version) => {
                        legacy = error!(
                            Unsupported,
                            "legacy descriptor version {version:02b}, read as 01"
                        );
                        Event::Damage { track, rule: ("ST 2020-2", "5.4.2"), error: &legacy }
                    }
                },
            )
        })
    }
}
