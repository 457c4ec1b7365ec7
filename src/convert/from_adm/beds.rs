//! Packs of loudspeakers. A channel that PMD has no speaker for becomes an object in its place.

use super::gain::gain_of;
use super::{PmdBuilder, source_of};
use crate::Result;
use crate::convert::routes::half_power;
use crate::format::adm::{Element, Feed, Played, Position, Time, Type};
use crate::format::pmd::{Bed, Route, Speaker, SpeakerConfig, label_of};
use crate::room::geometry::{Vector, difference, length};
use crate::room::{Layout, Loudspeaker};

/// How far from a speaker's place in the room a channel may be. Dolby's wides are 0.26 from ours.
const NEAR: f64 = 0.3;

const BEHIND: Vector = [0.0, -1.0, 0.0];

impl<'a> PmdBuilder<'a> {
    pub(super) fn add_bed(&mut self, played: &Played<'a>, ids: &mut Vec<u16>) -> Result<()> {
        let owner = played.owner();
        let is_binaural = played.pack.type_() == Some(Type::Binaural);
        let mut routes = Vec::new();
        let mut others = Vec::new();
        let mut has_sides = false;
        for (index, feed) in played.feeds.iter().enumerate() {
            let (Some(source), Some(block)) = (source_of(feed)?, feed.channel.blocks().next())
            else {
                continue;
            };
            let place = if is_binaural {
                [if feed.is_right_ear(index) { 1.0 } else { -1.0 }, 1.0, 0.0]
            } else {
                place_of(block)?
            };
            let (targets, share) = match speaker_at(feed, place) {
                Some(speaker) => (vec![speaker], 1.0),
                None if place == BEHIND => (
                    vec![Speaker::LeftSurround, Speaker::RightSurround],
                    half_power().db().linear(),
                ),
                None => {
                    others.push(feed);
                    continue;
                }
            };
            has_sides |= targets == [Speaker::LeftSurround];
            let gain = gain_of(played.gain * block.gain()? * share, owner, self.losses);
            routes.extend(targets.into_iter().map(|target| Route { target, source, gain }));
        }
        // With no speakers at the sides, those at the back are the surrounds.
        if !has_sides {
            for route in &mut routes {
                route.target = match route.target {
                    Speaker::LeftRearSurround => Speaker::LeftSurround,
                    Speaker::RightRearSurround => Speaker::RightSurround,
                    other => other,
                };
            }
        }
        routes.sort();
        if !routes.is_empty() {
            let config = if is_binaural {
                SpeakerConfig::PortableHeadphone
            } else {
                SpeakerConfig::holding(routes.iter().map(|route| route.target))
            };
            let id = self.add_element(played, owner.name())?;
            self.made.model.beds.push(Bed { id, config, source_bed: None, routes });
            ids.push(id);
        }
        let starts_late =
            played.span().start > Time::ZERO && self.document.frame_header().is_none();
        self.losses.add_if(starts_late, format_args!("when the bed {} starts", owner.id()));
        self.losses.add_if(
            !others.is_empty(),
            format_args!("some speakers of {}, other than as objects", owner.id()),
        );
        for feed in others {
            self.add_object(played, feed, ids)?;
        }
        Ok(())
    }
}

fn place_of(block: Element<'_>) -> Result<Vector> {
    match block
        .speaker_labels()
        .find(|label| Layout::all().any(|layout| layout.index_of(label).is_some()))
    {
        Some(label) => Ok(Loudspeaker::new(0, label).corner),
        None => Position::of(block).map(Position::in_room),
    }
}

fn speaker_at(feed: &Feed<'_>, place: Vector) -> Option<Speaker> {
    let config = SpeakerConfig::Surround916;
    let is_there = |&speaker: &Speaker| {
        label_of(speaker, config).is_some_and(|label| {
            speaker != Speaker::Lfe
                && length(difference(Loudspeaker::new(0, label).corner, place)) < NEAR
        })
    };
    if feed.channel.is_lfe() { Some(Speaker::Lfe) } else { config.speakers().find(is_there) }
}
