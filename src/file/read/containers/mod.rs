//! A reader for each container. It hands over the data of its tracks, and looks for no metadata.

pub(super) mod bare_bursts;
pub(super) mod mp4;
pub(super) mod mxf;
pub(super) mod pcap;
mod pcm_tracks;
pub(super) mod transport;
pub(super) mod wave;
