//! The XML, an index of its elements, and which tracks they are on.

use std::collections::HashMap;
use std::io::Read;

use super::{Element, Kind, TrackEntry, common};
use crate::Result;
use crate::base::xml::{self, NodeId, Printer, Tree};
use crate::error::{ensure, error};

pub(super) const ROOT: &str = "audioFormatExtended";

/// Of each kind. A feature film's master has a few hundred.
const MAX_ELEMENTS: usize = 8192;
const MAX_PROGRAMMES: usize = 1024;

/// An ADM document or a serial ADM frame, with whatever wraps it. It serialises as a summary in JSON,
/// and displays as one line.
#[derive(Debug, Clone)]
pub struct Document {
    pub(super) tree: Tree,
    pub(super) root: NodeId,
    pub(super) elements: [Vec<NodeId>; 8],
    /// Ids are hexadecimal, so they are held in upper case. Of duplicates the first counts.
    pub(super) index: HashMap<(Kind, String), NodeId>,
    pub(super) tracks: Vec<TrackEntry>,
    pub(super) track_index: HashMap<String, usize>,
}

impl std::str::FromStr for Document {
    type Err = crate::Error;

    fn from_str(xml: &str) -> Result<Self> {
        Self::of(Tree::parse(xml.into())?)
    }
}

impl Document {
    /// The bytes of the largest document.
    pub const MAX_BYTES: u64 = 512 << 20;

    /// Reads XML in any encoding. Only XML that is not well-formed or is past a limit is refused.
    pub fn read(source: impl Read) -> Result<Self> {
        Self::of(Tree::parse(xml::read_text(source, Self::MAX_BYTES)?)?)
    }

    pub(crate) fn from_bytes(bytes: Vec<u8>) -> Result<Self> {
        Self::of(Tree::parse(xml::into_text(bytes)?)?)
    }

    /// A document with no elements, in the wrapper of EBUCore.
    pub fn empty() -> Self {
        let mut tree = Tree::empty();
        let outer = tree.add(
            Tree::DOCUMENT,
            "ebuCoreMain",
            &[("xmlns", &"urn:ebu:metadata-schema:ebuCore_2017")],
        );
        let root = ["coreMetadata", "format", ROOT]
            .into_iter()
            .fold(outer, |parent, name| tree.add(parent, name, &[]));
        Self::around(tree, root)
    }

    fn around(tree: Tree, root: NodeId) -> Self {
        Self {
            tree,
            root,
            elements: Default::default(),
            index: HashMap::new(),
            tracks: Vec::new(),
            track_index: HashMap::new(),
        }
    }

    pub(super) fn of(tree: Tree) -> Result<Self> {
        let is_frame = tree.root().name() == "frame";
        let root = tree.root().find(ROOT).or(Some(tree.root()).filter(|_| is_frame));
        let root = root.ok_or_else(|| error!(NotFound, "the XML has no {ROOT}"))?.id;
        let mut document = Self::around(tree, root);
        for id in document.tree.content_ids(root) {
            document.register(id);
        }
        for kind in Kind::ALL {
            let (count, most) = (
                document.count(kind),
                if kind == Kind::Programme { MAX_PROGRAMMES } else { MAX_ELEMENTS },
            );
            ensure!(count <= most, Limit, "there are {count} of {kind}, over {most}");
        }
        document.set_tracks(super::tracks::of_transport(&document));
        Ok(document)
    }

    pub(super) fn register(&mut self, id: NodeId) {
        let element = self.element(id);
        if let Some(kind) = element.kind() {
            self.index.entry((kind, element.id().to_ascii_uppercase())).or_insert(id);
            self.elements[kind as usize].push(id);
        }
    }

    /// The XML in UTF-8, with all that was read.
    pub fn to_xml(&self) -> String {
        self.print(Printer::new(true))
    }

    pub(crate) fn print(&self, printer: Printer) -> String {
        printer.document(&self.tree)
    }

    /// `audioFormatExtended`.
    pub fn root(&self) -> Element<'_> {
        self.element(self.root)
    }

    /// The `frameHeader`, if this is a frame of serial ADM.
    pub fn frame_header(&self) -> Option<Element<'_>> {
        self.element(self.tree.root().id).child("frameHeader")
    }

    /// The document's own elements of a kind, in its order.
    pub fn elements(&self, kind: Kind) -> impl Iterator<Item = Element<'_>> + Clone {
        self.elements[kind as usize].iter().map(|&id| self.element(id))
    }

    /// How many of those there are.
    pub fn count(&self, kind: Kind) -> usize {
        self.elements[kind as usize].len()
    }

    /// The element with this id, here or in the common definitions.
    pub fn find(&self, kind: Kind, id: &str) -> Option<Element<'_>> {
        let key = (kind, id.to_ascii_uppercase());
        let own = || self.index.get(&key).map(|&id| self.element(id));
        // Copies of the common definitions disagree, so one in the document is not believed.
        let common = Some(id).filter(|id| common::reserves(id)).map(|_| common::definitions());
        common.and_then(|common| Some(common.element(*common.index.get(&key)?))).or_else(own)
    }

    pub(crate) fn element(&self, id: NodeId) -> Element<'_> {
        Element { document: self, node: self.tree.node(id) }
    }
}
