//! Tags and texts, in the order of the document, to a tree.

use quick_xml::errors::IllFormedError;

use super::interner::{Interner, malformed};
use super::tree::{Entry, NodeId, TagId, TextId, Tree};
use crate::Result;
use crate::base::simd::are_equal;
use crate::error::ensure;

const MAX_DEPTH: usize = 64;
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
    interner: Interner,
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
            interner: Interner::new(),
            attribute_count: 0,
        }
    }

    /// Whether the open element has a child yet.
    #[inline]
    pub fn has_children(&self) -> bool {
        self.tree.node(self.parent).entry().last_child != Tree::DOCUMENT
    }

    /// Whether the open element has neither a child nor text yet.
    #[inline]
    pub fn is_bare(&self) -> bool {
        !self.has_children() && self.tree.node(self.parent).entry().text == TextId::EMPTY
    }

    /// Takes a start tag or an empty element, as it is written between its angle brackets.
    pub fn start(&mut self, written: &str) -> Result<()> {
        self.check_place()?;
        let content = written.strip_suffix('/').unwrap_or(written);
        let tag = self.interner.new_tag(&mut self.tree, content)?;
        self.add_element(tag, written)
    }

    /// As [`Self::start`], if it is like a tag that came before. Returns whether it was.
    #[inline]
    pub fn start_familiar(&mut self, written: &str) -> Result<bool> {
        let content = written.strip_suffix('/').unwrap_or(written);
        let Some(tag) = self.interner.familiar_tag(&mut self.tree, content) else {
            return Ok(false);
        };
        self.check_place()?;
        self.add_element(tag, written)?;
        Ok(true)
    }

    #[inline]
    fn check_place(&self) -> Result<()> {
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
        Ok(())
    }

    #[inline]
    fn add_element(&mut self, tag: TagId, written: &str) -> Result<()> {
        self.attribute_count += usize::from(self.tree.tags[tag.index()].attributes);
        let id = self.add(tag, TextId::EMPTY)?;
        if !written.ends_with('/') {
            self.ancestors.push(self.parent);
            self.parent = id;
        }
        Ok(())
    }

    /// Takes an end tag, whatever its name.
    pub fn end(&mut self, name: &str) -> Result<()> {
        if self.end_matching(name.as_bytes()) {
            return Ok(());
        }
        let fault = if self.parent == Tree::DOCUMENT {
            IllFormedError::UnmatchedEndTag(name.into())
        } else {
            let expected = self.tree.node(self.parent).prefixed_name().into();
            IllFormedError::MismatchedEndTag { expected, found: name.into() }
        };
        Err(malformed(quick_xml::Error::IllFormed(fault)))
    }

    /// Ends the open element if it has this name, and returns whether it has.
    #[inline]
    pub fn end_matching(&mut self, name: &[u8]) -> bool {
        let open = self.tree.bytes(self.tree.node(self.parent).tag().name);
        if self.parent == Tree::DOCUMENT || !are_equal(open, name) {
            return false;
        }
        if let Some(open) = self.open_texts.pop_if(|open| open.owner == self.parent) {
            self.tree.set_text(self.parent, &open.text);
        }
        self.parent = self.ancestors.pop().unwrap_or_default();
        true
    }

    /// Takes a comment or an instruction.
    pub fn add_remark(&mut self, tag: TagId, text: &str) -> Result<()> {
        let text = self.interner.text(&mut self.tree, text);
        self.add(tag, text).map(drop)
    }

    #[inline]
    pub fn add_text(&mut self, text: &str) {
        let owner = self.parent;
        let so_far = self.tree.node(owner).entry().text;
        match self.open_texts.last_mut().filter(|open| open.owner == owner) {
            Some(open) => open.text += text,
            None if so_far == TextId::EMPTY => {
                self.tree.entries[owner.index()].text = self.interner.text(&mut self.tree, text)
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
}
