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
use crate::base::xml::{self, Element};
use crate::{Error, Result};

impl Document {
    pub(crate) const MAX_XML_BYTES: u64 = 1 << 20;

    /// Reads a document. An error names the line and the cause.
    pub fn from_xml(text: &str) -> Result<Self> {
        Self::from_xml_strictly(text).map(|(document, _)| document)
    }

    /// Reads a document in UTF-8, UTF-16 or the encoding that it declares.
    pub fn read_xml(source: impl Read) -> Result<Self> {
        Self::from_xml(&xml::read_text(source, Self::MAX_XML_BYTES)?)
    }

    /// As [`Self::from_xml`], with a fault for each unknown attribute.
    pub(crate) fn from_xml_strictly(text: &str) -> Result<(Self, Vec<Error>)> {
        let root = Element::parse_within(text, Self::MAX_XML_BYTES)?;
        Ok((read::document(&root)?, root.unread_attributes(&[])))
    }

    /// The document as bmx would print it. Nulls are left out.
    pub fn to_xml(&self) -> Result<String> {
        write::document(self)
    }
}
