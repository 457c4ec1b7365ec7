//! Up to four programmes, each of one bed, with fixed ids and names.

use rows::*;

use crate::base::text;
use crate::format::adm::Kind;
use crate::format::adm::profile::beds;
use crate::format::adm::profile::report::Report;
use crate::format::adm::profile::shared::{
    FIRST_ID, NO_CLAUSE, check_count, check_numbering, check_tables,
};

const MAX_PROGRAMMES: usize = 4;
const TRACKS: [usize; 2] = [2, 8];

/// The word that each name starts with.
const NAMES: [(Kind, &str); 3] =
    [(Kind::Programme, "Programme"), (Kind::Content, "Content"), (Kind::Object, "Object")];

// What BS.2168 demands already is not repeated.
#[rustfmt::skip]
mod rows {
    use crate::format::adm::profile::table::Presence::{Forbidden, Optional};
    use crate::format::adm::profile::table::Value::*;
    use crate::format::adm::profile::table::{MANY, Table};

    const EMPTY: Table = Table { clause: "", attributes: (0, &[]), children: (0, &[]) };

    pub const EXTENDED: Table = Table { children: (0, &[("tagList", 0..=0, Any)]), ..EMPTY };

    pub const PROGRAMME: Table = Table {
        children: (0, &[
            ("audioContentIDRef",        0..=1,    Any),
            ("loudnessMetadata",         0..=MANY, Inner(&LOUDNESS)),
            ("audioProgrammeLabel",      0..=0,    Any),
            ("alternativeValueSetIDRef", 0..=0,    Any),
        ]),
        ..EMPTY
    };

    pub const CONTENT: Table = Table {
        children: (0, &[
            ("loudnessMetadata",         0..=MANY, Inner(&LOUDNESS)),
            ("audioContentLabel",        0..=0,    Any),
            ("alternativeValueSetIDRef", 0..=0,    Any),
        ]),
        ..EMPTY
    };

    const LOUDNESS: Table = Table {
        children: (0, &[("dialogueLoudness", 1..=MANY, Any), ("integratedLoudness", 0..=0, Any)]),
        ..EMPTY
    };

    pub const OBJECT: Table = Table {
        clause: "",
        attributes: (0, &[("interact", Optional, OneOf(&["0"]))]),
        children: (0, &[
            ("audioObjectLabel",                   0..=0, Any),
            ("audioComplementaryObjectGroupLabel", 0..=0, Any),
            ("audioObjectIDRef",                   0..=0, Any),
            ("audioComplementaryObjectIDRef",      0..=0, Any),
            ("audioObjectInteraction",             0..=0, Any),
            ("gain",                               0..=0, Any),
            ("positionOffset",                     0..=0, Any),
            ("alternativeValueSet",                0..=0, Any),
        ]),
    };

    pub const TRACK_UID: Table = Table {
        attributes: (0, &[("sampleRate", Forbidden, Any), ("bitDepth", Forbidden, Any)]),
        ..EMPTY
    };
}

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    EXTENDED.check(report, document.root().into());
    check_tables(
        report,
        &[
            (Kind::Programme, &PROGRAMME),
            (Kind::Content, &CONTENT),
            (Kind::Object, &OBJECT),
            (Kind::TrackUid, &TRACK_UID),
        ],
    );
    check_count(report, NO_CLAUSE, Kind::Pack, [0, 0]);
    check_count(report, NO_CLAUSE, Kind::Channel, [0, 0]);
    check_count(report, NO_CLAUSE, Kind::TrackUid, TRACKS);
    check_numbering(report, NO_CLAUSE, Kind::TrackUid, 1);
    for (kind, word) in NAMES {
        check_count(report, NO_CLAUSE, kind, [0, MAX_PROGRAMMES]);
        check_numbering(report, NO_CLAUSE, kind, FIRST_ID);
        check_names(report, kind, word);
    }
    for object in document.elements(Kind::Object) {
        for pack in object.all("audioPackFormatIDRef") {
            report.require(
                beds::is_of_dolby_e(pack.text()),
                NO_CLAUSE,
                object,
                format_args!("its pack {} is neither 2.0 nor 5.1", text::quoted(pack.text())),
                "use AP_00010002, AP_00010003, AP_00010802 or AP_00010803",
            );
        }
    }
}

fn check_names(report: &mut Report<'_>, kind: Kind, word: &str) {
    let document = report.document;
    let may_describe = kind == Kind::Programme;
    for element in document.elements(kind) {
        let Some(name) = element.name() else { continue };
        let rest =
            (1..=MAX_PROGRAMMES).find_map(|number| name.strip_prefix(&format!("{word} {number}")));
        let is_description = |rest: &str| rest.starts_with(" (") && rest.ends_with(')');
        let more = if may_describe { ", and then any description in brackets" } else { "" };
        report.require(
            rest.is_some_and(|rest| rest.is_empty() || may_describe && is_description(rest)),
            NO_CLAUSE,
            element,
            format_args!("its name {} is not of the fixed form", text::quoted(name)),
            format_args!("name it {word} and a number from 1 to {MAX_PROGRAMMES}{more}"),
        );
    }
}
