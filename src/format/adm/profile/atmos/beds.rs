//! The layouts of beds, and the names, labels and places of their channels.

use crate::base::text;
use crate::format::adm::profile::report::Report;
use crate::format::adm::profile::shared::{NO_CLAUSE, check_position};
use crate::format::adm::{Element, Kind, Type};

const NAME_PREFIX: &str = "RoomCentric";
const LABEL_PREFIX: &str = "RC_";

/// Places are given to five decimals.
const ROUNDING: f64 = 1e-5;

/// Name, label and place. Ls and Rs each have two places.
const SPEAKERS: [(&str, &str, [f64; 3]); 14] = [
    ("Left", "L", [-1.0, 1.0, 0.0]),
    ("Right", "R", [1.0, 1.0, 0.0]),
    ("Center", "C", [0.0, 1.0, 0.0]),
    ("LFE", "LFE", [-1.0, 1.0, -1.0]),
    ("LeftSideSurround", "Lss", [-1.0, 0.0, 0.0]),
    ("RightSideSurround", "Rss", [1.0, 0.0, 0.0]),
    ("LeftRearSurround", "Lrs", [-1.0, -1.0, 0.0]),
    ("RightRearSurround", "Rrs", [1.0, -1.0, 0.0]),
    ("LeftTopSurround", "Lts", [-1.0, 0.0, 1.0]),
    ("RightTopSurround", "Rts", [1.0, 0.0, 1.0]),
    ("LeftSurround", "Ls", [-1.0, -0.36397, 0.0]),
    ("RightSurround", "Rs", [1.0, -0.36397, 0.0]),
    ("LeftSurround", "Ls", [-1.0, -1.0, 0.0]),
    ("RightSurround", "Rs", [1.0, -1.0, 0.0]),
];

const LAYOUTS: [&str; 8] = [
    "L R",
    "L R C",
    "L R C Ls Rs",
    "L R C LFE Ls Rs",
    "L R C Lss Rss Lrs Rrs",
    "L R C LFE Lss Rss Lrs Rrs",
    "L R C Lss Rss Lrs Rrs Lts Rts",
    "L R C LFE Lss Rss Lrs Rrs Lts Rts",
];

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    let is_of_bed = |element: &Element<'_>| element.type_() == Some(Type::DirectSpeakers);
    for channel in document.own(Kind::Channel).filter(is_of_bed) {
        check_channel(report, channel);
    }
    for pack in document.own(Kind::Pack).filter(is_of_bed) {
        // A channel with another name has a finding of its own.
        let is_named = |channel: &Element<'_>| channel.is_common() || label_of(*channel).is_some();
        if !pack.references(Kind::Channel).all(|channel| is_named(&channel)) {
            continue;
        }
        let labels = pack.references(Kind::Channel).map(|channel| label_of(channel).unwrap_or("?"));
        let layout = text::join(labels, " ");
        report.require(
            LAYOUTS.contains(&layout.as_str()),
            NO_CLAUSE,
            pack,
            format_args!("has the channels {}, which are no bed of the profile", text::quoted(&layout)),
            "use 2.0, 3.0, 5.0, 5.1, 7.0, 7.1, 7.0.2 or 7.1.2, in the order L R C LFE, sides, rears, tops",
        );
    }
}

/// The label that goes with a channel's name.
fn label_of(channel: Element<'_>) -> Option<&'static str> {
    let name = channel.name()?.strip_prefix(NAME_PREFIX)?;
    SPEAKERS.iter().find(|(known, ..)| *known == name).map(|&(_, label, _)| label)
}

fn check_channel<'a>(report: &mut Report<'a>, channel: Element<'a>) {
    report.require(
        channel.blocks().nth(1).is_none(),
        NO_CLAUSE,
        channel,
        "is of a bed, and has several blocks",
        "keep one",
    );
    let Some(label) = label_of(channel) else {
        return report.require(
            false,
            NO_CLAUSE,
            channel,
            format_args!(
                "its name {} is that of no loudspeaker",
                text::quoted(channel.name().unwrap_or_default())
            ),
            format_args!("use a name of the profile, such as {NAME_PREFIX}Left"),
        );
    };
    let Some(block) = channel.blocks().next() else { return };
    report.require(
        block
            .child("speakerLabel")
            .is_none_or(|own| own.text().strip_prefix(LABEL_PREFIX) == Some(label)),
        NO_CLAUSE,
        block,
        "its speakerLabel does not go with the channel's name",
        format_args!("label it {LABEL_PREFIX}{label}"),
    );
    let position = check_position(report, NO_CLAUSE, block);
    let [Some(x), Some(y), z] = position.values else { return };
    let own = [x, y, z.unwrap_or(0.0)];
    let places = SPEAKERS.iter().filter(|(_, known, _)| *known == label).map(|&(.., place)| place);
    let is_at = |place: [f64; 3]| place.iter().zip(own).all(|(a, b)| (a - b).abs() <= ROUNDING);
    report.require(
        position.is_cartesian && places.clone().any(is_at),
        NO_CLAUSE,
        block,
        format_args!("is not at the place of {label}"),
        format_args!(
            "make X, Y and Z {}",
            text::join(places.map(|place| text::join(place, ", ")), " or ")
        ),
    );
}
