//! XML to a [`Document`], within the limits on its size.

use std::io::Read;

use super::document::ROOT;
use super::{Document, Kind};
use crate::Result;
use crate::base::xml::Tree;
use crate::error::{ensure, error};

/// The most elements of one kind. A feature film's master has a few hundred.
const MAX_ELEMENTS: usize = 8192;
const MAX_PROGRAMMES: usize = 1024;

impl std::str::FromStr for Document {
    type Err = crate::Error;

    fn from_str(xml: &str) -> Result<Self> {
        Self::of(Tree::parse(xml)?)
    }
}

impl Document {
    /// The bytes of the largest document.
    pub const MAX_BYTES: u64 = 512 << 20;

    /// Reads XML in any encoding. Only XML that is not well-formed or is past a limit is refused.
    pub fn read(source: impl Read) -> Result<Self> {
        Self::of(Tree::read(source, Self::MAX_BYTES)?)
    }

    /// Whether XML that has this root, and starts with `head`, may hold ADM.
    pub(crate) fn may_be_under(root: &str, head: &[u8]) -> bool {
        let is_known = ["ebuCoreMain", "ituADM", "audioFormatExtended"]
            .iter()
            .any(|name| name.eq_ignore_ascii_case(root));
        is_known || memchr::memmem::find(head, b"audioFormatExtended").is_some()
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
            let count = document.count(kind);
            let most = if kind == Kind::Programme { MAX_PROGRAMMES } else { MAX_ELEMENTS };
            ensure!(count <= most, Limit, "there are {count} of {kind}, over {most}");
        }
        document.set_tracks(super::tracks::of_transport(&document));
        Ok(document)
    }
}
