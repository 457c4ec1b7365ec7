//! The rules of ST 2020-2 for when and where frames are sent.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::time::Duration;

use super::stream_id::{Place, StreamId};
use crate::Finding;
use crate::carriage::st291::{Field, Packet};
use crate::carriage::st2020::{self, Method, Received};
use crate::stream::DEFAULT_HOLD;

/// The vertical blanking of field 2 in 525-line, 625-line and HD video.
const FIELD_2_BLANKING: [RangeInclusive<u16>; 3] = [264..=285, 313..=335, 564..=583];

/// So many frames in a row that are off their rate are no jitter.
const FRAMES_OFF_RATE: u32 = 10;

/// The most of its period that a frame may be early or late by and still be on its rate.
const RATE_TOLERANCE: f64 = 0.1;

#[derive(Default)]
pub(super) struct VancRules {
    tracks: BTreeMap<StreamId, Track>,
    streams: BTreeMap<StreamId, Stream>,
}

#[derive(Default)]
struct Track {
    /// Counts the pictures that have any packet in field 1. A second field has a place of its own.
    pictures: u64,
    latest_picture: Option<u64>,
    /// Whether the latest packet of audio metadata was one of a pair.
    is_after_pair: bool,
}

#[derive(Default)]
struct Stream {
    latest: Option<Sighting>,
    latest_new: Option<Duration>,
    was_new_duplicate: bool,
    frames_off_rate: u32,
}

#[derive(Clone, Copy)]
struct Sighting {
    picture: u64,
    time: Option<Duration>,
}

fn finding(clause: &'static str, element: &str, message: impl std::fmt::Display) -> Finding {
    Finding::new("ST 2020-2", clause, element, message)
}

impl VancRules {
    pub fn packet(&mut self, id: StreamId, place: Place, packet: &Packet) -> Vec<Finding> {
        let track = self.tracks.entry(id).or_default();
        let is_in_field_2 = packet.position.field == Field::Second
            || FIELD_2_BLANKING.iter().any(|lines| lines.contains(&packet.position.line));
        if !is_in_field_2 && track.latest_picture.replace(place.frame) != Some(place.frame) {
            track.pictures += 1;
        }
        let Some(data) = packet.data().ok().filter(|_| packet.did() == st2020::DID) else {
            return Vec::new();
        };
        track.is_after_pair = st2020::is_half_of_a_pair(&data);
        if Method::of(&data) == Method::A && is_in_field_2 {
            return vec![finding("6", "packet", "is in field 2")];
        }
        Vec::new()
    }

    pub fn frame(&mut self, id: StreamId, place: Place, received: &Received) -> Vec<Finding> {
        let track = self.tracks.entry(StreamId { sdid: None, ..id }).or_default();
        let stream = self.streams.entry(id).or_default();
        let mut findings = Vec::new();
        let now = Sighting {
            picture: track.pictures,
            time: place.seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()),
        };
        let before = stream.latest.replace(now);
        let period = received.parsed.frame.rate().map(|rate| rate.period());

        if received.method == Method::A {
            if track.is_after_pair && received.parsed.bytes.len() <= st2020::PACKET_ROOM {
                findings.push(finding("5.3", "frame", "is in two packets, and fits one"));
            }
            if before.is_some_and(|before| now.is_after_a_hole(before, period)) {
                findings.push(finding("6", "frame", "follows pictures that have no packets"));
            }
            // One such frame is a duplicate whose original was lost.
            let is_new_duplicate = received.duplicate && received.is_new;
            if std::mem::replace(&mut stream.was_new_duplicate, is_new_duplicate)
                && is_new_duplicate
            {
                let fault = "is marked as a duplicate, and differs from the one before";
                findings.push(finding("5.4.4", "frame", fault));
            }
        }
        if let Some((time, period)) = now.time.zip(period) {
            findings.extend(stream.check_pace(time, period, received));
        }
        findings
    }
}

impl Sighting {
    fn is_after_a_hole(self, before: Self, period: Option<Duration>) -> bool {
        let elapsed = self.time.zip(before.time).map(|(now, then)| now.saturating_sub(then));
        self.picture > before.picture + 1
            || elapsed.zip(period).is_some_and(|(elapsed, period)| elapsed > period * 5 / 2)
    }
}

impl Stream {
    fn check_pace(
        &mut self,
        now: Duration,
        period: Duration,
        received: &Received,
    ) -> Option<Finding> {
        let age = self.latest_new.map(|then| now.saturating_sub(then));
        if !received.is_new {
            let is_too_long = received.method == Method::A && age? > DEFAULT_HOLD + period;
            return is_too_long.then(|| finding("5.4.4", "frame", "is repeated for over 2 s"));
        }
        self.latest_new = Some(now);
        let is_off_rate = (age?.div_duration_f64(period) - 1.0).abs() > RATE_TOLERANCE;
        self.frames_off_rate = if is_off_rate { self.frames_off_rate.saturating_add(1) } else { 0 };
        let fault = "is not the rate at which new frames come";
        (self.frames_off_rate >= FRAMES_OFF_RATE)
            .then(|| Finding::new("RDD 6", "6.1.2", "frame_rate_code", fault))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::carriage::st2020::tests::frame;
    use crate::carriage::st2020::{DID, Event, Receiver};

    const WHOLE: u8 = 0x08;
    const DUPLICATE: u8 = 0x09;

    fn packet(descriptor: u8, bytes: &[u8], line: u16) -> Packet {
        let mut packet = Packet::new(DID, 1, &[&[descriptor], bytes].concat()).unwrap();
        packet.position.line = line;
        packet
    }

    fn whole(descriptor: u8, count: u64) -> Vec<Packet> {
        vec![packet(descriptor, &frame(count as u16, 0).to_bytes().unwrap(), 9)]
    }

    /// The distinct messages for 120 pictures, each `milliseconds` long.
    fn messages(milliseconds: u64, picture: impl Fn(u64) -> Vec<Packet>) -> Vec<String> {
        let mut rules = VancRules::default();
        let mut receiver = Receiver::default();
        let mut findings: Vec<Finding> = Vec::new();
        for index in 0..120 {
            let place = Place::new(index, Some(Duration::from_millis(index * milliseconds)));
            for packet in picture(index) {
                findings.extend(rules.packet(StreamId::default(), place, &packet));
                let mut events: Vec<(u8, Event)> = Vec::new();
                receiver.push(&packet, &mut events);
                for (sdid, event) in events {
                    let Event::Frame(received) = event else { panic!("{event:?}") };
                    let id = StreamId { sdid: Some(sdid), ..StreamId::default() };
                    findings.extend(rules.frame(id, place, &received));
                }
            }
        }
        let mut messages: Vec<_> = findings.into_iter().map(|finding| finding.message).collect();
        messages.dedup();
        messages
    }

    #[test]
    fn pairs_and_a_short_hold_are_in_order() {
        assert_eq!(messages(20, |index| whole(WHOLE + index as u8 % 2, index / 2)), [""; 0]);
        let held = |index: u64| whole(WHOLE + u8::from(index > 69), index.min(69));
        assert_eq!(messages(40, held), [""; 0]);
    }

    #[test]
    fn each_fault_of_timing_and_placing_is_found() {
        let held = |index: u64| whole(WHOLE + u8::from(index > 0), 0);
        assert_eq!(messages(40, held), ["is repeated for over 2 s"]);
        let captions = || vec![Packet::new(0x61, 1, b"text").unwrap()];
        let sparse =
            |index: u64| if index.is_multiple_of(2) { whole(WHOLE, index / 2) } else { captions() };
        assert_eq!(messages(20, sparse), ["follows pictures that have no packets"]);
        assert_eq!(
            messages(20, |index| whole(WHOLE, index)),
            ["is not the rate at which new frames come"]
        );
        assert_eq!(
            messages(40, |index| whole(DUPLICATE, index)),
            ["is marked as a duplicate, and differs from the one before"]
        );
        let bytes = |index| frame(index as u16, 0).to_bytes().unwrap();
        assert_eq!(
            messages(40, |index| vec![packet(WHOLE, &bytes(index), 572)]),
            ["is in field 2"]
        );
        let split = |index| {
            vec![packet(0x0c, &bytes(index)[..60], 9), packet(0x0e, &bytes(index)[60..], 9)]
        };
        assert_eq!(messages(40, split), ["is in two packets, and fits one"]);
    }
}
