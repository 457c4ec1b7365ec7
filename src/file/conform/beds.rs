//! Tech 3392, 3.10: the types that a profile lacks become DirectSpeakers.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::aim::Aim;
use super::remix::Remix;
use crate::Result;
use crate::base::text;
use crate::base::xml::NodeId;
use crate::carriage::wave::Wave;
use crate::error::{ensure, error};
use crate::format::adm::{
    Change, Document, Editor, Element, Kind, Played, Time, Type, common_definitions,
};
use crate::render::Mixer;
use crate::render::pan::{Gains, Panner};
use crate::render::scene::Scene;
use crate::room::{Layout, MAX_SPEAKERS};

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

/// Objects that become one bed. The first of them carries it.
struct Bed {
    objects: Vec<NodeId>,
    pack: String,
    channels: Vec<String>,
    audio: Audio,
}

enum Audio {
    Rendered(Box<Mixer>),
    /// The track of each channel, from 0, as it is.
    Relabelled(Vec<usize>),
}

/// Returns the new document, the way to its audio if that differs, and a warning for each loss.
pub(super) fn replace_types(
    document: Document,
    aim: &Aim,
    wave: &Wave,
    changes: &mut Vec<Change>,
) -> Result<(Document, Option<Remix>, Vec<String>)> {
    let is_foreign = |element: Element<'_>| {
        element.type_().is_some_and(|type_| type_.name().is_some() && !aim.profile.allows(type_))
    };
    let groups = groups(&document, is_foreign);
    if groups.is_empty()
        && !document.own(Kind::Pack).chain(document.own(Kind::Channel)).any(is_foreign)
    {
        return Ok((document, None, Vec::new()));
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
    for group in &groups {
        let (bed, step) = plan(&document, group, layout, wave)?;
        let ids = text::join(group.iter().map(|object| object.id()), ", ");
        changes.push(Change {
            clause: "3.10",
            element: group[0].id().into(),
            message: format!("is now the bed {} for {ids}", bed.pack),
        });
        warnings.push(format!("{ids}: {step}"));
        if has_several_screens(&document, group[0]) {
            warnings.push(format!(
                "{ids}: rendered for the reference screen of the first programme that has it, so \
                 what relates to the screen may move in the others"
            ));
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
    Ok((document, Some(Remix::new(wave.format, kept, mixers)), warnings))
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

/// The bed for a group, and what making it loses.
fn plan(
    document: &Document,
    group: &[Element<'_>],
    layout: Layout,
    wave: &Wave,
) -> Result<(Bed, String)> {
    let mut played = Vec::new();
    for &object in group {
        let (_, offset) = object.values([None; 2])?;
        played.extend(document.packs_of(object)?.into_iter().map(|each| Played { offset, ..each }));
    }
    let first = played.first().ok_or_else(|| group[0].fault("has no pack"))?;
    let common = |layout: Layout| common_definitions().find(Kind::Pack, &layout.pack());
    let (pack, loss) = match first.pack.type_() {
        Some(Type::Binaural) => (
            common(Layout::STEREO),
            "binaural is now called stereo, and loses its image on loudspeakers".into(),
        ),
        Some(Type::Matrix) => (
            first.pack.follow("outputPackFormatIDRef").next(),
            "the matrix is applied, and its inputs are gone".into(),
        ),
        _ => (
            common(layout),
            format!("rendered to {layout}, which fixes the mix and its spatial detail"),
        ),
    };
    let pack = pack
        .filter(|pack| pack.type_() == Some(Type::DirectSpeakers))
        .ok_or_else(|| first.pack.fault("has no output pack of loudspeakers"))?;
    let channels: Vec<_> = pack.channels().into_iter().map(|(_, channel)| channel).collect();
    ensure!(
        (1..=MAX_SPEAKERS).contains(&channels.len()),
        Limit,
        "{} does not have 1 to {MAX_SPEAKERS} channels",
        pack.id()
    );
    let bed = |audio| Bed {
        objects: group.iter().map(|object| object.node.id).collect(),
        pack: pack.id().into(),
        channels: channels.iter().map(|channel| channel.id().into()).collect(),
        audio,
    };

    let ear = |is_right| {
        first
            .feeds
            .iter()
            .enumerate()
            .find(|(index, feed)| feed.is_right_ear(*index) == is_right)?
            .1
            .track
            .filter(|&track| track < wave.format.channels)
    };
    if let (Some(Type::Binaural), Some(left), Some(right)) =
        (first.pack.type_(), ear(false), ear(true))
    {
        return Ok((bed(Audio::Relabelled(vec![left, right])), loss));
    }
    let layout = match first.pack.type_() {
        Some(Type::Matrix) => Layout::LARGEST,
        Some(Type::Binaural) => Layout::STEREO,
        _ => layout,
    };
    let programme = document
        .elements(Kind::Programme)
        .find(|programme| programme.objects().contains(&group[0]));
    let mut builder = Scene::builder(document, programme, Panner::of(layout), wave.format.rate);
    for played in &played {
        match played.pack.type_() {
            Some(Type::Matrix) => builder.add_matrix(played, |_, output| {
                channels
                    .iter()
                    .position(|&channel| channel == output)
                    .map(Gains::only)
                    .ok_or_else(|| error!(Malformed, "{} is not in {}", output.id(), pack.id()))
            })?,
            _ => builder.add(played)?,
        }
    }
    let mut scene = builder.scene;
    scene.keep_to_audio(wave.format.channels, |_| false);
    scene.faults.drain(..).next().map_or(Ok(()), Err)?;
    let mut mixer = Box::new(Mixer::new(layout, wave.format));
    mixer.order.truncate(channels.len());
    mixer.play(scene, 0);
    Ok((bed(Audio::Rendered(mixer)), loss))
}

/// The elements that go, and the UIDs that go from `chna`.
fn obsolete<'a>(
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

/// Whether the programmes that play `object` differ in their reference screens.
fn has_several_screens(document: &Document, object: Element<'_>) -> bool {
    let mut screens = BTreeSet::new();
    for programme in
        document.elements(Kind::Programme).filter(|each| each.objects().contains(&object))
    {
        let screen = programme.child("audioProgrammeReferenceScreen");
        let parts = screen.into_iter().chain(screen.into_iter().flat_map(Element::children));
        screens.insert(Vec::from_iter(
            parts.map(|part| (part.text(), Vec::from_iter(part.node.attributes()))),
        ));
    }
    screens.len() > 1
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

fn rewrite(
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
    for Bed { objects, pack, channels, audio } in beds {
        editor.remove_children(
            objects[0],
            &["audioPackFormatIDRef", "audioTrackUIDRef", "positionOffset"],
        );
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
