//! Packs of loudspeakers. A channel that PMD has no speaker for becomes an object in its place.

use super::gain::gain_of;
use super::speakers::is_label;
use super::{PmdBuilder, source_of};
use crate::Result;
use crate::convert::routes::half_power;
use crate::format::adm::{Element, Feed, Played, Position, Type};
use crate::format::pmd::{Bed, Route, Speaker, SpeakerConfig, label_of};
use crate::room::Loudspeaker;
use crate::room::geometry::{Vector, difference, length};

/// How far from a speaker's place in the room a channel may be. Dolby's wides are 0.26 from ours.
const NEAR: f64 = 0.3;

const BEHIND: Vector = [0.0, -1.0, 0.0];
const SURROUNDS: [Speaker; 2] = [Speaker::LeftSurround, Speaker::RightSurround];
const REAR_LABELS: [&str; 2] = ["M+135", "M-135"];

impl<'a> PmdBuilder<'a> {
    /// Adds one bed for all of `layers`, of which there is at least one.
    pub(super) fn add_bed(&mut self, layers: &[Played<'a>], ids: &mut Vec<u16>) -> Result<()> {
        let first = &layers[0];
        let owner = first.owner();
        let is_binaural = first.pack.type_() == Some(Type::Binaural);
        let mut routes = Vec::new();
        let mut others = Vec::new();
        let mut has_rears = false;
        for played in layers {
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
                    None if place == BEHIND => (SURROUNDS.to_vec(), half_power().db().linear()),
                    None => {
                        others.push((played, feed));
                        continue;
                    }
                };
                let is_at_side = matches!(targets[..], [only] if SURROUNDS.contains(&only));
                let mut labels = block.speaker_labels().chain(feed.channel.name());
                has_rears |= is_at_side || labels.any(|label| REAR_LABELS.contains(&label));
                let gain = gain_of(played.gain * block.gain()? * share, owner, self.losses);
                routes.extend(targets.into_iter().map(|target| Route { target, source, gain }));
            }
        }
        // With no speakers at the sides, those at the back are the surrounds, unless labelled as rears.
        if !has_rears {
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
            let id = self.add_element(first, owner.name())?;
            self.made.model.beds.push(Bed { id, config, source_bed: None, routes });
            ids.push(id);
        }

        self.losses.add_if(
            !others.is_empty(),
            format_args!("some speakers of {}, other than as objects", owner.id()),
        );
        for (played, feed) in others {
            self.add_object(played, feed, ids)?;
        }
        Ok(())
    }
}

fn place_of(block: Element<'_>) -> Result<Vector> {
    match block.speaker_labels().find(is_label) {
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
