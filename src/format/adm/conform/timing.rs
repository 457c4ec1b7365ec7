//! The times of programmes, objects and blocks (3.1, 3.3 and 3.7).

use std::collections::HashMap;
use std::ops::Range;

use super::Work;
use crate::base::xml::NodeId;
use crate::format::adm::block::interpolation_length;
use crate::format::adm::selection::ROUNDING_SECONDS;
use crate::format::adm::{Element, Kind, Time, Type};

impl Work {
    pub(super) fn repair_times(&mut self) {
        let is_frame = self.document().frame_header().is_some();
        // An object without an end lasts as long as the file, of which the others say nothing.
        let objects = self.document().elements(Kind::Object);
        let playing = objects.filter(|object| object.child("audioPackFormatIDRef").is_some());
        let last_end =
            playing.map(|object| object.span().end).max().filter(|&end| end < Time::NEVER);
        let lengths = self.document().elements(Kind::Programme).filter_map(|programme| {
            Some(time(programme, "end")? - time(programme, "start").unwrap_or_default())
        });
        let length = self.essence.duration.or(lengths.max()).or(last_end).filter(|_| !is_frame);
        for node in self.all(Kind::Programme) {
            self.default_time("3.1", node, "start", Some(Time::ZERO));
            self.default_time(
                "3.1",
                node,
                "end",
                time(self.get(node), "start").zip(length).map(|(start, length)| start + length),
            );
        }
        if is_frame {
            return;
        }
        let mut ends = HashMap::new();
        for node in self
            .all(Kind::Object)
            .into_iter()
            .filter(|&node| self.get(node).child("audioPackFormatIDRef").is_some())
            .collect::<Vec<_>>()
        {
            self.default_time("3.3", node, "start", Some(Time::ZERO));
            let object = self.get(node);
            let start = object.span().start;
            let mut played = None;
            if object.attribute("duration").is_none() {
                let channels = object.references(Kind::Pack).flat_map(Element::channels);
                let ends = channels.map(|(_, channel)| {
                    *ends.entry(channel.node.id).or_insert_with(|| end_of_blocks(channel))
                });
                played = ends.max().flatten();
            }
            if played == Some(Time::NEVER) {
                continue;
            }
            self.default_time(
                "3.3",
                node,
                "duration",
                length.map(|length| (length - start).max(Time::ZERO)).max(played),
            );
        }
        let uses = self.document().longest_uses().into_iter();
        let uses: Vec<_> = uses.map(|(channel, duration)| (channel.node.id, duration)).collect();
        for (channel, duration) in uses {
            if self.get(channel).type_() == Some(Type::Objects) {
                self.repair_blocks(channel, duration);
            }
            let numbers = self
                .get(channel)
                .blocks()
                .map(|block| block.number_in(self.get(channel)))
                .collect::<Option<Vec<_>>>();
            if numbers.is_none_or(|numbers| {
                numbers.windows(2).any(|pair| pair[0].checked_add(1) != Some(pair[1]))
            }) {
                self.number_blocks(channel);
                self.note("2.3.7", channel, "its blocks renumbered");
            }
        }
    }

    pub(super) fn number_blocks(&mut self, channel: NodeId) {
        let blocks: Vec<_> = self.get(channel).blocks().map(|block| block.node.id).collect();
        for (number, block) in (1..).zip(blocks) {
            self.editor.number_block(channel, block, number);
        }
    }

    /// Sets a time that is missing, and writes one in another notation in decimals.
    fn default_time(
        &mut self,
        clause: &'static str,
        node: NodeId,
        name: &str,
        default: Option<Time>,
    ) {
        let value = match self.get(node).attribute(name) {
            Some(text) if Time::is_decimal(text) => None,
            Some(text) => text.parse().ok(),
            None => default,
        };
        if let Some(value) = value {
            self.set(clause, node, name, value.in_decimals());
        }
    }

    /// Makes the blocks cover the object's `duration` exactly. Where none played, a silent one does.
    fn repair_blocks(&mut self, channel: NodeId, duration: Option<Time>) {
        let blocks: Vec<_> = self.get(channel).blocks().collect();
        let whole = |block: Element<'_>| {
            Some(time(block, "rtime").unwrap_or_default()..duration?)
                .filter(|_| blocks.len() == 1 && block.attribute("duration").is_none())
        };
        let Some(mut old) = blocks
            .iter()
            .map(|&block| Some((block.node.id, span(block).or(whole(block))?)))
            .collect::<Option<Vec<_>>>()
        else {
            return;
        };
        let Some(end) = duration.or(old.iter().map(|(_, span)| span.end).max()) else { return };
        old.sort_by_key(|(_, span)| (span.start, span.end));
        let rounding = Time::of_seconds(ROUNDING_SECONDS);
        let mut new = Vec::<(NodeId, Range<Time>)>::new();
        for (index, (block, span)) in old.iter().cloned().enumerate() {
            let reached = new.last().map_or(Time::ZERO, |(_, span)| span.end);
            if span.start >= end && (index > 0 || end > Time::ZERO) {
                if index == 0 {
                    new.push((self.silent_copy(channel, block), Time::ZERO..end));
                }
                self.note("2.3.7.3", channel, "blocks after the end of the object removed");
                break;
            } else if span.start > reached + rounding {
                new.push((self.silent_copy(channel, block), reached..span.start));
                self.make_jump(block);
            }
            let start = new.last().map_or(Time::ZERO, |(_, span)| span.end);
            let limit = old.get(index + 1).map_or(end, |(_, next)| next.start.min(end));
            new.push((
                block,
                start..if span.end + rounding < limit { span.end } else { limit }.max(start),
            ));
        }
        if let Some((last, span)) = new.last().cloned().filter(|(_, span)| span.end < end) {
            new.push((self.silent_copy(channel, last), span.end..end));
        }
        if let [(only, ref span)] = new[..]
            && span.end > Time::ZERO
        {
            new.insert(0, (self.editor.tree().duplicate(channel, only), Time::ZERO..Time::ZERO));
            self.note("3.7", channel, "a block of no length added before its only one");
        }
        for (block, span) in &new {
            self.set_block_span(channel, *block, span.clone());
        }
        if !new
            .iter()
            .map(|(block, _)| *block)
            .eq(self.get(channel).blocks().map(|block| block.node.id))
        {
            self.note("2.3.6", channel, "its blocks put in order");
            self.editor.remove_children(channel, &["audioBlockFormat"]);
            let others = self.editor.tree().content_ids(channel);
            self.editor.tree().set_contents(
                channel,
                new.into_iter().map(|(block, _)| block).chain(others).collect(),
            );
        }
    }

    fn set_block_span(&mut self, channel: NodeId, block: NodeId, span: Range<Time>) {
        let is_decimal = ["rtime", "duration"]
            .iter()
            .all(|name| self.get(block).attribute(name).is_some_and(|text| !text.contains('S')));
        if !is_decimal
            || self::span(self.get(block)).is_none_or(|old| {
                [old.start, old.end].map(Time::in_decimals)
                    != [span.start, span.end].map(Time::in_decimals)
            })
        {
            self.editor.set_span(block, "rtime", span.clone());
            self.note("2.3.7.3", channel, "the times of its blocks made to follow each other");
        }
        let length = span.end.in_decimals() - span.start.in_decimals();
        let jump = self
            .get(block)
            .child("jumpPosition")
            .filter(|&jump| interpolation_length(jump).is_ok_and(|ramp| ramp > Some(length)));
        if let Some(jump) = jump.map(|jump| jump.node.id) {
            self.editor.tree().set_attribute(
                jump,
                "interpolationLength",
                format_args!("{:.9}", length.seconds()),
            );
            self.note("2.3.7.3", channel, "interpolationLength cut to the length of its block");
        }
    }

    fn silent_copy(&mut self, channel: NodeId, block: NodeId) -> NodeId {
        let copy = self.editor.tree().duplicate(channel, block);
        self.editor.remove_children(copy, &["gain"]);
        self.editor.tree().add_leaf(copy, "gain", 0);
        self.make_jump(copy);
        self.note("2.3.7.3", channel, "silent blocks added where it had none");
        copy
    }

    /// A block after a gap does not ramp, so it must not once the gap is filled.
    fn make_jump(&mut self, block: NodeId) {
        self.editor.remove_children(block, &["jumpPosition"]);
        self.editor.tree().add_leaf(block, "jumpPosition", 1);
    }
}

/// How long an object has to last so that no block of `channel` is cut short, which would hasten its
/// movement. A movement into a block without a duration never ends.
fn end_of_blocks(channel: Element<'_>) -> Option<Time> {
    let is_moving = channel.type_() == Some(Type::Objects) && channel.blocks().nth(1).is_some();
    let last = channel.blocks().max_by_key(|&block| time(block, "rtime"))?;
    span(last).map(|span| span.end).or(is_moving.then_some(Time::NEVER))
}

fn time(element: Element<'_>, name: &str) -> Option<Time> {
    element.time(name).ok()?
}

fn span(block: Element<'_>) -> Option<Range<Time>> {
    let start = block.time("rtime").ok()?.unwrap_or_default();
    Some(start..start + time(block, "duration")?)
}
