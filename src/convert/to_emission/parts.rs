//! PMD's elements as the parts that BS.2168 has: a common pack of loudspeakers, or one point.

use super::blocks;
use super::builder::channels_of;
use crate::convert::Losses;
use crate::convert::to_adm::beds::{Layer, common_channel, layers, losses_of_layout};
use crate::format::adm::{ObjectBlock, Position, Time};
use crate::format::pmd::{Bed, Model, Object};
use crate::room::Loudspeaker;

/// The packs that the profile allows and PMD can fill, from the largest: 7.1.4, 5.1.4, 7.1,
/// 5.1.2 with front heights, 5.1, 5.0, 3.0, 2.0 and 1.0.
const PACKS: [&str; 9] = [
    "AP_00010017",
    "AP_00010005",
    "AP_0001000F",
    "AP_00010004",
    "AP_00010003",
    "AP_0001000C",
    "AP_0001000A",
    "AP_00010002",
    "AP_00010001",
];

const LFE: &str = "LFE1";

/// What becomes one content with its object.
pub(super) struct Part {
    pub sound: Sound,
    pub tracks: Vec<u16>,
    pub gain: f64,
}

#[derive(PartialEq)]
pub(super) enum Sound {
    /// A common pack, whose channels are in the order of the tracks.
    Speakers(&'static str),
    /// The blocks have no gain. A point that stands in for a loudspeaker has its label.
    Point { label: Option<&'static str>, blocks: Vec<(Time, ObjectBlock)> },
}

pub(super) fn of_object(
    model: &Model,
    object: &Object,
    length: Time,
    losses: &mut Losses,
) -> Vec<Part> {
    if object.source == 0 {
        losses.add(format_args!("object {}, which has no source", object.id));
        return Vec::new();
    }
    let mut blocks = blocks::of_object(model, object, length, losses);
    for (_, block) in &mut blocks {
        block.gain = 1.0;
    }
    let sound = Sound::Point { label: None, blocks };
    vec![Part { sound, tracks: vec![object.source.into()], gain: object.gain.db().linear() }]
}

pub(super) fn of_bed(model: &Model, bed: &Bed, losses: &mut Losses) -> Vec<Part> {
    let id = bed.id;
    let mut parts = Vec::new();
    let layers = match model.mix_of(bed) {
        Ok(mix) => layers(mix, bed.config),
        Err(error) => {
            losses.add(format_args!("bed {id}, since {error}"));
            return parts;
        }
    };
    losses.add_if(layers.is_empty(), format_args!("bed {id}, which has no usable source"));
    losses.add_if(
        bed.source_bed.is_some(),
        format_args!("that bed {id} is derived: its mix is written out"),
    );
    losses_of_layout(bed, losses);
    for Layer { gain, mut feeds } in layers {
        if let Some((pack, tracks)) = take_pack(&mut feeds) {
            parts.push(Part { sound: Sound::Speakers(pack), tracks, gain });
        }
        for (label, source) in feeds {
            if label == LFE {
                losses.add(format_args!("the LFE of bed {id}, for which no layout has a place"));
                continue;
            }
            losses.add(format_args!("the speaker {label} of bed {id}, other than as an object"));
            let block = ObjectBlock::at(Position::Cartesian(Loudspeaker::new(0, label).corner));
            let sound = Sound::Point { label: Some(label), blocks: vec![(Time::ZERO, block)] };
            parts.push(Part { sound, tracks: vec![source.into()], gain });
        }
    }
    losses.add_if(parts.len() > 1, format_args!("bed {id} as one content"));
    parts
}

/// Takes the feeds of the largest pack that they fill, each channel from a track of its own.
fn take_pack(feeds: &mut Vec<(&'static str, u8)>) -> Option<(&'static str, Vec<u16>)> {
    for pack in PACKS {
        let channels = channels_of(pack);
        let mut tracks = Vec::new();
        for &channel in &channels {
            let feed = feeds.iter().find(|(label, _)| common_channel(label) == Some(channel));
            let track = feed.map(|&(_, source)| u16::from(source));
            tracks.extend(track.filter(|track| !tracks.contains(track)));
        }
        if tracks.len() == channels.len() {
            feeds.retain(|(label, _)| {
                !common_channel(label).is_some_and(|id| channels.contains(&id))
            });
            return Some((pack, tracks));
        }
    }
    None
}
