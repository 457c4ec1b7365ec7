//! The elements that both profiles write alike.

use std::collections::BTreeMap;

use crate::base::xml::NodeId;
use crate::convert::to_adm::{ContentKind, KIND_ATTRIBUTES};
use crate::format::adm::{Document, Editor, Kind, TrackEntry, common_definitions};

/// The loudness that BS.2168 has a place for, in LUFS. It demands one of the two.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Levels {
    pub integrated: Option<f64>,
    pub dialogue: Option<f64>,
}

/// What a programme and a content both have.
pub(super) struct Heading<'a> {
    /// The number in the id, less 0x1000.
    pub number: u16,
    pub name: &'a str,
    pub language: &'a str,
    pub levels: Levels,
}

/// An `audioTrackUID` that is added once all are known.
struct Uid {
    track: u16,
    object: NodeId,
    pack: String,
    channel: String,
}

pub(super) struct Builder {
    pub editor: Editor,
    uids: Vec<Uid>,
}

/// The digits of the id for an element's number.
pub(super) fn digits(number: u16) -> String {
    format!("{:04X}", 0x1000 + u32::from(number))
}

/// The ids of the channels of a common pack.
pub(super) fn channels_of(pack: &str) -> Vec<&'static str> {
    let pack = common_definitions().find(Kind::Pack, pack);
    pack.into_iter().flat_map(|pack| pack.references(Kind::Channel)).map(|each| each.id()).collect()
}

impl Builder {
    pub fn new() -> Self {
        let mut editor = Editor::new(Document::empty());
        let root = editor.document().root().node.id;
        editor.tree().set_attribute(root, "version", "ITU-R_BS.2076-3");
        Self { editor, uids: Vec::new() }
    }

    /// `labels` are each a language and a text.
    pub fn add_programme(
        &mut self,
        heading: &Heading<'_>,
        labels: &[(String, String)],
        contents: &[u16],
    ) -> NodeId {
        let id = format!("APR_{}", digits(heading.number));
        let node = self.editor.add(Kind::Programme, &id, heading.name);
        let tree = self.editor.tree();
        tree.set_attribute(node, "audioProgrammeLanguage", heading.language);
        for (language, text) in labels {
            let label = tree.add_leaf(node, "audioProgrammeLabel", text);
            tree.set_attribute(label, "language", language);
        }
        for &content in contents {
            tree.add_leaf(node, "audioContentIDRef", format_args!("ACO_{}", digits(content)));
        }
        self.add_levels(node, heading.levels);
        node
    }

    /// Adds a content and its one object, and returns that.
    pub fn add_content(
        &mut self,
        heading: &Heading<'_>,
        (dialogue, kind): ContentKind,
        object_name: &str,
    ) -> NodeId {
        let [id, object_id] =
            ["ACO", "AO"].map(|prefix| format!("{prefix}_{}", digits(heading.number)));
        let node = self.editor.add(Kind::Content, &id, heading.name);
        self.editor.tree().set_attribute(node, "audioContentLanguage", heading.language);
        self.editor.refer(node, Kind::Object, &object_id);
        self.add_levels(node, heading.levels);
        let leaf = self.editor.tree().add_leaf(node, "dialogue", dialogue);
        self.editor.tree().set_attribute(leaf, KIND_ATTRIBUTES[usize::from(dialogue)], kind);
        let object = self.editor.add(Kind::Object, &object_id, object_name);
        self.editor.tree().set_attribute(object, "interact", 0);
        object
    }

    fn add_levels(&mut self, owner: NodeId, levels: Levels) {
        let tree = self.editor.tree();
        let node = tree.add(owner, "loudnessMetadata", &[]);
        for (name, level) in
            [("integratedLoudness", levels.integrated), ("dialogueLoudness", levels.dialogue)]
        {
            if let Some(level) = level {
                tree.add_leaf(node, name, level);
            }
        }
    }

    /// Gives an object its pack, whose `channels` are on `tracks`.
    pub fn add_tracks(&mut self, object: NodeId, pack: &str, channels: &[&str], tracks: &[u16]) {
        self.editor.refer(object, Kind::Pack, pack);
        for (&channel, &track) in channels.iter().zip(tracks) {
            self.uids.push(Uid { track, object, pack: pack.into(), channel: channel.into() });
        }
    }

    /// No two UIDs may have been put on one track.
    pub fn finish(mut self) -> Document {
        // Bare XML is taken to have its UIDs in the order of their tracks.
        let by_track: BTreeMap<_, _> = self.uids.iter().map(|uid| (uid.track, uid)).collect();
        let mut entries = Vec::new();
        for (number, (&track, uid)) in (1..).zip(&by_track) {
            let id = format!("ATU_{number:08X}");
            let node = self.editor.add(Kind::TrackUid, &id, "");
            self.editor.refer(node, Kind::Channel, &uid.channel);
            self.editor.refer(node, Kind::Pack, &uid.pack);
            entries.push(TrackEntry { track, uid: id, format: String::new(), pack: String::new() });
        }
        // An object names them in the order of its pack.
        for uid in &self.uids {
            if let Some(entry) = entries.iter().find(|entry| entry.track == uid.track) {
                self.editor.refer(uid.object, Kind::TrackUid, &entry.uid);
            }
        }
        self.editor.set_tracks(entries);
        self.editor.finish()
    }
}
