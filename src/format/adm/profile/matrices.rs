//! A matrix mixes the channels of its input pack into those of its output pack (2.3.5.1, 2.3.7.2).

use std::collections::HashSet;

use super::report::{At, Report};
use crate::format::adm::{Element, Kind, Type};

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    for pack in document.own(Kind::Pack).filter(|pack| pack.type_() == Some(Type::Matrix)) {
        let inputs = channels_of(pack, "inputPackFormatIDRef");
        let outputs = channels_of(pack, "outputPackFormatIDRef");
        for block in pack.channels().into_iter().flat_map(|(_, channel)| channel.blocks()) {
            for output in block.follow("outputChannelFormatIDRef") {
                // One that is no loudspeaker has a finding from its table.
                let is_speaker = output.type_() == Some(Type::DirectSpeakers);
                report.require(
                    !is_speaker || outputs.as_ref().is_none_or(|all| all.contains(&output)),
                    ("2.3.7.2", 28),
                    block,
                    format_args!("feeds {}, which the output of {} lacks", output.id(), pack.id()),
                    "feed a channel of the output pack",
                );
            }
            for coefficient in block.all("matrix").flat_map(|matrix| matrix.all("coefficient")) {
                let Some(input) = coefficient.target() else { continue };
                let is_input = match &inputs {
                    Some(all) => all.contains(&input),
                    None => input.type_() == Some(Type::DirectSpeakers),
                };
                report.require(
                    is_input,
                    ("2.3.7.2", 29),
                    At::from(block).inside(coefficient),
                    format_args!("takes {}, which is no input of {}", input.id(), pack.id()),
                    "take a loudspeaker of the input pack",
                );
            }
        }
    }
}

/// The channels of the pack that the child `tag` of a matrix refers to, if it has one.
fn channels_of<'a>(matrix: Element<'a>, tag: &'a str) -> Option<HashSet<Element<'a>>> {
    let pack = matrix.follow(tag).next()?;
    Some(pack.channels().into_iter().map(|(_, channel)| channel).collect())
}
