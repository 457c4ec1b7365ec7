//! What the metadata says: typed models with their readers, writers, XML forms and rules.

#![forbid(unsafe_code)]

pub mod ac3;
mod language;
pub mod rdd6;

pub use language::Language;
