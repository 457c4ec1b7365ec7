//! The gains and offsets of objects and of their value sets, and the ranges of interaction (2.1.5).

use crate::format::adm::profile::report::{At, Report, Rule};
use crate::format::adm::profile::shared::is_on;
use crate::format::adm::profile::table::{GAIN_ROUNDING, decibels};
use crate::format::adm::{Element, Kind};

const RULE: Rule = ("2.1.5", 0);

const MAX_DECIBELS: f64 = 21.0;

/// The coordinates that an object may be moved along, and how far to each side.
const OFFSETS: [(&str, f64); 2] = [("azimuth", 30.0), ("X", 1.0)];

#[derive(Clone, Copy, Default)]
struct Ranges<'a> {
    /// The least and the most, in decibels.
    gain: Option<[f64; 2]>,
    /// A coordinate, with its least and its most.
    offset: Option<(&'a str, [f64; 2])>,
}

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    for object in document.elements(Kind::Object) {
        let interacts = is_on(object, "interact");
        let fault = if interacts {
            "interact is 1, and it has no audioObjectInteraction"
        } else {
            "has audioObjectInteraction, and interact is not 1"
        };
        let has_ranges = object.child("audioObjectInteraction").is_some();
        report.require(interacts == has_ranges, RULE, object, fault, "give it both or neither");
        let ranges = check_values(report, object.into(), Ranges::default());
        for set in object.all("alternativeValueSet") {
            check_values(report, At::from(object).inside(set), ranges);
        }
    }
}

/// Checks an object or a value set. Returns its ranges, which are `inherited` if it has none.
fn check_values<'a>(report: &mut Report<'a>, at: At<'a>, inherited: Ranges<'a>) -> Ranges<'a> {
    let ranges = match at.element.child("audioObjectInteraction") {
        Some(interaction) => Ranges {
            gain: check_gain_range(report, at.inside(interaction)),
            offset: check_offset_range(report, at.inside(interaction)),
        },
        None => inherited,
    };
    if let (Some(gain), Some([least, most])) = (at.element.child("gain"), ranges.gain) {
        let allowed = least - GAIN_ROUNDING..=most + GAIN_ROUNDING;
        report.require(
            gain_of(gain).is_none_or(|gain| allowed.contains(&gain)),
            RULE,
            at.inside(gain),
            "has a gain outside its gainInteractionRange",
            "change the gain or the range",
        );
    }
    for (index, offset) in at.element.all("positionOffset").enumerate() {
        let at = at.inside(offset);
        report.require(index == 0, RULE, at, "has more than one positionOffset", "keep one");
        let Some((coordinate, value)) = check_offset(report, at) else { continue };
        if let Some((along, [least, most])) = ranges.offset {
            report.require(
                coordinate == along && (least..=most).contains(&value),
                RULE,
                at,
                "has a positionOffset outside its positionInteractionRange",
                "change the offset or the range",
            );
        }
    }
    ranges
}

fn gain_of(element: Element<'_>) -> Option<f64> {
    element.gain_in(element.text()).ok().map(decibels)
}

/// The min and the max among the children `tag`, which a `flag` that is set needs.
fn check_bounds<'a>(
    report: &mut Report<'a>,
    at: At<'a>,
    flag: &str,
    tag: &'a str,
) -> Option<[Element<'a>; 2]> {
    let count = at.element.all(tag).count();
    if count == 0 && !is_on(at.element, flag) {
        return None;
    }
    let bound = |name| at.element.all(tag).find(|each| each.attribute("bound") == Some(name));
    let bounds = bound("min").zip(bound("max")).filter(|_| count == 2);
    report.require(
        bounds.is_some(),
        RULE,
        at,
        format_args!("{flag} does not come with one min and one max"),
        format_args!("give it a {tag} for each bound"),
    );
    bounds.map(Into::into)
}

fn check_gain_range<'a>(report: &mut Report<'a>, at: At<'a>) -> Option<[f64; 2]> {
    let [least, most] =
        check_bounds(report, at, "gainInteract", "gainInteractionRange")?.map(gain_of);
    report.require(
        least.is_some_and(|least| least <= GAIN_ROUNDING),
        RULE,
        at,
        "the min of gainInteractionRange is out of range",
        "make it at most 0 dB",
    );
    report.require(
        most.is_some_and(|most| (-GAIN_ROUNDING..=MAX_DECIBELS + GAIN_ROUNDING).contains(&most)),
        RULE,
        at,
        "the max of gainInteractionRange is out of range",
        format_args!("make it from 0 to +{MAX_DECIBELS} dB"),
    );
    Some([least?, most?])
}

fn check_offset_range<'a>(report: &mut Report<'a>, at: At<'a>) -> Option<(&'a str, [f64; 2])> {
    let bounds = check_bounds(report, at, "positionInteract", "positionInteractionRange")?;
    let [least, most] = bounds.map(|bound| check_offset(report, at.inside(bound)));
    let ((coordinate, least), (other, most)) = least.zip(most)?;
    let is_range = coordinate == other && least <= most;
    report.require(
        is_range,
        RULE,
        at,
        "the bounds of positionInteractionRange make no range",
        "give one coordinate a min that is not above its max",
    );
    is_range.then_some((coordinate, [least, most]))
}

/// Checks an offset or a bound of one. Returns its coordinate and its value if it is allowed.
fn check_offset<'a>(report: &mut Report<'a>, at: At<'a>) -> Option<(&'a str, f64)> {
    let coordinate = at.element.attribute("coordinate");
    let along = OFFSETS.into_iter().find(|&(name, _)| coordinate == Some(name));
    let offset = match (along, at.element.value()) {
        (Some((name, most)), Ok(value)) if value.abs() <= most => Some((name, value)),
        _ => None,
    };
    report.require(
        offset.is_some(),
        RULE,
        at,
        format_args!("has a {} that is out of range", at.element.tag()),
        "keep to an azimuth from -30 to 30, or an X from -1 to 1",
    );
    offset
}
