//! Audio that a document describes, and that its own rules keep from being heard.

use crate::format::adm::{Document, Kind, Played, Type};

/// A note for each track of `played` that stays silent although nothing is wrong enough to refuse.
pub(super) fn notes(document: &Document, played: &Played<'_>) -> Vec<String> {
    let Some(object) = played.object else { return Vec::new() };
    let mut notes = Vec::new();
    let has_one_pack = object.references(Kind::Pack).count() == 1;
    if has_one_pack && played.pack.type_() != Some(Type::Matrix) {
        for uid in object.all("audioTrackUIDRef") {
            let Some(track) = document.track(uid.text()).and_then(|found| found.track) else {
                continue;
            };
            if played.feeds.iter().all(|feed| feed.track != Some(usize::from(track) - 1)) {
                notes.push(format!(
                    "{}: track {track} is not heard, since {} has no channel for it",
                    object.id(),
                    played.pack.id()
                ));
            }
        }
    }
    // A frame may hold blocks that play in a later one.
    if document.frame_header().is_some() {
        return notes;
    }
    let span = played.span();
    let is_late = |block| matches!(document.block_span(block, span.start), Ok(Some(own)) if own.start >= span.end);
    for feed in played.feeds.iter().filter(|feed| feed.track.is_some()) {
        if feed.channel.blocks().next().is_some() && feed.channel.blocks().all(is_late) {
            notes.push(format!(
                "{}: {} is not heard, since its blocks all start after the object ends; rtime counts \
                 from the start of the object",
                object.id(),
                feed.channel.id()
            ));
        }
    }
    notes
}
