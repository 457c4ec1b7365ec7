//! MPEG-2 transport streams (ITU-T H.222.0).

pub(crate) mod ancillary;
pub(crate) mod mpegh;
pub(crate) mod payload;
pub(crate) mod pes;
pub(crate) mod psi;
mod splitter;
pub(crate) mod writer;

pub(crate) use splitter::{Piece, Splitter, is_whole_packets, looks_like_transport_stream};
