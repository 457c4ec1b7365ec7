//! Changing a tree. What is taken out of it keeps its memory until the tree goes.

use std::fmt::Display;

use super::tree::{Entry, Node, NodeId, Span, Tree};

impl Tree {
    /// A document with no element yet.
    pub fn empty() -> Self {
        Self::over(Default::default())
    }

    /// Appends an element, which takes its parent's namespace prefix.
    pub fn add(
        &mut self,
        parent: NodeId,
        name: &str,
        attributes: &[(&str, &dyn Display)],
    ) -> NodeId {
        let node = self.node(parent);
        let prefix = self.node(parent).entry().prefix;
        let whole = self.store(&[&node.prefixed_name()[..prefix.into()], name].concat());
        let name = Span { start: whole.start + u32::from(prefix), length: name.len() as u32 };
        let id = self.attach(parent, Entry { name, prefix, ..Entry::default() });
        for (key, value) in attributes {
            self.set_attribute(id, key, value);
        }
        id
    }

    /// Appends an element that holds text.
    pub fn add_leaf(&mut self, parent: NodeId, name: &str, text: impl Display) -> NodeId {
        let id = self.add(parent, name, &[]);
        self.set_text(id, &text.to_string());
        id
    }

    /// Appends a copy of an element of another tree, without its comments.
    pub fn import(&mut self, parent: NodeId, original: Node<'_>) -> NodeId {
        let id = self.add(parent, original.name(), &[]);
        self.set_text(id, original.spaced_text());
        for (key, value) in original.attributes() {
            self.set_attribute(id, key, value);
        }
        for child in original.children() {
            self.import(id, child);
        }
        id
    }

    /// Appends a copy of one of this tree's nodes.
    pub fn duplicate(&mut self, parent: NodeId, original: NodeId) -> NodeId {
        let entry = *self.node(original).entry();
        let contents = self.content_ids(original);
        let first_attribute = self.copy_attributes(entry);
        let id = self.attach(
            parent,
            Entry {
                first_attribute,
                first_child: Self::DOCUMENT,
                last_child: Self::DOCUMENT,
                ..entry
            },
        );
        for child in contents {
            self.duplicate(id, child);
        }
        id
    }

    pub fn set_text(&mut self, id: NodeId, text: &str) {
        self.entries[id.index()].text = self.store(text);
    }

    pub fn set_attribute(&mut self, id: NodeId, name: &str, value: impl Display) {
        let entry = *self.node(id).entry();
        let value = self.store(&value.to_string());
        let position = self.node(id).attributes().position(|(key, _)| key == name);
        if let Some(index) = position {
            self.attributes[entry.first_attribute as usize + index][1] = value;
            return;
        }
        let is_last =
            entry.first_attribute as usize + usize::from(entry.attributes) == self.attributes.len();
        let first_attribute =
            if is_last { entry.first_attribute } else { self.copy_attributes(entry) };
        let key = self.store(name);
        self.attributes.push([key, value]);
        self.entries[id.index()] =
            Entry { first_attribute, attributes: entry.attributes + 1, ..entry };
    }

    /// Removes an attribute, and returns whether it was there.
    pub fn remove_attribute(&mut self, id: NodeId, name: &str) -> bool {
        let Some(index) = self.node(id).attributes().position(|(key, _)| key == name) else {
            return false;
        };
        let entry = &mut self.entries[id.index()];
        self.attributes[entry.first_attribute as usize..][index..entry.attributes.into()]
            .rotate_left(1);
        entry.attributes -= 1;
        true
    }

    /// Takes out the children that `is_removed` picks, and returns them.
    pub fn remove_children(
        &mut self,
        parent: NodeId,
        is_removed: impl Fn(Node<'_>) -> bool,
    ) -> Vec<NodeId> {
        if !self.node(parent).contents().any(&is_removed) {
            return Vec::new();
        }
        let (removed, kept) =
            self.content_ids(parent).into_iter().partition(|&id| is_removed(self.node(id)));
        self.set_contents(parent, kept);
        removed
    }

    pub fn content_ids(&self, parent: NodeId) -> Vec<NodeId> {
        self.node(parent).contents().map(|node| node.id).collect()
    }

    /// Makes `ids`, which no other element may hold, all that `parent` holds.
    pub fn set_contents(&mut self, parent: NodeId, ids: Vec<NodeId>) {
        let entry = &mut self.entries[parent.index()];
        entry.first_child = Self::DOCUMENT;
        entry.last_child = Self::DOCUMENT;
        for id in ids {
            self.adopt(parent, id);
        }
    }

    /// Appends a node that no element holds.
    #[inline]
    pub fn adopt(&mut self, parent: NodeId, id: NodeId) {
        self.entries[id.index()].next = Self::DOCUMENT;
        match std::mem::replace(&mut self.entries[parent.index()].last_child, id) {
            Self::DOCUMENT => self.entries[parent.index()].first_child = id,
            last => self.entries[last.index()].next = id,
        }
    }

    /// The bytes that have been added, which bounds what editing has cost.
    pub fn growth(&self) -> usize {
        self.added.len() + self.entries.len() * size_of::<Entry>()
    }

    #[inline]
    pub(super) fn attach(&mut self, parent: NodeId, entry: Entry) -> NodeId {
        let id = NodeId(self.entries.len() as u32);
        self.entries.push(entry);
        self.adopt(parent, id);
        id
    }

    pub(super) fn store(&mut self, text: &str) -> Span {
        let start = (self.source.len() + self.added.len()) as u32;
        self.added += text;
        Span { start, length: text.len() as u32 }
    }

    fn copy_attributes(&mut self, entry: Entry) -> u32 {
        let first = entry.first_attribute as usize;
        let end = self.attributes.len();
        self.attributes.extend_from_within(first..first + usize::from(entry.attributes));
        end as u32
    }
}
