//! The search for metadata in each kind of track. No finder reads a container.

pub(super) mod ac3;
pub(super) mod adm;
pub mod ancillary;
mod attributes;
pub mod mpegh;
mod mpegh_carried;
pub(super) mod mpegh_transport;
pub mod pcm;
pub(super) mod pmd;
pub(super) mod rdd6;
