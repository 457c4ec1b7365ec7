//! Frame rates and timecode.

mod rate;
mod sample_clock;
mod timecode;

pub use rate::FrameRate;
pub(crate) use rate::SAMPLE_RATE;
pub(crate) use sample_clock::SampleClock;
pub use timecode::Timecode;
