//! Metadata on buffers and on the bus.
//!
//! The metas are untagged `GstCustomMeta`s that hold only GStreamer's own types, so that C and
//! Python read them by name, and so that it does not matter which copy of this crate wrote them.

pub mod ancillary;
mod custom;
mod message;
mod rdd6;
mod structure;

pub use message::{Announcement, Event};
pub use rdd6::Rdd6Meta;
pub(crate) use rdd6::{Rdd6MetaWriter, Rdd6Origin};
