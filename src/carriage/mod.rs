//! How the bytes travel: ancillary packets, video lines and containers.

pub(crate) mod bare_bursts;
pub mod line;
pub(crate) mod matroska;
pub(crate) mod mp4;
pub(crate) mod mxf;
pub(crate) mod packing;
pub(crate) mod pcap;
pub mod pcm;
pub(crate) mod raster;
pub(crate) mod rfc8331;
pub(crate) mod rtp;
pub(crate) mod sdp;
pub mod st2020;
pub mod st2038;
pub(crate) mod st2110_30;
pub(crate) mod st2110_31;
pub(crate) mod st2110_41;
pub mod st291;
pub(crate) mod st302;
pub mod st337;
pub(crate) mod st436;
pub(crate) mod ts;
pub(crate) mod wave;
