//! Common definitions (2.2), tracks, packs and channels (2.3.4 to 2.3.6).

use std::collections::{HashMap, HashSet};

use super::report::Report;
use crate::format::adm::common::{self, LABEL_PREFIX};
use crate::format::adm::{Element, Kind, Position, SILENT, Type};

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    let mut owners = HashMap::new();
    for pack in document.own(Kind::Pack) {
        for member in pack.references(Kind::Channel).chain(pack.references(Kind::Pack)) {
            report.require(
                member.type_() == pack.type_(),
                ("2.3.5", 20),
                pack,
                format_args!("differs in type from {}", member.id()),
                "give both the same typeLabel",
            );
        }
        for channel in
            pack.references(Kind::Channel).filter(|channel| channel.type_() == Some(Type::Objects))
        {
            let first = *owners.entry(channel).or_insert(pack);
            report.require(
                first == pack,
                ("2.3.6.1", 0),
                channel,
                format_args!("is in both {} and {}", first.id(), pack.id()),
                "give each pack a channel of its own",
            );
        }
        if pack.type_() == Some(Type::Hoa) {
            check_components(report, pack);
        }
    }
    for channel in
        document.own(Kind::Channel).filter(|channel| channel.type_() == Some(Type::DirectSpeakers))
    {
        check_is_not_common(report, channel);
    }
    for uid in document.elements(Kind::TrackUid) {
        let found = document.track(uid.id()).unwrap_or_default();
        let Some((pack, channel)) = found.pack.zip(found.channel) else { continue };
        let inputs = pack
            .follow("inputPackFormatIDRef")
            .flat_map(Element::channels)
            .map(|(_, channel)| channel);
        let lists_it = pack.references(Kind::Channel).chain(inputs).any(|listed| listed == channel);
        report.require(
            lists_it,
            ("2.3.4", 17),
            uid,
            format_args!("names {}, which does not list its channel {}", pack.id(), channel.id()),
            "name the pack that lists the channel",
        );
    }
    for object in document.elements(Kind::Object) {
        let packs: HashSet<_> = object.references(Kind::Pack).flat_map(Element::nested).collect();
        let mut channels = HashSet::new();
        for uid in object
            .all("audioTrackUIDRef")
            .map(Element::text)
            .filter(|&uid| uid != SILENT && !packs.is_empty())
        {
            let found = document.track(uid).unwrap_or_default();
            let belongs = found.pack.is_none_or(|pack| packs.contains(&pack));
            report.require(
                belongs,
                ("2.3.3", 13),
                object,
                format_args!("has {uid}, which is of another pack"),
                "refer to the tracks of its own pack",
            );
            if let Some((pack, channel)) = found.pack.zip(found.channel) {
                report.require(
                    channels.insert((pack, channel)),
                    ("2.3.3", 13),
                    object,
                    format_args!("has two tracks for {}", channel.id()),
                    "give each channel of its pack one track",
                );
            }
            let is_placed = found.track.is_some()
                || report.essence.duration.is_none()
                || document.track(uid).is_none();
            report.require(
                is_placed,
                ("2.1", 0),
                object,
                format_args!("has {uid}, which chna puts on no track"),
                "add it to chna",
            );
        }
    }
}

fn check_components<'a>(report: &mut Report<'a>, pack: Element<'a>) {
    let mut seen = HashSet::new();
    for block in pack.channels().into_iter().filter_map(|(_, channel)| channel.blocks().next()) {
        if let [Some(order), Some(degree)] = ["order", "degree"]
            .map(|tag| block.value_of(tag).ok().flatten().map(|value| value as i64))
        {
            report.require(
                seen.insert((order, degree)),
                ("2.3.7.4", 35),
                pack,
                format_args!("has order {order} and degree {degree} twice"),
                "give each channel its own pair",
            );
        }
    }
}

/// The label of a block without its URN, if it has exactly one.
fn label(block: Element<'_>) -> Option<&str> {
    let mut labels =
        block.all("speakerLabel").map(|label| label.text().trim_start_matches(LABEL_PREFIX));
    labels.next().filter(|_| labels.next().is_none())
}

/// The common loudspeaker that is at a block's position.
pub(super) fn common_speakers_at(
    block: Element<'_>,
) -> impl Iterator<Item = (Element<'static>, &'static str)> {
    let position =
        Position::of(block).ok().filter(|position| matches!(position, Position::Polar(_)));
    let channels = common::definitions()
        .elements(Kind::Channel)
        .take_while(|channel| channel.type_() == Some(Type::DirectSpeakers));
    channels.filter_map(move |channel| {
        let block = channel
            .blocks()
            .next()
            .filter(|&block| position.is_some() && Position::of(block).ok() == position)?;
        Some((channel, label(block)?))
    })
}

/// "Can be described" is taken narrowly: the same position and the same label.
fn check_is_not_common<'a>(report: &mut Report<'a>, channel: Element<'a>) {
    let Some(block) = channel.blocks().next() else { return };
    if let Some((common, _)) =
        common_speakers_at(block).find(|(_, name)| label(block) == Some(name))
    {
        report.require(
            false,
            ("2.2", 0),
            channel,
            format_args!("is the common definition {}", common.id()),
            "refer to that instead",
        );
    }
}
