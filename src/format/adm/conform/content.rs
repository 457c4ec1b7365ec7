//! Programmes, contents and objects (3.1 to 3.3).

use std::collections::HashSet;

use super::Work;
use crate::base::xml::NodeId;
use crate::format::adm::{Document, Element, Kind, SILENT, Type};

/// Tracks that `chna` puts in one pack, and that no `audioObject` names yet.
struct ImpliedObject<'a> {
    pack: Element<'a>,
    uids: Vec<&'a str>,
    channels: Vec<Element<'a>>,
}

impl Document {
    /// With `chna` alone, the tracks of each pack form an object: a pack and its UIDs.
    pub(crate) fn implied_objects(&self) -> Vec<(Element<'_>, Vec<&str>)> {
        let uses: Vec<_> = self
            .tracks()
            .iter()
            .filter_map(|entry| {
                self.track(&entry.uid)
                    .and_then(|found| Some((&*entry.uid, found.pack?, found.channel?)))
            })
            .collect();
        let packs: HashSet<_> = uses.iter().map(|&(_, pack, _)| pack).collect();
        let mut packs: Vec<_> = packs.into_iter().map(|pack| (pack, pack.nested())).collect();
        packs.sort_by_key(|(pack, nested)| (std::cmp::Reverse(nested.len()), pack.id()));
        let mut objects = Vec::<ImpliedObject<'_>>::new();
        for (uid, named, channel) in uses {
            let pack = packs
                .iter()
                .find(|(_, nested)| nested.contains(&named))
                .map_or(named, |&(outer, _)| outer);
            match objects
                .iter_mut()
                .rfind(|object| object.pack == pack)
                .filter(|object| !object.channels.contains(&channel))
            {
                Some(object) => {
                    object.uids.push(uid);
                    object.channels.push(channel);
                }
                None => {
                    objects.push(ImpliedObject { pack, uids: vec![uid], channels: vec![channel] })
                }
            }
        }
        objects.into_iter().map(|object| (object.pack, object.uids)).collect()
    }
}

impl Work {
    pub(super) fn make_objects(&mut self) {
        if self.document().count(Kind::Object) > 0 {
            return;
        }
        let own = |(pack, uids): (Element<'_>, Vec<&str>)| {
            (
                pack.id().to_owned(),
                pack.name().unwrap_or("Audio").to_owned(),
                uids.into_iter().map(str::to_owned).collect::<Vec<_>>(),
            )
        };
        for (pack, name, uids) in
            self.document().implied_objects().into_iter().map(own).collect::<Vec<_>>()
        {
            let (object, _) = self.editor.add_fresh(Kind::Object, Type::default(), &name);
            self.editor.refer(object, Kind::Pack, &pack);
            for uid in &uids {
                self.editor.refer(object, Kind::TrackUid, uid);
            }
            self.note("2.3.10", object, format_args!("added for the tracks of {pack}"));
        }
    }

    /// Each pack that shares its object with other packs or with objects gets one of its own.
    pub(super) fn split_objects(&mut self) {
        for node in self.all(Kind::Object) {
            let [packs, objects] = [Kind::Pack, Kind::Object]
                .map(|kind| self.get(node).all(kind.names().reference).count());
            // A gain reaches nested objects and an offset does not, so an alternative one cannot move.
            let has_offset = |set: Element<'_>| set.child("positionOffset").is_some();
            if packs > 0 && self.get(node).all("alternativeValueSet").any(has_offset) {
                continue;
            }
            if packs > 0 && packs + objects > 1 {
                let mut uids = self.editor.remove_children(node, &["audioTrackUIDRef"]);
                let offsets = self.editor.remove_children(node, &["positionOffset"]);
                for (left, pack) in (0..packs)
                    .rev()
                    .zip(self.editor.remove_children(node, &["audioPackFormatIDRef"]))
                {
                    let own = if left == 0 {
                        std::mem::take(&mut uids)
                    } else {
                        self.take_tracks_of(pack, &mut uids)
                    };
                    self.move_to_new_object(node, [vec![pack], own].concat(), &offsets);
                }
            }
            if self.get(node).child("audioObjectIDRef").is_some() {
                for name in ["start", "duration"] {
                    self.unset("2.3.3", node, name);
                }
            }
        }
    }

    /// A track for each channel of the pack that `reference` names, or else a silent one.
    fn take_tracks_of(&self, reference: NodeId, uids: &mut Vec<NodeId>) -> Vec<NodeId> {
        let Some(pack) = self.get(reference).target() else { return Vec::new() };
        let nested = pack.nested();
        let inputs = pack.follow("inputPackFormatIDRef").flat_map(Element::channels);
        let take = |(_, channel)| {
            let fits = |&uid: &NodeId| {
                self.document().track(self.get(uid).text()).is_some_and(|found| {
                    found.channel == Some(channel)
                        && found.pack.is_none_or(|named| nested.contains(&named))
                })
            };
            let silent = || {
                uids.iter().position(|&uid| {
                    self.get(uid).text() == SILENT && pack.type_() != Some(Type::Matrix)
                })
            };
            Some(uids.remove(uids.iter().position(fits).or_else(silent)?))
        };
        pack.channels().into_iter().chain(inputs).filter_map(take).collect()
    }

    fn move_to_new_object(&mut self, parent: NodeId, children: Vec<NodeId>, copied: &[NodeId]) {
        let name = self.get(parent).name().unwrap_or("Audio").to_owned();
        let (object, id) = self.editor.add_fresh(Kind::Object, Type::default(), &name);
        self.editor.tree().set_contents(object, children);
        for &child in copied {
            self.editor.tree().duplicate(object, child);
        }
        for name in ["start", "duration"] {
            let value = self.get(parent).attribute(name).map(str::to_owned);
            if let Some(value) = value {
                self.editor.tree().set_attribute(object, name, value);
            }
        }
        self.editor.refer(parent, Kind::Object, &id);
        self.note(
            "3.3",
            parent,
            format_args!("a pack and its tracks moved to the new object {id}"),
        );
    }

    /// Without a programme each object plays once, and in one it plays once for each way to it.
    fn leave_each_object_in_one_content(&mut self) {
        let mut free: HashSet<_> =
            self.document().top_objects().iter().map(|object| object.node.id).collect();
        for content in self.all(Kind::Content) {
            let mut repeated = Vec::new();
            for reference in self.get(content).all("audioObjectIDRef") {
                if reference.target().is_some_and(|object| !free.remove(&object.node.id)) {
                    repeated.push((reference.node.id, reference.text().to_owned()));
                }
            }
            for (reference, id) in repeated {
                self.editor.tree().remove_children(content, |child| child.id == reference);
                self.note(
                    "3.1",
                    content,
                    format_args!("no longer has {id}, which would play twice"),
                );
            }
        }
    }

    /// Only objects at the top are referred to, or nested ones would play twice. Without a programme
    /// every object plays, so those in no content get one too.
    pub(super) fn make_content_and_programme(&mut self) {
        if self.document().count(Kind::Programme) == 0 {
            self.leave_each_object_in_one_content();
            // What a content picks has no effect without a programme, and would gain one with it.
            for content in self.all(Kind::Content) {
                self.remove("3.1", content, content, &["alternativeValueSetIDRef"]);
            }
        }
        let document = self.document();
        let contents = document.count(Kind::Content);
        let programmes = self.all(Kind::Programme);
        let held: HashSet<_> = document
            .elements(Kind::Content)
            .flat_map(|content| content.references(Kind::Object))
            .collect();
        let loose: Vec<_> = document
            .top_objects()
            .into_iter()
            .filter(|object| !held.contains(object))
            .map(|object| object.id().to_owned())
            .collect();
        if !loose.is_empty() && (contents == 0 || programmes.is_empty()) {
            let (content, id) = self.editor.add_fresh(Kind::Content, Type::default(), "Content");
            for object in &loose {
                self.editor.refer(content, Kind::Object, object);
            }
            self.note("3.2", content, "added");
            for &programme in &programmes {
                self.point("3.2", programme, Kind::Content, &id);
            }
        }
        let ids: Vec<_> = self
            .document()
            .elements(Kind::Content)
            .map(|content| content.id().to_owned())
            .collect();
        if programmes.is_empty() && !ids.is_empty() {
            let (programme, _) =
                self.editor.add_fresh(Kind::Programme, Type::default(), "Programme");
            for content in &ids {
                self.editor.refer(programme, Kind::Content, content);
            }
            self.note("3.1", programme, "added");
        }
    }
}
