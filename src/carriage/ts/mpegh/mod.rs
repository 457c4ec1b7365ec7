//! MPEG-H in transport streams (H.222.0, 2.19). Times are in nanoseconds.

mod buffers;
mod demux;
mod describe;
mod elementary;
mod event;
mod fault;
mod filler;
mod filling;
mod host;
mod interval;
mod mux;
mod origin;
mod placement;
mod queue;
mod rate;
mod roster;
pub mod rules;
mod signalling;

pub use buffers::BufferCheck;
pub use demux::Demuxer;
pub use event::{Event, Pcr, TimedUnit};
pub use fault::Fault;
pub use interval::Key;
pub use mux::{Muxer, Need, Options, Output};
pub use origin::HostTime;
pub use queue::Audio;
pub use roster::{Auxiliaries, Roster};

use super::psi::stream_type;

pub const MAIN_STREAM: u8 = stream_type::MPEGH_MAIN;
pub const AUXILIARY_STREAM: u8 = stream_type::MPEGH_AUXILIARY;
const MILLISECOND: i64 = 1_000_000;
