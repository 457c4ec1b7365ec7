//! Tech 3392, 3.10: the types that a profile lacks become DirectSpeakers.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::aim::Aim;
use super::plan::{Audio, plan};
use super::remix::Remix;
use super::rewrite::{obsolete, rewrite};
use super::{sound_changes, variants};
use crate::base::text;
use crate::base::xml::NodeId;
use crate::carriage::wave::Wave;
use crate::error::ensure;
use crate::format::adm::{Change, Document, Element, Kind, Type};
use crate::room::Layout;
use crate::{Finding, Result};

const MAX_TRACKS: usize = 1024;

/// What ties an object to the listener's choices or to other objects, so that it must stay apart.
const OWN_SETTINGS: [&str; 6] = [
    "audioObjectIDRef",
    "audioComplementaryObjectIDRef",
    "audioObjectInteraction",
    "alternativeValueSet",
    "gain",
    "mute",
];

/// A document that has only the profile's types.
pub(super) struct Replaced {
    pub document: Document,
    /// The way to its audio, if that differs.
    pub remix: Option<Remix>,
    /// One for each loss.
    pub warnings: Vec<String>,
    pub sound_changes: Vec<Finding>,
}

pub(super) fn replace_types(
    document: Document,
    aim: &Aim,
    wave: &Wave,
    changes: &mut Vec<Change>,
) -> Result<Replaced> {
    let document = variants::separate(document, aim.profile, changes)?;
    let is_foreign = |element: Element<'_>| {
        element.type_().is_some_and(|type_| type_.name().is_some() && !aim.profile.allows(type_))
    };
    let groups = groups(&document, is_foreign);
    if groups.is_empty()
        && !document.own(Kind::Pack).chain(document.own(Kind::Channel)).any(is_foreign)
    {
        return Ok(Replaced {
            document,
            remix: None,
            warnings: Vec::new(),
            sound_changes: Vec::new(),
        });
    }
    ensure!(
        aim.profile.allows(Type::DirectSpeakers),
        Unsupported,
        "{} lacks DirectSpeakers, which other types are converted to",
        aim.profile
    );
    let staying = |object: &Element<'_>| !object.references(Kind::Pack).any(is_foreign);
    let tracks_of = |object: Element<'_>| {
        object
            .all("audioTrackUIDRef")
            .filter_map(|uid| Some(usize::from(document.track(uid.text())?.track?) - 1))
            .collect::<Vec<_>>()
    };
    let mut used: BTreeSet<_> =
        document.elements(Kind::Object).filter(staying).flat_map(tracks_of).collect();
    let converted: BTreeSet<_> = groups.iter().flatten().copied().flat_map(tracks_of).collect();
    used.extend((0..wave.format.channels).filter(|track| !converted.contains(track)));
    let fits =
        |layout: &Layout| used.len() + groups.len() * layout.channels() <= aim.profile.max_tracks();
    let layout = aim
        .layout
        .or([Layout::IMMERSIVE, Layout::SURROUND].into_iter().find(fits))
        .unwrap_or(Layout::STEREO);
    ensure!(
        groups.len() * layout.channels() <= MAX_TRACKS,
        Limit,
        "{} beds of {layout} are over {MAX_TRACKS} tracks",
        groups.len()
    );

    let mut beds = Vec::new();
    let mut warnings = Vec::new();
    let mut sound_changes = Vec::new();
    let uses = variants::uses(&document, aim.profile)?;
    for group in &groups {
        let (mut bed, step) = plan(&document, group, &uses, layout, wave)?;
        let ids = text::join(group.iter().map(|object| object.id()), ", ");
        changes.push(Change {
            clause: "3.10",
            element: group[0].id().into(),
            message: format!("is now the bed {} for {ids}", bed.pack),
        });
        warnings.push(format!("{ids}: {step}"));
        warnings.append(&mut bed.unheard);
        for &object in group {
            if object.all("alternativeValueSet").any(|set| set.child("positionOffset").is_some()) {
                let id = object.id();
                warnings.push(format!("{id}: only the alternative positions in use are kept"));
            }
            sound_changes.extend(sound_changes::lost_positions(object, &uses));
        }
        if let Audio::Relabelled(tracks) = &bed.audio {
            used.extend(tracks);
        }
        beds.push(bed);
    }
    let kept: Vec<_> = used.into_iter().filter(|&track| track < wave.format.channels).collect();
    let obsolete = obsolete(&document, &groups, is_foreign);
    let (document, mixers) =
        rewrite(document, beds, obsolete, &kept, wave.essence().duration.unwrap_or_default());
    let remix = Some(Remix::new(wave.format, kept, mixers));
    Ok(Replaced { document, remix, warnings, sound_changes })
}

/// Objects and HOA that are always heard together share a bed. Any other object has its own.
fn groups<'a>(
    document: &'a Document,
    is_foreign: impl Fn(Element<'a>) -> bool,
) -> Vec<Vec<Element<'a>>> {
    let mut holders = BTreeMap::<NodeId, Vec<NodeId>>::new();
    let mut apart = HashSet::new();
    for holder in document.elements(Kind::Content).chain(document.elements(Kind::Object)) {
        for object in holder.references(Kind::Object) {
            holders.entry(object.node.id).or_default().push(holder.node.id);
        }
        apart.extend(holder.follow("audioComplementaryObjectIDRef"));
    }
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for object in document.elements(Kind::Object) {
        let Some(pack) = object.references(Kind::Pack).find(|&pack| is_foreign(pack)) else {
            continue;
        };
        let is_shared = matches!(pack.type_(), Some(Type::Objects | Type::Hoa))
            && !apart.contains(&object)
            && !matches!(object.attribute("interact"), Some("1" | "true"))
            && OWN_SETTINGS.iter().all(|tag| object.child(tag).is_none());
        groups
            .entry((holders.get(&object.node.id), (!is_shared).then_some(object.node.id)))
            .or_default()
            .push(object);
    }
    groups.into_values().collect()
}
