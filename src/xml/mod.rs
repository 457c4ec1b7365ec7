//! The XML reader and writer that every dialect shares.

mod encoding;
mod tree;
mod writer;

pub(crate) use encoding::read_text;
pub(crate) use tree::{Element, check_head, root_name};
pub(crate) use writer::Writer;
