//! Values that each pass their table, and cannot hold together.

use super::report::{At, Report, Rule};
use crate::format::adm::{Element, Kind, Screen, Type, common_definitions};

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    for programme in document.elements(Kind::Programme) {
        check_programme(report, programme);
    }
    for object in document.elements(Kind::Object) {
        for interaction in object.all("audioObjectInteraction") {
            let at = At::from(object).inside(interaction);
            check_bounds(report, ("2.3.3", 15), at, "gainInteractionRange");
            check_bounds(report, ("2.3.3", 15), at, "positionInteractionRange");
        }
    }
    for (kind, rule) in [(Kind::Pack, ("2.3.5", 19)), (Kind::Channel, ("2.3.6", 23))] {
        for element in document.own(kind) {
            let in_id = element.id().get(3..7).and_then(Type::of_label);
            report.require(
                in_id.is_none() || in_id == element.type_(),
                rule,
                element,
                "its typeLabel is not the type in its id",
                "give both the same four digits",
            );
        }
    }
    for kind in [Kind::Pack, Kind::Channel, Kind::Stream, Kind::TrackFormat] {
        // No other rule looks at what has such an id, and yet it would be played.
        for element in document.elements(kind).filter(|element| element.is_common()) {
            report.require(
                common_definitions().find(kind, element.id()).is_some(),
                ("2.1", 0),
                element,
                "has an id that is reserved for the common definitions, and is none of them",
                "give it a number from 1001 on",
            );
        }
    }
    for channel in document.own(Kind::Channel) {
        if channel.type_() == Some(Type::DirectSpeakers) {
            for block in channel.blocks() {
                check_bounds(report, ("2.3.7.1", 26), block.into(), "position");
            }
        }
    }
}

fn check_programme<'a>(report: &mut Report<'a>, programme: Element<'a>) {
    if let (Ok(Some(start)), Ok(Some(end))) = (programme.time("start"), programme.time("end")) {
        report.require(
            start <= end,
            ("2.3.1", 4),
            programme,
            format_args!("ends at {end}, before it starts at {start}"),
            "correct start or end",
        );
    }
    if let Err(error) = Screen::of(programme) {
        report.require(
            false,
            ("2.3.1", 9),
            programme,
            format_args!("its reference screen cannot be used: {error}"),
            "give the screen a size, and a place in front of the listener",
        );
    }
}

/// The least value of each coordinate is not above the most. An azimuth's range may pass behind the
/// listener, and so may be either way round.
fn check_bounds<'a>(report: &mut Report<'a>, rule: Rule, at: At<'a>, tag: &'a str) {
    for coordinate in [None, Some("elevation"), Some("distance"), Some("X"), Some("Y"), Some("Z")] {
        let bound = |name| {
            let mut all = at.element.all(tag);
            let found = all.find(|each| {
                each.attribute("coordinate") == coordinate && each.attribute("bound") == Some(name)
            })?;
            found.gain_in(found.text()).ok()
        };
        if let (Some(least), Some(most)) = (bound("min"), bound("max")) {
            let name = coordinate.unwrap_or("gain");
            report.require(
                least <= most,
                rule,
                at,
                format_args!("the min of its {name} is above the max"),
                format_args!("swap the bounds of {name}"),
            );
        }
    }
}
