//! How many elements there may be, and the attributes and the sub-elements of each.

use rows::*;

use crate::format::adm::profile::report::Report;
use crate::format::adm::profile::shared::{NO_CLAUSE, check_count, check_tables, check_type_names};
use crate::format::adm::{Kind, Type};

/// The least and the most of each kind. Formats may all be common definitions.
const COUNTS: [(Kind, [usize; 2]); 8] = [
    (Kind::Programme, [1, 1]),
    (Kind::Content, [1, 123]),
    (Kind::Object, [1, 123]),
    (Kind::Pack, [0, 123]),
    (Kind::Channel, [0, 128]),
    (Kind::Stream, [0, 128]),
    (Kind::TrackFormat, [0, 128]),
    (Kind::TrackUid, [1, 128]),
];

#[rustfmt::skip]
mod rows {
    use crate::format::adm::profile::table::Presence::{Forbidden, Optional, Required};
    use crate::format::adm::profile::table::Value::*;
    use crate::format::adm::profile::table::{MANY, Table};

    const EMPTY: Table = Table { clause: "", attributes: (0, &[]), children: (0, &[]) };

    // The times of programmes and objects are in `content`.
    pub const PROGRAMME: Table = Table {
        clause: "",
        attributes: (0, &[
            ("audioProgrammeID",   Required,  OneOf(&["APR_1001"])),
            ("audioProgrammeName", Required,  Any),
            ("maxDuckingDepth",    Forbidden, Any),
        ]),
        children: (0, &[
            ("audioContentIDRef",        1..=MANY, Any),
            ("audioProgrammeLabel",      0..=0,    Any),
            ("authoringInformation",     0..=0,    Any),
            ("alternativeValueSetIDRef", 0..=0,    Any),
        ]),
    };

    pub const CONTENT: Table = Table {
        clause: "",
        attributes: (0, &[
            ("audioContentID",       Required,  Any),
            ("audioContentName",     Required,  Any),
            ("audioContentLanguage", Forbidden, Any),
        ]),
        children: (0, &[
            ("audioObjectIDRef",         1..=MANY, Any),
            ("dialogue",                 1..=1,    Valued(&OneOf(&["2"]), &DIALOGUE)),
            ("audioContentLabel",        0..=0,    Any),
            ("loudnessMetadata",         0..=0,    Any),
            ("alternativeValueSetIDRef", 0..=0,    Any),
        ]),
    };

    const DIALOGUE: Table = Table { attributes: (0, &[("mixedContentKind", Required, OneOf(&["0"]))]), ..EMPTY };

    pub const OBJECT: Table = Table {
        clause: "",
        attributes: (0, &[
            ("audioObjectID",   Required,  Any),
            ("audioObjectName", Required,  Any),
            ("importance",      Forbidden, Any),
            ("dialogue",        Forbidden, Any),
            ("interact",        Forbidden, Any),
            ("disableDucking",  Optional,  OneOf(&["1"])),
        ]),
        children: (0, &[
            ("audioPackFormatIDRef",               1..=1, Any),
            ("gain",                               0..=0, Any),
            ("audioObjectLabel",                   0..=0, Any),
            ("audioObjectIDRef",                   0..=0, Any),
            ("audioComplementaryObjectIDRef",      0..=0, Any),
            ("audioComplementaryObjectGroupLabel", 0..=0, Any),
            ("audioObjectInteraction",             0..=0, Any),
            ("positionOffset",                     0..=0, Any),
            ("mute",                               0..=0, Any),
            ("headLocked",                         0..=0, Any),
            ("alternativeValueSet",                0..=0, Any),
        ]),
    };

    pub const PACK: Table = Table {
        clause: "",
        attributes: (0, &[
            ("audioPackFormatID", Required, Any),
            ("typeLabel",         Required, OneOf(&["0001", "0003"])),
            ("typeDefinition",    Required, OneOf(&["DirectSpeakers", "Objects"])),
        ]),
        children: (0, &[
            ("audioChannelFormatIDRef", 1..=MANY, Any),
            ("audioPackFormatIDRef",    0..=0,    Any),
            ("absoluteDistance",        0..=0,    Any),
        ]),
    };

    pub const CHANNEL: Table = Table {
        clause: "",
        attributes: (0, &[
            ("audioChannelFormatID", Required, Any),
            ("typeLabel",            Required, OneOf(&["0001", "0003"])),
            ("typeDefinition",       Required, OneOf(&["DirectSpeakers", "Objects"])),
        ]),
        children: (0, &[("audioBlockFormat", 1..=MANY, Any)]),
    };

    pub const BED_BLOCK: Table = Table {
        clause: "",
        attributes: (0, &[("rtime", Forbidden, Any), ("duration", Forbidden, Any)]),
        children: (0, &[("speakerLabel", 1..=1, Any), ("cartesian", 1..=1, OneOf(&["1"]))]),
    };

    // Its times, and the values that depend on each other, are in `blocks`.
    pub const OBJECTS_BLOCK: Table = Table {
        clause: "",
        attributes: (0, &[]),
        children: (0, &[
            ("cartesian",        1..=1,    OneOf(&["1"])),
            ("position",         0..=MANY, Inner(&POSITION)),
            ("jumpPosition",     1..=1,    OneOf(&["1"])),
            ("width",            0..=1,    NotNegative),
            ("depth",            0..=1,    NotNegative),
            ("height",           0..=1,    NotNegative),
            ("diffuse",          0..=1,    Any),
            ("gain",             0..=1,    Any),
            ("importance",       0..=1,    CodeUpTo(10)),
            ("channelLock",      0..=1,    Valued(&Flag, &CHANNEL_LOCK)),
            ("zoneExclusion",    0..=1,    Any),
            ("objectDivergence", 0..=0,    Any),
            ("screenRef",        0..=0,    Any),
            ("headLocked",       0..=0,    Any),
        ]),
    };

    const POSITION: Table = Table { attributes: (0, &[("screenEdgeLock", Forbidden, Any)]), ..EMPTY };
    const CHANNEL_LOCK: Table = Table { attributes: (0, &[("maxDistance", Forbidden, Any)]), ..EMPTY };

    pub const STREAM: Table = Table {
        clause: "",
        attributes: (0, &[
            ("formatLabel",      Required, OneOf(&["0001"])),
            ("formatDefinition", Required, OneOf(&["PCM"])),
        ]),
        children: (0, &[
            ("audioChannelFormatIDRef", 1..=1, Any),
            ("audioPackFormatIDRef",    1..=1, Any),
            ("audioTrackFormatIDRef",   1..=1, Any),
        ]),
    };

    pub const TRACK_FORMAT: Table = Table { children: (0, &[]), ..STREAM };

    pub const TRACK_UID: Table = Table {
        clause: "",
        attributes: (0, &[
            ("sampleRate", Required, OneOf(&["48000", "96000"])),
            ("bitDepth",   Required, OneOf(&["24"])),
        ]),
        children: (0, &[
            ("audioTrackFormatIDRef",   1..=1, Any),
            ("audioPackFormatIDRef",    1..=1, Any),
            ("audioChannelFormatIDRef", 0..=0, Any),
        ]),
    };
}

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    for (kind, counts) in COUNTS {
        check_count(report, NO_CLAUSE, kind, counts);
    }
    check_tables(
        report,
        &[
            (Kind::Programme, &PROGRAMME),
            (Kind::Content, &CONTENT),
            (Kind::Object, &OBJECT),
            (Kind::Pack, &PACK),
            (Kind::Channel, &CHANNEL),
            (Kind::Stream, &STREAM),
            (Kind::TrackFormat, &TRACK_FORMAT),
            (Kind::TrackUid, &TRACK_UID),
        ],
    );
    for element in document.own(Kind::Pack).chain(document.own(Kind::Channel)) {
        check_type_names(report, NO_CLAUSE, element);
    }
    for channel in document.own(Kind::Channel) {
        if channel.child("frequency").is_some() {
            report.note(
                "a channel has frequency, which the Dolby Atmos master profile advises against",
            );
        }
        let table = match channel.type_() {
            Some(Type::DirectSpeakers) => &BED_BLOCK,
            Some(Type::Objects) => &OBJECTS_BLOCK,
            _ => continue,
        };
        for block in channel.blocks() {
            table.check(report, block.into());
        }
    }
}
