//! What objects hold, and what holds them (2.1.5).

use std::collections::{HashMap, HashSet};

use super::level::{LAYOUT_CHANNELS, Level};
use crate::base::text;
use crate::format::adm::profile::beds;
use crate::format::adm::profile::report::{Report, Rule};
use crate::format::adm::{Element, Kind, Type};

const RULE: Rule = ("2.1.5", 0);

const TOP_LEVEL_ONLY: [&str; 5] = [
    "audioObjectInteraction",
    "gain",
    "positionOffset",
    "alternativeValueSet",
    "audioComplementaryObjectIDRef",
];

/// What the rules for groups need of an object.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// That of its pack, or Objects if it has children.
    pub type_: Option<Type>,
    /// Its own tracks, and those of its children.
    pub tracks: usize,
    pub is_top_level: bool,
    has_children: bool,
}

pub(super) type Shapes<'a> = HashMap<Element<'a>, Shape>;

/// The channels of each pack, and the pack and the channel of each UID, each looked up only once.
struct Formats<'a> {
    packs: HashMap<Element<'a>, HashSet<Element<'a>>>,
    uids: HashMap<Element<'a>, (&'a str, Option<Element<'a>>)>,
}

pub(super) fn check<'a>(report: &mut Report<'a>, level: Level) -> Shapes<'a> {
    let document = report.document;
    let mut formats = Formats { packs: HashMap::new(), uids: HashMap::new() };
    for uid in document.elements(Kind::TrackUid) {
        if let Some(pack) = uid.child("audioPackFormatIDRef") {
            formats.uids.insert(uid, (pack.text(), uid.references(Kind::Channel).next()));
        }
    }
    let mut shapes = Shapes::new();
    for object in document.elements(Kind::Object) {
        shapes.insert(object, check_parts(report, level, object, &mut formats));
    }
    let own = shapes.clone();
    for object in document.elements(Kind::Object) {
        for child in object.references(Kind::Object) {
            let Some(shape) = own.get(&child) else { continue };
            report.require(
                !shape.has_children,
                RULE,
                child,
                "is a child, and has children",
                "nest objects one deep",
            );
            report.require(
                shape.type_ == Some(Type::Objects),
                RULE,
                child,
                "is a child, and is not of type Objects",
                "give it a content of its own",
            );
            shapes.entry(child).and_modify(|child| child.is_top_level = false);
            shapes.entry(object).and_modify(|parent| parent.tracks += shape.tracks);
        }
    }
    check_owners(report, &shapes);
    shapes
}

fn check_parts<'a>(
    report: &mut Report<'a>,
    level: Level,
    object: Element<'a>,
    formats: &mut Formats<'a>,
) -> Shape {
    let [packs, children, tracks] = [Kind::Pack, Kind::Object, Kind::TrackUid]
        .map(|kind| object.all(kind.names().reference).count());
    let has_children = children > 0;
    report.require(
        if has_children { packs + tracks == 0 } else { packs == 1 },
        RULE,
        object,
        format_args!(
            "has {}, {} and {}",
            text::counted(packs, "pack"),
            text::counted(tracks, "track"),
            text::counted(children, "object")
        ),
        "give it one pack and its tracks, or else objects",
    );
    let mut type_ = Some(Type::Objects).filter(|_| has_children);
    if let Some(reference) = object.child("audioPackFormatIDRef") {
        let id = reference.text();
        let pack = reference.target();
        type_ = if beds::is_bed(id) {
            Some(Type::DirectSpeakers)
        } else {
            pack.and_then(Element::type_)
        };
        report.require(
            beds::is_bed(id) || pack.is_none_or(|pack| !pack.is_common()),
            ("2.1.6", 0),
            object,
            format_args!("has the pack {id}, which is no layout of the profile"),
            "use a common pack that the profile lists",
        );
        if let Some(size) = beds::size(id) {
            level.limit(report, LAYOUT_CHANNELS, size, object, "channels in its layout");
        }
        check_tracks(report, object, reference, formats);
    }
    Shape { type_, tracks, is_top_level: true, has_children }
}

/// An object has one UID for each channel of the pack that `reference` names.
fn check_tracks<'a>(
    report: &mut Report<'a>,
    object: Element<'a>,
    reference: Element<'a>,
    formats: &mut Formats<'a>,
) {
    let id = reference.text();
    let listed = reference.target().map(|pack| {
        &*formats.packs.entry(pack).or_insert_with(|| pack.references(Kind::Channel).collect())
    });
    let Some(size) = beds::size(id).or(listed.map(HashSet::len)) else { return };
    let tracks = object.all("audioTrackUIDRef").count();
    report.require(
        tracks == size,
        RULE,
        object,
        format_args!("has {tracks} tracks for the {size} channels of {id}"),
        "give it one audioTrackUIDRef for each",
    );
    let mut seen = HashSet::new();
    for uid in object.references(Kind::TrackUid) {
        let Some(&(pack, Some(channel))) = formats.uids.get(&uid) else { continue };
        let is_listed = listed.is_none_or(|listed| listed.contains(&channel));
        report.require(
            pack.eq_ignore_ascii_case(id) && is_listed && seen.insert(channel),
            RULE,
            object,
            format_args!("has {}, which is for no free channel of its pack", uid.id()),
            "give each channel of its pack one track",
        );
    }
}

fn check_owners<'a>(report: &mut Report<'a>, shapes: &Shapes<'a>) {
    let document = report.document;
    let programmes = document.elements(Kind::Programme);
    let used: HashSet<_> = programmes.flat_map(|each| each.references(Kind::Content)).collect();
    for content in document.elements(Kind::Content) {
        report.require(
            used.contains(&content),
            RULE,
            content,
            "is in no audioProgramme",
            "refer to it from one, or remove it",
        );
    }
    let mut owners = HashMap::<_, usize>::new();
    for owner in document.elements(Kind::Content).chain(document.elements(Kind::Object)) {
        for object in owner.references(Kind::Object) {
            *owners.entry(object).or_default() += 1;
        }
    }
    for object in document.elements(Kind::Object) {
        let count = owners.get(&object).copied().unwrap_or(0);
        report.require(
            count == 1,
            RULE,
            object,
            format_args!("has {count} owners"),
            "refer to it from one content or one object",
        );
        if shapes.get(&object).is_some_and(|shape| !shape.is_top_level) {
            for tag in TOP_LEVEL_ONLY {
                report.require(
                    object.child(tag).is_none(),
                    RULE,
                    object,
                    format_args!("is a child, and has {tag}"),
                    format_args!("move {tag} to the object that holds it"),
                );
            }
        }
    }
}
