//! The metadata in AC-3 and E-AC-3 syncframes (ATSC A/52). The audio is not decoded.
//!
//! [`Bsi`] is the lossless wire model of a frame's header. A [`Period`] has one for each substream,
//! and gives the [`State`] in real units.

mod bsi;
mod changes;
mod emdf;
mod field;
mod parser;
mod period;
mod protection;
mod rules;
mod signalling;
mod state;
mod syncframe;
mod syntax;
#[cfg(test)]
mod tests;

pub use bsi::{Bsi, Codec};
pub(crate) use changes::{Changes, Half};
pub use field::Field;
pub(crate) use field::FieldSet;
pub(crate) use parser::{Found, Parser};
pub use period::Period;
pub(crate) use period::Tracker;
pub(crate) use protection::Protection;
pub(crate) use signalling::Signalling;
pub(crate) use state::channel_map;
pub use state::{Program, State};
pub(crate) use syncframe::{Patch, Syncframe};
