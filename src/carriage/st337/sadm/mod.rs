//! Serial ADM in bursts (SMPTE ST 2116).

mod piece;
mod reader;
mod writer;

pub(crate) use reader::Reader;
pub(crate) use writer::bursts;
