//! What the streaming threads tell the main thread.

use gstaudiometa::meta;
use serde_json::{Map, Value};

use super::line::Line;

/// Its channel is bounded, so a slow reader of the output slows the pipeline and fills no memory.
pub type Sender = std::sync::mpsc::SyncSender<Event>;

pub enum Event {
    Metadata(Box<Sighting>),
    /// A line to print as it is.
    Say(Line),
    /// A line to print unless it has been printed before.
    SayOnce(Line),
    /// An alarm that may come with every packet, as from an element that is not ours.
    Frequent(Line),
    /// The container no longer has this stream.
    Removed(Stream, Option<gst::ClockTime>),
    LatencyChanged,
    ClockLost,
    Ended,
    Failed(String),
}

/// A stream of the input, or in `launch` an element.
#[derive(Clone, Default)]
pub struct Stream {
    /// Such as `PID 0x101`. The only stream of an input needs none.
    pub name: Option<String>,
    /// Counts the pads of demuxers, to tell the stream from an earlier one of the same name.
    pub serial: u64,
}

/// Metadata that has appeared, changed or gone.
pub struct Sighting {
    pub stream: Stream,
    pub event: meta::Event,
    pub running_time: Option<gst::ClockTime>,
    /// As in the `audiometa` message, such as `rdd6`.
    pub format: String,
    /// What people call it, such as `Dolby E`.
    pub title: &'static str,
    /// The fields of the message that say where in the stream it travels.
    pub carriage: Map<String, Value>,
    pub summary: String,
    pub state: Value,
    /// Whether every frame is reported, since no element follows this stream and its silences.
    pub is_repeated: bool,
}
