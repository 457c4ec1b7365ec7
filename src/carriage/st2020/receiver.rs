//! Packets to frames.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::descriptor::{COMPATIBILITY, Descriptor, Part, VERSION};
use super::{DID, Method};
use crate::carriage::st291::Packet;
use crate::error::error;
use crate::format::rdd6::{Frame, Parsed, Parser, SegmentMemory};
use crate::{Error, Result};

/// What a [`Receiver`] reports of one SDID.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A good frame.
    Frame(Received),
    /// A frame was lost.
    Damage(Error),
    /// Frames come with this legacy descriptor version (5.4.2). They are read as version 1.
    Legacy(u8),
}

/// A frame and how it came.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Received {
    /// The frame and its serial bytes.
    pub parsed: Arc<Parsed>,
    /// The mapping.
    pub method: Method,
    /// The line of its last packet.
    pub line: u16,
    /// Whether it is marked as a duplicate or, in Method B, equals the frame before.
    pub duplicate: bool,
    /// Whether it is received for the first time, as a duplicate is whose original was lost.
    pub is_new: bool,
}

/// Reassembles the frames of every SDID, telling the methods apart by their first bytes.
#[derive(Debug, Default)]
pub struct Receiver {
    streams: BTreeMap<u8, Stream>,
    /// The data of the latest packet, kept for its room.
    data: Vec<u8>,
}

impl Receiver {
    /// Takes the next packet of the video frame, and appends events with their SDID.
    pub fn push(&mut self, packet: &Packet, events: &mut Vec<(u8, Event)>) {
        if packet.did() == DID {
            let sdid = packet.sdid();
            let line = packet.position.line;
            let stream = self.streams.entry(sdid).or_default();
            let mut report = |event| events.push((sdid, event));
            stream.line = line;
            stream.idle_frames = 0;
            match packet.read_data(&mut self.data) {
                Ok(()) => stream.push(&self.data, &mut report),
                Err(error) => stream.lose_frame(error, &mut report),
            }
        }
    }

    /// Ends a video frame, by when a Method A pair must be whole.
    pub fn end_frame(&mut self, events: &mut Vec<(u8, Event)>) {
        for (&sdid, stream) in &mut self.streams {
            stream.end_frame(&mut |event| events.push((sdid, event)));
        }
    }
}

#[derive(Debug, Default)]
struct Stream {
    line: u16,
    /// Method A: the packet that waits for its partner.
    half: Option<(Descriptor, Vec<u8>)>,
    /// Method A: the frame before the latest, which the next is read into.
    spare: Option<Arc<Parsed>>,
    memory: SegmentMemory,
    /// Method B.
    serial: Parser,
    /// Method B: the data of the latest packet.
    last_half: Vec<u8>,
    /// Video frames ended since the last packet.
    idle_frames: u8,
    /// Whether this video frame's loss is reported, so that its other half is no news.
    is_damaged: bool,
    legacy_version: Option<u8>,
    latest: Option<Arc<Parsed>>,
}

impl Stream {
    /// Method B's halves are one video frame apart at 50 fps, and two at 100.
    const MAX_IDLE_FRAMES: u8 = 2;

    fn push(&mut self, data: &[u8], report: &mut impl FnMut(Event)) {
        let Some((&first, rest)) = data.split_first() else { return };
        if first & COMPATIBILITY != 0 && Frame::starts_in(rest) && !self.serial.is_mid_frame() {
            let error = error!(Unsupported, "the compatibility bit marks a later syntax (5.4.1)");
            return self.report_damage(error, report);
        }
        match Descriptor::parse(first).filter(|_| self.is_descriptor(first, rest)) {
            Some(descriptor) => self.push_method_a(descriptor, rest, report),
            None => self.push_method_b(data, report),
        }
    }

    fn push_method_b(&mut self, data: &[u8], report: &mut impl FnMut(Event)) {
        // A picture that is shown twice, as by a change of frame rate, brings its half twice.
        if data == self.last_half && Frame::parse(data).is_err() {
            return;
        }
        data.clone_into(&mut self.last_half);
        self.serial.push(data);
        while let Some(parsed) = self.serial.pop() {
            match parsed {
                Ok(parsed) => self.deliver(Arc::new(parsed), Method::B, None, report),
                Err(error) => self.report_damage(error, report),
            }
        }
    }

    /// A null is a legacy descriptor or Method B's lead-in, and Method B may go on with any byte.
    fn is_descriptor(&self, first: u8, rest: &[u8]) -> bool {
        if first == 0 {
            return Frame::parse(rest).is_ok();
        }
        let mut content = rest.iter().skip_while(|&&byte| byte == 0);
        let starts_frame = content.next() == Some(&0xcf) && content.next() == Some(&0xfc);
        !self.serial.is_mid_frame() || starts_frame || self.half.is_some()
    }

    fn push_method_a(&mut self, new: Descriptor, data: &[u8], report: &mut impl FnMut(Event)) {
        if self.serial.is_mid_frame() {
            self.serial = Parser::default();
        }
        let joined;
        let bytes = match (self.half.take(), new.part) {
            (Some((Descriptor { part: Part::First, .. }, first)), Part::Second) => {
                joined = [&first, data].concat();
                &joined
            }
            (Some((Descriptor { part: Part::Second, .. }, second)), Part::First) => {
                joined = [data, &second].concat();
                &joined
            }
            (waiting, part) => {
                if let Some((waiting, _)) = waiting {
                    self.report_damage(half_a_pair(waiting), report);
                }
                if part != Part::Whole {
                    self.half = Some((new, data.to_vec()));
                    return;
                }
                data
            }
        };
        match self.parse(bytes) {
            Ok(parsed) => {
                if new.version != VERSION && self.legacy_version != Some(new.version) {
                    self.legacy_version = Some(new.version);
                    report(Event::Legacy(new.version));
                }

                self.deliver(parsed, Method::A, Some(new.duplicate), report);
            }
            Err(error) => self.report_damage(error, report),
        }
    }

    /// Above 30 fps every other frame is a duplicate, which is not read again.
    fn parse(&mut self, bytes: &[u8]) -> Result<Arc<Parsed>> {
        if let Some(latest) = &self.latest
            && latest.offset == 0
            && latest.bytes == bytes
        {
            return Ok(latest.clone());
        }
        if let Some(mut spare) = self.spare.take()
            && let Some(old) = Arc::get_mut(&mut spare)
            && old.offset == 0
            && old.reread(bytes).is_some()
        {
            return Ok(spare);
        }
        let frame = Frame::parse_with(bytes, Some(&mut self.memory))?;
        Ok(Arc::new(Parsed { frame, bytes: bytes.to_vec(), offset: 0 }))
    }

    fn deliver(
        &mut self,
        parsed: Arc<Parsed>,
        method: Method,
        marked_duplicate: Option<bool>,
        report: &mut impl FnMut(Event),
    ) {
        let latest = self.latest.as_ref();
        let is_same = latest.is_some_and(|latest| {
            Arc::ptr_eq(latest, &parsed) || latest.frame.subframes == parsed.frame.subframes
        });
        let duplicate = marked_duplicate.unwrap_or(is_same);
        if !latest.is_some_and(|latest| Arc::ptr_eq(latest, &parsed)) {
            self.spare = self.latest.replace(parsed.clone());
        }
        let is_new = !(duplicate && is_same);
        report(Event::Frame(Received { parsed, method, line: self.line, duplicate, is_new }));
    }

    fn end_frame(&mut self, report: &mut impl FnMut(Event)) {
        if let Some((waiting, _)) = self.half.take() {
            self.report_damage(half_a_pair(waiting), report);
        }
        self.idle_frames = self.idle_frames.saturating_add(1);
        if self.idle_frames > Self::MAX_IDLE_FRAMES && self.serial.is_mid_frame() {
            self.lose_frame(error!(Truncated, "the rest of a Method B frame never came"), report);
        }
        self.is_damaged = false;
    }

    fn lose_frame(&mut self, error: Error, report: &mut impl FnMut(Event)) {
        self.serial = Parser::default();
        self.report_damage(error, report);
    }

    fn report_damage(&mut self, error: Error, report: &mut impl FnMut(Event)) {
        if !std::mem::replace(&mut self.is_damaged, true) {
            report(Event::Damage(error.at(format_args!("line {}", self.line))));
        }
    }
}

fn half_a_pair(present: Descriptor) -> Error {
    let missing = if present.part == Part::First { "second" } else { "first" };
    error!(Truncated, "the {missing} packet of a pair is missing")
}
