//! Frame rates and timecode.

mod rate;
mod timecode;

pub use rate::FrameRate;
pub use timecode::Timecode;
