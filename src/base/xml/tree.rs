//! A whole document in a few arrays, since it may have millions of elements. Elements that are
//! written alike share their tags and texts, which makes the tree smaller than the XML.

use crate::base::simd::are_equal;

/// The place of a text in its tree.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct TextId(pub u32);

impl TextId {
    pub const EMPTY: Self = Self(0);
}

/// The place of a tag in its tree. The first three have no name, and stand for kinds of node.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct TagId(pub u32);

impl TagId {
    pub const DOCUMENT: Self = Self(0);
    pub const COMMENT: Self = Self(1);
    pub const INSTRUCTION: Self = Self(2);
    const RESERVED: usize = 3;

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The place of a node in its tree. 0 is the document itself, and as a link means none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub(super) u32);

impl NodeId {
    /// The node's place among the entries of its tree.
    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum NodeKind {
    Element,
    Comment,
    Instruction,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Entry {
    pub tag: TagId,
    pub text: TextId,
    /// 0 for a node that was added after reading.
    pub line: u32,
    pub last_child: NodeId,
    /// Siblings form a ring, so that one link leads to both the last and the first.
    pub next: NodeId,
}

/// An element's name and attributes.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tag {
    /// With its namespace prefix, which has `prefix` bytes.
    pub name: TextId,
    pub first_attribute: u32,
    pub attributes: u16,
    pub prefix: u8,
    /// Whether other elements may have it too, so that a change needs a copy.
    pub is_shared: bool,
}

impl Tag {
    /// Where its attributes lie among those of the tree.
    #[inline]
    pub fn attribute_range(self) -> std::ops::Range<usize> {
        let first = self.first_attribute as usize;
        first..first + usize::from(self.attributes)
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Attribute {
    pub key: TextId,
    pub value: TextId,
}

#[derive(Debug, Clone)]
pub(crate) struct Tree {
    pub(super) entries: Vec<Entry>,
    pub(super) tags: Vec<Tag>,
    pub(super) attributes: Vec<Attribute>,
    /// All names, values and character data, end to end.
    pub(super) texts: String,
    /// Where each text starts, and lastly where the next will.
    pub(super) text_starts: Vec<u32>,
}

impl Tree {
    pub const DOCUMENT: NodeId = NodeId(0);

    /// A document with no element yet.
    pub fn empty() -> Self {
        Self {
            entries: vec![Entry { tag: TagId::DOCUMENT, ..Entry::default() }],
            tags: vec![Tag { is_shared: true, ..Tag::default() }; TagId::RESERVED],
            attributes: Vec::new(),
            texts: String::new(),
            text_starts: vec![0, 0],
        }
    }

    #[inline]
    pub fn node(&self, id: NodeId) -> Node<'_> {
        Node { tree: self, id }
    }

    pub fn root(&self) -> Node<'_> {
        let document = self.node(Self::DOCUMENT);
        document.children().next().unwrap_or(document)
    }

    #[inline]
    pub(super) fn text(&self, id: TextId) -> &str {
        &self.texts[self.text_range(id)]
    }

    /// For comparing, where the checks of [`Self::text`] for whole characters are wasted.
    #[inline]
    pub(super) fn bytes(&self, id: TextId) -> &[u8] {
        &self.texts.as_bytes()[self.text_range(id)]
    }

    #[inline]
    fn text_range(&self, TextId(index): TextId) -> std::ops::Range<usize> {
        let end = self.text_starts[index as usize + 1];
        self.text_starts[index as usize] as usize..end as usize
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    pub(super) tree: &'a Tree,
    pub id: NodeId,
}

impl<'a> Node<'a> {
    #[inline]
    pub(super) fn entry(self) -> &'a Entry {
        &self.tree.entries[self.id.index()]
    }

    #[inline]
    pub(super) fn tag(self) -> Tag {
        self.tree.tags[self.entry().tag.index()]
    }

    #[inline]
    pub(super) fn kind(self) -> NodeKind {
        match self.entry().tag {
            TagId::COMMENT => NodeKind::Comment,
            TagId::INSTRUCTION => NodeKind::Instruction,
            _ => NodeKind::Element,
        }
    }

    /// Without any namespace prefix.
    #[inline]
    pub fn name(self) -> &'a str {
        &self.prefixed_name()[self.tag().prefix.into()..]
    }

    /// Whether [`Self::name`] is `name`.
    #[inline]
    pub fn has_name(self, name: &str) -> bool {
        let tag = self.tag();
        are_equal(&self.tree.bytes(tag.name)[tag.prefix.into()..], name.as_bytes())
    }

    #[inline]
    pub(super) fn prefixed_name(self) -> &'a str {
        self.tree.text(self.tag().name)
    }

    /// The line that the node starts on, unless it was added after reading.
    pub fn line(self) -> Option<usize> {
        Some(self.entry().line as usize).filter(|&line| line > 0)
    }

    /// The character data directly inside, trimmed.
    #[inline]
    pub fn text(self) -> &'a str {
        self.spaced_text().trim_ascii()
    }

    #[inline]
    pub fn spaced_text(self) -> &'a str {
        self.tree.text(self.entry().text)
    }

    #[inline]
    pub fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let all = &self.tree.attributes[self.tag().attribute_range()];
        all.iter().map(move |each| (self.tree.text(each.key), self.tree.text(each.value)))
    }

    /// Trimmed.
    #[inline]
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        let all = &self.tree.attributes[self.tag().attribute_range()];
        let found =
            all.iter().find(|each| are_equal(self.tree.bytes(each.key), name.as_bytes()))?;
        Some(self.tree.text(found.value).trim_ascii())
    }

    /// The elements, comments and instructions directly inside.
    #[inline]
    pub fn contents(self) -> impl Iterator<Item = Self> + Clone {
        let last = self.entry().last_child;
        let after = move |node: Self| self.tree.node(node.entry().next);
        let first = (last != Tree::DOCUMENT).then(|| after(self.tree.node(last)));
        std::iter::successors(first, move |&node| (node.id != last).then(|| after(node)))
    }

    #[inline]
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        self.contents().filter(|node| node.kind() == NodeKind::Element)
    }

    pub fn instructions(self) -> impl Iterator<Item = &'a str> {
        self.contents().filter(|node| node.kind() == NodeKind::Instruction).map(Self::spaced_text)
    }

    /// This element or the first below it that has `name`.
    pub fn find(self, name: &str) -> Option<Self> {
        if self.name() == name {
            Some(self)
        } else {
            self.children().find_map(|child| child.find(name))
        }
    }
}
