//! Languages, as ISO 639 names them.

mod code;
mod iso639;

pub use code::Language;
pub(crate) use iso639::{is_language, three_letters};
