//! A document as a tree of elements that know their line.

use quick_xml::events::{BytesRef, BytesStart, Event};

use super::encoding::decode_head;
use crate::error::{ensure, error};
use crate::{Error, Result, text};

const MAX_DEPTH: usize = 64;

/// An element. Names are held without their namespace prefix.
#[derive(Debug, Default)]
pub(crate) struct Element {
    pub name: String,
    pub line: usize,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    /// The character data directly inside, untrimmed.
    pub text: String,
    /// The processing instructions directly inside.
    pub instructions: Vec<String>,
}

impl Element {
    /// Reads a document. Entities are never defined, expanded or fetched.
    pub fn parse(document: &str) -> Result<Self> {
        let document = document.trim_start_matches('\u{feff}');
        let mut reader = quick_xml::Reader::from_str(document);
        reader.config_mut().expand_empty_elements = true;
        let mut lines = LineCounter::new(document);
        let mut open = vec![Self::default()];
        loop {
            let line = lines.at(reader.buffer_position());
            let finished = match reader.read_event() {
                Ok(event) => take_event(&mut open, event, line)
                    .map_err(|error| error.at(format_args!("line {line}")))?,
                Err(cause) => {
                    let line = lines.at(reader.error_position());
                    return Err(error!(Malformed, "line {line}: {cause}"));
                }
            };
            if let Some(root) = finished {
                return Ok(root);
            }
        }
    }

    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    /// Places `error` at this element.
    pub fn locate(&self, error: Error) -> Error {
        error.at(format_args!("line {}: <{}>", self.line, self.name))
    }

    /// The error for an element that does not belong inside `parent`.
    pub fn unexpected_in(&self, parent: &Self) -> Error {
        self.locate(error!(Malformed, "not an element of <{}>", parent.name))
    }

    /// Refuses children with other names, since a misspelt one would be lost silently.
    pub fn allow_only(&self, known: impl Fn(&Self) -> bool) -> Result<()> {
        match self.children.iter().find(|child| !known(child)) {
            Some(child) => Err(child.unexpected_in(self)),
            None => Ok(()),
        }
    }

    /// As [`Self::allow_only`], for a list of names.
    pub fn allow(&self, names: &[&str]) -> Result<()> {
        self.allow_only(|child| names.iter().any(|name| child.is(name)))
    }

    /// What `read` makes of each child of this name.
    pub fn each<T>(&self, name: &str, read: impl FnMut(&Self) -> Result<T>) -> Result<Vec<T>> {
        self.children.iter().filter(|child| child.is(name)).map(read).collect()
    }

    /// As [`Self::each`], inside the child `list`, which may be absent and holds nothing else.
    pub fn list<T>(
        &self,
        list: &str,
        name: &str,
        read: impl FnMut(&Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let Some(list) = self.optional(list)? else { return Ok(Vec::new()) };
        list.allow(&[name])?;
        list.each(name, read)
    }

    /// The text with its spaces, unless an editor has put it on a line of its own.
    pub fn spaced_text(&self) -> &str {
        if self.text.trim_start_matches(' ').starts_with('\n') {
            self.text.trim()
        } else {
            &self.text
        }
    }

    /// The child of this name, which may not be repeated.
    pub fn optional(&self, name: &str) -> Result<Option<&Self>> {
        let mut found = self.children.iter().filter(|child| child.is(name));
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => {
                Err(second.locate(error!(Malformed, "already given on line {}", first.line)))
            }
            (first, _) => Ok(first),
        }
    }

    pub fn required(&self, name: &str) -> Result<&Self> {
        self.optional(name)?.ok_or_else(|| self.locate(error!(Malformed, "<{name}> is missing")))
    }

    /// The trimmed text, as `parse` reads it.
    pub fn value<T>(&self, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        self.allow(&[])?;
        parse(self.text.trim()).map_err(|error| self.locate(error))
    }

    /// The value of the child `name`.
    pub fn get<T>(&self, name: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        self.required(name)?.value(parse)
    }

    /// The value of the child `name`, if there is one.
    pub fn find<T>(&self, name: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        self.optional(name)?.map(|child| child.value(parse)).transpose()
    }

    /// The value of the attribute `name`, if there is one.
    pub fn find_attribute<T>(
        &self,
        name: &str,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        let found = self.attributes.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
        (found.map(|(_, value)| parse(value.trim())).transpose())
            .map_err(|error| self.locate(error.at(name)))
    }

    pub fn attribute<T>(&self, name: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        self.find_attribute(name, parse)?
            .ok_or_else(|| self.locate(error!(Malformed, "the attribute {name} is missing")))
    }
}

/// The name of the root element, if `head` is the start of an XML document.
pub(crate) fn root_name(head: &[u8]) -> Option<String> {
    let head = decode_head(head);
    let mut reader = quick_xml::Reader::from_str(&head);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => return Some(local_name(&tag)),
            Event::Text(text) if !text.trim_ascii().is_empty() => return None,
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// If `head` looks like XML but has no [`root_name`], says what is wrong with it.
pub(crate) fn check_head(head: &[u8]) -> Result<()> {
    match decode_head(head) {
        text if text.trim_start().starts_with('<') => Element::parse(&text).map(drop),
        _ => Ok(()),
    }
}

/// Adds an event to the stack of open elements, whose bottom stands for the document.
fn take_event(open: &mut Vec<Element>, event: Event<'_>, line: usize) -> Result<Option<Element>> {
    let depth = open.len() - 1;
    let current = &mut open[depth];
    match event {
        Event::Start(tag) => {
            ensure!(depth < MAX_DEPTH, Limit, "elements are nested more than {MAX_DEPTH} deep");
            ensure!(depth > 0 || current.children.is_empty(), Malformed, "a second root element");
            open.push(start(&tag, line)?);
        }
        Event::End(_) if depth > 0 => {
            let closed = open.remove(depth);
            open[depth - 1].children.push(closed);
        }
        Event::Text(text) => current.text += &text.xml10_content().map_err(malformed)?,
        Event::CData(text) => current.text += &text.xml10_content().map_err(malformed)?,
        Event::GeneralRef(reference) => current.text.push(resolve(&reference)?),
        Event::PI(text) => current.instructions.push(String::from_utf8_lossy(&text).into_owned()),
        Event::Eof => {
            let Element { name, line, .. } = &current;
            ensure!(depth == 0, Truncated, "<{name}> of line {line} is never closed");
            let root = current.children.pop();
            return root.map(Some).ok_or_else(|| error!(Malformed, "there is no XML element"));
        }
        _ => {}
    }
    Ok(None)
}

fn start(tag: &BytesStart<'_>, line: usize) -> Result<Element> {
    const MAX_ATTRIBUTES: usize = 256;
    let mut attributes = Vec::new();
    for attribute in tag.attributes() {
        ensure!(attributes.len() < MAX_ATTRIBUTES, Limit, "more than {MAX_ATTRIBUTES} attributes");
        let attribute = attribute.map_err(malformed)?;
        let key = String::from_utf8_lossy(attribute.key.as_ref()).into_owned();
        let value = attribute.decode_and_unescape_value(tag.decoder()).map_err(malformed)?;
        attributes.push((key, value.into_owned()));
    }
    Ok(Element { name: local_name(tag), line, attributes, ..Element::default() })
}

fn local_name(tag: &BytesStart<'_>) -> String {
    String::from_utf8_lossy(tag.local_name().as_ref()).into_owned()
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

fn malformed(cause: impl std::fmt::Display) -> Error {
    error!(Malformed, "{cause}")
}

/// Turns rising byte offsets into line numbers.
struct LineCounter<'a> {
    document: &'a [u8],
    line_end: u8,
    counted: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    fn new(document: &'a str) -> Self {
        let line_end = if document.contains('\n') { b'\n' } else { b'\r' };
        Self { document: document.as_bytes(), line_end, counted: 0, line: 1 }
    }

    fn at(&mut self, offset: u64) -> usize {
        let offset = (offset as usize).clamp(self.counted, self.document.len());
        let passed = &self.document[self.counted..offset];
        self.line += memchr::memchr_iter(self.line_end, passed).count();
        self.counted = offset;
        self.line
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(document: &str) -> String {
        Element::parse(document).unwrap_err().to_string()
    }

    #[test]
    fn text_is_unescaped_and_lines_are_known() {
        let root = Element::parse("<p:a xmlns:p='x'>\r\n<p:b>&lt;&#233;<![CDATA[&]]></p:b></p:a>");
        let child = &root.unwrap().children[0];
        assert_eq!((child.name.as_str(), child.line, child.text.as_str()), ("b", 2, "<é&"));
    }

    #[test]
    fn faults_are_refused_with_their_line() {
        assert!(refusal("<a>\n<b>\n</a>").starts_with("line 3: "));
        assert_eq!(refusal("<a>\n<b>"), "line 2: <b> of line 2 is never closed");
        assert_eq!(refusal(&"<a>".repeat(65)), "line 1: elements are nested more than 64 deep");
        assert_eq!(
            refusal("<!DOCTYPE a [<!ENTITY e SYSTEM 'other.txt'>]>\n<a>&e;</a>"),
            "line 2: the entity \"e\" is not expanded"
        );
    }
}
