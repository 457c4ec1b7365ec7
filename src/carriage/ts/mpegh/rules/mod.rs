//! The rules that a transport stream with MPEG-H is held to, beside those of its buffers.

mod clock;
mod coverage;
mod descriptors;
mod headers;
mod ids;
mod rate;
mod stamps;

pub use clock::{ClockCheck, Step};
pub use coverage::Coverage;
pub use descriptors::descriptor_faults;
pub(super) use headers::HeaderCheck;
pub use ids::IdCheck;
pub use rate::RateCheck;
pub use stamps::StampCheck;
