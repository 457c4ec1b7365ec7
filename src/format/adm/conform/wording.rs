//! What the profile wants said otherwise, or not at all, and no renderer listens to.

use std::collections::{HashMap, HashSet};

use super::Work;
use crate::base::xml::NodeId;
use crate::format::adm::profile::{self, Limit, VERSION};
use crate::format::adm::{Element, Kind, Position, Type};

/// The elements that later editions of BS.2076 added, and that change the sound.
const AUDIBLE: [&str; 5] =
    ["gain", "mute", "positionOffset", "alternativeValueSet", "alternativeValueSetIDRef"];
pub(super) const HOA_PARAMETERS: [&str; 3] = ["normalization", "nfcRefDist", "screenRef"];

impl Work {
    pub(super) fn repair_wording(&mut self) {
        let root = self.document().root().node.id;
        // The default range of divergence is 0 in later editions, and 45 in the first.
        let has_later_defaults =
            self.get(root).attribute("version").is_some_and(|version| version > VERSION);
        for (kind, clause) in Kind::ALL
            .into_iter()
            .zip(["2.3.1", "2.3.2", "2.3.3", "2.3.5", "2.3.6", "2.3.8", "2.3.9", "2.3.4"])
        {
            for node in self.all(kind) {
                self.repair_name(clause, kind, node);
                self.remove_later_children(node, node);
                match kind {
                    Kind::Programme | Kind::Content => self.repair_description(clause, kind, node),
                    Kind::Object => self.unset(clause, node, "disableDucking"),
                    Kind::Channel => self.repair_channel(node, has_later_defaults),
                    _ => {}
                }
            }
        }
        for name in HOA_PARAMETERS {
            self.move_hoa_parameter(name);
        }
        self.add_screens();
        self.remove_later_children(root, root);
        let is_later =
            |element: Element<'_>| AUDIBLE.iter().any(|name| element.child(name).is_some());
        if !self.document().elements(Kind::Object).any(is_later) {
            self.set("2.3.10", root, "version", VERSION);
        }
    }

    fn remove_later_children(&mut self, owner: NodeId, node: NodeId) {
        let element = self.get(node);
        let is_idle = |name: &str| matches!(name, "gain" | "mute") && element.gain() == Ok(1.0);
        let present = profile::later_children(element.tag())
            .iter()
            .copied()
            .filter(|&name| element.child(name).is_some());
        let names: Vec<_> = present
            .filter(|&name| !AUDIBLE.contains(&name) && !name.ends_with("Ref") || is_idle(name))
            .collect();
        self.remove("2", owner, node, &names);
    }

    fn repair_name(&mut self, clause: &'static str, kind: Kind, node: NodeId) {
        let element = self.get(node);
        let longest = Limit::LABEL_LENGTH.at(self.profile.level());
        if kind != Kind::TrackUid
            && element.name().is_none_or(|name| name.chars().count() > longest)
        {
            let name: String =
                element.name().unwrap_or(element.id()).chars().take(longest).collect();
            self.set(clause, node, kind.names().name, name.trim_end());
        }
    }

    fn repair_description(&mut self, clause: &'static str, kind: Kind, node: NodeId) {
        self.unset(clause, node, "maxDuckingDepth");
        let plain = self
            .get(node)
            .language()
            .and_then(|tag| tag.split(['-', '_']).next())
            .map(str::to_ascii_lowercase);
        if let Some(code) = plain.filter(|code| crate::format::language::is_language(code)) {
            self.set(clause, node, &format!("{kind}Language"), code);
        }
        let is_programme = kind == Kind::Programme;
        if is_programme && !profile::uses_only_speakers(self.get(node)) {
            self.remove(clause, node, node, &["loudnessMetadata"]);
        }
        let is_short = is_programme && profile::is_short(self.get(node), self.essence.duration);
        for loudness in self
            .get(node)
            .all("loudnessMetadata")
            .map(|loudness| loudness.node.id)
            .collect::<Vec<_>>()
        {
            self.remove(
                clause,
                node,
                loudness,
                &["dialogueLoudness", "loudnessRange"][..=usize::from(is_short)],
            );
        }
    }

    fn repair_channel(&mut self, channel: NodeId, has_later_defaults: bool) {
        let type_ = self.get(channel).type_();
        for block in self.get(channel).blocks().map(|block| block.node.id).collect::<Vec<_>>() {
            self.remove_later_children(channel, block);
            if self
                .get(block)
                .child("importance")
                .is_some_and(|importance| importance.text() != "10")
            {
                self.remove("2.3.7.3", channel, block, &["importance"]);
            }
            if type_ == Some(Type::Hoa) && self.get(block).child("order").is_some() {
                self.remove("2.3.7.4", channel, block, &["equation"]);
            }
            let gain =
                self.get(block).child("gain").filter(|gain| gain.attribute("gainUnit").is_some());
            if let Some((gain, Ok(linear))) =
                gain.map(|gain| (gain.node.id, gain.gain_in(gain.text())))
            {
                self.editor.tree().remove_attribute(gain, "gainUnit");
                self.editor.tree().set_text(gain, &linear.to_string());
                self.note("2", channel, "gains made linear");
            }
            let is_polar =
                |_: &Element<'_>| matches!(Position::of(self.get(block)), Ok(Position::Polar(_)));
            let divergence = self
                .get(block)
                .child("objectDivergence")
                .filter(|each| has_later_defaults && each.attribute("azimuthRange").is_none())
                .filter(is_polar);
            if let Some(divergence) = divergence.map(|each| each.node.id) {
                self.editor.tree().set_attribute(divergence, "azimuthRange", 0);
                self.note("2", channel, "the later editions' default azimuthRange written out");
            }
        }
    }

    /// From the blocks to their packs (tables 22 and 35). A block keeps it unless every pack that
    /// lists its channel can take it.
    fn move_hoa_parameter(&mut self, name: &str) {
        let mut moves = Vec::new();
        let mut kept = HashSet::new();
        for pack in self.document().own(Kind::Pack).filter(|pack| pack.type_() == Some(Type::Hoa)) {
            let blocks = pack.references(Kind::Channel).flat_map(Element::blocks);
            let blocks: Vec<_> = blocks.map(|block| block.node.id).collect();
            match agreed_value(pack, name) {
                Some(value) => moves.push((pack.node.id, value.to_owned(), blocks)),
                None => kept.extend(blocks),
            }
        }
        for (pack, value, blocks) in moves {
            let mut has_moved = self.get(pack).child(name).is_none();
            if has_moved {
                self.editor.tree().add_leaf(pack, name, value);
            }
            for block in blocks.into_iter().filter(|block| !kept.contains(block)) {
                has_moved |= !self.editor.remove_children(block, &[name]).is_empty();
            }
            if has_moved {
                self.note("2.3.7.4", pack, format_args!("{name} moved here from its blocks"));
            }
        }
    }

    /// The screen that BS.2076 assumes where none is given.
    fn add_screens(&mut self) {
        let mut known = HashMap::new();
        let lacking = self.document().elements(Kind::Programme).filter(|&each| {
            each.child("audioProgrammeReferenceScreen").is_none()
                && profile::uses_screen(each, &mut known)
        });
        for programme in lacking.map(|programme| programme.node.id).collect::<Vec<_>>() {
            let tree = self.editor.tree();
            let screen =
                tree.add(programme, "audioProgrammeReferenceScreen", &[("aspectRatio", &1.78)]);
            tree.add(
                screen,
                "screenCentrePosition",
                &[("azimuth", &0), ("elevation", &0), ("distance", &1)],
            );
            tree.add(screen, "screenWidth", &[("azimuth", &58)]);
            self.note("2.3.1", programme, "the default reference screen added");
        }
    }
}

/// The value of a parameter that an HOA pack and all of its own blocks agree on.
fn agreed_value<'a>(pack: Element<'a>, name: &'a str) -> Option<&'a str> {
    if pack.references(Kind::Channel).any(Element::is_common) {
        return None;
    }
    let own = pack.child(name).map(Element::text);
    let blocks = pack.references(Kind::Channel).flat_map(Element::blocks);
    let mut values = blocks.map(|block| block.child(name).map(Element::text).or(own));
    let first = values.next()??;
    values.chain(own.map(Some)).all(|value| value == Some(first)).then_some(first)
}
