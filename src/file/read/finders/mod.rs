//! The search for metadata in each kind of track. No finder reads a container.

pub(super) mod adm;
pub(super) mod ancillary;
mod attributes;
pub(super) mod mpegh;
mod mpegh_carried;
pub(super) mod mpegh_transport;
pub(super) mod pcm;
pub(super) mod pmd;
pub(super) mod rdd6;
