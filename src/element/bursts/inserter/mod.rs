//! What the elements that write bursts into audio have in common.
//!
//! Frames lie on a grid that starts at running time zero, so they line up with video. Samples are
//! counted here from that zero.

mod body;
mod overriding;
mod playout;
mod schedule;
mod settings;

pub use body::{BurstInserter, COUNTERS, properties};
pub use overriding::Overriding;
pub use schedule::{Link, MetaFrame, Schedule};
pub use settings::Settings;
