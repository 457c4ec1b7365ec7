//! Metadata on buffers and on the bus.
//!
//! The metas are untagged `GstCustomMeta`s that hold only GStreamer's own types, so that C and
//! Python read them by name, and so that it does not matter which copy of this crate wrote them.

mod ac3;
mod adm;
pub mod ancillary;
mod custom;
mod field;
mod message;
mod mpegh;
mod names;
mod pmd;
mod rdd6;
mod spares;
mod stamp;
mod structure;
mod value;

pub use ac3::Ac3Meta;
pub(crate) use ac3::Ac3MetaWriter;
pub use adm::AdmMeta;
pub(crate) use adm::AdmMetaWriter;
pub(crate) use message::Digest;
pub use message::{Announcement, Event};
pub use mpegh::MpeghMeta;
pub(crate) use mpegh::MpeghMetaWriter;
pub use pmd::PmdMeta;
pub(crate) use pmd::PmdMetaWriter;
pub use rdd6::Rdd6Meta;
pub(crate) use rdd6::Rdd6MetaWriter;
pub(crate) use stamp::{Origin, Shift, Stamp};
pub(crate) use structure::from_json as flat_structure;
