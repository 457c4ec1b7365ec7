//! A part of a frame, laid over the frame before it.

use std::collections::{HashMap, HashSet};

use super::header::{self, Header, frame_format, key_of};
use crate::Result;
use crate::base::xml::{NodeId, Printer, Tree};
use crate::error::ensure;
use crate::format::adm::document::{CUSTOM, ROOT};
use crate::format::adm::{Document, Element, Kind, Time};

/// The full frame that `part` makes of `state`, and its XML. If `is_next_frame`, time has moved on since `state`.
pub(super) fn merge(
    state: &Document,
    part: &Document,
    is_next_frame: bool,
    most_bytes: u64,
) -> Result<(Document, String)> {
    let mut tree = part.tree.clone();
    complete_header(&mut tree, state, part);
    let mut root = part.root;
    let mut sent: Vec<_> = part.root().children().collect();
    if part.root().tag() != ROOT {
        // A frame in which nothing has changed may have only a header.
        root = tree.add(root, ROOT, &[]);
        sent.clear();
    }
    if let (None, Some(version)) =
        (tree.node(root).attribute("version"), state.root().attribute("version"))
    {
        tree.set_attribute(root, "version", version);
    }

    let (header, expired, extended) =
        (Header::of(part), listed(part, "expired"), listed(part, "extended"));
    let mut new: HashMap<_, _> = sent.iter().map(|&element| (key_of(element), element)).collect();
    let replaced: HashSet<_> = new.keys().cloned().collect();
    let mut contents = Vec::new();
    for old in state.root().children().filter(|old| old.tag() != "frameHeader") {
        let key = key_of(old);
        if let Some(element) = new.remove(&key) {
            lead_in(&mut tree, old, element);
            contents.push(element.node.id);
        } else if !expired.contains(&key) && !replaced.contains(&key) {
            let copy = tree.import(root, old.node);
            if is_next_frame {
                stand_still(&mut tree, copy, old, &header);
            }
            if extended.contains(&key) {
                stretch(&mut tree, copy, old, &header);
            }
            contents.push(copy);
        }
    }
    contents.extend(
        sent.iter()
            .filter(|&&element| new.get(&key_of(element)) == Some(&element))
            .map(|element| element.node.id),
    );
    // What is not one of the main elements goes last, as in the schema.
    contents.sort_by_key(|&id| {
        Kind::of_element(tree.node(id).name()).map_or(Kind::ALL.len(), |kind| kind as usize)
    });
    tree.set_contents(root, contents);
    if let (None, Some(custom)) = (part.beside_root(CUSTOM), state.beside_root(CUSTOM)) {
        tree.import(part.around_root().id, custom);
    }

    let xml = Printer::new(false).document(&tree);
    ensure!(
        xml.len() as u64 <= most_bytes,
        Limit,
        "the parts make a frame of over {} MiB",
        most_bytes >> 20
    );
    Ok((xml.parse()?, xml))
}

/// Gives the header what the part leaves out, such as the list of tracks.
fn complete_header(tree: &mut Tree, state: &Document, part: &Document) {
    let (Some(header), Some(format)) = (part.frame_header(), frame_format(part)) else { return };
    header::mark_as_full(tree, format.node.id);
    let present: HashSet<_> = header.children().map(Element::tag).collect();
    for old in state.frame_header().into_iter().flat_map(Element::children) {
        if !present.contains(old.tag()) {
            tree.import(header.node.id, old.node);
        }
    }
}

/// The ids that `changedIDs` gives this status.
fn listed(part: &Document, status: &str) -> HashSet<String> {
    let lists = frame_format(part).into_iter().flat_map(|format| format.all("changedIDs"));
    let references = lists
        .flat_map(Element::children)
        .filter(|reference| reference.attribute("status") == Some(status));
    references.map(|reference| reference.text().to_ascii_uppercase()).collect()
}

fn last_block(tree: &Tree, channel: NodeId) -> Option<NodeId> {
    tree.node(channel)
        .children()
        .filter(|child| child.name() == "audioBlockFormat")
        .last()
        .map(|block| block.id)
}

/// A channel in local time that is not sent again stays where its last block ended. It must not repeat its movement.
fn stand_still(tree: &mut Tree, copy: NodeId, channel: Element<'_>, header: &Header<'_>) {
    let is_local =
        |block: Element<'_>| block.attribute("lstart").or(block.attribute("lduration")).is_some();
    let Some(last) = last_block(tree, copy).filter(|_| channel.blocks().any(is_local)) else {
        return;
    };
    tree.remove_children(copy, |child| child.name() == "audioBlockFormat" && child.id != last);
    tree.set_attribute(last, "lstart", Time::ZERO);
    match header.duration {
        Some(duration) => tree.set_attribute(last, "lduration", duration),
        None => _ = tree.remove_attribute(last, "lduration"),
    }
}

/// The last block of an `extended` channel in total time lasts for another frame.
fn stretch(tree: &mut Tree, copy: NodeId, channel: Element<'_>, header: &Header<'_>) {
    let length = channel.blocks().last().and_then(|block| block.time("duration").ok()?);
    if let (Some(last), Some(length), Some(more)) =
        (last_block(tree, copy), length, header.duration)
    {
        tree.set_attribute(last, "duration", (length + more).min(Time::NEVER));
    }
}

/// In total time a sender may give only the new blocks. The block before them may still be playing, and its movement starts
/// at the one before that.
fn lead_in(tree: &mut Tree, old: Element<'_>, new: Element<'_>) {
    const BLOCKS_NEEDED: usize = 2;
    let time = |block: Element<'_>, name| block.time(name).ok().flatten();
    let Some(start) = new.blocks().next().and_then(|first| time(first, "rtime")) else { return };
    let earlier: Vec<_> =
        old.blocks().filter(|&block| time(block, "rtime").is_some_and(|own| own < start)).collect();
    let end = earlier.last().and_then(|&last| Some(time(last, "rtime")? + time(last, "duration")?));
    if end != Some(start) {
        return;
    }
    let own = tree.content_ids(new.node.id);
    let needed = &earlier[earlier.len().saturating_sub(BLOCKS_NEEDED)..];
    let copies = needed.iter().map(|block| tree.import(new.node.id, block.node)).collect();
    tree.set_contents(new.node.id, [copies, own].concat());
}
