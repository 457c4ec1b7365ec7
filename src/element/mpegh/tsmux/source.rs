//! Where the host comes from, which says what its timestamps mean.
//!
//! No caps, event or query tells that, so the elements upstream are looked at.

use std::fmt;

use gst::ClockTime;
use gst::prelude::*;
use gst_base::AggregatorPad;
use gst_base::prelude::*;

use crate::carriage::ts::mpegh::HostTime;
use crate::element::mpegh::mhas;

/// The most pads to pass on the way upstream, in case they form a loop.
const MAX_HOPS: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// `mpegtsmux` or its kin, in this pipeline.
    Muxer,
    /// A recording that `tsparse` stamps, with the time of each buffer's end.
    Restamped,
    Other,
}

impl Source {
    pub fn of(pad: &gst::Pad) -> Self {
        let mut is_restamped = false;
        let mut sink = pad.clone();
        for _ in 0..MAX_HOPS {
            // An application's own pad has no parent, and GStreamer then has no links to iterate.
            let Some(source) = sink.peer().filter(|source| source.parent().is_some()) else {
                break;
            };
            let element = source.parent_element();
            let factory = element.as_ref().and_then(|element| element.factory());
            match (factory.as_ref().map(|factory| factory.name()).as_deref(), &element) {
                (Some("mpegtsmux" | "atscmux"), _) => return Self::Muxer,
                (Some("tsparse"), Some(parser)) => {
                    is_restamped |= parser.property::<bool>("set-timestamps");
                }
                _ => {}
            }
            let mut links = source.iterate_internal_links().into_iter().flatten();
            let Some(next) = links.find(is_host) else { break };
            sink = next;
        }
        let mut latency = gst::query::Latency::new();
        if is_restamped && !(pad.peer_query(&mut latency) && latency.result().0) {
            return Self::Restamped;
        }
        Self::Other
    }

    pub fn time_of(self, pad: &AggregatorPad, buffer: &gst::Buffer) -> HostTime {
        // The caps of mpegtsmux give it away even when an application passes its buffers on.
        let has_header = |caps: gst::Caps| caps.iter().any(|each| each.has_field("streamheader"));
        match (self, time_of(pad, buffer)) {
            (Self::Muxer, _) => HostTime::Muxed,
            (Self::Other, Some(_)) if pad.current_caps().is_some_and(has_header) => HostTime::Muxed,
            (Self::Other, Some(time)) => HostTime::Stamped(time),
            (Self::Restamped | Self::Other, _) => {
                let segment = pad.segment();
                let start = segment.downcast_ref::<ClockTime>().and_then(|segment| segment.base());
                HostTime::Recorded(start.map_or(0, mhas::signed))
            }
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Muxer => "from mpegtsmux, so running time zero is PTS 3600 s",
            Self::Restamped => "a recording, so its first PTS is at the start of its segment",
            Self::Other => "timed by the buffer that has its first PTS",
        })
    }
}

/// Whether a transport stream passes the pad. An element may have other inputs too.
fn is_host(pad: &gst::Pad) -> bool {
    pad.current_caps().is_none_or(|caps| caps.iter().any(|each| each.name() == "video/mpegts"))
}

/// The running time of a buffer in nanoseconds, which is negative before the segment.
pub fn time_of(pad: &AggregatorPad, buffer: &gst::Buffer) -> Option<i64> {
    let time = pad.segment().downcast_ref::<ClockTime>()?.to_running_time_full(buffer.pts()?)?;
    Some(time.signum() as i64 * mhas::signed(time.abs()))
}
