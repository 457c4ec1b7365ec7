//! The XML, an index of its elements, and which tracks they are on.

use std::collections::HashMap;

use super::{Kind, TrackEntry};
use crate::base::xml::{Node, NodeId, Printer, Tree};

pub(super) const ROOT: &str = "audioFormatExtended";
pub(crate) const CUSTOM: &str = "audioFormatCustom";

/// An ADM document or a serial ADM frame, with whatever wraps it. It serialises as a summary in JSON,
/// and displays as one line.
#[derive(Debug, Clone)]
pub struct Document {
    pub(super) tree: Tree,
    pub(super) root: NodeId,
    pub(super) elements: [Vec<NodeId>; Kind::ALL.len()],
    /// Ids are hexadecimal, so they are held in upper case. Of duplicates the first counts.
    pub(super) index: HashMap<(Kind, String), NodeId>,
    pub(super) tracks: Vec<TrackEntry>,
    pub(super) track_index: HashMap<String, usize>,
}

impl Document {
    /// A document with no elements, in the wrapper of EBUCore.
    pub fn empty() -> Self {
        let mut tree = Tree::empty();
        let outer = tree.add(
            Tree::DOCUMENT,
            "ebuCoreMain",
            &[("xmlns", &"urn:ebu:metadata-schema:ebuCore_2017")],
        );
        let core = tree.add(outer, "coreMetadata", &[]);
        let format = tree.add(core, "format", &[]);
        let root = tree.add(format, ROOT, &[]);
        Self::around(tree, root)
    }

    pub(super) fn around(tree: Tree, root: NodeId) -> Self {
        Self {
            tree,
            root,
            elements: Default::default(),
            index: HashMap::new(),
            tracks: Vec::new(),
            track_index: HashMap::new(),
        }
    }

    /// The XML in UTF-8, with all that was read.
    pub fn to_xml(&self) -> String {
        self.print(Printer::new(true))
    }

    pub(crate) fn print(&self, printer: Printer) -> String {
        printer.document(&self.tree)
    }

    /// The element that holds the `audioFormatExtended`, or else the outermost.
    pub(crate) fn around_root(&self) -> Node<'_> {
        fn holder(node: Node<'_>, root: NodeId) -> Option<Node<'_>> {
            let within = |child: Node<'_>| child.id == root;
            if node.children().any(within) {
                return Some(node);
            }
            node.children().find_map(|child| holder(child, root))
        }
        let outermost = self.tree.root();
        if outermost.id == self.root {
            outermost
        } else {
            holder(outermost, self.root).unwrap_or(outermost)
        }
    }

    /// The element of this name beside the `audioFormatExtended`.
    pub(crate) fn beside_root(&self, name: &str) -> Option<Node<'_>> {
        self.around_root().children().find(|child| child.name() == name)
    }

    /// How many elements of a kind the document itself has.
    pub fn count(&self, kind: Kind) -> usize {
        self.elements[kind as usize].len()
    }
}
