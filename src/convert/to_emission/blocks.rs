//! The blocks of an object. They leave no gap, last 5 ms or more, and have no `interpolationLength`,
//! so a glide is a short block of its own.

use crate::base::time::SAMPLE_RATE;
use crate::base::xml::NodeId;
use crate::convert::Losses;
use crate::convert::to_adm::block_of;
use crate::format::adm::{Editor, Kind, ObjectBlock, Time};
use crate::format::pmd::{GLIDE, Model, Object, Position};

/// The shortest block that BS.2168 allows.
const SHORTEST_SECONDS: f64 = 0.005;

/// The length of PMD's glide, which is a little over 5 ms and so serves as the shortest block too.
fn glide() -> Time {
    Time::of_samples(GLIDE.into(), SAMPLE_RATE)
}

/// The start of each block of an object in a frame of `length`, and what the block says.
pub(super) fn of_object(
    model: &Model,
    object: &Object,
    length: Time,
    losses: &mut Losses,
) -> Vec<(Time, ObjectBlock)> {
    let id = object.id;
    let mut moves = Vec::<(Time, Position)>::new();
    for (sample, position) in model.moves_of(object) {
        let due = Time::of_samples(sample.into(), SAMPLE_RATE);
        let mut start = due.min(length - glide()).max(Time::ZERO);
        if let Some((earlier, _)) = moves.pop_if(|(earlier, _)| start < *earlier + glide()) {
            start = earlier;
        }
        losses.add_if(
            start != due,
            format_args!("the exact times of the moves of object {id}, since a block lasts 5 ms"),
        );
        moves.push((start, position));
    }
    losses.add_if(object.size.value() > 0.0, format_args!("the size of object {id}"));
    losses.add_if(
        object.is_dynamic && moves.len() == 1,
        format_args!("that object {id} is dynamic, in a frame where it does not move"),
    );
    losses.add_if(
        object.diverge && moves.iter().any(|(_, position)| position.x.value() > 0.0),
        format_args!("which of the mirrored sides object {id} is on"),
    );
    let mut blocks = Vec::new();
    for (index, &(start, position)) in moves.iter().enumerate() {
        let block = ObjectBlock { extent: [0.0; 3], ..block_of(object, position) };
        let end = moves.get(index + 1).map_or(length, |&(next, _)| next);
        blocks.push((start, block.clone()));
        if (object.is_dynamic || index > 0) && start + glide() + glide() <= end {
            blocks.push((start + glide(), block));
        }
    }
    blocks
}

/// Writes blocks that fill a frame of `length`.
pub(super) fn add(
    editor: &mut Editor,
    channel: NodeId,
    blocks: &[(Time, ObjectBlock)],
    length: Time,
) {
    for (index, (start, block)) in blocks.iter().enumerate() {
        let end = blocks.get(index + 1).map_or(length, |(next, _)| *next);
        let node = editor.add_block(channel, index + 1, None);
        editor.tree().set_attribute(node, "lstart", start);
        editor.tree().set_attribute(node, "lduration", end - *start);
        editor.set_object_block(node, block);
    }
}

/// Makes the blocks of joined frames run from 0 to `length`, wherever frames were missing.
pub(super) fn close_gaps(editor: &mut Editor, length: Time) {
    let channels: Vec<_> =
        editor.document().elements(Kind::Channel).map(|each| each.node.id).collect();
    for channel in channels {
        let mut spans = Vec::new();
        for block in editor.document().element(channel).blocks() {
            let [start, duration] = ["rtime", "duration"]
                .map(|name| block.time(name).ok().flatten().unwrap_or_default());
            spans.push((block.node.id, start..start + duration));
        }
        let mut starts = Vec::<(NodeId, Time)>::new();
        for (index, (block, span)) in spans.iter().enumerate() {
            let next = spans.get(index + 1).map_or(length, |(_, next)| next.start.min(length));
            let is_first = starts.is_empty();
            // A frame that the next one or the end cuts short can leave a block too brief to keep.
            if !is_first && next - span.start < Time::of_seconds(SHORTEST_SECONDS) {
                continue;
            }
            starts.push((*block, if is_first { Time::ZERO } else { span.start }));
            // A longer block would be a slower glide, so a copy holds the position.
            if index > 0 && span.end + glide() <= next && span.start + glide() <= span.end {
                starts.push((editor.tree().duplicate(channel, *block), span.end));
            }
        }
        for (index, &(block, start)) in starts.iter().enumerate() {
            let end = starts.get(index + 1).map_or(length, |&(_, next)| next);
            editor.set_span(block, "rtime", start..end);
            editor.number_block(channel, block, index + 1);
        }
        editor.tree().set_contents(channel, starts.into_iter().map(|(block, _)| block).collect());
    }
}
