//! Frame rates and timecode.

mod rate;
mod timecode;

pub use rate::FrameRate;
pub(crate) use rate::SAMPLE_RATE;
pub use timecode::Timecode;
