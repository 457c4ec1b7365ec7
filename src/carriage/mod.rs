//! How the bytes travel: ancillary packets, video lines and containers.

pub(crate) mod klv;
pub mod line;
pub(crate) mod raster;
pub(crate) mod rfc8331;
pub mod st2020;
pub mod st2038;
pub mod st291;
pub(crate) mod st436;
pub(crate) mod ts;
