//! The levels, and how much each allows (2.3).

use std::fmt::Display;

use crate::format::adm::profile::report::Report;
use crate::format::adm::{Element, Kind};

/// The most at levels 1 and 2.
type Most = [usize; 2];

pub(super) const LAYOUT_CHANNELS: Most = [12, 24];
pub(super) const GROUPS: Most = [8, 14];
pub(super) const INDEPENDENT_PARTS: Most = [16, 16];
pub(super) const TRACKS_AT_ONCE: Most = [16, 28];

const ELEMENTS: [(Kind, Most); 6] = [
    (Kind::Programme, [8, 16]),
    (Kind::Content, [16, 28]),
    (Kind::Object, [48, 84]),
    (Kind::Pack, [32, 56]),
    (Kind::Channel, [32, 56]),
    (Kind::TrackUid, [32, 56]),
];

const CHILDREN: [(Kind, &str, Most); 8] = [
    (Kind::Programme, "audioContentIDRef", [16, 28]),
    (Kind::Programme, "alternativeValueSetIDRef", [16, 28]),
    (Kind::Programme, "audioProgrammeLabel", [4, 8]),
    (Kind::Content, "audioContentLabel", [4, 8]),
    (Kind::Object, "audioComplementaryObjectGroupLabel", [4, 8]),
    (Kind::Object, "audioObjectIDRef", [16, 28]),
    (Kind::Object, "audioComplementaryObjectIDRef", [15, 27]),
    (Kind::Object, "alternativeValueSet", [8, 16]),
];

/// From the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    One,
    Two,
    /// Level 0.
    Unlimited,
}

impl Level {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "0" => Some(Self::Unlimited),
            "1" => Some(Self::One),
            "2" => Some(Self::Two),
            _ => None,
        }
    }

    pub fn limit<'a>(
        self,
        report: &mut Report<'a>,
        most: Most,
        count: usize,
        at: Element<'a>,
        what: impl Display,
    ) {
        let next = if count <= most[1] { 2 } else { 0 };
        let (level, most) = match self {
            Self::One => (1, most[0]),
            Self::Two => (2, most[1]),
            Self::Unlimited => return,
        };
        report.require(
            count <= most,
            ("2.3", 0),
            at,
            format_args!("has {count} {what}, and level {level} allows {most}"),
            format_args!("keep to {most}, or declare level {next}"),
        );
    }
}

pub(super) fn check(report: &mut Report<'_>, level: Level) {
    let document = report.document;
    for (kind, most) in ELEMENTS {
        level.limit(
            report,
            most,
            document.own(kind).count(),
            document.root(),
            format_args!("of {kind}"),
        );
    }
    for (kind, tag, most) in CHILDREN {
        for element in document.elements(kind) {
            level.limit(report, most, element.all(tag).count(), element, format_args!("of {tag}"));
        }
    }
}
