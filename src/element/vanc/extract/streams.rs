//! The metadata streams of all SDIDs.

use std::collections::BTreeMap;
use std::sync::Arc;

use gst::ClockTime;

use crate::carriage::st291::Packet;
use crate::carriage::st2020::{Event, Received, Receiver};
use crate::element::kit::counter::Counter;
use crate::element::kit::report::{Reporter, log};
use crate::element::pads::rdd6_stream::{GoodFrame, Rdd6Stream};
use crate::format::rdd6::Parsed;
use crate::meta::{Origin, Rdd6Meta, Stamp};

/// A frame that has come for the first time.
pub struct NewFrame {
    pub sdid: u8,
    pub parsed: Arc<Parsed>,
}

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

    /// Forgets the frames in progress and the texts, which are of the item before.
    pub fn start_item(&mut self) {
        self.receiver = Receiver::default();
        self.events.clear();
        self.followed = None;
        for stream in self.streams.values_mut() {
            stream.start_item();
        }
    }

    /// Reports what the packets so far have brought, with metas on `buffer`, and returns the frames
    /// that are new.
    pub fn deliver(
        &mut self,
        buffer: &mut gst::BufferRef,
        running_time: Option<ClockTime>,
        reporter: &Reporter,
    ) -> Vec<NewFrame> {
        let mut new_frames = Vec::new();
        for (sdid, event) in self.events.drain(..) {
            let received = match event {
                Event::Frame(received) => received,
                Event::Damage(error) => {
                    reporter.warn(Counter::Damaged, format_args!("SDID {sdid}: {error}"));
                    continue;
                }
                Event::Legacy(version) => {
                    let warning = format_args!(
                        "SDID {sdid}: legacy descriptor version {version:02b}, read as 01"
                    );
                    reporter.warn(Counter::Legacy, warning);
                    continue;
                }
            };
            let Received { ref parsed, method, line, duplicate, is_new } = received;
            let stamp = Stamp {
                origin: Origin::Ancillary { sdid, method, line, duplicate },
                ..Stamp::at(running_time)
            };
            let good = GoodFrame { frame: &parsed.frame, bytes: &parsed.bytes, is_new, stamp };
            Rdd6Meta::remove(buffer, Some(sdid));
            self.streams.entry(sdid).or_default().receive(&good, buffer, reporter);
            if self.followed.is_none() {
                log!(reporter, Info, "the meta pad follows SDID {sdid}");
                self.followed = Some(sdid);
            }
            if is_new {
                new_frames.push(NewFrame { sdid, parsed: received.parsed });
            } else {
                reporter.count(Counter::Duplicates);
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
