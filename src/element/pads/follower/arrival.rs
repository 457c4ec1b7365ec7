//! What a follower is asked for, and what it gives.

use gst::ClockTime;

use crate::base::time::Timecode;
use crate::carriage::st2020;
use crate::format::adm::Time;
use crate::format::pmd::Model;
use crate::format::rdd6::{ChannelOrder, Placement};
use crate::stream::{Family, Metadata, Task, TimedMetadata};

#[derive(Debug, Clone, Copy, Default)]
pub struct Wishes {
    pub task: Task,
    /// A format whose metas are not read.
    pub ignored: Option<Family>,
    /// A format that is preferred, and whose bytes are given too.
    pub kept: Option<Family>,
    pub wants_clock: bool,
    /// Whether the element has a use for the SDIDs that are not followed, so that none is left out.
    pub shows_every_sdid: bool,
    /// The channel at which the programmes of RDD 6 start, in place of what an SDID says.
    pub first_channel: Option<usize>,
    pub channel_order: ChannelOrder,
}

impl Wishes {
    /// Where the programmes are of RDD 6 that came with this SDID, or with none.
    pub fn placement(&self, sdid: Option<u8>) -> Placement {
        let first_channel = self.first_channel.or(sdid.map(st2020::first_channel)).unwrap_or(0);
        Placement { first_channel, order: self.channel_order }
    }
}

/// One frame, or one buffer's part of a whole document.
#[derive(Clone)]
pub struct Arrival {
    pub timed: TimedMetadata,
    pub pts: Option<ClockTime>,
    /// In audio, the samples from the start of the buffer.
    pub sample_offset: i32,
    /// The SDID of RDD 6.
    pub sdid: Option<u8>,
    /// Its bytes, if it is of the format that is kept.
    pub data: Option<glib::Bytes>,
    /// The timecode of RDD 6 or the timestamp of PMD, if that was asked for.
    pub clock: Option<Clock>,
    /// Whether its number shows it to be the first of another item.
    pub starts_item: bool,
    /// How long it plays, if it is of coded audio whose frames are not those of any video.
    pub coded_length: Option<Time>,
}

impl Arrival {
    pub(super) fn new(metadata: Metadata, pts: Option<ClockTime>) -> Self {
        Self {
            timed: TimedMetadata::new(metadata),
            pts,
            sample_offset: 0,
            sdid: None,
            data: None,
            clock: None,
            starts_item: false,
            coded_length: None,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Clock {
    Timecode(Timecode),
    Seconds(u64),
}

impl Clock {
    pub(super) fn of(model: &Model) -> Option<Self> {
        model.identity.as_ref().map(|identity| Self::Seconds(identity.seconds() as u64))
    }
}

impl std::fmt::Display for Clock {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Timecode(timecode) => timecode.fmt(f),
            Self::Seconds(all) => {
                write!(f, "{:02}:{:02}:{:02}", all / 3600, all / 60 % 60, all % 60)
            }
        }
    }
}
