//! What every meta and message says about when and where its metadata was found.

use crate::base::time::FrameRate;
use crate::carriage::st337::{Lane, Mode};
use crate::carriage::st2020::{self, Method};

/// How a frame travelled.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Origin {
    /// As a stream of its own, or made here.
    #[default]
    Stream,
    Ancillary {
        sdid: u8,
        method: Method,
        line: u16,
        duplicate: bool,
    },
    Bursts {
        lane: Lane,
        word_bits: u32,
    },
}

impl Origin {
    /// Sets the fields that metas and messages share.
    pub fn describe(&self, fields: &mut gst::StructureRef) {
        const PAIRS: [&str; 9] =
            ["none", "1/2", "3/4", "5/6", "7/8", "9/10", "11/12", "13/14", "15/16"];
        match *self {
            Self::Stream => {}
            Self::Ancillary { sdid, method, line, .. } => {
                let pair = st2020::audio_pair(sdid).map_or(0, |(_, second)| second / 2);
                fields.set("sdid", i32::from(sdid));
                fields.set("audio-pair", PAIRS[usize::from(pair)]);
                fields.set("method", if method == Method::A { "a" } else { "b" });
                fields.set("line", i32::from(line));
            }
            Self::Bursts { lane, word_bits } => {
                fields.set("channel", lane.channel as i32);
                fields.set("mode", if lane.mode == Mode::Pair { "pair" } else { "single" });
                fields.set("word-bits", word_bits as i32);
            }
        }
    }
}

/// When and how a frame came.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Stamp {
    pub running_time: Option<gst::ClockTime>,
    /// In audio, the samples from the start of the buffer to the start of the frame.
    pub sample_offset: Option<i32>,
    /// The rate that the frames have been seen to come at.
    pub rate: Option<FrameRate>,
    pub origin: Origin,
}

impl Stamp {
    /// A stamp that has only a time.
    pub fn at(running_time: Option<gst::ClockTime>) -> Self {
        Self { running_time, ..Self::default() }
    }

    /// Sets the fields that every meta starts with.
    pub(super) fn write(&self, sequence: u64, data: glib::Bytes, fields: &mut gst::StructureRef) {
        fields.set("sequence", sequence);
        fields.set("running-time", self.running_time);
        fields.set("data", data);
        fields.set_if_some("sample-offset", self.sample_offset);
        self.origin.describe(fields);
        if let Origin::Ancillary { duplicate, .. } = self.origin {
            fields.set("duplicate", duplicate);
        }
    }
}

/// A meta's number. An application may give none, and the time of its buffer rises as one would.
pub(super) fn read_sequence(fields: &gst::StructureRef, pts: Option<gst::ClockTime>) -> u64 {
    fields.get("sequence").unwrap_or(pts.map_or(0, gst::ClockTime::nseconds))
}

/// A meta's bytes. They are empty if they are missing or of another type, which reads as damage.
pub(super) fn read_bytes(fields: &gst::StructureRef, name: &glib::GStr) -> glib::Bytes {
    fields.get(name).unwrap_or_else(|_| glib::Bytes::from_static(&[]))
}

/// The channels that a meta's bursts were found on.
pub(super) fn read_lane(fields: &gst::StructureRef) -> Option<Lane> {
    let mode = if fields.get::<&str>("mode").ok()? == "pair" { Mode::Pair } else { Mode::Single };
    Some(Lane { channel: fields.get::<i32>("channel").ok()?.try_into().ok()?, mode })
}

/// How far into its buffer the one lies that a meta was put on, after audio has been cut anew.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Shift(gst::ClockTime);

impl Shift {
    pub(super) fn of(fields: &gst::StructureRef, buffer: &gst::BufferRef) -> Self {
        let shift =
            || fields.get::<Option<gst::ClockTime>>("buffer-pts").ok()??.checked_sub(buffer.pts()?);
        // Anything further means that the audio has been given other times.
        Self(shift().filter(|&shift| Some(shift) < buffer.duration()).unwrap_or_default())
    }

    /// The samples from the start of the buffer to that of the frame.
    pub fn apply(self, sample_offset: Option<i32>, rate: u32) -> i32 {
        sample_offset
            .unwrap_or(0)
            .saturating_add((self.0.seconds_f64() * f64::from(rate)).round() as i32)
    }
}
