//! Builds the pipeline of `watch` as the input shows what it holds.
//!
//! It has no decoders and no sinks. Behind a container there are no queues either, so one thread
//! reads all its streams, and a file's lines come in the same order every time.

mod ac3_bursts;
mod feed;
mod outlet;
mod programmes;
mod readers;
mod rtp_pcm;
mod sadm_flow;
mod sdp;
mod site;
mod source;
mod tracks;
mod transport;

pub use feed::Feed;
pub use site::Search;
pub use source::open;
