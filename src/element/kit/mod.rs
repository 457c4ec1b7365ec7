//! What every element is built from: its description, properties, counters, caps and time.

pub mod adm;
pub mod audio;
pub mod boilerplate;
pub mod byte_stream;
pub mod caps;
pub mod checked;
pub mod counter;
pub mod joins;
mod locking;
pub mod once;
pub mod override_report;
pub mod preamble;
pub mod properties;
pub mod pulling;
pub mod report;
pub mod seek_index;
pub mod time;

pub use locking::lock;

/// What a pad's chain function returns.
pub type Flow = Result<gst::FlowSuccess, gst::FlowError>;
