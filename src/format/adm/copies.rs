//! A document's own loudspeakers that the common definitions already describe (Tech 3392, 2.2).

use std::collections::{HashMap, HashSet};

use super::common::{self, LABEL_PREFIX};
use super::{Document, Element, Kind, Position, Time, Type, edge_lock};

/// A channel, and the common one that every renderer plays alike.
pub(super) struct CommonCopy<'a> {
    pub own: Element<'a>,
    pub common: Element<'static>,
}

impl Document {
    /// The channels that can give way to a common definition without a change in sound.
    pub(super) fn copies_of_common_channels(&self) -> Vec<CommonCopy<'_>> {
        let mut twins = HashMap::new();
        for (channel, longest_use) in self.longest_uses() {
            twins.extend(common_twin(channel, longest_use).map(|common| (channel, common)));
        }
        if twins.is_empty() {
            return Vec::new();
        }
        // A pack has one track for each channel, so it cannot list the common one twice.
        let mut needed = HashSet::new();
        for pack in self.own(Kind::Pack).filter(|pack| pack.type_() == Some(Type::DirectSpeakers)) {
            let channels = pack.channels();
            let mut listed: HashSet<_> = channels.iter().map(|&(_, channel)| channel).collect();
            for (_, channel) in channels {
                if twins.get(&channel).is_some_and(|&common| !listed.insert(common)) {
                    needed.insert(channel);
                }
            }
        }
        let replaceable = self.own(Kind::Channel).filter(|own| !needed.contains(own));
        replaceable.filter_map(|own| Some(CommonCopy { own, common: *twins.get(&own)? })).collect()
    }
}

/// Bounds, a gain, an edge lock, a cut-off or a pause each say something that the common channel does
/// not, and move or silence the sound.
fn common_twin(channel: Element<'_>, longest_use: Option<Time>) -> Option<Element<'static>> {
    if channel.type_() != Some(Type::DirectSpeakers) || channel.blocks().count() != 1 {
        return None;
    }
    let block = channel.blocks().next()?;
    let (common, _) = common_speakers_at(block).find(|&(_, name)| label(block) == Some(name))?;
    let plays_throughout = match channel.document.block_span(block, Time::ZERO).ok()? {
        Some(span) => span.start == Time::ZERO && span.end >= longest_use.unwrap_or(Time::NEVER),
        None => true,
    };
    let is_alike = plays_throughout
        && block.all("position").all(|position| position.attribute("bound").is_none())
        && block.gain() == Ok(1.0)
        && edge_lock(block) == edge_lock(common.blocks().next()?)
        && channel.is_lfe() == common.is_lfe();
    is_alike.then_some(common)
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
