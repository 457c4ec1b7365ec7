//! What reading a file yields, whatever its container.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use serde::Serialize;

use crate::carriage::st291::Packet;
use crate::carriage::st337::{Burst, Lane};
use crate::carriage::st2020::{self, Received};
use crate::carriage::wave;
use crate::error::error;
use crate::format::{adm, mpegh, pmd, rdd6};
use crate::stream::Family;
use crate::{Error, Result};

/// Takes each event. An error stops the reading.
pub(super) type Sink<'a> = dyn FnMut(Place, Event<'_>) -> Result<()> + 'a;

#[derive(Clone, Copy)]
pub(super) enum Event<'a> {
    /// The audio of a WAV file, before anything in it.
    Audio {
        format: &'a wave::Format,
        samples: u64,
    },
    /// An ancillary packet of any kind.
    Packet {
        track: StreamId,
        packet: &'a Packet,
    },
    /// A burst of any kind.
    Burst {
        track: StreamId,
        burst: &'a Burst,
    },
    Rdd6 {
        track: StreamId,
        frame: &'a rdd6::Frame,
        via: Via<'a>,
    },
    Rdd6Document(&'a rdd6::Document),
    /// A set and its bytes, before the frame that it is part of.
    PmdSet {
        track: StreamId,
        set: &'a pmd::Set,
        bytes: &'a [u8],
        burst: Option<&'a Burst>,
    },
    /// A frame's model, and the length of a frame if that is known.
    Pmd {
        track: StreamId,
        model: &'a pmd::Model,
        samples: Option<u64>,
    },
    /// An access unit, with the setup of each stream in it.
    Mpegh {
        track: StreamId,
        update: mpegh::Update,
        setups: &'a [Arc<mpegh::Setup>],
        signalled: Option<&'a Signalled>,
    },
    /// A whole document or a serial frame, and the length of a frame if that is known.
    Adm {
        track: StreamId,
        document: &'a Arc<adm::Document>,
        samples: Option<u64>,
    },
    /// A broken rule that costs no metadata.
    Breach {
        track: StreamId,
        rule: Rule,
        error: &'a Error,
    },
    /// A fault that costs metadata.
    Damage {
        track: StreamId,
        rule: Rule,
        error: &'a Error,
    },
    /// A part of the input that the model has no place for, so that any conversion loses it.
    Unread(&'a str),
    /// Why some metadata cannot be there.
    Note(&'a str),
}

/// What a transport stream says about an access unit.
#[derive(Default)]
pub(super) struct Signalled {
    pub program: u16,
    pub version: u8,
    pub stream_type: u8,
    pub descriptors: Vec<mpegh::Descriptor>,
    pub in_adaptation: Vec<mpegh::Descriptor>,
    /// Whether the PMT or the descriptors have changed since the unit before.
    pub is_new: bool,
    pub pts: i64,
}

/// How an RDD 6 frame came.
#[derive(Clone, Copy)]
pub(super) enum Via<'a> {
    Serial,
    Ancillary(&'a Received),
    DolbyE(&'a Burst),
}

impl Event<'_> {
    pub fn track(&self) -> StreamId {
        match *self {
            Self::Packet { track, .. }
            | Self::Burst { track, .. }
            | Self::Rdd6 { track, .. }
            | Self::PmdSet { track, .. }
            | Self::Pmd { track, .. }
            | Self::Mpegh { track, .. }
            | Self::Adm { track, .. }
            | Self::Breach { track, .. }
            | Self::Damage { track, .. } => track,
            Self::Audio { .. } | Self::Rdd6Document(_) | Self::Unread(_) | Self::Note(_) => {
                StreamId::default()
            }
        }
    }

    /// The format, if it is metadata.
    pub fn family(&self) -> Option<Family> {
        match self {
            Self::Rdd6 { .. } | Self::Rdd6Document(_) => Some(Family::Rdd6),
            Self::PmdSet { .. } | Self::Pmd { .. } => Some(Family::Pmd),
            Self::Adm { .. } => Some(Family::Adm),
            Self::Mpegh { .. } => Some(Family::Mpegh),
            _ => None,
        }
    }

    /// Whether it is a frame that has come before.
    pub fn is_repeat(&self) -> bool {
        matches!(self, Self::Rdd6 { via: Via::Ancillary(received), .. } if !received.is_new)
    }
}

/// The error for a file without `what`, with the reason if a note has given one.
pub(super) fn not_found(what: &str, note: Option<&str>) -> Error {
    error!(NotFound, "no {what} found{}", note.map(|note| format!(": {note}")).unwrap_or_default())
}

/// The part of a standard that a fault breaks.
#[derive(Debug, Clone, Copy)]
pub(super) struct Rule {
    pub standard: &'static str,
    /// Empty if the fault is tied to no one clause.
    pub clause: &'static str,
}

impl Rule {
    pub const fn new(standard: &'static str, clause: &'static str) -> Self {
        Self { standard, clause }
    }

    /// A standard as a whole.
    pub const fn of(standard: &'static str) -> Self {
        Self::new(standard, "")
    }
}

/// Which of a file's streams something belongs to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(super) struct StreamId {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pid: Option<u16>,
    /// The UDP destination port, in a capture.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub port: Option<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sdid: Option<u8>,
    #[serde(flatten)]
    pub lane: Option<Lane>,
}

impl StreamId {
    /// This track and a place in it, for a message.
    pub fn at(self, place: Place) -> String {
        if self == Self::default() { place.to_string() } else { format!("{self}, {place}") }
    }

    /// Says where `error` lies. In a file of one stream, a byte offset that it already has is enough.
    pub fn locate(self, place: Place, error: &Error) -> Error {
        if self == Self::default() && error.byte_offset().is_some() {
            error.clone()
        } else {
            error.clone().at(self.at(place))
        }
    }
}

impl fmt::Display for StreamId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sdid = |sdid| match st2020::audio_pair(sdid) {
            Some((first, second)) => format!("SDID {sdid} (audio pair {first}/{second})"),
            None => format!("SDID {sdid}"),
        };
        let parts = [
            self.pid.map(|pid| format!("PID {pid:#x}")),
            self.port.map(|port| format!("port {port}")),
            self.sdid.map(sdid),
            self.lane.map(|lane| lane.to_string()),
        ];
        f.write_str(&crate::base::text::join(parts.into_iter().flatten(), ", "))
    }
}

/// Picks streams of a file that has several. What is not set picks all.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Selection {
    /// The PID, in a transport stream.
    pub pid: Option<u16>,
    /// The SDID, in ancillary data.
    pub sdid: Option<u8>,
    /// A channel, from 0, that carries bursts.
    pub channel: Option<usize>,
}

impl Selection {
    pub(super) fn picks(&self, track: StreamId) -> bool {
        fn allows<T: PartialEq>(wanted: Option<T>, found: Option<T>) -> bool {
            wanted.is_none() || found.is_none() || wanted == found
        }
        let is_on_channel = self
            .channel
            .zip(track.lane)
            .is_none_or(|(channel, lane)| lane.channels().contains(&channel));
        allows(self.pid, track.pid) && allows(self.sdid, track.sdid) && is_on_channel
    }
}

/// How far into a file something is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub(super) struct Place {
    /// The frame of the video, or else of the metadata, from 0.
    pub frame: u64,
    /// Since the start of the stream, where that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f64>,
}

impl Place {
    pub fn new(frame: u64, time: Option<Duration>) -> Self {
        Self { frame, seconds: time.map(|time| time.as_secs_f64()) }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "frame {}", self.frame)?;
        if let Some(seconds) = self.seconds {
            write!(f, " ({seconds:.3} s)")?;
        }
        Ok(())
    }
}
