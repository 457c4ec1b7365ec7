//! A whole document in two arrays that point into its text, since it may have millions of elements.

use std::sync::Arc;

const LINE_STEP: usize = 1024;

/// A stretch of the source, or past its end of the text that was added.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Span {
    pub start: u32,
    pub length: u32,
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

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum NodeKind {
    #[default]
    Element,
    Comment,
    Instruction,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Entry {
    /// Without its prefix, which has `prefix` bytes and lies just before it.
    pub name: Span,
    pub text: Span,
    pub first_attribute: u32,
    pub first_child: NodeId,
    pub last_child: NodeId,
    pub next: NodeId,
    pub attributes: u16,
    pub prefix: u8,
    pub kind: NodeKind,
}

#[derive(Debug, Clone)]
pub(crate) struct Tree {
    pub(super) source: Arc<String>,
    pub(super) added: String,
    pub(super) entries: Vec<Entry>,
    pub(super) attributes: Vec<[Span; 2]>,
    /// The number of lines before each [`LINE_STEP`] bytes of the source.
    lines: Vec<u32>,
    line_end: u8,
}

impl Tree {
    pub const DOCUMENT: NodeId = NodeId(0);

    pub(super) fn over(source: Arc<String>) -> Self {
        let line_end = if source.contains('\n') { b'\n' } else { b'\r' };
        let mut lines = vec![0];
        for part in source.as_bytes().chunks(LINE_STEP) {
            lines.push(lines[lines.len() - 1] + memchr::memchr_iter(line_end, part).count() as u32);
        }
        Self {
            source,
            added: String::new(),
            entries: vec![Entry::default()],
            attributes: Vec::new(),
            lines,
            line_end,
        }
    }

    pub fn node(&self, id: NodeId) -> Node<'_> {
        Node { tree: self, id }
    }

    pub fn root(&self) -> Node<'_> {
        let document = self.node(Self::DOCUMENT);
        document.children().next().unwrap_or(document)
    }

    #[inline]
    pub(super) fn text(&self, span: Span) -> &str {
        let start = span.start as usize;
        let length = span.length as usize;
        match start.checked_sub(self.source.len()) {
            None => &self.source[start..start + length],
            Some(start) => &self.added[start..start + length],
        }
    }

    /// The line that a byte of the source is on.
    pub(super) fn line_at(&self, offset: usize) -> usize {
        let offset = offset.min(self.source.len());
        let rest = &self.source.as_bytes()[offset - offset % LINE_STEP..offset];
        1 + self.lines[offset / LINE_STEP] as usize
            + memchr::memchr_iter(self.line_end, rest).count()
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

    /// Without any namespace prefix.
    #[inline]
    pub fn name(self) -> &'a str {
        self.tree.text(self.entry().name)
    }

    pub(super) fn prefixed_name(self) -> &'a str {
        let Entry { name, prefix, .. } = *self.entry();
        self.tree.text(Span {
            start: name.start - u32::from(prefix),
            length: name.length + u32::from(prefix),
        })
    }

    /// The line that the node starts on, unless it was added after reading.
    pub fn line(self) -> Option<usize> {
        let offset = self.entry().name.start as usize;
        (offset < self.tree.source.len()).then(|| self.tree.line_at(offset))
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
        let Entry { first_attribute, attributes, .. } = *self.entry();
        let all = &self.tree.attributes[first_attribute as usize..][..attributes.into()];
        all.iter().map(move |&[key, value]| (self.tree.text(key), self.tree.text(value)))
    }

    /// Trimmed.
    #[inline]
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.attributes().find(|(key, _)| *key == name).map(|(_, value)| value.trim_ascii())
    }

    /// The elements, comments and instructions directly inside.
    #[inline]
    pub fn contents(self) -> impl Iterator<Item = Self> + Clone {
        let link = move |id: NodeId| (id != Tree::DOCUMENT).then(|| self.tree.node(id));
        std::iter::successors(link(self.entry().first_child), move |node| link(node.entry().next))
    }

    #[inline]
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        self.contents().filter(|node| node.entry().kind == NodeKind::Element)
    }

    pub fn instructions(self) -> impl Iterator<Item = &'a str> {
        self.contents()
            .filter(|node| node.entry().kind == NodeKind::Instruction)
            .map(Self::spaced_text)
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
