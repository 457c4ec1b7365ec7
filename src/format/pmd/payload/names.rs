//! Names (5.2, 5.8 and 5.10).

use std::borrow::Cow;

use super::entry::{self, Entry};
use crate::Result;
use crate::base::bits::Syntax;
use crate::format::Language;

/// A name as the bytes it came in, which should be UTF-8.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Text(Vec<u8>);

impl Text {
    /// The text, with U+FFFD for what is not UTF-8.
    pub fn to_str(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.0)
    }

    /// The bytes.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.text("name", &mut self.0)
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Self(text.bytes().filter(|&byte| byte != 0).collect())
    }
}

/// A presentation's name in one language.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct PresentationName {
    /// The presentation.
    pub presentation: u16,
    /// The language of the name.
    pub language: Language,
    /// The name.
    pub name: Text,
}

impl Entry for PresentationName {
    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.field("audio_presentation_id", 9, &mut self.presentation)?;
        entry::language(s, &mut self.language)?;
        self.name.syntax(s)
    }
}

/// A bed's or an object's name.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ElementName {
    /// The element.
    pub element: u16,
    /// The name.
    pub name: Text,
}

impl Entry for ElementName {
    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.field("audio_element_id", 12, &mut self.element)?;
        self.name.syntax(s)
    }
}

/// An ED2 substream's name. Dolby's tools send one in every stream, as `Title [1/1]`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct SubstreamName {
    /// The substream, which Dolby's tools count from 0 although the text reserves that.
    pub substream: u8,
    /// The name.
    pub name: Text,
}

impl Entry for SubstreamName {
    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.field("substream_id", 4, &mut self.substream)?;
        self.name.syntax(s)
    }
}
