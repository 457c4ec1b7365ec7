//! The XML dialect of the BBC's bmx.
//!
//! The dialect has no place for some codes: `ac3_xbsi1e` 0 in stereo, reserved bits, fields whose
//! flag is clear. They go in a processing instruction, which bmx and its schema pass over:
//! `<?audiometa ac3_xbsi2e=0 reserved_pgm=1,0?>`.

mod names;
mod read;
mod read_payload;
mod write;
mod write_payload;

use std::io::Read;

use super::Document;
use crate::Result;
use crate::base::xml::{self, Element};
use crate::error::ensure;

const MAX_BYTES: u64 = 1 << 20;

impl Document {
    /// Reads a document. An error names the line and the cause.
    pub fn from_xml(text: &str) -> Result<Self> {
        let limit = MAX_BYTES >> 20;
        ensure!(text.len() as u64 <= MAX_BYTES, Limit, "the document is larger than {limit} MiB");
        read::document(&Element::parse(text)?)
    }

    /// Reads a document in UTF-8, UTF-16 or the encoding that it declares.
    pub fn read_xml(source: impl Read) -> Result<Self> {
        Self::from_xml(&xml::read_text(source, MAX_BYTES)?)
    }

    /// The document as bmx would print it. Nulls are left out.
    pub fn to_xml(&self) -> Result<String> {
        write::document(self)
    }
}
