//! The XML dialect of Dolby's pmd_tool.

mod ids;
mod read;
mod read_encoding;
mod read_identity;
mod words;
mod write;
mod write_encoding;
mod write_identity;

use std::io::Read;

use super::Model;
use crate::base::xml::{self, Element};

use crate::{Error, Result};

/// The elements and attributes that pmd_tool allows, and that the wire has no place for.
const IGNORED_ATTRIBUTES: [(&str, &str); 4] = [
    ("ProfessionalMetadata", "profile_number"),
    ("ProfessionalMetadata", "profile_level"),
    ("AudioSignal", "id"),
    ("HeadphoneElement", "id"),
];

/// A document's model, and what of the document is not in it.
pub(crate) struct Reading {
    pub model: Model,
    pub unknown_attributes: Vec<Error>,
    /// An Ad-ID as written, if the model has it without its twelfth character.
    pub shortened_ad_id: Option<String>,
}

impl Model {
    pub(crate) const MAX_XML_BYTES: u64 = 8 << 20;

    /// Reads a document. An error names the line and the cause; references are left to
    /// [`Self::validate`].
    pub fn from_xml(text: &str) -> Result<Self> {
        Ok(Self::from_xml_strictly(text)?.model)
    }

    /// Reads a document in UTF-8, UTF-16 or the encoding that it declares.
    pub fn read_xml(source: impl Read) -> Result<Self> {
        Self::from_xml(&xml::read_text(source, Self::MAX_XML_BYTES)?)
    }

    /// As [`Self::from_xml`], with an account of what is left unread.
    pub(crate) fn from_xml_strictly(text: &str) -> Result<Reading> {
        let root = Element::parse_within(text, Self::MAX_XML_BYTES)?;
        Ok(Reading {
            model: read::model(&root)?,
            unknown_attributes: root.unread_attributes(&IGNORED_ATTRIBUTES),
            shortened_ad_id: read_identity::long_ad_id(&root).map(str::to_owned),
        })
    }

    /// The document. It has no place for ESD, unknown items, the key or reserved codes.
    pub fn to_xml(&self) -> String {
        write::model(self)
    }
}
