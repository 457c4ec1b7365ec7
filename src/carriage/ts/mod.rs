//! MPEG-2 transport streams (ITU-T H.222.0).

pub(crate) mod ancillary;
mod splitter;

pub(crate) use splitter::{Piece, Splitter, looks_like_transport_stream};
