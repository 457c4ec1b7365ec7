//! Tags and texts, in the order of the document, to a tree.

use quick_xml::errors::IllFormedError;
use quick_xml::events::BytesStart;

use super::recent::Recent;
use super::tree::{Attribute, Entry, NodeId, Tag, TagId, TextId, Tree};
use crate::error::{ensure, error};
use crate::{Error, Result};

const MAX_DEPTH: usize = 64;
const MAX_ATTRIBUTES: u16 = 256;
const MAX_NODES: usize = 16 << 20;

pub(super) struct Builder {
    pub tree: Tree,
    /// The line of the nodes that come next.
    pub line: u32,
    /// The innermost open element, or else the document.
    parent: NodeId,
    /// What holds `parent`, from the document inwards.
    ancestors: Vec<NodeId>,
    /// The text of open elements whose text is in pieces.
    open_texts: Vec<OpenText>,
    recent_tags: Recent<TagId>,
    recent_texts: Recent<TextId>,
    /// Those of all elements, whether or not they share their tags.
    attribute_count: usize,
}

/// The text so far of an element that has not ended.
struct OpenText {
    owner: NodeId,
    text: String,
}

impl Builder {
    pub fn new() -> Self {
        Self {
            tree: Tree::empty(),
            line: 1,
            parent: Tree::DOCUMENT,
            ancestors: Vec::new(),
            open_texts: Vec::new(),
            recent_tags: Recent::new(),
            recent_texts: Recent::new(),
            attribute_count: 0,
        }
    }

    /// The name that the next end tag must have.
    #[inline]
    pub fn open_name(&self) -> Option<&str> {
        (self.parent != Tree::DOCUMENT).then(|| self.tree.node(self.parent).prefixed_name())
    }

    /// Whether the open element has a child yet.
    #[inline]
    pub fn has_children(&self) -> bool {
        self.tree.node(self.parent).entry().first_child != Tree::DOCUMENT
    }

    /// Takes a start tag or an empty element, as it is written between its angle brackets.
    #[inline]
    pub fn start(&mut self, written: &str) -> Result<()> {
        ensure!(
            self.ancestors.len() < MAX_DEPTH,
            Limit,
            "elements are nested more than {MAX_DEPTH} deep"
        );
        ensure!(
            self.parent != Tree::DOCUMENT || self.tree.root().id == Tree::DOCUMENT,
            Malformed,
            "a second root element"
        );
        let empty_element = written.strip_suffix('/');
        let content = empty_element.unwrap_or(written);
        let tag = match self.recent_tags.get(content.as_bytes()) {
            Some(tag) => tag,
            None => self.read_tag(content)?,
        };
        self.attribute_count += usize::from(self.tree.tags[tag.index()].attributes);
        let id = self.add(tag, TextId::EMPTY)?;
        if empty_element.is_none() {
            self.ancestors.push(self.parent);
            self.parent = id;
        }
        Ok(())
    }

    /// Takes an end tag, whatever its name.
    pub fn end(&mut self, name: &str) -> Result<()> {
        let fault = match self.open_name() {
            Some(open) if open == name => {
                self.close();
                return Ok(());
            }
            Some(open) => {
                IllFormedError::MismatchedEndTag { expected: open.into(), found: name.into() }
            }
            None => IllFormedError::UnmatchedEndTag(name.into()),
        };
        Err(malformed(quick_xml::Error::IllFormed(fault)))
    }

    /// Ends the open element.
    #[inline]
    pub fn close(&mut self) {
        if let Some(open) = self.open_texts.pop_if(|open| open.owner == self.parent) {
            self.tree.set_text(self.parent, &open.text);
        }
        self.parent = self.ancestors.pop().unwrap_or_default();
    }

    /// Takes a comment or an instruction.
    pub fn add_remark(&mut self, tag: TagId, text: &str) -> Result<()> {
        let text = self.store(text);
        self.add(tag, text).map(drop)
    }

    #[inline]
    pub fn add_text(&mut self, text: &str) {
        let owner = self.parent;
        let so_far = self.tree.node(owner).entry().text;
        match self.open_texts.last_mut().filter(|open| open.owner == owner) {
            Some(open) => open.text += text,
            None if so_far == TextId::EMPTY => {
                self.tree.entries[owner.index()].text = self.store(text)
            }
            None => {
                let text = [self.tree.text(so_far), text].concat();
                self.open_texts.push(OpenText { owner, text });
            }
        }
    }

    /// Fails unless the document may end here.
    pub fn check_complete(&self) -> Result<()> {
        let node = self.tree.node(self.parent);
        ensure!(
            self.parent == Tree::DOCUMENT,
            Truncated,
            "<{}> of line {} is never closed",
            node.name(),
            node.line().unwrap_or(0)
        );
        ensure!(node.children().next().is_some(), Malformed, "there is no XML element");
        Ok(())
    }

    fn read_tag(&mut self, content: &str) -> Result<TagId> {
        let is_space = |byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n');
        let name = &content[..content.bytes().position(is_space).unwrap_or(content.len())];
        let colon = name.bytes().take(u8::MAX.into()).position(|byte| byte == b':');
        let prefix = colon.map_or(0, |colon| colon + 1);
        ensure!(prefix < name.len(), Malformed, "an element has no name");
        let first_attribute = self.tree.attributes.len();
        let mut tag = Tag {
            name: self.store(name),
            prefix: prefix as u8,
            first_attribute: first_attribute as u32,
            attributes: 0,
            is_shared: true,
        };
        let start = BytesStart::from_content(content, name.len());
        // The reader's own check for repeats allocates.
        for attribute in start.attributes().with_checks(false) {
            ensure!(
                tag.attributes < MAX_ATTRIBUTES,
                Limit,
                "more than {MAX_ATTRIBUTES} attributes"
            );
            let attribute = attribute.map_err(malformed)?;
            let key = attribute.key.into_inner();
            let is_repeat = self.tree.attributes[first_attribute..]
                .iter()
                .any(|known| self.tree.bytes(known.key) == key);
            ensure!(!is_repeat, Malformed, "the attribute {} is given twice", key.escape_ascii());
            let value = part_of(content, &attribute.value);
            let value = if value.contains('&') {
                let unescaped = attribute.decode_and_unescape_value(start.decoder());
                self.store(&unescaped.map_err(malformed)?)
            } else {
                self.store(value)
            };
            let key = self.store(part_of(content, key));
            self.tree.attributes.push(Attribute { key, value });
            tag.attributes += 1;
        }
        let id = self.tree.store_tag(tag);
        self.recent_tags.insert(content.as_bytes(), id);
        Ok(id)
    }

    #[inline]
    fn add(&mut self, tag: TagId, text: TextId) -> Result<NodeId> {
        ensure!(
            self.tree.entries.len() + self.attribute_count / 2 < MAX_NODES,
            Limit,
            "more than {MAX_NODES} elements"
        );
        // White space before the first child is layout too.
        if !self.has_children() && self.tree.node(self.parent).text().is_empty() {
            self.tree.entries[self.parent.index()].text = TextId::EMPTY;
        }
        Ok(self.tree.attach(self.parent, Entry { tag, text, line: self.line, ..Entry::default() }))
    }

    #[inline]
    fn store(&mut self, text: &str) -> TextId {
        if let Some(id) = self.recent_texts.get(text.as_bytes()) {
            return id;
        }
        let id = self.tree.store(text);
        self.recent_texts.insert(text.as_bytes(), id);
        id
    }
}

/// `part`, which the reader cut from `whole`, as text. This saves checking its UTF-8 again.
#[inline]
fn part_of<'a>(whole: &'a str, part: &[u8]) -> &'a str {
    let start = part.as_ptr().addr().wrapping_sub(whole.as_ptr().addr());
    whole.get(start..start.wrapping_add(part.len())).unwrap_or_default()
}

pub(super) fn malformed(cause: impl std::fmt::Display) -> Error {
    error!(Malformed, "{cause}")
}
