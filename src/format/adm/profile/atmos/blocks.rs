//! The times, jumps, extents and zones of the blocks of Objects.

use crate::base::text;
use crate::format::adm::block::interpolation_length;
use crate::format::adm::profile::report::{At, Report};
use crate::format::adm::profile::shared::{NO_CLAUSE, check_position};
use crate::format::adm::{Element, Kind, Type};

/// 250 samples at 48 kHz, in seconds.
const RAMP: f64 = 0.005208;
const RAMP_ROUNDING: f64 = 1e-6;

const BOUNDS: [&str; 6] = ["minX", "maxX", "minY", "maxY", "minZ", "maxZ"];
const BOUND_ROUNDING: f64 = 5e-6;

const ZONES: [(&str, [f64; 6]); 11] = [
    ("ZM1", [-1.0, 1.0, -1.0, -0.41934, -0.499, 0.499]),
    ("ZM2L", [-1.0, -0.75806, -0.41934, 0.83871, -0.499, 0.499]),
    ("ZM2R", [0.75806, 1.0, -0.41934, 0.83871, -0.499, 0.499]),
    ("ZM3L", [-1.0, -0.16129, 0.5, 1.0, -0.499, 0.499]),
    ("ZM3R", [0.16129, 1.0, 0.5, 1.0, -0.499, 0.499]),
    ("ZM3Lss", [-1.0, -0.51611, -0.707, 0.49999, -0.499, 0.499]),
    ("ZM3Rss", [0.51611, 1.0, -0.707, 0.49999, -0.499, 0.499]),
    ("ZM4", [-1.0, 1.0, -1.0, 0.83871, -0.499, 0.499]),
    ("ZM5", [-1.0, 1.0, 0.5, 1.0, -0.499, 0.499]),
    ("ZB", [-1.0, 1.0, -1.0, 1.0, -1.0, -0.4995]),
    ("ZT", [-1.0, 1.0, -1.0, 1.0, 0.4995, 1.0]),
];

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    for channel in document.own(Kind::Channel).filter(|each| each.type_() == Some(Type::Objects)) {
        for (index, block) in channel.blocks().enumerate() {
            check_times(report, block);
            check_position(report, NO_CLAUSE, block);
            check_ramp(report, block, index == 0);
            check_values(report, block);
            for zone in block.all("zoneExclusion").flat_map(|zones| zones.all("zone")) {
                check_zone(report, At::from(block).inside(zone));
            }
        }
    }
}

fn check_times<'a>(report: &mut Report<'a>, block: Element<'a>) {
    let is_local = report.is_frame() && block.attribute("lstart").is_some();
    for name in if is_local { ["lstart", "lduration"] } else { ["rtime", "duration"] } {
        let time = if name == "lstart" { block.signed_time(name) } else { block.time(name) };
        report.require(
            matches!(time, Ok(Some(_))),
            NO_CLAUSE,
            block,
            format_args!("has no {name} that can be read"),
            format_args!("give it a time as {name}"),
        );
    }
}

fn check_ramp<'a>(report: &mut Report<'a>, block: Element<'a>, is_first: bool) {
    let Some(jump) = block.child("jumpPosition") else { return };
    let length = interpolation_length(jump).ok().flatten();
    let lasts =
        |seconds: f64| length.is_some_and(|own| (own.seconds() - seconds).abs() <= RAMP_ROUNDING);
    let wanted = if is_first { 0.0 } else { RAMP };
    // The first block of a frame need not be the first of its channel.
    let may_be_later = is_first && report.is_frame();
    report.require(
        lasts(wanted) || may_be_later && lasts(RAMP),
        NO_CLAUSE,
        At::from(block).inside(jump),
        format_args!("its interpolationLength is not {wanted}"),
        format_args!("make it 0 in the first block, and {RAMP} in the others"),
    );
}

fn check_values<'a>(report: &mut Report<'a>, block: Element<'a>) {
    let [width, depth, height] =
        ["width", "depth", "height"].map(|tag| block.value_of(tag).ok().flatten());
    report.require(
        width == depth && width == height,
        NO_CLAUSE,
        block,
        "its width, depth and height are not equal",
        "give all three one value, or leave all out",
    );
    report.require(
        block
            .value_of("diffuse")
            .is_ok_and(|value| value.is_none_or(|value| value == 0.0 || value == 1.0)),
        NO_CLAUSE,
        block,
        "its diffuse is neither 0 nor 1",
        "make diffuse 0 or 1",
    );
    let Ok(gain) = block.gain() else {
        return report.require(
            false,
            NO_CLAUSE,
            block,
            "has a gain that cannot be read",
            "correct the gain",
        );
    };
    report.require(
        gain == 0.0 || block.value_of("importance").ok() != Some(Some(0.0)),
        NO_CLAUSE,
        block,
        "its importance is 0, and its gain is not",
        "give it a gain of 0, or another importance",
    );
}

fn check_zone<'a>(report: &mut Report<'a>, at: At<'a>) {
    let zone = at.element;
    let has_bound = |(name, wanted): (&&str, &f64)| matches!(zone.number(name), Ok(Some(own)) if (own - wanted).abs() <= BOUND_ROUNDING);
    let listed = ZONES.iter().find(|(name, _)| *name == zone.text());
    report.require(
        listed.is_some_and(|(_, bounds)| BOUNDS.iter().zip(bounds).all(has_bound)),
        NO_CLAUSE,
        at,
        format_args!(
            "the zone {} is not one of the profile's, with its bounds",
            text::quoted(zone.text())
        ),
        "use ZM1, ZM2L, ZM2R, ZM3L, ZM3R, ZM3Lss, ZM3Rss, ZM4, ZM5, ZB or ZT",
    );
}
