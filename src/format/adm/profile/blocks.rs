//! The order, times and positions of blocks (table 24 and 2.3.7).

use std::collections::HashMap;

use super::report::{At, Report, Rule};
use crate::format::adm::block::{CARTESIAN, POLAR, interpolation_length};
use crate::format::adm::common::LABEL_PREFIX;
use crate::format::adm::copies::common_speakers_at;
use crate::format::adm::{Element, Kind, ObjectBlock, Position, Time, Type, Zone};

/// Of the azimuth and the elevation, in degrees (BS.2076-1).
const MAX_ANGLES: [f64; 2] = [180.0, 90.0];

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    let mut ends = HashMap::new();
    let in_uids = || {
        document.elements(Kind::TrackUid).find_map(|uid| uid.attribute("sampleRate")?.parse().ok())
    };
    // Five decimals round a sample down by up to 5 µs.
    let shortest = report
        .essence
        .rate
        .or_else(in_uids)
        .map_or(Time::ZERO, |rate| Time::of_samples(1, rate) - Time::of_seconds(5e-6));
    for channel in document.own(Kind::Channel) {
        let type_ = channel.type_();
        let is_moving = type_ == Some(Type::Objects);
        report.require(
            is_moving || channel.blocks().nth(1).is_none(),
            ("2.3.6", 24),
            channel,
            "has several blocks, and is not of type Objects",
            "keep one",
        );
        let rule = if is_moving { ("2.3.7.3", 31) } else { ("2.3.7", 25) };
        if let Some(end) = check_times(report, channel, rule, shortest) {
            ends.insert(channel, (end, rule));
        }
        check_ids(report, channel);
        for block in channel.blocks().filter(|_| !is_moving) {
            if let Err(error) = block.gain() {
                let fault = format_args!("has a gain that cannot be read: {error}");
                report.require(false, rule, block, fault, "correct the gain");
            }
        }
        let mut first_system = None;
        for block in channel.blocks().filter(|_| is_moving || type_ == Some(Type::DirectSpeakers)) {
            let is_cartesian = check_position(report, block, is_moving);
            if is_moving {
                report.require(
                    *first_system.get_or_insert(is_cartesian) == is_cartesian,
                    ("2.3.7.3", 0),
                    block,
                    "is in another coordinate system than the first block",
                    "use one system in a channel",
                );
                check_parameters(report, block, is_cartesian);
            } else {
                report.require(
                    block.gain().ok().is_none_or(|gain| gain == 1.0),
                    ("2.3.7.1", 26),
                    block,
                    "has a gain, which not every renderer applies to a loudspeaker",
                    "apply the gain to the audio, and remove it",
                );
                check_label(report, block);
            }
        }
    }
    for object in document
        .elements(Kind::Object)
        .filter(|_| document.frame_header().is_none() && !ends.is_empty())
    {
        let Ok(Some(duration)) = object.time("duration") else { continue };
        for (_, channel) in object.references(Kind::Pack).flat_map(Element::channels) {
            if let Some(&(end, rule)) = ends.get(&channel) {
                report.require(
                    end == duration,
                    rule,
                    channel,
                    format_args!("its blocks last {end}, and {} lasts {duration}", object.id()),
                    "make them last as long as the object",
                );
            }
        }
    }
}

/// Checks only that each block's position can be read.
pub(super) fn check_positions(report: &mut Report<'_>) {
    let channels = report
        .document
        .own(Kind::Channel)
        .filter(|channel| channel.type_() == Some(Type::DirectSpeakers));
    for block in
        channels.flat_map(Element::blocks).filter(|block| block.child("position").is_some())
    {
        report.require(
            Position::of(block).is_ok(),
            ("2.3.7.1", 0),
            block,
            "has a position that cannot be read",
            "give it whole, in one coordinate system",
        );
    }
}

fn check_ids<'a>(report: &mut Report<'a>, channel: Element<'a>) {
    let mut previous = None;
    for block in channel.blocks() {
        let number = block.number_in(channel);
        let follows = number.is_some()
            && previous.is_none_or(|previous: u64| previous.checked_add(1) == number);
        report.require(
            follows,
            ("2.3.7", 25),
            block,
            "its id does not follow that of its channel and of the block before",
            "number the blocks without a gap",
        );
        previous = number;
    }
}

/// Returns the sum of the durations, if every block has one.
fn check_times<'a>(
    report: &mut Report<'a>,
    channel: Element<'a>,
    rule: Rule,
    shortest: Time,
) -> Option<Time> {
    let is_whole = report.document.frame_header().is_none();
    let mut expected = Some(Time::ZERO).filter(|_| is_whole);
    let mut sum = channel.blocks().next().map(|_| Time::ZERO);
    for (index, block) in channel.blocks().enumerate() {
        let [start, duration] = ["rtime", "duration"].map(|name| {
            let time = block.attribute(name)?.parse::<Time>();
            time.inspect_err(|error| {
                report.require(false, rule, block, error, format_args!("correct {name}"))
            })
            .ok()
        });
        if let Err(error) = block.signed_time("lstart").and(block.time("lduration")) {
            report.require(false, rule, block, error, "correct lstart or lduration");
        }
        if let Some((start, expected)) =
            start.zip(expected).filter(|(start, expected)| start != expected)
        {
            match index {
                0 => report.require(
                    false,
                    rule,
                    block,
                    format_args!("is first, and starts at {start}"),
                    "start it at 00:00:00.00000",
                ),
                _ => report.require(
                    false,
                    rule,
                    block,
                    format_args!(
                        "starts {:+.9} s from the end of the block before",
                        (start - expected).seconds()
                    ),
                    "make each block end where the next starts",
                ),
            }
        }
        if let Some(duration) = duration {
            report.require(
                duration > Time::ZERO || index == 0,
                rule,
                block,
                "has no length, and is not first",
                "give it a length, or remove it",
            );
            report.require(
                duration == Time::ZERO || duration >= shortest,
                rule,
                block,
                format_args!("lasts {duration}, under one sample"),
                "make it last at least a sample",
            );
            let ramp =
                block.child("jumpPosition").and_then(|jump| interpolation_length(jump).ok()?);
            report.require(
                ramp.is_none_or(|ramp| ramp <= duration),
                ("2.3.7.3", 34),
                block,
                "interpolationLength is longer than the block",
                "shorten interpolationLength",
            );
        }
        expected = start.zip(duration).map(|(start, duration)| start + duration);
        sum = sum.zip(duration).map(|(sum, duration)| sum + duration);
    }
    sum
}

/// Tables 26, 27, 32 and 33. Returns whether the position is Cartesian.
fn check_position<'a>(report: &mut Report<'a>, block: Element<'a>, is_moving: bool) -> bool {
    const EDGES: [[&[&str]; 3]; 2] = [
        [&["left", "right"], &["top", "bottom"], &[]],
        [&["left", "right"], &[], &["top", "bottom"]],
    ];
    let is_cartesian = block
        .child("position")
        .and_then(|first| first.attribute("coordinate"))
        .is_some_and(|name| CARTESIAN.contains(&name));
    let system = u8::from(is_cartesian);
    let names = if is_cartesian { CARTESIAN } else { POLAR };
    let rule = if is_moving { ("2.3.7.3", 32 + system) } else { ("2.3.7.1", 26 + system) };
    let mut counts = [[0u32; 3]; 3];
    for position in block.all("position") {
        let at = At::from(block).inside(position);
        let axis = position
            .attribute("coordinate")
            .and_then(|name| names.iter().position(|&known| known == name));
        let bounds = &[None, Some("min"), Some("max")][..if is_moving { 1 } else { 3 }];
        let Some((axis, bound)) =
            axis.zip(bounds.iter().position(|&bound| bound == position.attribute("bound")))
        else {
            report.require(
                false,
                rule,
                at,
                "has a position with a coordinate or a bound that does not belong",
                "keep to the coordinates of one system",
            );
            continue;
        };
        counts[axis][bound] += 1;
        report.require(
            position.text().parse().is_ok_and(f64::is_finite),
            rule,
            at,
            format_args!("{} is no number", names[axis]),
            "make it a number",
        );
        if let Some(&limit) = MAX_ANGLES.get(axis).filter(|_| !is_cartesian) {
            report.require(
                position.text().parse::<f64>().ok().is_none_or(|angle| angle.abs() <= limit),
                rule,
                at,
                format_args!("{} is beyond {limit} degrees", names[axis]),
                format_args!("keep {} from -{limit} to {limit}", names[axis]),
            );
        }
        if let Some(edge) = position.attribute("screenEdgeLock") {
            let is_allowed = bound == 0 && EDGES[usize::from(system)][axis].contains(&edge);
            report.require(
                is_allowed,
                rule,
                at,
                format_args!("{} cannot have screenEdgeLock {edge} there", names[axis]),
                "remove or correct screenEdgeLock",
            );
        }
    }
    for (axis, counts) in counts.into_iter().enumerate() {
        let is_required = axis < 2 || is_cartesian && !is_moving;
        report.require(
            counts[0] > 0 || !is_required,
            rule,
            block,
            format_args!("has no {}", names[axis]),
            format_args!("add the position's {}", names[axis]),
        );
        report.require(
            counts.iter().all(|&count| count <= 1),
            rule,
            block,
            format_args!("has {} twice", names[axis]),
            "keep one",
        );
    }
    let agrees = !is_moving || block.flag("cartesian") == is_cartesian;
    report.require(
        agrees,
        ("2.3.7.3", 0),
        block,
        "its cartesian flag is not that of its position",
        "use one system in a block",
    );
    is_cartesian
}

/// The renderer can read every parameter, and all are of the position's system (2.3.7.3).
fn check_parameters<'a>(report: &mut Report<'a>, block: Element<'a>, is_cartesian: bool) {
    const RULE: Rule = ("2.3.7.3", 34);
    let parameters = match ObjectBlock::of(block) {
        Ok(parameters) => parameters,
        Err(error) => {
            // A position that cannot be read has a finding of its own.
            let fault = format_args!("has a value that cannot be read: {error}");
            return report.require(Position::of(block).is_err(), RULE, block, fault, "correct it");
        }
    };
    let foreign_range = if is_cartesian { "azimuthRange" } else { "positionRange" };
    let own_range = if is_cartesian { "positionRange" } else { "azimuthRange" };
    let has_foreign_range = block.child("objectDivergence").is_some_and(|divergence| {
        divergence.attribute(foreign_range).is_some() && divergence.attribute(own_range).is_none()
    });
    let is_foreign = |zone: &Zone| matches!(zone, Zone::Cartesian(_)) != is_cartesian;
    report.require(
        !has_foreign_range && !parameters.zones.iter().any(is_foreign),
        RULE,
        block,
        "has a divergence or a zone in the other coordinate system",
        "give every parameter in the system of the position",
    );
}

/// A loudspeaker of BS.2051, known by its position, has the label it has there.
fn check_label<'a>(report: &mut Report<'a>, block: Element<'a>) {
    let names: Vec<_> = common_speakers_at(block).map(|(_, name)| name).collect();
    let labels =
        block.all("speakerLabel").map(|label| label.text().trim_start_matches(LABEL_PREFIX));
    let is_right = |label: &str| names.contains(&label) || matches!(label, "LFE" | "LFE1" | "LFE2");
    let holds = names.is_empty() || labels.clone().next().is_none() || labels.clone().any(is_right);
    report.require(
        holds,
        ("2.3.7.1", 26),
        block,
        "is a loudspeaker of BS.2051 under another label",
        format_args!("label it {}", names.first().unwrap_or(&"")),
    );
}
