//! Which stream of a file something belongs to, and where in it.

use std::fmt;
use std::net::IpAddr;
use std::time::Duration;

use serde::Serialize;

use crate::carriage::st337::Lane;
use crate::carriage::st2020;
use crate::error::error;
use crate::{Error, Result};

/// Which of a file's streams something belongs to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(super) struct StreamId {
    /// The container's track, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub track: Option<u32>,
    /// The track with the second channel of a pair that is split over two.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub second_track: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pid: Option<u16>,
    /// The destination, in a capture.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub address: Option<IpAddr>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub port: Option<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sdid: Option<u8>,
    #[serde(flatten)]
    pub lane: Option<Lane>,
}

impl StreamId {
    pub fn of_track(number: u32) -> Self {
        Self { track: Some(number), ..Self::default() }
    }

    /// The bursts on a lane of this PCM. `owners` has each channel's track, if it is made of several.
    pub fn on_lane(self, lane: Lane, owners: &[u32]) -> Self {
        let [track, last] =
            [lane.channel, lane.channels().end - 1].map(|channel| owners.get(channel).copied());
        Self {
            track: track.or(self.track),
            second_track: last.filter(|_| last != track),
            lane: Some(lane),
            ..self
        }
    }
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
        // A PID or a destination says more than the number of its track.
        let track = self.track.filter(|_| self.pid.is_none() && self.port.is_none());
        let parts = [
            track.map(|first| match self.second_track {
                Some(second) => format!("tracks {first}+{second}"),
                None => format!("track {first}"),
            }),
            self.address.map(|address| address.to_string()),
            self.port.map(|port| format!("port {port}")),
            self.pid.map(|pid| format!("PID {pid:#x}")),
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
    /// A track, from 1, as an inspection numbers them.
    pub track: Option<u32>,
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
        let is_on_track = allows(self.track, track.track) || self.track == track.second_track;
        allows(self.pid, track.pid) && allows(self.sdid, track.sdid) && is_on_channel && is_on_track
    }

    /// Fails if it picks a track that a file with `count` of them lacks. A plain file is one track.
    pub(super) fn check_track(&self, count: u32) -> Result<()> {
        let count = count.max(1);
        match self.track {
            Some(track) if !(1..=count).contains(&track) => Err(error!(
                Unsupported,
                "there is no track {track}: the file has {}, counting from 1",
                crate::base::text::counted(count as usize, "track")
            )),
            _ => Ok(()),
        }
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
