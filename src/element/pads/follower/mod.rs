//! The metadata of any format that comes with a stream: as metas on its buffers, or as their bytes.

mod arrival;
mod metas;
mod source;

pub use arrival::{Arrival, Clock, Wishes};
pub use source::Follower;
