//! The metadata streams of all SDIDs.

use std::collections::BTreeMap;

use gst::ClockTime;

use crate::carriage::st291::Packet;
use crate::carriage::st2020::{Event, Received, Receiver};
use crate::element::shared::rdd6_stream::{Arrival, Rdd6Stream};
use crate::element::shared::report::Reporter;
use crate::meta::{Origin, Rdd6Meta, Stamp};

#[derive(Default)]
pub struct Streams {
    receiver: Receiver,
    events: Vec<(u8, Event)>,
    streams: BTreeMap<u8, Rdd6Stream>,
    /// The SDID on the `meta` pad: the first to appear, for as long as it stays.
    followed: Option<u8>,
}

impl Streams {
    pub fn followed(&self) -> Option<u8> {
        self.followed
    }

    pub fn push(&mut self, packet: &Packet) {
        self.receiver.push(packet, &mut self.events);
    }

    pub fn end_frame(&mut self) {
        self.receiver.end_frame(&mut self.events);
    }

    /// Forgets frames in progress, as after a seek.
    pub fn interrupt(&mut self) {
        (self.receiver, self.events) = Default::default();
        self.streams.values_mut().for_each(Rdd6Stream::interrupt);
    }

    /// Reports what the packets so far have brought, with metas on `buffer`, and returns the frames
    /// that are new.
    pub fn deliver(
        &mut self,
        buffer: &mut gst::BufferRef,
        running_time: Option<ClockTime>,
        reporter: &Reporter,
    ) -> Vec<(u8, Received)> {
        let mut new_frames = Vec::new();
        for (sdid, event) in self.events.drain(..) {
            let received = match event {
                Event::Frame(received) => received,
                Event::Damage(error) => {
                    reporter.warn("damaged", format_args!("SDID {sdid}: {error}"));
                    continue;
                }
                Event::Legacy(version) => {
                    let warning = format_args!(
                        "SDID {sdid}: legacy descriptor version {version:02b}, read as 01"
                    );
                    reporter.warn("legacy", warning);
                    continue;
                }
            };
            let Received { ref parsed, method, line, duplicate, is_new } = received;
            let stamp = Stamp {
                origin: Origin::Ancillary { sdid, method, line, duplicate },
                ..Stamp::at(running_time)
            };
            let arrival = Arrival { frame: &parsed.frame, bytes: &parsed.bytes, is_new, stamp };
            Rdd6Meta::remove(buffer, Some(sdid));
            self.streams.entry(sdid).or_default().receive(&arrival, buffer, reporter);
            self.followed.get_or_insert(sdid);
            match is_new {
                true => new_frames.push((sdid, received)),
                false => reporter.count("duplicates"),
            }
        }
        new_frames
    }

    /// Lets time pass.
    pub fn advance(&mut self, now: Option<ClockTime>, timeout: u64, reporter: &Reporter) {
        for (&sdid, stream) in &mut self.streams {
            stream.advance(now, timeout, reporter);
            self.followed.take_if(|followed| *followed == sdid && !stream.is_present());
        }
    }
}
