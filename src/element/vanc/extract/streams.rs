//! The metadata streams of all SDIDs.

use std::collections::BTreeMap;
use std::sync::Arc;

use gst::ClockTime;

use crate::base::time::FrameRate;
use crate::carriage::st291::Packet;
use crate::carriage::st2020::{Event, Method, Received, Receiver};
use crate::element::kit::counter::Counter;
use crate::element::kit::report::{Reporter, log};
use crate::element::kit::time::clock_time;
use crate::element::pads::rdd6_stream::{GoodFrame, Rdd6Stream};
use crate::format::rdd6::Parsed;
use crate::meta::{Origin, Rdd6Meta, Stamp};

/// A frame that has come for the first time.
pub struct NewFrame {
    pub sdid: u8,
    pub parsed: Arc<Parsed>,
}

/// An SDID's latest new frame.
struct Latest {
    received: Received,
    running_time: Option<ClockTime>,
}

impl Latest {
    /// Whether `received` is on a copy of this frame's picture, as `videorate` makes them. The same
    /// bytes a whole frame later are from a source whose count stands still.
    fn is_repeated_by(&self, received: &Received, now: Option<ClockTime>) -> bool {
        let Some((then, now)) = self.running_time.zip(now) else { return false };
        let period = received.parsed.frame.rate().unwrap_or(FrameRate::ASSUMED).period();
        now.absdiff(then) < clock_time(period) / 10 * 9
            && self.received.parsed.bytes == received.parsed.bytes
    }
}

#[derive(Default)]
pub struct Streams {
    receiver: Receiver,
    events: Vec<(u8, Event)>,
    streams: BTreeMap<u8, Rdd6Stream>,
    latest: BTreeMap<u8, Latest>,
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

    /// Gives a picture with only the first half of a Method B frame the frame before as a duplicate,
    /// so that the metadata survives when every other picture is dropped.
    pub fn fill_in_for(&mut self, packets: &[Packet]) {
        for packet in packets {
            let sdid = packet.sdid();
            if let Some(Latest { received, .. }) = self.latest.get(&sdid)
                && received.method == Method::B
                && self.events.iter().all(|(reported, _)| *reported != sdid)
            {
                let copy = Received { duplicate: true, is_new: false, ..received.clone() };
                self.events.push((sdid, Event::Frame(copy)));
            }
        }
    }

    /// Forgets the frames in progress and the texts, which are of the item before.
    pub fn start_item(&mut self) {
        self.receiver = Receiver::default();
        self.events.clear();
        self.latest.clear();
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
            let mut received = match event {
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
            let latest = self.latest.get(&sdid);
            if latest.is_some_and(|latest| latest.is_repeated_by(&received, running_time)) {
                received.duplicate = true;
                received.is_new = false;
            }
            if received.is_new {
                self.latest.insert(sdid, Latest { received: received.clone(), running_time });
            }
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
            if !stream.is_present() {
                self.followed.take_if(|followed| *followed == sdid);
                self.latest.remove(&sdid);
            }
        }
    }

    /// Announces every stream as lost.
    pub fn lose(&mut self, now: Option<ClockTime>, reporter: &Reporter) {
        for stream in self.streams.values_mut() {
            stream.lose(now, reporter);
        }
        self.start_item();
    }
}
