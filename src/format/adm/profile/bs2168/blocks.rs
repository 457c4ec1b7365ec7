//! The times and the positions of the blocks of Objects (2.1.8).

use crate::format::adm::profile::report::{Report, Rule};
use crate::format::adm::profile::shared::{check_position, is_same_time};
use crate::format::adm::{Element, Kind, Time, Type};

const RULE: Rule = ("2.1.8", 0);

const SHORTEST_MILLISECONDS: i64 = 5;

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    let frame_length = document.frame_times().and_then(|(_, duration)| duration);
    let mut first_system = None;
    for channel in document.own(Kind::Channel).filter(|each| each.type_() == Some(Type::Objects)) {
        let end = check_times(report, channel);
        report.require(
            end.zip(frame_length).is_none_or(|(end, length)| is_same_time(end, length)),
            RULE,
            channel,
            "its blocks do not end where the frame does",
            "make them fill the frame",
        );
        for block in channel.blocks() {
            let position = check_position(report, RULE, block);
            report.require(
                *first_system.get_or_insert(position.is_cartesian) == position.is_cartesian,
                RULE,
                block,
                "is in another coordinate system than the document's first block",
                "use one system in the whole document",
            );
            let third = if position.is_cartesian { "Z" } else { "distance" };
            report.unconfirmed(|report| {
                let fault = format_args!("has no {third}");
                report.require(
                    position.has_third,
                    RULE,
                    block,
                    fault,
                    "write all three coordinates",
                );
            });
        }
    }
}

/// Returns where the last block ends, if it says.
fn check_times<'a>(report: &mut Report<'a>, channel: Element<'a>) -> Option<Time> {
    let names = if report.is_frame() { ["lstart", "lduration"] } else { ["rtime", "duration"] };
    let shortest = Time::of_samples(SHORTEST_MILLISECONDS, 1000);
    let mut end = None;
    for (index, block) in channel.blocks().enumerate() {
        let [start, duration] = names.map(|name| read_time(report, block, name));
        if index == 0 {
            let is_at_zero = start.is_none_or(|start| start == Time::ZERO);
            report.require(
                is_at_zero,
                RULE,
                block,
                "is first, and does not start at 0",
                "start it at 0",
            );
        }
        report.require(
            start.zip(end).is_none_or(|(start, end)| is_same_time(start, end)),
            RULE,
            block,
            "does not start where the block before ends",
            "make each block end where the next starts",
        );
        report.require(
            duration.is_none_or(|duration| duration == Time::ZERO || duration >= shortest),
            RULE,
            block,
            format_args!("lasts under {SHORTEST_MILLISECONDS} ms"),
            format_args!("make it last 0, or at least {SHORTEST_MILLISECONDS} ms"),
        );
        end = start.zip(duration).map(|(start, duration)| start + duration);
    }
    end
}

fn read_time<'a>(report: &mut Report<'a>, block: Element<'a>, name: &str) -> Option<Time> {
    let Some(text) = block.attribute(name) else {
        report.require(
            false,
            RULE,
            block,
            format_args!("has no {name}"),
            format_args!("add {name}"),
        );
        return None;
    };
    let time = text.parse().ok();
    report.require(
        time.is_some(),
        RULE,
        block,
        format_args!("its {name} is no time from 0 on"),
        format_args!("correct {name}"),
    );
    time
}
