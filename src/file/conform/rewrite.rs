//! Puts beds in a document, in the place of the objects that they were made from.

use std::collections::{BTreeSet, HashSet};

use super::plan::{Audio, Bed};
use crate::base::xml::NodeId;
use crate::format::adm::{Document, Editor, Element, Kind, Time};
use crate::render::Mixer;

/// The elements that go, and the UIDs that go from `chna`.
pub(super) fn obsolete<'a>(
    document: &'a Document,
    groups: &[Vec<Element<'a>>],
    is_foreign: impl Fn(Element<'a>) -> bool,
) -> (HashSet<NodeId>, HashSet<String>) {
    let formats = document
        .own(Kind::Pack)
        .chain(document.own(Kind::Channel))
        .filter(|&each| is_foreign(each));
    let is_foreign_stream = |stream: Element<'a>| stream.references(Kind::Channel).any(&is_foreign);
    let streams = document.own(Kind::Stream).filter(|&stream| is_foreign_stream(stream));
    let tracks = document
        .own(Kind::TrackFormat)
        .filter(|&format| document.stream_of(format).is_some_and(is_foreign_stream));
    let all_uids = document
        .tracks()
        .iter()
        .map(|entry| &*entry.uid)
        .chain(document.elements(Kind::TrackUid).map(Element::id));
    let is_foreign_uid = |uid: &&str| {
        document
            .track(uid)
            .is_some_and(|found| found.pack.into_iter().chain(found.channel).any(&is_foreign))
    };
    let uids: HashSet<_> = all_uids.filter(is_foreign_uid).map(str::to_owned).collect();
    let elements = document.elements(Kind::TrackUid).filter(|uid| uids.contains(uid.id()));
    let merged = groups.iter().flat_map(|group| group[1..].iter().copied());
    (
        formats
            .chain(streams)
            .chain(tracks)
            .chain(elements)
            .chain(merged)
            .map(|each| each.node.id)
            .collect(),
        uids,
    )
}

/// The `dialogue` and the `importance` that hold for a mix of `objects`, or `None` if none does.
fn labels_of_mix(document: &Document, objects: &[NodeId]) -> [(&'static str, Option<u8>); 2] {
    const MIXED_CONTENT: u8 = 2;
    let values = |name| {
        let value = |&object: &NodeId| document.element(object).attribute(name)?.parse::<u8>().ok();
        objects.iter().map(value).collect::<Option<BTreeSet<_>>>().unwrap_or_default()
    };
    let kinds = values("dialogue");
    let dialogue = if kinds.len() > 1 { Some(MIXED_CONTENT) } else { kinds.first().copied() };
    [("dialogue", dialogue), ("importance", values("importance").last().copied())]
}

pub(super) fn rewrite(
    document: Document,
    beds: Vec<Bed>,
    (nodes, uids): (HashSet<NodeId>, HashSet<String>),
    kept: &[usize],
    length: Time,
) -> (Document, Vec<Mixer>) {
    let renumbered = |track: usize| kept.binary_search(&track).ok().map(|index| index as u16 + 1);
    let mut entries = document.tracks().to_vec();
    entries.retain_mut(|entry| {
        !uids.contains(&entry.uid)
            && renumbered(usize::from(entry.track) - 1).map(|track| entry.track = track).is_some()
    });
    let merged: HashSet<_> = beds
        .iter()
        .flat_map(|bed| &bed.objects[1..])
        .map(|&node| document.element(node).id().to_ascii_uppercase())
        .collect();
    let holders: Vec<_> = document
        .elements(Kind::Content)
        .chain(document.elements(Kind::Object))
        .map(|holder| holder.node.id)
        .collect();
    let labels: Vec<_> = beds.iter().map(|bed| labels_of_mix(&document, &bed.objects)).collect();
    let mut editor = Editor::new(document);
    for (bed, labels) in beds.iter().zip(labels) {
        for (name, value) in labels {
            match value {
                Some(value) => editor.tree().set_attribute(bed.objects[0], name, value),
                None => _ = editor.tree().remove_attribute(bed.objects[0], name),
            }
        }
    }
    editor.remove(&nodes);
    editor.set_tracks(entries);
    for holder in holders {
        editor.tree().remove_children(holder, |child| {
            child.name() == "audioObjectIDRef"
                && merged.contains(&child.text().to_ascii_uppercase())
        });
    }
    let mut mixers = Vec::new();
    let mut next_track = kept.len() as u16 + 1..;
    for Bed { objects, pack, channels, audio, .. } in beds {
        editor.remove_children(
            objects[0],
            &["audioPackFormatIDRef", "audioTrackUIDRef", "positionOffset"],
        );
        let sets = editor.document().element(objects[0]).all("alternativeValueSet");
        for set in Vec::from_iter(sets.map(|set| set.node.id)) {
            editor.remove_children(set, &["positionOffset"]);
        }
        editor.refer(objects[0], Kind::Pack, &pack);
        let tracks: Vec<_> = match audio {
            Audio::Relabelled(tracks) => tracks.into_iter().filter_map(renumbered).collect(),
            Audio::Rendered(mixer) => {
                mixers.push(*mixer);
                // Diffuse sound rings on past the end of its object.
                editor.set_span(objects[0], "start", Time::ZERO..length);
                next_track.by_ref().take(channels.len()).collect()
            }
        };
        for (track, channel) in tracks.into_iter().zip(&channels) {
            editor.add_track(objects[0], track, &pack, channel);
        }
        if objects.len() > 1 {
            editor.tree().set_attribute(
                objects[0],
                "audioObjectName",
                format_args!("Mix of {} objects", objects.len()),
            );
        }
    }
    (editor.finish(), mixers)
}
