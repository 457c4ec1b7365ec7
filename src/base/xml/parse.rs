//! Text to a tree. Entities are never defined, expanded or fetched.
//!
//! Tags and plain text are nearly all of a document, and are cut out here. The rest, and whatever
//! is malformed, is left to the slower reader of `quick_xml`.

use std::borrow::Cow;

use quick_xml::events::{BytesRef, BytesText, Event};
use quick_xml::parser::{ElementParser, Parser as _};

use super::builder::Builder;
use super::encoding::{check_size, decode_head};
use super::interner::malformed;
use super::lines::Lines;
use super::tree::{TagId, Tree};
use crate::Result;
use crate::base::simd::find_near;
use crate::base::text;
use crate::error::error;

const MAX_TEXT: u64 = 1 << 30;

impl Tree {
    pub fn parse(document: &str) -> Result<Self> {
        check_size(document.len() as u64, MAX_TEXT)?;
        let mut parser = Parser::new();
        parser.push(document, true)?;
        Ok(parser.finish())
    }
}

/// A push parser. Where the text is cut does not change the tree.
pub(super) struct Parser {
    builder: Builder,
    lines: Lines,
    /// How far the current piece has been taken, or where its fault is.
    position: usize,
    is_at_start: bool,
}

impl Parser {
    pub fn new() -> Self {
        Self { builder: Builder::new(), lines: Lines::new(), position: 0, is_at_start: true }
    }

    /// Returns how many bytes were taken. The rest is incomplete, and must start the next piece.
    pub fn push(&mut self, piece: &str, is_last: bool) -> Result<usize> {
        if self.lines.start(piece.as_bytes()) {
            for entry in &mut self.builder.tree.entries {
                entry.line = 1;
            }
        }
        self.position = 0;
        if self.is_at_start {
            self.position = piece.len() - piece.trim_start_matches('\u{feff}').len();
        }
        let outcome = self.take_all(piece, is_last);
        let line = self.lines.advance(piece.as_bytes(), self.position);
        outcome.map_err(|error| error.at(format_args!("line {line}")))?;
        Ok(self.position)
    }

    pub fn finish(self) -> Tree {
        self.builder.tree
    }

    fn take_all(&mut self, piece: &str, is_last: bool) -> Result<()> {
        while self.position < piece.len() {
            let rest = &piece[self.position..];
            let taken = match rest.as_bytes() {
                [b'<', b'/', ..] => self.take_end_tag(rest, is_last)?,
                [b'<', b'!' | b'?', ..] | [b'&', ..] => {
                    self.builder.line = self.lines.advance(piece.as_bytes(), self.position);
                    self.take_event(rest, is_last)?
                }
                [b'<', ..] => {
                    self.builder.line = self.lines.advance(piece.as_bytes(), self.position);
                    self.take_start_tag(rest, is_last)?
                }
                _ => self.take_text(rest, is_last)?,
            };
            let Some(length) = taken else { return Ok(()) };
            self.position += length;
            self.is_at_start = false;
        }
        if is_last { self.builder.check_complete() } else { Ok(()) }
    }

    /// Like its siblings, returns the length of what `rest` starts with, unless that is incomplete.
    #[inline]
    fn take_start_tag(&mut self, rest: &str, is_last: bool) -> Result<Option<usize>> {
        if let Some(end) = find_near(rest.as_bytes(), [b'>'])
            && self.builder.start_familiar(&rest[1..end])?
        {
            return Ok(Some(end + 1));
        }
        // The first `>` may lie within a value.
        let Some(end) = ElementParser::Outside.feed(rest.as_bytes()) else {
            return self.take_event(rest, is_last);
        };
        self.builder.start(&rest[1..end])?;
        Ok(Some(end + 1))
    }

    #[inline]
    fn take_end_tag(&mut self, rest: &str, is_last: bool) -> Result<Option<usize>> {
        let bytes = rest.as_bytes();
        match find_near(bytes, [b'>']) {
            Some(end) if self.builder.end_matching(&bytes[2..end]) => Ok(Some(end + 1)),
            _ => self.take_event(rest, is_last),
        }
    }

    #[inline]
    fn take_text(&mut self, rest: &str, is_last: bool) -> Result<Option<usize>> {
        let bytes = rest.as_bytes();
        let length = match find_near(bytes, [b'<', b'&']) {
            Some(length) => length,
            None if is_last => rest.len(),
            None => return Ok(None),
        };
        let text = &rest[..length];
        if text.bytes().all(|byte| byte.is_ascii_whitespace()) {
            // White space that only lays out the children is not text.
            let is_before_child =
                matches!(bytes[length..], [b'<', next, ..] if next.is_ascii_alphabetic());
            if self.builder.has_children() || is_before_child && self.builder.is_bare() {
                return Ok(Some(length));
            }
        }
        if find_near(bytes, [b'<', b'&', b'\r']).is_some_and(|first| first < length) {
            let text = BytesText::from_escaped(text);
            self.builder.add_text(&text.xml10_content().map_err(malformed)?);
        } else {
            self.builder.add_text(text);
        }
        Ok(Some(length))
    }

    #[cold]
    fn take_event(&mut self, rest: &str, is_last: bool) -> Result<Option<usize>> {
        let mut reader = quick_xml::Reader::from_str(rest);
        // This reader has seen no start tag, so the builder matches the names.
        reader.config_mut().allow_unmatched_ends = true;
        let builder = &mut self.builder;
        match reader.read_event() {
            Ok(Event::End(tag)) => builder.end(&String::from_utf8_lossy(&tag))?,
            Ok(Event::CData(text)) => builder.add_text(&text.xml10_content().map_err(malformed)?),
            Ok(Event::GeneralRef(reference)) => {
                builder.add_text(resolve(&reference)?.encode_utf8(&mut [0; 4]))
            }
            Ok(Event::Comment(text)) => {
                builder.add_remark(TagId::COMMENT, &String::from_utf8_lossy(&text))?
            }
            Ok(Event::PI(text)) => {
                builder.add_remark(TagId::INSTRUCTION, &String::from_utf8_lossy(&text))?
            }
            // The XML declaration and the document type say nothing that is kept.
            Ok(_) => {}
            Err(_) if !is_last => return Ok(None),
            Err(cause) => {
                self.position += reader.error_position() as usize;
                return Err(malformed(cause));
            }
        }
        Ok(Some(reader.buffer_position() as usize))
    }
}

/// The name of the root element, if `head` is the start of an XML document.
pub(crate) fn root_name(head: &[u8]) -> Option<String> {
    let head = decode_head(head);
    let mut reader = quick_xml::Reader::from_str(&head);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => {
                return Some(String::from_utf8_lossy(tag.local_name().as_ref()).into_owned());
            }
            Event::Text(text) if !text.trim_ascii().is_empty() => return None,
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// If `head` looks like XML but has no [`root_name`], says what is wrong with it.
pub(crate) fn check_head(head: &[u8]) -> Result<()> {
    let text: Cow<'_, str> = decode_head(head);
    if text.trim_start().starts_with('<') { Tree::parse(&text).map(drop) } else { Ok(()) }
}

fn resolve(reference: &BytesRef<'_>) -> Result<char> {
    if let Some(character) = reference.resolve_char_ref().map_err(malformed)? {
        return Ok(character);
    }
    let name = reference.decode().map_err(malformed)?;
    quick_xml::escape::resolve_xml_entity(&name)
        .and_then(|text| text.chars().next())
        .ok_or_else(|| error!(Unsupported, "the entity {} is not expanded", text::quoted(&name)))
}
