//! What every meta and message says about when and where its metadata was found.

use glib::{GStr, gstr};

use super::field::{Field, Fields};
use super::names;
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
    pub(super) fn describe(&self, fields: &mut Fields<'_>) {
        const PAIRS: [&GStr; 9] = [
            gstr!("none"),
            gstr!("1/2"),
            gstr!("3/4"),
            gstr!("5/6"),
            gstr!("7/8"),
            gstr!("9/10"),
            gstr!("11/12"),
            gstr!("13/14"),
            gstr!("15/16"),
        ];
        match *self {
            Self::Stream => {}
            Self::Ancillary { sdid, method, line, .. } => {
                let pair = st2020::audio_pair(sdid).map_or(0, |(_, second)| second / 2);
                names::SDID.set(fields, i32::from(sdid));
                names::AUDIO_PAIR.set(fields, PAIRS[usize::from(pair)]);
                names::METHOD
                    .set(fields, if method == Method::A { gstr!("a") } else { gstr!("b") });
                names::LINE.set(fields, i32::from(line));
            }
            Self::Bursts { lane, word_bits } => {
                let mode = if lane.mode == Mode::Pair { gstr!("pair") } else { gstr!("single") };
                names::CHANNEL.set(fields, lane.channel as i32);
                names::MODE.set(fields, mode);
                names::WORD_BITS.set(fields, word_bits as i32);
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

    /// The fields that every meta starts with.
    pub(super) fn fields<'a>(&self, sequence: u64, data: &'a glib::Bytes) -> Fields<'a> {
        let mut all = Fields::new();
        let fields = &mut all;
        names::SEQUENCE.set(fields, sequence);
        names::RUNNING_TIME.set(fields, self.running_time);
        names::DATA.set(fields, data);
        if let Some(offset) = self.sample_offset {
            names::SAMPLE_OFFSET.set(fields, offset);
        }
        self.origin.describe(fields);
        if let Origin::Ancillary { duplicate, .. } = self.origin {
            names::DUPLICATE.set(fields, duplicate);
        }
        all
    }
}

/// A meta's number. An application may give none, and the time of its buffer rises as one would.
pub(super) fn read_sequence(fields: &gst::StructureRef, pts: Option<gst::ClockTime>) -> u64 {
    names::SEQUENCE.get(fields).unwrap_or(pts.map_or(0, gst::ClockTime::nseconds))
}

/// A meta's bytes. They are empty if they are missing or of another type, which reads as damage.
pub(super) fn read_bytes(fields: &gst::StructureRef, name: &Field) -> glib::Bytes {
    name.get(fields).unwrap_or_else(|| glib::Bytes::from_static(&[]))
}

/// The channels that a meta's bursts were found on.
pub(super) fn read_lane(fields: &gst::StructureRef) -> Option<Lane> {
    let mode = if names::MODE.get::<&str>(fields)? == "pair" { Mode::Pair } else { Mode::Single };
    Some(Lane { channel: names::CHANNEL.get_int(fields)?.try_into().ok()?, mode })
}

/// How far into its buffer the one lies that a meta was put on, after audio has been cut anew.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Shift(gst::ClockTime);

impl Shift {
    pub(super) fn of(fields: &gst::StructureRef, buffer: &gst::BufferRef) -> Self {
        let shift = || names::BUFFER_PTS.get::<gst::ClockTime>(fields)?.checked_sub(buffer.pts()?);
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
