//! The levels (1.3), the types in use (1.4), and the rules for files (2.4).

use super::Limit;
use super::report::Report;
use crate::format::adm::{Element, Kind};

const COUNTS: [(Kind, Limit, &str); 8] = [
    (Kind::Programme, Limit::PROGRAMMES, "2.3.1"),
    (Kind::Content, Limit::CONTENTS, "2.3.2"),
    (Kind::Object, Limit::OBJECTS, "2.3.3"),
    (Kind::TrackUid, Limit::TRACK_UIDS, "2.3.4"),
    (Kind::Pack, Limit::PACKS, "2.3.5"),
    (Kind::Channel, Limit::CHANNELS, "2.3.6"),
    (Kind::Stream, Limit::CHANNELS, "2.3.8"),
    (Kind::TrackFormat, Limit::CHANNELS, "2.3.9"),
];

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    let root = report.document.root();
    for (kind, limit, clause) in COUNTS {
        report.limit(limit, document.own(kind).count(), clause, root, format_args!("of {kind}"));
    }
    for (kind, limit, clause) in
        [(Kind::Object, Limit::OBJECT_NESTING, "2.3.3"), (Kind::Pack, Limit::PACK_NESTING, "2.3.5")]
    {
        if let Ok(Some((levels, top))) = document.nesting(kind) {
            report.limit(limit, levels, clause, top, "levels of nesting");
        }
    }
    for programme in document.elements(Kind::Programme) {
        let objects = programme.objects();
        let is_interactive = |object: &&Element<'_>| {
            matches!(object.attribute("interact"), Some("1" | "true"))
                || object.child("audioObjectInteraction").is_some()
        };
        report.limit(
            Limit::INTERACTIVE_OBJECTS,
            objects.iter().filter(is_interactive).count(),
            "2.3.3",
            programme,
            "interactive objects",
        );
        let groups = objects
            .iter()
            .filter(|object| object.child("audioComplementaryObjectIDRef").is_some())
            .count();
        report.limit(
            Limit::COMPLEMENTARY_GROUPS,
            groups,
            "2.3.3",
            programme,
            "complementary groups",
        );
    }
    check_concurrency(report);
    check_types(report);
    if report.essence.duration.is_some() {
        report.limit(Limit::TRACKS, report.essence.tracks.unwrap_or(0), "2.4", root, "tracks");
        for uid in document.elements(Kind::TrackUid) {
            report.require(
                uid.child("audioMXFLookUp").is_none(),
                ("2.4", 17),
                uid,
                "has audioMXFLookUp in a BW64 file",
                "remove it",
            );
        }
    }
}

/// Spans are half-open, and objects that only group others do not count.
fn check_concurrency(report: &mut Report<'_>) {
    let playing = report
        .document
        .elements(Kind::Object)
        .filter(|object| object.child("audioPackFormatIDRef").is_some());
    let mut edges: Vec<_> = playing
        .flat_map(|object| [(object.span().start, 1, object), (object.span().end, -1, object)])
        .collect();
    edges.sort_by_key(|&(time, step, _)| (time, step));
    let counts = edges.into_iter().scan(0isize, |count, (time, step, object)| {
        *count += step;
        Some((*count, time, object))
    });
    if let Some((count, time, object)) = counts.min_by_key(|&(count, ..)| -count) {
        report.limit(
            Limit::CONCURRENT_OBJECTS,
            count.max(0) as usize,
            "2.3.3",
            object,
            format_args!("objects playing with it at {time}, itself included"),
        );
    }
}

/// A type is in use if the document defines it or an object plays it.
fn check_types(report: &mut Report<'_>) {
    let document = report.document;
    for element in document.own(Kind::Pack).chain(document.own(Kind::Channel)) {
        if let Some(type_) = element.type_() {
            report.uses(type_, element);
        }
    }
    for object in document.elements(Kind::Object) {
        let common = object.references(Kind::Pack).filter(|pack| pack.is_common());
        for type_ in common.filter_map(Element::type_) {
            report.uses(type_, object);
        }
    }
}
