//! How the bytes travel: ancillary packets, video lines and containers.

pub mod line;
pub(crate) mod mp4;
pub mod pcm;
pub(crate) mod raster;
pub(crate) mod rfc8331;
pub mod st2020;
pub mod st2038;
pub mod st291;
pub mod st337;
pub(crate) mod st436;
pub(crate) mod ts;
pub(crate) mod wave;
