//! What the metadata says: typed models with their readers, writers, XML forms and rules.

#![forbid(unsafe_code)]

pub mod a52;
pub mod ac3;
pub mod adm;
pub(crate) mod dbmd;
pub mod dolby_e;
pub(crate) mod language;
pub mod mpegh;
pub mod pmd;
pub mod rdd6;

pub use language::Language;
