//! Packs, channels, streams and tracks (3.4 to 3.6, 3.8 and 3.9).

use std::collections::HashSet;

use super::Work;
use super::wording::HOA_PARAMETERS;
use crate::base::xml::NodeId;
use crate::format::adm::editor::PCM;
use crate::format::adm::{Element, Kind, Type};

impl Work {
    pub(super) fn label_types(&mut self) {
        for (kind, clause) in [(Kind::Pack, "3.5"), (Kind::Channel, "3.6")] {
            for node in self.all(kind) {
                if let Some(type_) = self.get(node).type_().filter(|type_| type_.name().is_some()) {
                    self.set(clause, node, "typeLabel", type_.label());
                    self.unset(clause, node, "typeDefinition");
                }
            }
        }
        for (kind, clause) in [(Kind::Stream, "3.8"), (Kind::TrackFormat, "3.9")] {
            // Other audio would have to be decoded, and is left as a finding.
            for node in self
                .all(kind)
                .into_iter()
                .filter(|&node| self.get(node).is_pcm())
                .collect::<Vec<_>>()
            {
                self.set(clause, node, "formatLabel", PCM);
                self.unset(clause, node, "formatDefinition");
            }
        }
    }

    pub(super) fn link_streams(&mut self) {
        for node in self.all(Kind::TrackFormat) {
            let format = self.get(node);
            if let (None, Some(stream)) =
                (format.child("audioStreamFormatIDRef"), self.document().stream_of(format))
            {
                let id = stream.id().to_owned();
                self.point("3.9", node, Kind::Stream, &id);
            }
        }
        for node in self.all(Kind::Stream) {
            self.remove("2.3.8", node, node, &["audioTrackFormatIDRef"]);
            if self.get(node).child("audioChannelFormatIDRef").is_some() {
                self.remove("2.3.8", node, node, &["audioPackFormatIDRef"]);
            }
        }
    }

    /// Gives every track a UID in the XML, with a track format and a pack.
    pub(super) fn complete_uids(&mut self) {
        for entry in self.document().tracks().to_vec() {
            if self.document().find(Kind::TrackUid, &entry.uid).is_none() {
                let node = self.editor.add(Kind::TrackUid, &entry.uid, "");
                self.note("2.3.10", node, "added from chna");
            }
        }
        for node in self.all(Kind::TrackUid) {
            let uid = self.get(node);
            let found = self.document().track(self.get(node).id()).unwrap_or_default();
            let [format, channel, pack] = [found.format, found.channel, found.pack]
                .map(|element| element.map(|element| element.id().to_owned()));
            let [has_format, has_pack] = [Kind::TrackFormat, Kind::Pack]
                .map(|kind| uid.child(kind.names().reference).is_some());
            if !has_format
                && let Some(format) =
                    format.or_else(|| Some(self.editor.track_format_for(channel.as_ref()?)))
            {
                self.point("2.3.4", node, Kind::TrackFormat, &format);
            }
            if self.get(node).references(Kind::TrackFormat).next().is_some() {
                self.remove("2.3.4", node, node, &["audioChannelFormatIDRef"]);
            }
            if !has_pack && let Some(pack) = pack {
                self.point("2.3.4", node, Kind::Pack, &pack);
            }
            if self.essence.duration.is_some() {
                self.remove("2.4", node, node, &["audioMXFLookUp"]);
            }
        }
    }

    pub(super) fn split_packs(&mut self) {
        for node in self.all(Kind::Pack) {
            let pack = self.get(node);
            let is_mixed = [Kind::Pack, Kind::Channel]
                .iter()
                .all(|kind| pack.child(kind.names().reference).is_some());
            let Some(type_) = pack.type_().filter(|&type_| is_mixed && type_ != Type::Matrix)
            else {
                continue;
            };
            let name = pack.name().unwrap_or("Channels").to_owned();
            let (inner, id) = self.editor.add_fresh(Kind::Pack, type_, &name);
            let channels = self.editor.remove_children(node, &["audioChannelFormatIDRef"]);
            self.editor.tree().set_contents(inner, channels);
            // A channel takes these from the pack that lists it.
            for name in HOA_PARAMETERS {
                if let Some(parameter) = self.get(node).child(name).map(|child| child.node.id) {
                    self.editor.tree().duplicate(inner, parameter);
                }
            }
            self.editor.refer(node, Kind::Pack, &id);
            self.note("3.5", node, format_args!("its channels moved to the new pack {id}"));
        }
    }

    /// A channel of Objects may be in one pack only (2.3.6.1), so each further pack gets a copy.
    pub(super) fn separate_shared_channels(&mut self) {
        let mut seen = HashSet::new();
        for pack in self.all(Kind::Pack) {
            let references = self
                .get(pack)
                .all("audioChannelFormatIDRef")
                .filter_map(|reference| Some((reference, reference.target()?)));
            let shared = references.filter(|(_, channel)| {
                !channel.is_common()
                    && channel.type_() == Some(Type::Objects)
                    && !seen.insert(channel.node.id)
            });
            for (reference, original) in shared
                .map(|(reference, channel)| (reference.node.id, channel.node.id))
                .collect::<Vec<_>>()
            {
                self.copy_channel(pack, reference, original);
            }
        }
    }

    fn copy_channel(&mut self, pack: NodeId, reference: NodeId, original: NodeId) {
        let document = self.document();
        let is_user = |uid: &Element<'_>| {
            let found = document.track(uid.id()).unwrap_or_default();
            found.channel == Some(self.get(original))
                && found.pack.is_some_and(|named| named.nested().contains(&self.get(pack)))
        };
        let users: Vec<_> =
            document.elements(Kind::TrackUid).filter(is_user).map(|uid| uid.node.id).collect();
        let id = self.editor.fresh_id(Kind::Channel, Type::Objects);
        let copy =
            self.editor.add_copy(|tree, root| tree.duplicate(root, original), Kind::Channel, &id);
        self.number_blocks(copy);
        self.editor.tree().set_text(reference, &id);
        self.note("2.3.6.1", pack, format!("now has {id}, a copy of {}", self.get(original).id()));
        let format = self.editor.track_format_for(&id);
        for uid in users {
            self.point("2.3.6.1", uid, Kind::TrackFormat, &format);
        }
    }

    /// Table 17. The tracks of a matrix name the matrix.
    pub(super) fn point_uids_at_inner_packs(&mut self) {
        let document = self.document();
        let mut moves = Vec::new();
        for object in document.elements(Kind::Object) {
            let channels: Vec<_> = object
                .references(Kind::Pack)
                .filter(|pack| pack.type_() != Some(Type::Matrix))
                .flat_map(Element::channels)
                .collect();
            for uid in object.references(Kind::TrackUid) {
                let found = document.track(uid.id()).unwrap_or_default();
                let mut listing = channels
                    .iter()
                    .filter(|(_, channel)| Some(*channel) == found.channel)
                    .map(|&(pack, _)| pack);
                if !listing.clone().any(|pack| Some(pack) == found.pack)
                    && let Some(pack) = listing.next()
                {
                    moves.push((uid.node.id, pack.id().to_owned()));
                }
            }
        }
        for (uid, pack) in moves {
            self.point("2.3.4", uid, Kind::Pack, &pack);
        }
    }
}

impl Element<'_> {
    /// Whether a stream or track format is PCM, as one that says nothing is taken to be.
    pub(crate) fn is_pcm(self) -> bool {
        match self.attribute("formatLabel") {
            Some(label) => u16::from_str_radix(label, 16) == Ok(1),
            None => self
                .attribute("formatDefinition")
                .is_none_or(|name| name.eq_ignore_ascii_case("PCM")),
        }
    }
}
