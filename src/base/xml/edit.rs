//! Changing a tree. What is taken out of it keeps its memory until the tree goes.

use std::fmt::Display;

use super::tree::{Attribute, Entry, Node, NodeId, Tag, TagId, TextId, Tree};

impl Tree {
    /// Appends an element, which takes its parent's namespace prefix.
    pub fn add(
        &mut self,
        parent: NodeId,
        name: &str,
        attributes: &[(&str, &dyn Display)],
    ) -> NodeId {
        let node = self.node(parent);
        let prefix = node.tag().prefix;
        let name = self.store(&[&node.prefixed_name()[..prefix.into()], name].concat());
        let tag = self.store_tag(Tag { name, prefix, ..Tag::default() });
        let id = self.attach(parent, Entry { tag, ..Entry::default() });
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
        self.tags[entry.tag.index()].is_shared = true;
        let childless = Entry { last_child: Self::DOCUMENT, ..entry };
        let id = self.attach(parent, childless);
        for child in contents {
            self.duplicate(id, child);
        }
        id
    }

    pub fn set_text(&mut self, id: NodeId, text: &str) {
        self.entries[id.index()].text = self.store(text);
    }

    pub fn set_attribute(&mut self, id: NodeId, name: &str, value: impl Display) {
        let own = self.own_tag(id);
        let mut tag = self.tags[own.index()];
        let value = self.store(&value.to_string());
        let position = self.node(id).attributes().position(|(key, _)| key == name);
        if let Some(index) = position {
            self.attributes[tag.attribute_range()][index].value = value;
            return;
        }
        if tag.attribute_range().end != self.attributes.len() {
            tag.first_attribute = self.copy_attributes(tag);
        }
        let key = self.store(name);
        self.attributes.push(Attribute { key, value });
        tag.attributes += 1;
        self.tags[own.index()] = tag;
    }

    /// Removes an attribute, and returns whether it was there.
    pub fn remove_attribute(&mut self, id: NodeId, name: &str) -> bool {
        let Some(index) = self.node(id).attributes().position(|(key, _)| key == name) else {
            return false;
        };
        let own = self.own_tag(id);
        let tag = &mut self.tags[own.index()];
        self.attributes[tag.attribute_range()][index..].rotate_left(1);
        tag.attributes -= 1;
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
        self.entries[parent.index()].last_child = Self::DOCUMENT;
        for id in ids {
            self.adopt(parent, id);
        }
    }

    /// Appends a node that no element holds.
    #[inline]
    pub fn adopt(&mut self, parent: NodeId, id: NodeId) {
        let first = match std::mem::replace(&mut self.entries[parent.index()].last_child, id) {
            Self::DOCUMENT => id,
            last => std::mem::replace(&mut self.entries[last.index()].next, id),
        };
        self.entries[id.index()].next = first;
    }

    /// The bytes of its texts and nodes, which bounds what editing has cost.
    pub fn growth(&self) -> usize {
        self.texts.len() + self.entries.len() * (size_of::<Entry>() + size_of::<Tag>())
    }

    #[inline]
    pub(super) fn attach(&mut self, parent: NodeId, entry: Entry) -> NodeId {
        let id = NodeId(self.entries.len() as u32);
        self.entries.push(entry);
        self.adopt(parent, id);
        id
    }

    #[inline]
    pub(super) fn store(&mut self, text: &str) -> TextId {
        if text.is_empty() {
            return TextId::EMPTY;
        }
        let id = TextId(self.text_starts.len() as u32 - 1);
        self.texts += text;
        self.text_starts.push(self.texts.len() as u32);
        id
    }

    #[inline]
    pub(super) fn store_tag(&mut self, tag: Tag) -> TagId {
        self.tags.push(tag);
        TagId(self.tags.len() as u32 - 1)
    }

    /// The element's tag, which is first copied if others may have it too.
    fn own_tag(&mut self, id: NodeId) -> TagId {
        let tag = self.node(id).tag();
        if tag.is_shared {
            let first_attribute = self.copy_attributes(tag);
            self.entries[id.index()].tag =
                self.store_tag(Tag { first_attribute, is_shared: false, ..tag });
        }
        self.entries[id.index()].tag
    }

    fn copy_attributes(&mut self, tag: Tag) -> u32 {
        let end = self.attributes.len();
        self.attributes.extend_from_within(tag.attribute_range());
        end as u32
    }
}
