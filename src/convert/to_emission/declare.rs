//! The `profileList`, with the lowest level of BS.2168 that holds the document.

use crate::convert::{Losses, TargetProfile};
use crate::format::adm::{Document, Editor, Kind};

pub(super) const PROFILE_LIST: &str = "profileList";

/// The name and the text of each profile.
const BS2168: (&str, &str) =
    ("Advanced sound system: ADM and S-ADM profile for emission", "ITU-R BS.2168");
const DOLBY_E: (&str, &str) =
    ("Dolby E ADM and S-ADM Profile for emission", "Dolby E ADM and S-ADM Profile for emission");

/// The level that has no limits.
const UNLIMITED: usize = 0;

/// The limits that what we write can reach, since each content has one object and no group.
struct Limits {
    programmes: usize,
    objects: usize,
    tracks: usize,
    labels: usize,
    value_sets: usize,
}

const LEVELS: [Limits; 2] = [
    Limits { programmes: 8, objects: 16, tracks: 16, labels: 4, value_sets: 8 },
    Limits { programmes: 16, objects: 16, tracks: 28, labels: 8, value_sets: 16 },
];

impl Limits {
    fn hold(&self, document: &Document) -> bool {
        let most = |kind, tag| {
            document.elements(kind).map(|each| each.all(tag).count()).max().unwrap_or(0)
        };
        document.count(Kind::Programme) <= self.programmes
            && document.count(Kind::Object) <= self.objects
            && document.count(Kind::TrackUid) <= self.tracks
            && most(Kind::Programme, "audioProgrammeLabel") <= self.labels
            && most(Kind::Object, "alternativeValueSet") <= self.value_sets
    }
}

pub(super) fn declare(document: Document, profile: TargetProfile, losses: &mut Losses) -> Editor {
    let lowest = LEVELS.iter().position(|limits| limits.hold(&document));
    losses.add_if(lowest.is_none(), "so much at level 1 or 2 of BS.2168, so it declares level 0");
    let mut declared = vec![(BS2168, lowest.map_or(UNLIMITED, |index| index + 1))];
    if profile == TargetProfile::DolbyE {
        declared.push((DOLBY_E, 1));
    }
    let root = document.root().node.id;
    let mut editor = Editor::new(document);
    editor.remove_children(root, &[PROFILE_LIST]);
    let tree = editor.tree();
    let mut contents = tree.content_ids(root);
    let list = tree.add(root, PROFILE_LIST, &[]);
    for ((name, text), level) in declared {
        let node = tree.add(
            list,
            "profile",
            &[("profileName", &name), ("profileVersion", &1), ("profileLevel", &level)],
        );
        tree.set_text(node, text);
    }
    contents.insert(0, list);
    tree.set_contents(root, contents);
    editor
}
