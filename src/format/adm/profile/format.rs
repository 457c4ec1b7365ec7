//! Common definitions (2.2), tracks, packs and channels (2.3.4 to 2.3.6).

use std::collections::{HashMap, HashSet};

use super::report::Report;
use crate::format::adm::{Component, Element, Kind, SILENT, Type};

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
    for channel in document.own(Kind::Channel) {
        for frequency in channel.all("frequency") {
            report.require(
                frequency.value().is_ok_and(|hertz| hertz > 0.0),
                ("2.3.6", 24),
                channel,
                "its frequency is no number above 0",
                "give it in hertz",
            );
        }
    }
    for copy in document.copies_of_common_channels() {
        report.require(
            false,
            ("2.2", 0),
            copy.own,
            format_args!("is the common definition {}", copy.common.id()),
            "refer to that instead",
        );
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
        let inputs = packs.iter().flat_map(|pack| pack.follow("inputPackFormatIDRef"));
        let listed: HashSet<_> = (packs.iter().copied().chain(inputs.flat_map(Element::nested)))
            .flat_map(|pack| pack.references(Kind::Channel))
            .collect();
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
            // The rules above hold a UID of the XML to its pack. This one is in `chna` alone.
            if document.find(Kind::TrackUid, uid).is_none() && document.track(uid).is_some() {
                report.require(
                    found.channel.is_some_and(|channel| listed.contains(&channel)),
                    ("2.3.3", 13),
                    object,
                    format_args!("has {uid}, which is for no channel of its pack"),
                    "refer to the tracks of its own pack",
                );
            }
            if let Some(channel) = found.channel {
                let pack = found.pack;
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
    for (inner, channel) in pack.channels() {
        let Some(block) = channel.blocks().next() else { continue };
        // An order or a degree that is no number has a finding from its table.
        let has_numbers =
            ["order", "degree"].iter().all(|tag| matches!(block.value_of(tag), Ok(Some(_))));
        if let (true, Err(error)) = (has_numbers, Component::of([inner, pack], block)) {
            report.require(
                false,
                ("2.3.7.4", 35),
                pack,
                format_args!("has a channel that cannot be decoded: {error}"),
                "correct its order, its degree or the normalization",
            );
        }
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
