//! What a frame's header says of its place in a flow.

use crate::base::xml::{NodeId, Tree};
use crate::format::adm::{Document, Element, Time};

/// The attributes of `frameFormat` that only a frame of several parts has.
const OF_PARTS: [&str; 3] = ["countToFull", "numMetadataChunks", "countToSameChunk"];

/// How much of the state a document holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Share {
    /// The types `header`, `full` and `all`, and a document that is no frame.
    Whole,
    /// The type `intermediate`: only what has changed.
    Changes,
    /// The type `divided`: one chunk, counted from 1.
    Chunk { number: u8, count: Option<u8> },
}

pub(super) struct Header<'a> {
    pub share: Share,
    pub flow: Option<&'a str>,
    pub number: Option<u64>,
    pub start: Time,
    pub duration: Option<Time>,
}

impl<'a> Header<'a> {
    pub fn of(frame: &'a Document) -> Self {
        let attribute = |name| frame_format(frame)?.attribute(name);
        // An id is FF_xxxxxxxx, with _zz after it in a chunk.
        let mut id = attribute("frameFormatID").unwrap_or_default().split('_').skip(1);
        let number = id.next().and_then(|digits| u64::from_str_radix(digits, 16).ok());
        let share = match attribute("type") {
            Some("intermediate") => Share::Changes,
            Some("divided") => Share::Chunk {
                number: id
                    .next()
                    .and_then(|digits| u8::from_str_radix(digits, 16).ok())
                    .unwrap_or(1),
                count: attribute("numMetadataChunks").and_then(|count| count.parse().ok()),
            },
            _ => Share::Whole,
        };
        let (start, duration) = frame.frame_times().unwrap_or_default();
        Self { share, flow: attribute("flowID"), number, start, duration }
    }
}

pub(super) fn frame_format(frame: &Document) -> Option<Element<'_>> {
    frame.frame_header()?.child("frameFormat")
}

/// Makes the `frameFormat` at `node` that of a full frame.
pub(super) fn mark_as_full(tree: &mut Tree, node: NodeId) {
    tree.set_attribute(node, "type", "full");
    for name in OF_PARTS {
        tree.remove_attribute(node, name);
    }
    tree.remove_children(node, |child| ["changedIDs", "chunkAdmElement"].contains(&child.name()));
    let id = tree.node(node).attribute("frameFormatID").unwrap_or_default();
    if let Some((of_frame, _)) = id.rsplit_once('_').filter(|(before, _)| before.contains('_')) {
        let of_frame = of_frame.to_owned();
        tree.set_attribute(node, "frameFormatID", of_frame);
    }
}

/// What tells an element of a frame from the others: its id, or else its name.
pub(super) fn key_of(element: Element<'_>) -> String {
    match element.id() {
        "" => element.tag().into(),
        id => id.to_ascii_uppercase(),
    }
}
