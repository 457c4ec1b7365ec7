//! What reading a file yields, whatever its container.

use std::fmt;
use std::time::Duration;

use serde::Serialize;

use crate::Error;
use crate::carriage::st291::Packet;
use crate::carriage::st2020::{self, Received};
use crate::format::rdd6;

pub(super) enum Event<'a> {
    /// An ancillary packet of any kind.
    Packet {
        track: Track,
        packet: &'a Packet,
    },
    /// A frame, and how it came if that was in ancillary data.
    Rdd6 {
        track: Track,
        frame: &'a rdd6::Frame,
        received: Option<&'a Received>,
    },
    Rdd6Document(&'a rdd6::Document),
    /// Something that breaks a rule of its carriage, which `rule` gives as standard and clause.
    Damage {
        track: Track,
        rule: Rule,
        error: &'a Error,
    },
}

impl Event<'_> {
    pub fn track(&self) -> Track {
        match self {
            Self::Packet { track, .. } | Self::Rdd6 { track, .. } | Self::Damage { track, .. } => {
                *track
            }
            Self::Rdd6Document(_) => Track::default(),
        }
    }
}

pub(super) type Rule = (&'static str, &'static str);

/// Which of a file's streams something belongs to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(super) struct Track {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pid: Option<u16>,
    /// The UDP destination port, in a capture.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub port: Option<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sdid: Option<u8>,
}

impl Track {
    /// This track and a place in it, for a message.
    pub fn at(self, place: Place) -> String {
        match self == Self::default() {
            true => place.to_string(),
            false => format!("{self}, {place}"),
        }
    }

    /// Places `error`, unless it starts with a byte offset, which says more.
    pub fn locate(self, place: Place, error: &Error) -> Error {
        match self == Self::default() && error.to_string().starts_with("byte ") {
            true => error.clone(),
            false => error.clone().at(self.at(place)),
        }
    }
}

impl fmt::Display for Track {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sdid = |sdid| match st2020::audio_pair(sdid) {
            Some((first, second)) => format!("SDID {sdid} (audio pair {first}/{second})"),
            None => format!("SDID {sdid}"),
        };
        let parts = [
            self.pid.map(|pid| format!("PID {pid:#x}")),
            self.port.map(|port| format!("port {port}")),
            self.sdid.map(sdid),
        ];
        f.write_str(&crate::text::join(parts.into_iter().flatten(), ", "))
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
}

impl Selection {
    pub(super) fn picks(&self, track: Track) -> bool {
        fn allows<T: PartialEq>(wanted: Option<T>, found: Option<T>) -> bool {
            wanted.is_none() || found.is_none() || wanted == found
        }
        allows(self.pid, track.pid) && allows(self.sdid, track.sdid)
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
        self.seconds.map_or(Ok(()), |seconds| write!(f, " ({seconds:.3} s)"))
    }
}
