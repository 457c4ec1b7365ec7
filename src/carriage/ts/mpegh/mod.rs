//! MPEG-H in transport streams (H.222.0, 2.19). Times are in nanoseconds.

mod buffers;
mod demux;
mod elementary;
mod event;
mod host;
mod mux;
mod placement;
mod queue;

pub use buffers::BufferCheck;
pub use demux::Demuxer;
pub use event::{Event, TimedUnit};
pub use mux::{Muxer, Need, Options, Output};
pub use queue::Audio;

use super::psi::stream_type;

pub const MAIN_STREAM: u8 = stream_type::MPEGH_MAIN;
pub const AUXILIARY_STREAM: u8 = stream_type::MPEGH_AUXILIARY;
const MILLISECOND: i64 = 1_000_000;
