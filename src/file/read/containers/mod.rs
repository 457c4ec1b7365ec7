//! A reader for each container. It hands over the data of its tracks, and looks for no metadata.

pub(super) mod bare_bursts;
pub(super) mod bare_records;
pub(super) mod capture;
pub(super) mod matroska;
pub(super) mod mp4;
pub(super) mod mxf;
mod pcm_tracks;
pub(super) mod raw_pcm;
pub(super) mod transport;
pub(super) mod wave;
