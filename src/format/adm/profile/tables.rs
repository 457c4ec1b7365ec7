//! Tables 4 to 41: the attributes and the sub-elements of each element, in the order of the text.
//! Rows that say "no special requirement" of something optional are left out, unless it has codes or
//! a range.

use text_of_2_3::*;

use super::report::Report;
use super::table::Presence::{Forbidden, Optional, Required};
use super::table::Value::*;
use super::table::{MANY, Table};
use crate::format::adm::element::MAX_GAIN;
use crate::format::adm::{Element, Kind, Type};

pub(crate) const VERSION: &str = "ITU-R_BS.2076-1";

#[rustfmt::skip]
mod text_of_2_3 {
    use super::*;

    pub const PROGRAMME: Table = Table {
        clause: "2.3.1",
        attributes: (4, &[
            ("audioProgrammeID",       Required,  Any),
            ("audioProgrammeName",     Required,  Label),
            ("audioProgrammeLanguage", Optional,  Language),
            ("start",                  Optional,  DecimalTime),
            ("end",                    Optional,  DecimalTime),
            ("maxDuckingDepth",        Forbidden, Any),
        ]),
        children: (5, &[
            ("audioContentIDRef",             1..=MANY, Any),
            ("loudnessMetadata",              0..=1,    Inner(&LOUDNESS)),
            ("audioProgrammeReferenceScreen", 0..=1,    Inner(&SCREEN)),
        ]),
    };

    const LOUDNESS: Table = Table {
        clause: "2.3.1",
        attributes: (6, &[
            ("loudnessMethod",         Required, OneOf(&["ITU-R BS.1770-4"])),
            ("loudnessRecType",        Required, OneOf(&["EBU R128"])),
            ("loudnessCorrectionType", Optional, OneOf(&["file-based", "real-time"])),
        ]),
        children: (7, &[
            ("integratedLoudness", 1..=1, Number),
            ("loudnessRange",      0..=1, Number),
            ("maxTruePeak",        1..=1, Number),
            ("maxMomentary",       0..=1, Number),
            ("maxShortTerm",       0..=1, Number),
            ("dialogueLoudness",   0..=0, Any),
        ]),
    };

    // Table 9's two or three screenCentrePosition are counted as coordinates, in `content`.
    const SCREEN: Table = Table {
        clause: "2.3.1",
        attributes: (8, &[("aspectRatio", Required, Number)]),
        children: (9, &[("screenWidth", 1..=1, Any)]),
    };

    pub const CONTENT: Table = Table {
        clause: "2.3.2",
        attributes: (10, &[
            ("audioContentID",       Required, Any),
            ("audioContentName",     Required, Label),
            ("audioContentLanguage", Optional, Language),
        ]),
        children: (11, &[
            ("audioObjectIDRef", 1..=MANY, Any),
            ("loudnessMetadata", 0..=1,    Inner(&Table { clause: "2.3.2", ..LOUDNESS })),
            ("dialogue",         0..=1,    CodeUpTo(2)),
        ]),
    };

    pub const OBJECT: Table = Table {
        clause: "2.3.3",
        attributes: (12, &[
            ("audioObjectID",   Required,  Any),
            ("audioObjectName", Required,  Label),
            ("start",           Optional,  DecimalTime),
            ("duration",        Optional,  DecimalTime),
            ("dialogue",        Optional,  CodeUpTo(2)),
            ("importance",      Optional,  CodeUpTo(10)),
            ("interact",        Optional,  Flag),
            ("disableDucking",  Forbidden, Any),
        ]),
        children: (13, &[
            ("audioPackFormatIDRef",   0..=1, Any),
            ("audioObjectInteraction", 0..=1, Inner(&INTERACTION)),
        ]),
    };

    // Table 15 allows three position ranges, and each has two bounds.
    const INTERACTION: Table = Table {
        clause: "2.3.3",
        attributes: (14, &[
            ("onOffInteract",    Required, Flag),
            ("gainInteract",     Optional, Flag),
            ("positionInteract", Optional, Flag),
        ]),
        children: (15, &[
            ("gainInteractionRange",     0..=2, Any),
            ("positionInteractionRange", 0..=6, Number),
        ]),
    };

    pub const TRACK_UID: Table = Table {
        clause: "2.3.4",
        attributes: (16, &[("UID", Required, Any)]),
        children: (17, &[
            ("audioMXFLookUp",        0..=1, Inner(&MXF)),
            ("audioTrackFormatIDRef", 1..=1, Any),
            ("audioPackFormatIDRef",  1..=1, Any),
        ]),
    };

    const MXF: Table = Table {
        clause: "2.3.4",
        attributes: (0, &[]),
        children: (18, &[
            ("packageUIDRef", 0..=1, Any),
            ("trackIDRef",    0..=1, Any),
            ("channelIDRef",  0..=1, Any),
        ]),
    };

    pub const PACK: Table = Table {
        clause: "2.3.5",
        attributes: (19, &[
            ("audioPackFormatID",   Required,  Any),
            ("audioPackFormatName", Required,  Label),
            ("typeLabel",           Required,  FourHexDigits),
            ("typeDefinition",      Forbidden, Any),
            ("importance",          Optional,  CodeUpTo(10)),
        ]),
        children: (20, &[("absoluteDistance", 0..=1, NotNegative)]),
    };

    pub const MATRIX_PACK: Table = Table {
        clause: "2.3.5.1",
        attributes: (0, &[]),
        children: (21, &[
            ("encodePackFormatIDRef", 0..=0, Any),
            ("decodePackFormatIDRef", 0..=0, Any),
            ("inputPackFormatIDRef",  0..=1, Prefixed("AP_0001")),
            ("outputPackFormatIDRef", 0..=1, Prefixed("AP_0001")),
        ]),
    };

    pub const HOA_PACK: Table = Table {
        clause: "2.3.5.2",
        attributes: (0, &[]),
        children: (22, &[
            ("normalization", 0..=1, OneOf(&["SN3D", "N3D", "FuMa"])),
            ("nfcRefDist",    0..=1, NotNegative),
            ("screenRef",     0..=1, Flag),
        ]),
    };

    pub const CHANNEL: Table = Table {
        clause: "2.3.6",
        attributes: (23, &[
            ("audioChannelFormatID",   Required,  Any),
            ("audioChannelFormatName", Required,  Label),
            ("typeLabel",              Required,  FourHexDigits),
            ("typeDefinition",         Forbidden, Any),
        ]),
        children: (24, &[
            ("audioBlockFormat", 1..=MANY, Any),
            ("frequency",        0..=1,    Inner(&FREQUENCY)),
        ]),
    };

    const FREQUENCY: Table = Table {
        clause: "2.3.6",
        attributes: (24, &[("typeDefinition", Required, OneOf(&["lowPass"]))]),
        children: (0, &[]),
    };

    // The times of tables 25 and 31, and the positions of 26, 27, 32 and 33, are in `blocks`.
    pub const PLAIN_BLOCK: Table = Table { clause: "2.3.7", attributes: (25, &[]), children: (25, &[]) };

    pub const MATRIX_BLOCK: Table = Table {
        clause: "2.3.7.2",
        attributes: (0, &[]),
        children: (28, &[
            ("outputChannelFormatIDRef", 1..=1, Prefixed("AC_0001")),
            ("matrix",                   1..=1, Inner(&MATRIX)),
        ]),
    };

    const MATRIX: Table = Table {
        clause: "2.3.7.2",
        attributes: (0, &[]),
        children: (29, &[("coefficient", 1..=MANY, Inner(&COEFFICIENT))]),
    };

    const COEFFICIENT: Table = Table {
        clause: "2.3.7.2",
        attributes: (30, &[
            ("gain",     Required,  Within(-MAX_GAIN, MAX_GAIN)),
            ("gainUnit", Forbidden, Any),
            ("phase",    Forbidden, Any),
            ("delay",    Optional,  Within(0.0, 1000.0)),
            ("gainVar",  Forbidden, Any),
            ("phaseVar", Forbidden, Any),
            ("delayVar", Forbidden, Any),
        ]),
        children: (0, &[]),
    };

    pub const OBJECTS_BLOCK: Table = Table {
        clause: "2.3.7.3",
        attributes: (31, &[("rtime", Required, Any), ("duration", Required, Any)]),
        children: (34, &[
            ("width",            0..=1, NotNegative),
            ("height",           0..=1, NotNegative),
            ("depth",            0..=1, NotNegative),
            ("cartesian",        0..=1, Flag),
            ("gain",             0..=1, Inner(&GAIN)),
            ("diffuse",          0..=1, Within(0.0, 1.0)),
            ("channelLock",      0..=1, Flag),
            ("objectDivergence", 0..=1, Within(0.0, 1.0)),
            ("jumpPosition",     0..=1, Flag),
            ("zoneExclusion",    0..=1, Any),
            ("screenRef",        0..=1, Flag),
            ("importance",       0..=1, OneOf(&["10"])),
        ]),
    };

    const GAIN: Table = Table { clause: "2.3.7.3", attributes: (34, &[("gainUnit", Forbidden, Any)]), children: (0, &[]) };

    pub const HOA_BLOCK: Table = Table {
        clause: "2.3.7.4",
        attributes: (0, &[]),
        children: (35, &[
            ("equation",      0..=0, Any),
            ("order",         1..=1, Number),
            ("degree",        1..=1, Number),
            ("normalization", 0..=0, Any),
            ("nfcRefDist",    0..=0, Any),
            ("screenRef",     0..=0, Any),
        ]),
    };

    pub const STREAM: Table = Table {
        clause: "2.3.8",
        attributes: (36, &[
            ("audioStreamFormatID",   Required,  Any),
            ("audioStreamFormatName", Required,  Label),
            ("formatLabel",           Required,  OneOf(&["0001"])),
            ("formatDefinition",      Forbidden, Any),
        ]),
        children: (37, &[
            ("audioChannelFormatIDRef", 1..=1, Any),
            ("audioPackFormatIDRef",    0..=0, Any),
            ("audioTrackFormatIDRef",   0..=0, Any),
        ]),
    };

    pub const TRACK_FORMAT: Table = Table {
        clause: "2.3.9",
        attributes: (38, &[
            ("audioTrackFormatID",   Required,  Suffixed("_01")),
            ("audioTrackFormatName", Required,  Label),
            ("formatLabel",          Required,  OneOf(&["0001"])),
            ("formatDefinition",     Forbidden, Any),
        ]),
        children: (39, &[("audioStreamFormatIDRef", 1..=1, Any)]),
    };

    pub const EXTENDED: Table = Table {
        clause: "2.3.10",
        attributes: (40, &[("version", Required, OneOf(&[VERSION]))]),
        children: (41, &[
            ("audioProgramme", 1..=MANY, Any),
            ("audioContent",   1..=MANY, Any),
            ("audioObject",    1..=MANY, Any),
            ("audioTrackUID",  1..=MANY, Any),
        ]),
    };
}

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    EXTENDED.check(report, document.root().into());
    let tables =
        [&PROGRAMME, &CONTENT, &OBJECT, &PACK, &CHANNEL, &STREAM, &TRACK_FORMAT, &TRACK_UID];
    for (kind, table) in Kind::ALL.into_iter().zip(tables) {
        for element in document.own(kind) {
            table.check(report, element.into());
        }
    }
    for pack in document.own(Kind::Pack) {
        match pack.type_() {
            Some(Type::Matrix) => MATRIX_PACK.check(report, pack.into()),
            Some(Type::Hoa) => HOA_PACK.check(report, pack.into()),
            _ => {}
        }
    }
    let is_local = document.frame_header().is_some();
    for channel in document.own(Kind::Channel) {
        let table = match channel.type_() {
            Some(Type::Matrix) => &MATRIX_BLOCK,
            Some(Type::Objects) if is_local => &Table { attributes: (31, &[]), ..OBJECTS_BLOCK },
            Some(Type::Objects) => &OBJECTS_BLOCK,
            Some(Type::Hoa) => &HOA_BLOCK,
            _ => &PLAIN_BLOCK,
        };
        for block in channel.blocks() {
            table.check(report, block.into());
        }
    }
}

impl crate::format::adm::Document {
    /// The elements that are not copies of common definitions, which the profile does not bind.
    pub(crate) fn own(&self, kind: Kind) -> impl Iterator<Item = Element<'_>> + Clone {
        self.elements(kind).filter(|element| !element.is_common())
    }
}
