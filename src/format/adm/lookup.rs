//! Finding elements by id, in a document or in the common definitions, and following references.

use super::kind::is_common_id;
use super::{Document, Element, Kind, common};

impl Document {
    /// The element with this id, here or in the common definitions.
    pub fn find(&self, kind: Kind, id: &str) -> Option<Element<'_>> {
        let key = (kind, id.to_ascii_uppercase());
        let own = || self.index.get(&key).map(|&id| self.element(id));
        // Copies of the common definitions disagree, so one in the document is not believed.
        let common = Some(id).filter(|id| is_common_id(id)).map(|_| common::definitions());
        common.and_then(|common| Some(common.element(*common.index.get(&key)?))).or_else(own)
    }
}

impl<'a> Element<'a> {
    /// The elements of `kind` that it refers to, as far as they exist.
    pub fn references(self, kind: Kind) -> impl Iterator<Item = Self> + Clone {
        self.follow(kind.names().reference)
    }

    /// As [`Self::references`], through children of any name, such as `inputPackFormatIDRef`.
    pub fn follow(self, tag: &'a str) -> impl Iterator<Item = Self> + Clone {
        self.all(tag).filter_map(Self::target)
    }

    /// What this element, a reference, refers to.
    pub fn target(self) -> Option<Self> {
        self.document.find(Kind::of_reference(self.tag())?, self.text())
    }
}
