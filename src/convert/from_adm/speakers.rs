//! Which packs are loudspeakers, and which of those make one bed.

use crate::format::adm::{Element, ObjectBlock, Played, Position, Type};
use crate::room::{Layout, Loudspeaker};

/// Whether a pack is loudspeakers, or a point that is named for one and stays in its place. Tech 3392
/// has no gain for a bed, so that is how a bed with one is written.
pub(super) fn is_speakers(played: &Played<'_>) -> bool {
    match (played.pack.type_(), &played.feeds[..]) {
        (Some(Type::DirectSpeakers), _) => true,
        (Some(Type::Objects), [feed]) => played.offset.is_none() && stays_at_speaker(feed.channel),
        _ => false,
    }
}

fn stays_at_speaker(channel: Element<'_>) -> bool {
    let (Some(label), Some(first)) = (channel.name().filter(is_label), channel.blocks().next())
    else {
        return false;
    };
    let mut expected = ObjectBlock::at(Position::Cartesian(Loudspeaker::new(0, label).corner));
    expected.gain = first.gain().unwrap_or_default();
    channel.blocks().all(|block| {
        ObjectBlock::of(block).is_ok_and(|read| ObjectBlock { jump: None, ..read } == expected)
    })
}

/// Whether two packs are the layers of one bed: a pack has one gain, and a bed may have several.
pub(super) fn are_one_bed(first: &Played<'_>, second: &Played<'_>) -> bool {
    first.content.is_some()
        && first.content == second.content
        && first.object != second.object
        && first.owner().name() == second.owner().name()
        && first.span() == second.span()
        && is_speakers(first)
        && is_speakers(second)
}

pub(super) fn is_label(text: &&str) -> bool {
    Layout::all().any(|layout| layout.index_of(text).is_some())
}
