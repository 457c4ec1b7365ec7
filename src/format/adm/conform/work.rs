//! The edits that repairs are made of. Each one is listed as a [`Change`].

use std::fmt;

use crate::base::xml::NodeId;
use crate::format::adm::{Document, Editor, Element, Essence, Kind, Profile};

/// One thing that conforming did.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Change {
    /// The clause of Tech 3392 that asks for it.
    pub clause: &'static str,
    /// The id of the element.
    pub element: String,
    /// What was done.
    pub message: String,
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} [Tech 3392 {}]", self.element, self.message, self.clause)
    }
}

/// A document under repair.
pub(super) struct Work {
    pub editor: Editor,
    pub profile: Profile,
    pub essence: Essence,
    pub changes: Vec<Change>,
}

impl Work {
    pub fn document(&self) -> &Document {
        self.editor.document()
    }

    pub fn get(&self, node: NodeId) -> Element<'_> {
        self.document().element(node)
    }

    pub fn all(&self, kind: Kind) -> Vec<NodeId> {
        self.document().own(kind).map(|element| element.node.id).collect()
    }

    /// Lists a change to `node`, once if it is the same for several blocks.
    pub fn note(&mut self, clause: &'static str, node: NodeId, message: impl fmt::Display) {
        let element =
            Some(self.get(node).id()).filter(|id| !id.is_empty()).unwrap_or(self.get(node).tag());
        let change = Change { clause, element: element.into(), message: message.to_string() };
        if !self
            .changes
            .iter()
            .rev()
            .take_while(|known| known.element == change.element)
            .any(|known| *known == change)
        {
            self.changes.push(change);
        }
    }

    pub fn set(
        &mut self,
        clause: &'static str,
        node: NodeId,
        name: &str,
        value: impl fmt::Display,
    ) {
        let value = value.to_string();
        if self.get(node).attribute(name) != Some(&value) {
            self.editor.tree().set_attribute(node, name, &value);
            self.note(clause, node, format_args!("{name} set to {value}"));
        }
    }

    pub fn unset(&mut self, clause: &'static str, node: NodeId, name: &str) {
        if self.editor.tree().remove_attribute(node, name) {
            self.note(clause, node, format_args!("{name} removed"));
        }
    }

    /// Takes children out of `parent`, which is `owner` or lies in it.
    pub fn remove(&mut self, clause: &'static str, owner: NodeId, parent: NodeId, names: &[&str]) {
        for child in self.editor.remove_children(parent, names) {
            self.note(clause, owner, format!("{} removed", self.get(child).tag()));
        }
    }

    /// Makes `id` the one reference of its kind in `node`.
    pub fn point(&mut self, clause: &'static str, node: NodeId, kind: Kind, id: &str) {
        self.editor.remove_children(node, &[kind.names().reference]);
        self.editor.refer(node, kind, id);
        self.note(clause, node, format_args!("now refers to {id}"));
    }
}
