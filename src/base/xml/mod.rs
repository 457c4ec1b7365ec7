//! The XML reader and writers that every dialect shares.

mod builder;
mod edit;
mod element;
mod encoding;
mod interner;
mod lines;
mod parse;
mod print;
mod read;
mod recent;
#[cfg(test)]
mod tests;
mod tree;
mod writer;

pub(crate) use element::Element;
pub(crate) use encoding::read_text;
pub(crate) use parse::{check_head, root_name};
pub(crate) use print::Printer;
pub(crate) use tree::{Node, NodeId, Tree};
pub(crate) use writer::Writer;
