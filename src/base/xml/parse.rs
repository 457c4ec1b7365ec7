//! Text to a tree. Entities are never defined, expanded or fetched.

use std::borrow::Cow;
use std::sync::Arc;

use quick_xml::events::{BytesRef, BytesStart, Event};

use super::encoding::decode_head;
use super::tree::{Entry, NodeId, NodeKind, Span, Tree};
use crate::base::text;
use crate::error::{ensure, error};
use crate::{Error, Result};

const MAX_DEPTH: usize = 64;
const MAX_ATTRIBUTES: u16 = 256;
const MAX_NODES: usize = 16 << 20;
const MAX_TEXT: usize = 1 << 30;

impl Tree {
    pub fn parse(document: String) -> Result<Self> {
        ensure!(
            document.len() <= MAX_TEXT,
            Limit,
            "the document is larger than {} MiB",
            MAX_TEXT >> 20
        );
        let source = Arc::new(document);
        let text = source.trim_start_matches('\u{feff}');
        let mut builder = TreeBuilder {
            tree: Self::over(source.clone()),
            open: vec![Self::DOCUMENT],
            texts: Vec::new(),
        };
        let mut reader = quick_xml::Reader::from_str(text);
        loop {
            let start = reader.buffer_position();
            let (offset, error) = match reader.read_event().map(|event| builder.take(event)) {
                Ok(Ok(false)) => continue,
                Ok(Ok(true)) => return Ok(builder.tree),
                Ok(Err(error)) => (start, error),
                Err(cause) => (reader.error_position(), malformed(cause)),
            };
            let line = builder.tree.line_at(offset as usize + source.len() - text.len());
            return Err(error.at(format_args!("line {line}")));
        }
    }
}

struct TreeBuilder {
    tree: Tree,
    open: Vec<NodeId>,
    /// The text of open elements whose text is in pieces, or differs from the source.
    texts: Vec<OpenText>,
}

/// The text so far of an element that has not ended.
struct OpenText {
    owner: NodeId,
    text: String,
}

impl TreeBuilder {
    /// Returns whether the document has ended.
    #[inline]
    fn take(&mut self, event: Event<'_>) -> Result<bool> {
        let parent = self.open.last().copied().unwrap_or_default();
        match event {
            Event::Start(tag) => self.start(parent, &tag).map(|id| self.open.push(id))?,
            Event::Empty(tag) => {
                self.start(parent, &tag)?;
            }
            Event::End(_) => {
                self.open.pop();
                if let Some(OpenText { text, .. }) = self.texts.pop_if(|open| open.owner == parent)
                {
                    self.tree.set_text(parent, &text);
                }
            }
            // White space that only lays out the children is not text.
            Event::Text(text) if self.has_children(parent) && text.trim_ascii().is_empty() => {}
            Event::Text(text) if !text.contains(&b'\r') => self.add_text(parent, &text),
            Event::Text(text) => {
                self.add_text(parent, text.xml10_content().map_err(malformed)?.as_bytes())
            }
            Event::CData(text) => {
                self.add_text(parent, text.xml10_content().map_err(malformed)?.as_bytes())
            }
            Event::GeneralRef(reference) => {
                self.add_text(parent, resolve(&reference)?.encode_utf8(&mut [0; 4]).as_bytes())
            }
            Event::Comment(text) => self.add_remark(parent, NodeKind::Comment, &text)?,
            Event::PI(text) => self.add_remark(parent, NodeKind::Instruction, &text)?,
            Event::Eof => {
                let node = self.tree.node(parent);
                ensure!(
                    parent == Tree::DOCUMENT,
                    Truncated,
                    "<{}> of line {} is never closed",
                    node.name(),
                    node.line().unwrap_or(0)
                );
                ensure!(node.children().next().is_some(), Malformed, "there is no XML element");
                return Ok(true);
            }
            Event::Decl(_) | Event::DocType(_) => {}
        }
        Ok(false)
    }

    fn has_children(&self, id: NodeId) -> bool {
        self.tree.node(id).entry().first_child != Tree::DOCUMENT
    }

    #[inline]
    fn start(&mut self, parent: NodeId, tag: &BytesStart<'_>) -> Result<NodeId> {
        ensure!(
            self.open.len() <= MAX_DEPTH,
            Limit,
            "elements are nested more than {MAX_DEPTH} deep"
        );
        ensure!(
            parent != Tree::DOCUMENT || self.tree.root().id == parent,
            Malformed,
            "a second root element"
        );
        let whole = tag.name().into_inner();
        let first_attribute = self.tree.attributes.len();
        let prefix =
            whole.iter().take(255).position(|&byte| byte == b':').map_or(0, |colon| colon + 1);
        ensure!(prefix < whole.len(), Malformed, "an element has no name");
        let mut entry = Entry {
            name: self.span(&whole[prefix..]),
            prefix: prefix as u8,
            first_attribute: first_attribute as u32,
            ..Entry::default()
        };
        // The reader's own check for repeats allocates.
        for attribute in tag.attributes().with_checks(false) {
            ensure!(
                entry.attributes < MAX_ATTRIBUTES,
                Limit,
                "more than {MAX_ATTRIBUTES} attributes"
            );
            let attribute = attribute.map_err(malformed)?;
            let key = attribute.key.into_inner();
            let is_repeat = self.tree.attributes[first_attribute..]
                .iter()
                .any(|&[known, _]| self.tree.text(known).as_bytes() == key);
            ensure!(!is_repeat, Malformed, "the attribute {} is given twice", key.escape_ascii());
            let value = if attribute.value.contains(&b'&') {
                self.span(
                    attribute
                        .decode_and_unescape_value(tag.decoder())
                        .map_err(malformed)?
                        .as_bytes(),
                )
            } else {
                self.span(&attribute.value)
            };
            let key = self.span(key);
            self.tree.attributes.push([key, value]);
            entry.attributes += 1;
        }
        self.add(parent, entry)
    }

    #[inline]
    fn add(&mut self, parent: NodeId, entry: Entry) -> Result<NodeId> {
        ensure!(
            self.tree.entries.len() + self.tree.attributes.len() / 2 < MAX_NODES,
            Limit,
            "more than {MAX_NODES} elements"
        );
        if !self.has_children(parent) && self.tree.node(parent).text().is_empty() {
            self.tree.entries[parent.index()].text = Span::default();
        }
        Ok(self.tree.attach(parent, entry))
    }

    fn add_remark(&mut self, parent: NodeId, kind: NodeKind, text: &[u8]) -> Result<()> {
        let entry = Entry { kind, text: self.span(text), ..Entry::default() };
        self.add(parent, entry).map(drop)
    }

    #[inline]
    fn add_text(&mut self, owner: NodeId, bytes: &[u8]) {
        let so_far = self.tree.node(owner).entry().text;
        match self.texts.last_mut().filter(|open| open.owner == owner) {
            Some(open) => open.text += &String::from_utf8_lossy(bytes),
            None if so_far.length == 0 => self.tree.entries[owner.index()].text = self.span(bytes),
            None => {
                let text = [self.tree.text(so_far), &String::from_utf8_lossy(bytes)].concat();
                self.texts.push(OpenText { owner, text });
            }
        }
    }

    /// Where `bytes` lie in the source, or else a copy of them.
    #[inline]
    fn span(&mut self, bytes: &[u8]) -> Span {
        match bytes.as_ptr().addr().checked_sub(self.tree.source.as_ptr().addr()) {
            Some(start) if start < self.tree.source.len() => {
                Span { start: start as u32, length: bytes.len() as u32 }
            }
            _ => self.tree.store(&String::from_utf8_lossy(bytes)),
        }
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
    if text.trim_start().starts_with('<') {
        Tree::parse(text.into_owned()).map(drop)
    } else {
        Ok(())
    }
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
