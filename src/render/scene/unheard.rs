//! Audio that a document describes, and that its own rules keep from being heard.

use std::collections::{HashMap, HashSet};

use super::Scene;
use crate::format::adm::{Document, Element, Kind, Played, Time, Type};

/// The notes of one list. The rest are counted.
const MAX_NOTES: usize = 100;

impl Scene {
    /// Notes the tracks and the blocks of `played` that the voices leave silent.
    pub fn note_unheard(&mut self, document: &Document, played: &[Played<'_>]) {
        // A fault has told the user already, and leaves voices out.
        if !self.faults.is_empty() {
            return;
        }
        let voiced: HashSet<_> =
            self.voices.iter().map(|voice| (voice.name.as_str(), voice.tap.track)).collect();
        let mut notes = Vec::new();
        let mut seen = HashSet::new();
        for each in played {
            let owner = each.owner();
            if !seen.insert((owner, each.pack)) {
                continue;
            }
            if seen.insert((owner, owner)) {
                for track in tracks_of(document, owner) {
                    if !voiced.contains(&(owner.id(), track - 1)) {
                        notes.push(format!(
                            "{}: track {track} is not heard, since {} has no channel for it",
                            owner.id(),
                            each.pack.id()
                        ));
                    }
                }
            }
            // A frame may hold blocks that play in a later one.
            if document.frame_header().is_none() {
                note_blocks(document, each, &mut notes);
            }
        }
        self.notes.extend(shortened(notes));
    }
}

/// The tracks that an object refers to, from 1.
fn tracks_of<'a>(document: &'a Document, object: Element<'a>) -> impl Iterator<Item = usize> {
    let uids = object.all("audioTrackUIDRef");
    uids.filter_map(|uid| document.track(uid.text())?.track).map(usize::from)
}

fn note_blocks(document: &Document, played: &Played<'_>, notes: &mut Vec<String>) {
    let span = played.span();
    let owner = played.owner().id();
    if span.is_empty() {
        return notes.push(format!("{owner} is not heard, since its duration is zero"));
    }
    // The times of a matrix's blocks, and of its inputs', have no effect.
    if played.pack.type_() == Some(Type::Matrix) {
        return;
    }
    for feed in played.feeds.iter().filter(|feed| feed.track.is_some()) {
        let (mut within, mut late) = (0, 0);
        for block in feed.channel.blocks() {
            match document.block_span(block, span.start) {
                Ok(Some(own)) if own.is_empty() => {}
                Ok(Some(own)) if own.start >= span.end => late += 1,
                _ => within += 1,
            }
        }
        let channel = feed.channel.id();
        match (within, late) {
            (0, 0) => notes.push(format!(
                "{owner}: {channel} is not heard, since none of its blocks has a length"
            )),
            (0, _) => notes.push(format!(
                "{owner}: {channel} is not heard, since its blocks all start after the object \
                 ends; rtime counts from the start of the object"
            )),
            (_, 0) => {}
            _ => notes.push(format!(
                "{owner}: {channel} has blocks that are not heard, since {late} of its {} start \
                 after the object ends",
                feed.channel.blocks().count()
            )),
        }
    }
}

/// A note for each track and object that no programme leads to a loudspeaker.
pub(super) fn unreached(document: &Document) -> Vec<String> {
    let mut notes = Vec::new();
    let mut uids = HashSet::new();
    if document.count(Kind::Object) == 0 {
        let implied = document.implied_objects().into_iter().flat_map(|(_, uids)| uids);
        uids.extend(implied.map(str::to_ascii_uppercase));
    }
    let in_programmes: HashSet<_> = document.objects_in_programmes().into_iter().collect();
    for object in document.elements(Kind::Object) {
        uids.extend(object.all("audioTrackUIDRef").map(|uid| uid.text().to_ascii_uppercase()));
        if object.child("audioTrackUIDRef").is_none() {
            continue;
        }
        if object.child("audioPackFormatIDRef").is_none() {
            notes.push(format!("{} is not heard, since it has tracks and no pack", object.id()));
        } else if document.count(Kind::Programme) > 0 && !in_programmes.contains(&object) {
            notes.push(format!("{} is not heard, since no programme has it", object.id()));
        }
    }
    for entry in document.tracks() {
        if !uids.contains(&entry.uid.to_ascii_uppercase()) {
            notes.push(format!(
                "{}: track {} is not heard, since no object has it",
                entry.uid, entry.track
            ));
        }
    }
    shortened(notes)
}

/// A note for each complementary group that is silent in `programme`, which has some of its members
/// and not the one that plays.
pub(super) fn silent_groups<'a>(
    document: &'a Document,
    programme: Element<'a>,
    chosen: &[Element<'a>],
) -> Vec<String> {
    let present: HashSet<_> = programme.objects().into_iter().collect();
    let mut notes = Vec::new();
    for first in document.elements(Kind::Object) {
        let playing = first.playing_member(chosen);
        if !present.contains(&playing) {
            for member in first.complementary_group().filter(|member| present.contains(member)) {
                notes.push(format!(
                    "{} is not heard, since {} plays for its complementary group, and is not in {}",
                    member.id(),
                    playing.id(),
                    programme.id()
                ));
            }
        }
    }
    shortened(notes)
}

/// A note for each object and channel that starts when audio of this `length` is over.
pub(crate) fn after_audio(document: &Document, length: Time) -> Vec<String> {
    let mut notes = Vec::new();
    if document.frame_header().is_some() {
        return notes;
    }
    let mut first_starts = HashMap::new();
    for channel in document.own(Kind::Channel).filter(|each| each.type_() != Some(Type::Matrix)) {
        let spans = channel.blocks().map(|block| document.block_span(block, Time::ZERO));
        let spans = spans.map(|span| span.ok().flatten().unwrap_or(Time::ZERO..Time::NEVER));
        let first = spans.filter(|span| !span.is_empty()).map(|span| span.start).min();
        first_starts.extend(first.map(|start| (channel, start)));
    }
    let mut uses = Vec::new();
    for object in document.elements(Kind::Object) {
        uses.extend(object.references(Kind::Pack).map(|pack| (object, pack)));
    }
    if document.count(Kind::Object) == 0 {
        uses.extend(document.implied_objects().into_iter().map(|(pack, _)| (pack, pack)));
    }
    for (owner, pack) in uses {
        let start = owner.span().start;
        let id = owner.id();
        if start >= length {
            notes.push(format!(
                "{id} is not heard, since it starts at {start} and the audio ends at {length}"
            ));
            continue;
        }
        let mut channels = pack.channels().into_iter().map(|(_, channel)| channel);
        let is_late = |channel: &Element<'_>| {
            first_starts.get(channel).is_some_and(|&first| start + first >= length)
        };
        if let Some(channel) = channels.find(is_late) {
            notes.push(format!(
                "{id}: {} is not heard, since its blocks all start after the audio ends at {length}",
                channel.id()
            ));
        }
    }
    notes.dedup();
    shortened(notes)
}

fn shortened(mut notes: Vec<String>) -> Vec<String> {
    if notes.len() > MAX_NOTES {
        let more = notes.len() - MAX_NOTES;
        notes.truncate(MAX_NOTES);
        notes.push(format!("{more} more are not heard"));
    }
    notes
}
