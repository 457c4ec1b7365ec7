//! Which track of the audio is which channel: the `chna` chunk, and `transportTrackFormat`.

use std::sync::Arc;

use super::{Document, Element, Kind, TrackEntry};

/// The id of a track that is silent and not in the audio.
pub(crate) const SILENT: &str = "ATU_00000000";

/// What an `audioTrackUID` stands for, by the XML or else by `chna`.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct TrackUse<'a> {
    /// The track, from 1.
    pub track: Option<u16>,
    /// Its track format.
    pub format: Option<Element<'a>>,
    /// Its channel.
    pub channel: Option<Element<'a>>,
    /// Its pack.
    pub pack: Option<Element<'a>>,
}

impl Document {
    /// The entries of `chna`, or those of a frame's header.
    pub fn tracks(&self) -> &[TrackEntry] {
        &self.tracks
    }

    /// Sets the entries of `chna`.
    pub fn set_tracks(&mut self, tracks: Vec<TrackEntry>) {
        self.track_index = tracks
            .iter()
            .enumerate()
            .rev()
            .map(|(index, entry)| (entry.uid.to_ascii_uppercase(), index))
            .collect();
        self.tracks = tracks;
    }

    /// What `uid` stands for, unless neither the XML nor `chna` has it.
    pub fn track(&self, uid: &str) -> Option<TrackUse<'_>> {
        let entry =
            self.track_index.get(&uid.to_ascii_uppercase()).map(|&index| &self.tracks[index]);
        let element = self.find(Kind::TrackUid, uid);
        let own = |kind| element?.references(kind).next();
        let format =
            own(Kind::TrackFormat).or_else(|| self.find(Kind::TrackFormat, &entry?.format));
        let channel = own(Kind::Channel)
            .or_else(|| self.stream_of(format?)?.references(Kind::Channel).next())
            .or_else(|| self.find(Kind::Channel, entry?.format.get(..11)?));
        let pack = own(Kind::Pack).or_else(|| self.find(Kind::Pack, &entry?.pack));
        (entry.is_some() || element.is_some()).then_some(TrackUse {
            track: entry.map(|entry| entry.track),
            format,
            channel,
            pack,
        })
    }

    /// The stream format that a track format refers to, or else one that refers to it.
    pub(crate) fn stream_of<'a>(&'a self, format: Element<'a>) -> Option<Element<'a>> {
        let refers_back = |stream: &Element<'_>| {
            stream
                .all("audioTrackFormatIDRef")
                .any(|reference| reference.text().eq_ignore_ascii_case(format.id()))
        };
        format
            .references(Kind::Stream)
            .next()
            .or_else(|| self.elements(Kind::Stream).find(refers_back))
    }

    /// The entries, with the ids that the XML has for each.
    pub(crate) fn complete_tracks(&self) -> Vec<TrackEntry> {
        let complete = |entry: &TrackEntry| {
            let found = self.track(&entry.uid).unwrap_or_default();
            let format = found
                .format
                .map(|format| format.id().into())
                .or(found.channel.map(|channel| format!("{}_00", channel.id())));
            TrackEntry {
                format: format.unwrap_or(entry.format.clone()),
                pack: found.pack.map_or(&*entry.pack, Element::id).into(),
                ..entry.clone()
            }
        };
        self.tracks.iter().map(complete).collect()
    }

    /// Bare XML does not say where its UIDs are, so they are taken to be on the tracks in their order.
    /// What only `chna` says of a UID is put in the XML, so that it can travel without.
    pub(crate) fn with_tracks(document: &Arc<Self>) -> Arc<Self> {
        let entry = |(track, uid): (u16, Element<'_>)| TrackEntry {
            track,
            uid: uid.id().into(),
            format: String::new(),
            pack: String::new(),
        };
        let mut placed = document.clone();
        if document.tracks.is_empty() {
            Arc::make_mut(&mut placed)
                .set_tracks((1..).zip(document.elements(Kind::TrackUid)).map(entry).collect());
        }
        let is_bare = |entry: &TrackEntry| {
            !entry.format.is_empty()
                && document
                    .find(Kind::TrackUid, &entry.uid)
                    .is_none_or(|uid| uid.children().next().is_none())
        };
        if !document.tracks.iter().any(is_bare) {
            return placed;
        }
        let mut editor = super::Editor::new(Self::clone(document));
        for entry in document.tracks.iter().filter(|entry| is_bare(entry)) {
            let known = editor.document().find(Kind::TrackUid, &entry.uid).map(|uid| uid.node.id);
            let node = known.unwrap_or_else(|| editor.add(Kind::TrackUid, &entry.uid, ""));
            let found = document.track(&entry.uid).unwrap_or_default();
            for element in found.format.or(found.channel).into_iter().chain(found.pack) {
                if let Some(kind) = element.kind() {
                    editor.refer(node, kind, element.id());
                }
            }
        }
        Arc::new(editor.finish())
    }
}

/// The entries that a frame's header gives.
pub(super) fn of_transport(document: &Document) -> Vec<TrackEntry> {
    let transport = document.frame_header().and_then(|header| header.child("transportTrackFormat"));
    let tracks = transport.into_iter().flat_map(|transport| transport.all("audioTrack"));
    let entries = tracks.flat_map(|track| {
        let number =
            track.attribute("trackID").and_then(|id| id.parse().ok()).filter(|&number| number > 0);
        track.all("audioTrackUIDRef").filter_map(move |uid| {
            Some(TrackEntry {
                track: number?,
                uid: uid.text().into(),
                format: String::new(),
                pack: String::new(),
            })
        })
    });
    entries.take(u16::MAX.into()).collect()
}
