//! A converted frame as serial ADM, and joined frames as a file.

use super::blocks::close_gaps;
use super::declare::{PROFILE_LIST, declare};
use crate::base::xml::{Printer, Tree};
use crate::convert::{Losses, TargetProfile};
use crate::format::adm::CUSTOM;
use crate::format::adm::serial::Template;
use crate::format::adm::{Document, Time};

/// The profiles demand a name for the interface, which a conversion does not know.
const TRANSPORT_NAME: &str = "Unspecified";

/// Frames of `document`, whose times are local, with the header that the profiles demand.
pub(crate) fn as_frames(document: &Document) -> Template {
    let mut tree = Tree::empty();
    let frame = tree.add(Tree::DOCUMENT, "frame", &[("version", &"ITU-R_BS.2125-1")]);
    let header = tree.add(frame, "frameHeader", &[]);
    tree.add(header, "frameFormat", &[("type", &"full")]);
    let count = document.tracks().len();
    let transport = tree.add(
        header,
        "transportTrackFormat",
        &[
            ("transportID", &"TP_0001"),
            ("transportName", &TRANSPORT_NAME),
            ("numTracks", &count),
            ("numIDs", &count),
        ],
    );
    for entry in document.tracks() {
        let track = tree.add(
            transport,
            "audioTrack",
            &[("trackID", &entry.track), ("formatLabel", &"0001"), ("formatDefinition", &"PCM")],
        );
        tree.add_leaf(track, "audioTrackUIDRef", &entry.uid);
    }
    if let Some(list) = document.root().child(PROFILE_LIST) {
        tree.import(header, list.node);
    }
    tree.import(frame, document.root().node);
    if let Some(custom) = document.beside_root(CUSTOM) {
        tree.import(frame, custom);
    }
    Template::of_frame(&Printer::new(false).document(&tree))
}

/// Completes the document that frames were `joined` to, with the `dbmd` of the `first` of them.
pub(crate) fn as_file(
    joined: Document,
    first: &Document,
    length: Time,
    profile: TargetProfile,
    losses: &mut Losses,
) -> Document {
    let mut editor = declare(joined, profile, losses);
    close_gaps(&mut editor, length);
    if let Some(custom) = first.beside_root(CUSTOM) {
        let parent = editor.document().around_root().id;
        editor.tree().import(parent, custom);
    }
    editor.finish()
}
