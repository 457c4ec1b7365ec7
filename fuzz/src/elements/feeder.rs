//! A source pad that a script drives. It sends the events that must come before data by itself.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use gst::prelude::*;
use gst::{BufferFlags, ClockTime};

use super::super::dice::Dice;

/// Times and lengths of time. The longest, 146 years, is well past a timestamp of PTP.
pub const TIMES: &[ClockTime] = &[
    ClockTime::ZERO,
    ClockTime::NSECOND,
    ClockTime::MSECOND,
    ClockTime::from_mseconds(40),
    ClockTime::from_mseconds(333),
    ClockTime::from_seconds(3),
    ClockTime::from_seconds(100_000),
    LATEST,
];
const LATEST: ClockTime = ClockTime::from_nseconds(1 << 62);

/// A field of caps, and values that it may change to.
const CAPS_FIELDS: &[(&str, &[&str])] = &[
    ("format", &["S16LE", "S24BE", "S32LE", "S24_32LE", "F32LE", "F64LE", "UYVY", "v210", "I420"]),
    ("rate", &["48000", "44100", "96000", "8000", "1"]),
    ("channels", &["1", "2", "6", "16", "64"]),
    ("width", &["1", "48", "720", "1280", "1920"]),
    ("height", &["1", "2", "12", "48"]),
    ("framerate", &["0/1", "1/1", "24000/1001", "25/1", "30000/1001", "50/1", "60/1", "1000/1"]),
    ("clock-rate", &["1", "44100", "90000", "2147483647"]),
    ("encoding-params", &["(string)1", "(string)6", "(string)64"]),
];

/// A good stream.
pub struct Material {
    pub caps: gst::Caps,
    pub buffers: Vec<gst::Buffer>,
    /// Whether its segment is of time, and not of bytes.
    pub is_timed: bool,
}

pub struct Feeder<'a> {
    pub pad: gst::Pad,
    is_live: Arc<AtomicBool>,
    material: &'a Material,
    caps: gst::Caps,
    /// The buffers that have been taken from the material.
    taken: usize,
    time: ClockTime,
    streams: u32,
    needs_stream_start: bool,
    needs_caps: bool,
    needs_segment: bool,
}

impl<'a> Feeder<'a> {
    pub fn new(material: &'a Material) -> Self {
        let is_live = Arc::new(AtomicBool::new(false));
        let answer = is_live.clone();
        let pad = gst::Pad::builder(gst::PadDirection::Src)
            .event_function(|_, _, _| true)
            .query_function(move |_, _, query| match query.view_mut() {
                gst::QueryViewMut::Latency(latency) => {
                    latency.set(answer.load(Ordering::Relaxed), ClockTime::ZERO, ClockTime::NONE);
                    true
                }
                _ => take_any_caps(query),
            })
            .build();
        Self {
            pad,
            is_live,
            material,
            caps: material.caps.clone(),
            taken: 0,
            time: ClockTime::ZERO,
            streams: 0,
            needs_stream_start: true,
            needs_caps: true,
            needs_segment: true,
        }
    }

    pub fn set_live(&self, is_live: bool) {
        self.is_live.store(is_live, Ordering::Relaxed);
    }

    /// Starts afresh, as a source does after a stop.
    pub fn restart(&mut self) {
        self.pad.set_active(false).unwrap();
        self.pad.set_active(true).unwrap();
        (self.taken, self.time) = (0, ClockTime::ZERO);
        self.start_stream();
    }

    pub fn start_stream(&mut self) {
        (self.needs_stream_start, self.needs_caps, self.needs_segment) = (true, true, true);
    }

    /// Sends the events that are due. It fails if the caps are refused, and then no data may follow.
    fn prepare(&mut self) -> bool {
        if std::mem::take(&mut self.needs_stream_start) {
            self.streams += 1;
            self.pad.push_event(gst::event::StreamStart::new(&self.streams.to_string()));
        }
        if self.needs_caps {
            if !self.pad.peer_query_accept_caps(&self.caps) {
                self.caps = self.material.caps.clone();
                return false;
            }
            self.needs_caps = false;
            self.pad.push_event(gst::event::Caps::new(&self.caps));
        }
        if std::mem::take(&mut self.needs_segment) {
            let mut segment = gst::Segment::new();
            segment.reset_with_format(match self.material.is_timed {
                true => gst::Format::Time,
                false => gst::Format::Bytes,
            });
            self.pad.push_event(gst::event::Segment::new(&segment));
        }
        true
    }

    pub fn send(&mut self, event: gst::Event) {
        if self.prepare() {
            self.pad.push_event(event);
        }
    }

    fn push(&mut self, buffer: gst::Buffer) {
        if self.prepare() {
            // An element may refuse a stream, with an error.
            let _ = self.pad.push(buffer);
        }
    }

    /// The next buffer of the material, which follows on in time.
    fn take(&mut self) -> gst::Buffer {
        let mut buffer = self.material.buffers[self.taken % self.material.buffers.len()].copy();
        self.taken += 1;
        let duration = buffer.duration();
        if self.material.is_timed {
            buffer.make_mut().set_pts(self.time);
        } else {
            buffer.make_mut().set_duration(ClockTime::NONE);
        }
        buffer.make_mut().set_dts(ClockTime::NONE);
        self.time += duration.unwrap_or_default();
        buffer
    }

    pub fn push_next(&mut self) {
        let buffer = self.take();
        self.push(buffer);
    }

    /// Pushes a buffer in two parts, of which either may be empty and the second may be lost.
    pub fn push_cut(&mut self, dice: &mut Dice<'_>) {
        let buffer = self.take();
        let cut = usize::from(dice.roll_twice()) % (buffer.size() + 1);
        self.push(buffer.copy_region(gst::BUFFER_COPY_ALL, ..cut).unwrap());
        if cut < buffer.size() && !dice.one_in(4) {
            self.push(buffer.copy_region(gst::BufferCopyFlags::MEMORY, cut..).unwrap());
        }
    }

    pub fn push_damaged(&mut self, dice: &mut Dice<'_>) {
        let mut buffer = self.take();
        if let Ok(mut bytes) = buffer.make_mut().map_writable()
            && !bytes.is_empty()
        {
            // Headers are at the start, so half of the damage is there.
            let reach = dice.pick(&[32, usize::MAX]).min(bytes.len());
            bytes[usize::from(dice.roll_twice()) % reach] ^= dice.roll();
            super::super::seal::container(&mut bytes);
        }
        self.push(buffer);
    }

    /// Pushes a buffer with other flags, and perhaps another timestamp or duration, or none.
    pub fn push_flagged(&mut self, dice: &mut Dice<'_>) {
        let mut buffer = self.take();
        let fields = buffer.make_mut();
        fields.set_flags(dice.pick(&[
            BufferFlags::DISCONT,
            BufferFlags::GAP,
            BufferFlags::RESYNC,
            BufferFlags::CORRUPTED,
            BufferFlags::DELTA_UNIT,
            BufferFlags::empty(),
        ]));
        match dice.roll() % 5 {
            0 => {}
            1 => fields.set_pts(ClockTime::NONE),
            2 => fields.set_duration(ClockTime::NONE),
            3 => fields.set_pts(dice.pick(TIMES)),
            _ => fields.set_duration(dice.pick(TIMES)),
        }
        self.push(buffer);
    }

    /// Moves on or back in time, or passes over buffers.
    pub fn jump(&mut self, dice: &mut Dice<'_>) {
        match dice.roll() % 3 {
            0 => self.time = LATEST.min(self.time + dice.pick(TIMES)),
            1 => self.time = self.time.saturating_sub(dice.pick(TIMES)),
            _ => self.taken += usize::from(dice.roll()),
        }
    }

    pub fn gap(&mut self, dice: &mut Dice<'_>) {
        let duration = if dice.one_in(4) { None } else { Some(dice.pick(TIMES)) };
        // A gap is a span of time, and GStreamer's base classes assert that its segment is too.
        if self.prepare() && self.has_segment_of_time() {
            self.pad.push_event(gst::event::Gap::builder(self.time).duration(duration).build());
        }
        self.time = LATEST.min(self.time + duration.unwrap_or_default());
    }

    fn has_segment_of_time(&self) -> bool {
        let event = self.pad.sticky_event::<gst::event::Segment>(0);
        event.is_some_and(|event| event.segment().format() == gst::Format::Time)
    }

    /// Changes a field of the caps. The buffers stay as they are, so they may no longer fit.
    pub fn change_caps(&mut self, dice: &mut Dice<'_>) {
        let fields = self.caps.structure(0).unwrap();
        let present: Vec<_> =
            CAPS_FIELDS.iter().filter(|(name, _)| fields.has_field(*name)).collect();
        if present.is_empty() || dice.one_in(4) {
            self.caps = self.material.caps.clone();
        } else {
            let (name, values) = dice.pick(&present);
            let change = format!("change,{name}={}", dice.pick(values));
            let change: gst::Structure = change.parse().unwrap();
            self.caps.make_mut().set_value(*name, change.value(*name).unwrap().clone());
        }
        self.needs_caps = true;
    }

    pub fn change_segment(&mut self, dice: &mut Dice<'_>) {
        let mut segment = gst::FormattedSegment::<ClockTime>::new();
        let start = dice.pick(TIMES);
        segment.set_start(start);
        segment.set_position(start);
        segment.set_time(start);
        segment.set_base(dice.pick(TIMES));
        segment.set_rate(dice.pick(&[1.0, 1.0, 1.0, 2.0, 0.5, -1.0]));
        if segment.rate() < 0.0 || dice.one_in(4) {
            segment.set_stop(start + dice.pick(TIMES));
        }
        if !dice.one_in(4) {
            self.time = start;
        }
        self.send(gst::event::Segment::new(&segment));
    }

    pub fn flush(&mut self, keeps_time: bool) {
        self.pad.push_event(gst::event::FlushStart::new());
        self.pad.push_event(gst::event::FlushStop::new(!keeps_time));
        self.needs_segment = true;
        if !keeps_time {
            (self.taken, self.time) = (0, ClockTime::ZERO);
        }
    }

    pub fn end(&mut self) {
        self.prepare();
        self.pad.push_event(gst::event::Eos::new());
    }
}

/// Answers the queries about caps, and no others.
pub fn take_any_caps(query: &mut gst::QueryRef) -> bool {
    match query.view_mut() {
        gst::QueryViewMut::Caps(query) => {
            let caps = query.filter_owned().unwrap_or_else(gst::Caps::new_any);
            query.set_result(&caps);
        }
        gst::QueryViewMut::AcceptCaps(query) => query.set_result(true),
        _ => return false,
    }
    true
}
