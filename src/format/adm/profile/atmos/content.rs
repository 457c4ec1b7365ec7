//! The ids, times and tracks of the programme, its contents and its objects.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use crate::format::adm::profile::report::Report;
use crate::format::adm::profile::shared::{
    FIRST_ID, NO_CLAUSE, check_numbering, is_same_time, number_of,
};
use crate::format::adm::{Element, Kind, Time, Type};

const MAX_MOVING_OBJECTS: usize = 118;
const MAX_BED_TRACKS: usize = 10;

const BED_IDS: RangeInclusive<u32> = FIRST_ID..=0x1080;
/// The ids before these are kept for the channels of the first bed.
const MOVING_IDS: RangeInclusive<u32> = 0x100b..=0x1080;

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    check_numbering(report, NO_CLAUSE, Kind::Content, FIRST_ID);
    check_numbering(report, NO_CLAUSE, Kind::TrackUid, 1);
    let first = document.elements(Kind::Programme).next();
    let length = first.and_then(|programme| check_programme(report, programme));
    let mut sizes = HashMap::new();
    let mut moving = 0;
    for object in document.elements(Kind::Object) {
        check_times(report, object, length);
        let Some(pack) = object.references(Kind::Pack).next() else { continue };
        let size =
            *sizes.entry(pack).or_insert_with(|| pack.all("audioChannelFormatIDRef").count());
        check_object(report, object, pack, size);
        moving += usize::from(pack.type_() == Some(Type::Objects));
    }
    report.require(
        moving <= MAX_MOVING_OBJECTS,
        NO_CLAUSE,
        document.root(),
        format_args!("has {moving} objects of type Objects"),
        format_args!("keep to {MAX_MOVING_OBJECTS}"),
    );
    check_room_for_beds(report);
}

/// A frame may leave out the times of the whole.
fn read_time<'a>(report: &mut Report<'a>, element: Element<'a>, name: &str) -> Option<Time> {
    let time = element.time(name);
    let is_there = !matches!(time, Ok(None)) || report.is_frame();
    report.require(
        is_there,
        NO_CLAUSE,
        element,
        format_args!("has no {name}"),
        format_args!("add {name}"),
    );
    report.require(
        time.is_ok(),
        NO_CLAUSE,
        element,
        format_args!("its {name} is no time"),
        format_args!("correct {name}"),
    );
    time.ok().flatten()
}

/// Returns its length.
fn check_programme<'a>(report: &mut Report<'a>, programme: Element<'a>) -> Option<Time> {
    let [start, end] = ["start", "end"].map(|name| read_time(report, programme, name));
    let length = end? - start?;
    if let Some(audio) = report.essence.duration.filter(|_| !report.is_frame()) {
        report.require(
            is_same_time(length, audio),
            NO_CLAUSE,
            programme,
            format_args!("lasts {length}, and the audio lasts {audio}"),
            "make start and end span the audio",
        );
    }
    Some(length)
}

fn check_times<'a>(report: &mut Report<'a>, object: Element<'a>, length: Option<Time>) {
    let [start, duration] = ["start", "duration"].map(|name| read_time(report, object, name));
    let is_at_zero = start.is_none_or(|start| start == Time::ZERO);
    report.require(
        is_at_zero,
        NO_CLAUSE,
        object,
        "does not start at 0",
        "make start 00:00:00.00000",
    );
    if let Some((duration, length)) = duration.zip(length) {
        report.require(
            is_same_time(duration, length),
            NO_CLAUSE,
            object,
            format_args!("lasts {duration}, and the programme lasts {length}"),
            "make it last as long as the programme",
        );
    }
}

fn check_object<'a>(
    report: &mut Report<'a>,
    object: Element<'a>,
    pack: Element<'a>,
    channels: usize,
) {
    let (ids, most) = match pack.type_() {
        Some(Type::DirectSpeakers) => (BED_IDS, MAX_BED_TRACKS),
        Some(Type::Objects) => (MOVING_IDS, 1),
        // A pack of the document's own has a finding from its table.
        _ => {
            let fault = "is neither DirectSpeakers nor Objects";
            return report.require(
                !pack.is_common(),
                NO_CLAUSE,
                object,
                fault,
                "convert it to one",
            );
        }
    };
    report.require(
        number_of(object).is_some_and(|number| ids.contains(&number)),
        NO_CLAUSE,
        object,
        "has an id outside the range for its type",
        format_args!("give it one from AO_{:x} to AO_{:x}", ids.start(), ids.end()),
    );
    let tracks = object.all("audioTrackUIDRef").count();
    report.require(
        tracks <= most,
        NO_CLAUSE,
        object,
        format_args!("has {tracks} tracks"),
        format_args!("keep to {most}"),
    );
    report.require(
        tracks == channels,
        NO_CLAUSE,
        object,
        format_args!("has {tracks} tracks for the {channels} channels of {}", pack.id()),
        "give it one audioTrackUIDRef for each",
    );
}

/// A bed takes up an object id for each of its channels.
fn check_room_for_beds(report: &mut Report<'_>) {
    let objects = report.document.elements(Kind::Object);
    let mut numbered: Vec<_> = objects.filter_map(|each| Some((number_of(each)?, each))).collect();
    numbered.sort_by_key(|&(number, _)| number);
    for (&(first, bed), &(next, object)) in numbered.iter().zip(numbered.iter().skip(1)) {
        let tracks = bed.all("audioTrackUIDRef").count();
        report.require(
            next == first || (next - first) as usize >= tracks,
            NO_CLAUSE,
            object,
            format_args!("has one of the {tracks} ids that {} takes up", bed.id()),
            "leave an object id for each channel of a bed",
        );
    }
}
