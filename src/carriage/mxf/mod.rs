//! MXF (SMPTE ST 377-1).
//!
//! The file is walked from key to key, so it needs no index, and elements that are cut from one need no header.

mod chna;
mod element;
mod header;
mod sets;

pub(crate) use self::element::{Element, Kind, LONGEST_HEAD, MAX_RUN_IN, start_of};
pub(crate) use self::header::{Content, EssenceTrack, Header};
