//! The attributes and the sub-elements of each element (2.1.2 to 2.1.10).

use rows::*;

use crate::format::adm::profile::declared;
use crate::format::adm::profile::report::{Report, Rule};
use crate::format::adm::profile::shared::{check_count, check_tables};
use crate::format::adm::profile::table::MANY;
use crate::format::adm::{Element, Kind, Type};

#[rustfmt::skip]
mod rows {
    use crate::format::adm::profile::table::Presence::{Forbidden, Optional, Required};
    use crate::format::adm::profile::table::Value::*;
    use crate::format::adm::profile::table::{MANY, Table, Value};

    const NAME: Value = Unconfirmed(&Characters(1, 64));
    const LABEL: Table = Table { clause: "2.1.3", attributes: (0, &[("language", Required, ThreeLetters)]), children: (0, &[]) };
    const OBJECT_LABEL: Value = Valued(&NAME, &Table { clause: "2.1.5", ..LABEL });
    const OBJECT_GAIN: Value = Unconfirmed(&GainUpTo(21.0));

    pub const EXTENDED: Table = Table {
        clause: "2.1.2",
        attributes: (0, &[("version", Required, OneOf(&["ITU-R_BS.2076-3"]))]),
        children: (0, &[]),
    };

    /// For `audioFormatExtended`, and for the header of a frame.
    pub const PROFILE_HOLDER: Table = Table {
        clause: "2.1.10",
        attributes: (0, &[]),
        children: (0, &[("profileList", 1..=1, Inner(&PROFILE_LIST))]),
    };

    const PROFILE_LIST: Table = Table {
        clause: "2.1.10",
        attributes: (0, &[]),
        children: (0, &[("profile", 0..=MANY, Inner(&PROFILE))]),
    };

    const PROFILE: Table = Table {
        clause: "2.1.10",
        attributes: (0, &[
            ("profileName",    Required, Any),
            ("profileVersion", Required, Any),
            ("profileLevel",   Required, Any),
        ]),
        children: (0, &[]),
    };

    pub const PROGRAMME: Table = Table {
        clause: "2.1.3",
        attributes: (0, &[
            ("audioProgrammeID",       Required,  Any),
            ("audioProgrammeName",     Required,  NAME),
            ("audioProgrammeLanguage", Required,  ThreeLetters),
            ("start",                  Forbidden, Any),
            ("end",                    Forbidden, Any),
            ("maxDuckingDepth",        Forbidden, Any),
        ]),
        children: (0, &[
            ("audioProgrammeLabel",           0..=MANY, Valued(&NAME, &LABEL)),
            ("audioContentIDRef",             1..=MANY, Any),
            ("loudnessMetadata",              1..=1,    Inner(&LOUDNESS)),
            ("audioProgrammeReferenceScreen", 0..=0,    Any),
            ("authoringInformation",          0..=0,    Any),
        ]),
    };

    const LOUDNESS: Table = Table {
        clause: "2.1.3",
        attributes: (0, &[
            ("loudnessMethod",         Forbidden, Any),
            ("loudnessRecType",        Forbidden, Any),
            ("loudnessCorrectionType", Forbidden, Any),
        ]),
        children: (0, &[
            ("integratedLoudness", 0..=1, Number),
            ("dialogueLoudness",   0..=1, Number),
            ("loudnessRange",      0..=0, Any),
            ("maxTruePeak",        0..=0, Any),
            ("maxMomentary",       0..=0, Any),
            ("maxShortTerm",       0..=0, Any),
            ("renderer",           0..=0, Any),
        ]),
    };

    pub const CONTENT: Table = Table {
        clause: "2.1.4",
        attributes: (0, &[
            ("audioContentID",       Required, Any),
            ("audioContentName",     Required, NAME),
            ("audioContentLanguage", Required, ThreeLetters),
        ]),
        children: (0, &[
            ("audioContentLabel", 0..=MANY, Valued(&NAME, &Table { clause: "2.1.4", ..LABEL })),
            ("audioObjectIDRef",  1..=1,    Any),
            ("loudnessMetadata",  1..=1,    Inner(&Table { clause: "2.1.4", ..LOUDNESS })),
            ("dialogue",          1..=1,    CodeUpTo(2)),
        ]),
    };

    pub const OBJECT: Table = Table {
        clause: "2.1.5",
        attributes: (0, &[
            ("audioObjectID",   Required,  Any),
            ("audioObjectName", Required,  NAME),
            ("interact",        Required,  Flag),
            ("start",           Forbidden, Any),
            ("duration",        Forbidden, Any),
            ("lstart",          Forbidden, Any),
            ("lduration",       Forbidden, Any),
            ("dialogue",        Forbidden, Any),
            ("importance",      Forbidden, Any),
            ("disableDucking",  Forbidden, Any),
        ]),
        children: (0, &[
            ("audioObjectLabel",                   0..=MANY, OBJECT_LABEL),
            ("audioComplementaryObjectGroupLabel", 0..=MANY, OBJECT_LABEL),
            ("audioObjectInteraction",             0..=1,    Unconfirmed(&Inner(&INTERACTION))),
            ("gain",                               0..=1,    OBJECT_GAIN),
            ("alternativeValueSet",                0..=MANY, Inner(&VALUE_SET)),
            ("mute",                               0..=0,    Any),
            ("headLocked",                         0..=0,    Any),
        ]),
    };

    const VALUE_SET: Table = Table {
        clause: "2.1.5",
        attributes: (0, &[("alternativeValueSetID", Required, Any)]),
        children: (0, &[
            ("audioObjectLabel",       0..=MANY, OBJECT_LABEL),
            ("audioObjectInteraction", 0..=1,    Unconfirmed(&Inner(&INTERACTION))),
            ("gain",                   0..=1,    OBJECT_GAIN),
            ("mute",                   0..=0,    Any),
            ("headLocked",             0..=0,    Any),
        ]),
    };

    const INTERACTION: Table = Table {
        clause: "2.1.5",
        attributes: (0, &[
            ("onOffInteract",    Required, OneOf(&["0", "false"])),
            ("gainInteract",     Optional, Flag),
            ("positionInteract", Optional, Flag),
        ]),
        children: (0, &[]),
    };

    pub const PACK: Table = Table {
        clause: "2.1.6",
        attributes: (0, &[
            ("audioPackFormatID",   Required,  Any),
            ("audioPackFormatName", Required,  NAME),
            ("typeLabel",           Required,  OneOf(&["0002", "0003"])),
            ("typeDefinition",      Required,  OneOf(&["Matrix", "Objects"])),
            ("importance",          Forbidden, Any),
        ]),
        children: (0, &[
            ("audioChannelFormatIDRef", 1..=MANY, Any),
            ("audioPackFormatIDRef",    0..=0,    Any),
            ("absoluteDistance",        0..=0,    Any),
        ]),
    };

    pub const MATRIX_PACK: Table = Table {
        clause: "2.1.6",
        attributes: (0, &[]),
        children: (0, &[
            ("inputPackFormatIDRef",  1..=1, Any),
            ("outputPackFormatIDRef", 1..=1, Any),
            ("encodePackFormatIDRef", 0..=0, Any),
            ("decodePackFormatIDRef", 0..=0, Any),
        ]),
    };

    pub const CHANNEL: Table = Table {
        clause: "2.1.6",
        attributes: (0, &[
            ("audioChannelFormatID",   Required, Any),
            ("audioChannelFormatName", Required, NAME),
            ("typeLabel",              Required, OneOf(&["0002", "0003"])),
            ("typeDefinition",         Required, OneOf(&["Matrix", "Objects"])),
        ]),
        children: (0, &[("audioBlockFormat", 1..=MANY, Any)]),
    };

    pub const MATRIX_BLOCK: Table = Table {
        clause: "2.1.6",
        attributes: (0, &[]),
        children: (0, &[("matrix", 1..=1, Inner(&MATRIX))]),
    };

    const MATRIX: Table = Table {
        clause: "2.1.6",
        attributes: (0, &[]),
        children: (0, &[("coefficient", 0..=MANY, Inner(&COEFFICIENT))]),
    };

    const COEFFICIENT: Table = Table {
        clause: "2.1.6",
        attributes: (0, &[
            ("gain",     Optional,  GainUpTo(20.0)),
            ("phase",    Forbidden, Any),
            ("delay",    Forbidden, Any),
            ("gainVar",  Forbidden, Any),
            ("phaseVar", Forbidden, Any),
            ("delayVar", Forbidden, Any),
        ]),
        children: (0, &[]),
    };

    // Its times and the values of its position are in `blocks`.
    pub const OBJECTS_BLOCK: Table = Table {
        clause: "2.1.8",
        attributes: (0, &[("audioBlockFormatID", Required, Any)]),
        children: (0, &[
            ("position",            0..=MANY, Inner(&POSITION)),
            ("cartesian",           0..=1,    Flag),
            ("gain",                0..=1,    GainUpTo(10.0)),
            ("objectDivergence",    0..=1,    Valued(&Within(0.0, 1.0), &DIVERGENCE)),
            ("jumpPosition",        0..=1,    Valued(&Flag, &JUMP)),
            ("width",               0..=0,    Any),
            ("height",              0..=0,    Any),
            ("depth",               0..=0,    Any),
            ("diffuse",             0..=0,    Any),
            ("channelLock",         0..=0,    Any),
            ("zoneExclusion",       0..=0,    Any),
            ("screenRef",           0..=0,    Any),
            ("importance",          0..=0,    Any),
            ("headLocked",          0..=0,    Any),
            ("headphoneVirtualise", 0..=0,    Any),
            ("outputChannelIDRef",  0..=0,    Any),
        ]),
    };

    const POSITION: Table = Table {
        clause: "2.1.8",
        attributes: (0, &[("screenEdgeLock", Forbidden, Any), ("bound", Forbidden, Any)]),
        children: (0, &[]),
    };

    const DIVERGENCE: Table = Table {
        clause: "2.1.8",
        attributes: (0, &[
            ("azimuthRange",  Optional, Within(0.0, 180.0)),
            ("positionRange", Optional, Within(0.0, 1.0)),
        ]),
        children: (0, &[]),
    };

    const JUMP: Table = Table {
        clause: "2.1.8",
        attributes: (0, &[("interpolationLength", Forbidden, Any)]),
        children: (0, &[]),
    };

    pub const TRACK_UID: Table = Table {
        clause: "2.1.9",
        attributes: (0, &[("UID", Required, Any)]),
        children: (0, &[
            ("audioChannelFormatIDRef", 1..=1, Any),
            ("audioPackFormatIDRef",    1..=1, Any),
            ("audioTrackFormatIDRef",   0..=0, Any),
        ]),
    };
}

pub(super) fn check(report: &mut Report<'_>) {
    const RULE: Rule = (EXTENDED.clause, 0);
    let document = report.document;
    EXTENDED.check(report, document.root().into());
    for holder in declared::holders(document) {
        PROFILE_HOLDER.check(report, holder.into());
    }
    for kind in [Kind::Programme, Kind::Content, Kind::Object, Kind::TrackUid] {
        check_count(report, RULE, kind, [1, MANY]);
    }
    for kind in [Kind::Stream, Kind::TrackFormat] {
        check_count(report, RULE, kind, [0, 0]);
    }
    check_tables(
        report,
        &[
            (Kind::Programme, &PROGRAMME),
            (Kind::Content, &CONTENT),
            (Kind::Object, &OBJECT),
            (Kind::Pack, &PACK),
            (Kind::Channel, &CHANNEL),
            (Kind::TrackUid, &TRACK_UID),
        ],
    );
    let is_matrix = |element: &Element<'_>| element.type_() == Some(Type::Matrix);
    for pack in document.own(Kind::Pack).filter(is_matrix) {
        MATRIX_PACK.check(report, pack.into());
    }
    for channel in document.own(Kind::Channel) {
        let table = match channel.type_() {
            Some(Type::Matrix) => &MATRIX_BLOCK,
            Some(Type::Objects) => &OBJECTS_BLOCK,
            _ => continue,
        };
        for block in channel.blocks() {
            table.check(report, block.into());
        }
    }
}
