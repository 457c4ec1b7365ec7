//! `watch` and `launch`, the two commands that run a GStreamer pipeline.
//!
//! Streaming threads turn messages into events. The main thread takes those in `session`, has
//! `monitor` decide what is news, and prints that as a `line`.

mod arguments;
#[cfg(feature = "gstreamer")]
mod differences;
#[cfg(feature = "gstreamer")]
mod event;
#[cfg(feature = "gstreamer")]
mod launch;
#[cfg(feature = "gstreamer")]
mod line;
#[cfg(feature = "gstreamer")]
mod messages;
#[cfg(feature = "gstreamer")]
mod monitor;
#[cfg(feature = "gstreamer")]
mod search;
#[cfg(feature = "gstreamer")]
mod session;
#[cfg(feature = "gstreamer")]
mod signals;
#[cfg(feature = "gstreamer")]
mod watch;
#[cfg(not(feature = "gstreamer"))]
mod without_gstreamer;

pub use arguments::{Launch, Watch};
#[cfg(not(feature = "gstreamer"))]
pub use without_gstreamer::{launch, watch};
#[cfg(feature = "gstreamer")]
pub use {launch::launch, watch::watch};
