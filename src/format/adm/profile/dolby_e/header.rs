//! The declaration of the profile, and the header of a frame.

use std::collections::HashSet;

use crate::format::adm::profile::declared::{self, DOLBY_E, Declared};
use crate::format::adm::profile::report::{At, Report};
use crate::format::adm::profile::shared::NO_CLAUSE;
use crate::format::adm::profile::table::Presence::{Forbidden, Optional, Required};
use crate::format::adm::profile::table::Table;
use crate::format::adm::profile::table::Value::*;

const EMPTY: Table = Table { clause: "", attributes: (0, &[]), children: (0, &[]) };

// BS.2168 has the findings for attributes that are absent.
const PROFILE: Table = Table {
    attributes: (
        0,
        &[
            ("profileName", Optional, OneOf(&[DOLBY_E])),
            ("profileVersion", Optional, OneOf(&["1"])),
            ("profileLevel", Optional, OneOf(&["1"])),
        ],
    ),
    ..EMPTY
};

const FRAME: Table = Table { attributes: (0, &[("version", Required, Any)]), ..EMPTY };

const FRAME_FORMAT: Table = Table {
    attributes: (
        0,
        &[
            ("countToFull", Forbidden, Any),
            ("numMetadataChunks", Forbidden, Any),
            ("countToSameChunk", Forbidden, Any),
        ],
    ),
    ..EMPTY
};

const TRANSPORT: Table = Table { children: (0, &[("audioTrack", 2..=8, Any)]), ..EMPTY };

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    let root = document.root();
    let mut is_declared = false;
    for profile in declared::profiles_in(root).filter(|&each| Declared::of(each).is_dolby_e()) {
        is_declared = true;
        let at = At::from(root).inside(profile);
        PROFILE.check(report, at);
        report.require(
            profile.text() == DOLBY_E,
            NO_CLAUSE,
            at,
            "declares the Dolby E profile with another text",
            format_args!("make the text {DOLBY_E}"),
        );
    }
    report.require(
        is_declared,
        NO_CLAUSE,
        root,
        "does not declare the Dolby E profile",
        format_args!("add a profile with the name and the text {DOLBY_E}"),
    );
    let Some(header) = document.frame_header() else { return };
    let [own, other] = [header, root]
        .map(|holder| declared::profiles_in(holder).map(Declared::of).collect::<HashSet<_>>());
    report.require(
        own == other,
        NO_CLAUSE,
        header,
        "declares other profiles than audioFormatExtended",
        "give both the same profileList",
    );
    FRAME.check(report, document.element(document.tree.root().id).into());
    for format in header.all("frameFormat") {
        FRAME_FORMAT.check(report, format.into());
    }
    for transport in header.all("transportTrackFormat") {
        TRANSPORT.check(report, transport.into());
    }
}
