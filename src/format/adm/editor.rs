//! Adding to a document.

use std::collections::HashSet;
use std::ops::Range;

use super::block::{CARTESIAN, POLAR};
use super::kind::is_common_id;
use super::{Document, Kind, ObjectBlock, Position, Time, TrackEntry, Type};
use crate::base::xml::{NodeId, Tree};
use crate::format::language::{Language, three_letters};

/// The first number for an id, above those that the common definitions reserve.
const FIRST_CUSTOM_NUMBER: u32 = 0x1001;

/// The `formatLabel` of PCM.
pub(crate) const PCM: &str = "0001";

pub(crate) struct Editor {
    document: Document,
    /// For each kind, the number from which to look for a free id.
    next: [u32; Kind::ALL.len()],
}

impl Editor {
    pub fn new(document: Document) -> Self {
        Self {
            document,
            next: Kind::ALL
                .map(|kind| if kind == Kind::TrackUid { 1 } else { FIRST_CUSTOM_NUMBER }),
        }
    }

    pub fn document(&self) -> &Document {
        &self.document
    }

    pub fn tree(&mut self) -> &mut Tree {
        &mut self.document.tree
    }

    /// The document, with its elements in the order of the schema and `chna` agreeing with them.
    pub fn finish(mut self) -> Document {
        let root = self.document.root;
        let tree = &mut self.document.tree;
        // What is not one of the main elements stays with the one before it.
        let ranks = tree.node(root).contents().scan(None, |rank, node| {
            *rank = Kind::of_element(node.name()).or(*rank);
            Some((*rank, node.id))
        });
        let mut ranked: Vec<_> = ranks.collect();
        ranked.sort_by_key(|(rank, _)| *rank);
        tree.set_contents(root, ranked.into_iter().map(|(_, id)| id).collect());
        self.document.set_tracks(self.document.complete_tracks());
        self.document
    }

    /// Sets the language of a programme, and of each of its contents that had the same one. A
    /// content keeps its own if a programme has it that is not among those being `changed`.
    pub fn set_language(&mut self, programme: NodeId, language: Language, changed: &[NodeId]) {
        let element = self.document.element(programme);
        let mut kept = HashSet::new();
        for other in self.document.elements(Kind::Programme) {
            if !changed.contains(&other.node.id) {
                kept.extend(other.references(Kind::Content).map(|content| content.node.id));
            }
        }
        let old = element.language().map(three_letters);
        let mut contents = Vec::new();
        for content in element.references(Kind::Content) {
            let own = content.language().map(three_letters);
            if own.is_some() && (own == old || old.is_none()) && !kept.contains(&content.node.id) {
                contents.push(content.node.id);
            }
        }
        self.tree().set_attribute(programme, "audioProgrammeLanguage", language);
        for content in contents {
            self.tree().set_attribute(content, "audioContentLanguage", language);
        }
    }

    /// An id that is not in use. `type_` is that of a pack or a channel.
    pub fn fresh_id(&mut self, kind: Kind, type_: Type) -> String {
        let label = type_.label();
        loop {
            let number = self.next[kind as usize];
            self.next[kind as usize] += 1;
            let id = match kind {
                Kind::Programme => format!("APR_{number:04X}"),
                Kind::Content => format!("ACO_{number:04X}"),
                Kind::Object => format!("AO_{number:04X}"),
                Kind::Pack => format!("AP_{label}{number:04X}"),
                Kind::Channel => format!("AC_{label}{number:04X}"),
                Kind::Stream => format!("AS_{label}{number:04X}"),
                Kind::TrackFormat => format!("AT_{label}{number:04X}_01"),
                Kind::TrackUid => format!("ATU_{number:08X}"),
            };
            if self.document.find(kind, &id).is_none() && self.document.track(&id).is_none() {
                return id;
            }
        }
    }

    /// Adds an element. A pack or a channel gets the type in its id, and a stream or a track is PCM.
    pub fn add(&mut self, kind: Kind, id: &str, name: &str) -> NodeId {
        let root = self.document.root;
        let names = kind.names();
        let node = self.tree().add(root, names.element, &[(names.id, &id)]);
        if kind != Kind::TrackUid {
            self.tree().set_attribute(node, names.name, name);
        }
        match kind {
            Kind::Pack | Kind::Channel => {
                self.tree().set_attribute(node, "typeLabel", id.get(3..7).unwrap_or_default())
            }
            Kind::Stream | Kind::TrackFormat => self.tree().set_attribute(node, "formatLabel", PCM),
            _ => {}
        }
        self.document.register(node);
        node
    }

    /// Adds an element with a fresh id, and returns that too.
    pub fn add_fresh(&mut self, kind: Kind, type_: Type, name: &str) -> (NodeId, String) {
        let id = self.fresh_id(kind, type_);
        (self.add(kind, &id, name), id)
    }

    /// Adds a copy of a main element, of this document or of another, under `id`.
    pub fn add_copy(
        &mut self,
        copy: impl FnOnce(&mut Tree, NodeId) -> NodeId,
        kind: Kind,
        id: &str,
    ) -> NodeId {
        let node = copy(&mut self.document.tree, self.document.root);
        self.tree().set_attribute(node, kind.names().id, id);
        self.document.register(node);
        node
    }

    /// Takes main elements out. References to them are left as they are.
    pub fn remove(&mut self, nodes: &HashSet<NodeId>) {
        let document = &mut self.document;
        document.tree.remove_children(document.root, |node| nodes.contains(&node.id));
        for all in &mut document.elements {
            all.retain(|id| !nodes.contains(id));
        }
        document.index.retain(|_, id| !nodes.contains(id));
    }

    /// Adds a reference, after those that `node` has of that kind and before its other children.
    pub fn refer(&mut self, node: NodeId, kind: Kind, id: &str) {
        let tree = self.tree();
        let mut contents = tree.content_ids(node);
        let is_earlier = |&each: &NodeId| {
            Kind::of_reference(tree.node(each).name()).is_some_and(|other| {
                other == kind || kind == Kind::TrackUid || tree.node(node).name() != "audioObject"
            })
        };
        let place = contents.iter().rposition(is_earlier).map_or(0, |index| index + 1);
        contents.insert(place, tree.add_leaf(node, kind.names().reference, id));
        tree.set_contents(node, contents);
    }

    /// Takes the children of these names out of `node`, and returns them.
    pub fn remove_children(&mut self, node: NodeId, names: &[&str]) -> Vec<NodeId> {
        self.tree().remove_children(node, |child| names.contains(&child.name()))
    }

    /// Adds the stream and track formats numbered `digits` for a channel.
    pub fn add_pcm_formats(&mut self, digits: &str, channel: &str, name: &str) -> String {
        let stream_id = format!("AS_{digits}");
        let track_id = format!("AT_{digits}_01");
        let stream = self.add(Kind::Stream, &stream_id, name);
        self.refer(stream, Kind::Channel, channel);
        let track = self.add(Kind::TrackFormat, &track_id, name);
        self.refer(track, Kind::Stream, &stream_id);
        track_id
    }

    /// The id of a track format for a channel, which is made if there is none under the usual id.
    pub fn track_format_for(&mut self, channel_id: &str) -> String {
        let channel = self.document.find(Kind::Channel, channel_id);
        let name = channel.and_then(|channel| channel.name()).unwrap_or("PCM").to_owned();
        let type_ = channel.and_then(|channel| channel.type_()).unwrap_or_default();
        let mut digits = channel_id.get(3..).unwrap_or_default().to_owned();
        loop {
            let stream = self.document.find(Kind::Stream, &format!("AS_{digits}"));
            let track = self.document.find(Kind::TrackFormat, &format!("AT_{digits}_01"));
            match track.map(|track| {
                (
                    track,
                    self.document
                        .stream_of(track)
                        .and_then(|stream| stream.references(Kind::Channel).next()),
                )
            }) {
                Some((track, found))
                    if found.is_some()
                        && found == self.document.find(Kind::Channel, channel_id) =>
                {
                    return track.id().into();
                }
                None if stream.is_none()
                    && digits.len() == 8
                    && !is_common_id(&format!("AS_{digits}")) =>
                {
                    return self.add_pcm_formats(&digits, channel_id, &name);
                }
                _ => digits = self.fresh_id(Kind::Stream, type_)[3..].into(),
            }
        }
    }

    /// Gives `object` a new UID for a channel of a pack, on `track`.
    pub fn add_track(&mut self, object: NodeId, track: u16, pack: &str, channel: &str) {
        let format = self.track_format_for(channel);
        let (node, uid) = self.add_fresh(Kind::TrackUid, Type::default(), "");
        self.refer(node, Kind::TrackFormat, &format);
        self.refer(node, Kind::Pack, pack);
        self.refer(object, Kind::TrackUid, &uid);
        self.document.track_index.insert(uid.clone(), self.document.tracks.len());
        self.document.tracks.push(TrackEntry { track, uid, format, pack: pack.into() });
    }

    pub fn set_tracks(&mut self, tracks: Vec<TrackEntry>) {
        self.document.set_tracks(tracks);
    }

    /// Appends block `number` to a channel.
    pub fn add_block(
        &mut self,
        channel: NodeId,
        number: usize,
        span: Option<Range<Time>>,
    ) -> NodeId {
        let block = self.tree().add(channel, "audioBlockFormat", &[]);
        self.number_block(channel, block, number);
        if let Some(span) = span {
            self.set_span(block, "rtime", span);
        }
        block
    }

    pub fn number_block(&mut self, channel: NodeId, block: NodeId, number: usize) {
        let id = format!(
            "AB_{}_{number:08X}",
            self.document.element(channel).id().get(3..).unwrap_or_default()
        );
        self.tree().set_attribute(block, "audioBlockFormatID", id);
    }

    /// Sets the attribute `start` and the duration, in decimals that add up.
    pub fn set_span(&mut self, node: NodeId, start: &str, span: Range<Time>) {
        self.tree().set_attribute(node, start, span.start.in_decimals());
        self.tree().set_attribute(
            node,
            "duration",
            span.end.in_decimals() - span.start.in_decimals(),
        );
    }

    pub fn set_speaker(&mut self, channel: NodeId, block: NodeId, label: &str, position: Position) {
        self.tree().add_leaf(block, "speakerLabel", label);
        self.add_position(block, position);
        if label.contains("LFE") {
            let frequency = self.tree().add_leaf(channel, "frequency", 120);
            self.tree().set_attribute(frequency, "typeDefinition", "lowPass");
        }
    }

    /// Writes the position, extent, gain, divergence and jump of `parameters`.
    pub fn set_object_block(&mut self, block: NodeId, parameters: &ObjectBlock) {
        if parameters.is_cartesian {
            self.tree().add_leaf(block, "cartesian", 1);
        }
        self.add_position(block, parameters.position);
        let [width, height, depth] = parameters.extent;
        let tree = self.tree();
        for (name, value, default) in [
            ("width", width, 0.0),
            ("height", height, 0.0),
            ("depth", depth, 0.0),
            ("gain", parameters.gain, 1.0),
        ] {
            if value != default {
                tree.add_leaf(block, name, rounded(value));
            }
        }
        if let (1e-9.., Some(range)) =
            (parameters.divergence.value, parameters.divergence.position_range)
        {
            let divergence = tree.add_leaf(block, "objectDivergence", parameters.divergence.value);
            tree.set_attribute(divergence, "positionRange", rounded(range));
        }
        if let Some(length) = parameters.jump {
            let jump = tree.add_leaf(block, "jumpPosition", 1);
            if length > Time::ZERO {
                tree.set_attribute(jump, "interpolationLength", length.in_decimals().seconds());
            }
        }
    }

    fn add_position(&mut self, block: NodeId, position: Position) {
        let names = if matches!(position, Position::Polar(_)) { POLAR } else { CARTESIAN };
        for (name, value) in names.into_iter().zip(position.values()) {
            let node = self.tree().add_leaf(block, "position", rounded(value));
            self.tree().set_attribute(node, "coordinate", name);
        }
    }
}

fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}
