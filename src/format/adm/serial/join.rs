//! One document from frames. The first description of an element stands, apart from its movement.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::timed_block::TimedBlock;
use crate::Result;
use crate::base::xml::{Node, NodeId};
use crate::error::ensure;
use crate::format::adm::{Document, Editor, Element, Kind, Time, Type};

/// What is added to the frames' time to give the audio's.
#[derive(Clone, Copy, Default)]
struct Offset {
    time: Time,
    /// Whether it has been the same for all frames.
    is_steady: bool,
}

pub struct Joiner {
    editor: Editor,
    /// The blocks of each channel of Objects, in the time of the audio.
    moves: BTreeMap<NodeId, Vec<TimedBlock>>,
    offset: Option<Offset>,
    end: Time,
    /// The elements that a later frame described otherwise.
    pub ignored: BTreeSet<String>,
}

impl Default for Joiner {
    fn default() -> Self {
        Self {
            editor: Editor::new(Document::empty()),
            moves: BTreeMap::new(),
            offset: None,
            end: Time::ZERO,
            ignored: BTreeSet::new(),
        }
    }
}

impl Joiner {
    /// Takes a frame that starts at `position` of the audio.
    pub fn push(&mut self, frame: &Document, position: Time) -> Result<()> {
        let most = Document::MAX_BYTES as usize;
        ensure!(
            self.editor.tree().growth() <= most,
            Limit,
            "the frames make a document of over {} MiB",
            most >> 20
        );
        let (start, duration) = frame.frame_times().unwrap_or_default();
        let measured = position - start;
        // Timestamps are rounded, so an offset that hardly differs is the same.
        let offset = match self.offset {
            Some(known) if (measured - known.time).seconds().abs() < 1e-4 => known.time,
            _ => {
                self.offset = Some(Offset { time: measured, is_steady: self.offset.is_none() });
                measured
            }
        };
        self.end = start + offset + duration.unwrap_or_default();
        self.take_header(frame);
        let players = frame.players();
        for element in Kind::ALL.into_iter().flat_map(|kind| frame.own(kind)) {
            let is_moving =
                element.kind() == Some(Kind::Channel) && element.type_() == Some(Type::Objects);
            let Some(node) = self.take_element(element, is_moving) else { continue };
            let origin = players.get(&element).map_or(Time::ZERO, |object| object.span().start);
            for block in element.blocks().filter(|_| is_moving) {
                let span = frame
                    .block_span(block, origin)?
                    .map(|span| span.start + offset..(span.end + offset).min(Time::NEVER));
                self.take_block(node, block, span, start + offset);
            }
        }
        Ok(())
    }

    fn take_header(&mut self, frame: &Document) {
        let root = self.editor.document().root().node.id;
        let has_version = self.editor.document().root().attribute("version").is_some();
        if let Some(version) = frame.root().attribute("version").filter(|_| !has_version) {
            self.editor.tree().set_attribute(root, "version", version);
        }
        let known = self.editor.document();
        let new: Vec<_> = frame
            .tracks()
            .iter()
            .filter(|entry| known.track(&entry.uid).is_none_or(|found| found.track.is_none()))
            .cloned()
            .collect();
        if !new.is_empty() {
            self.editor.set_tracks([known.tracks(), &new].concat());
        }
    }

    fn take_element(&mut self, element: Element<'_>, is_moving: bool) -> Option<NodeId> {
        let kind = element.kind()?;
        if let Some(known) = self.editor.document().find(kind, element.id()) {
            if !is_moving && kind != Kind::Channel && !is_same(known.node, element.node, true) {
                self.ignored.insert(element.id().into());
            }
            return Some(known.node.id);
        }
        let node =
            self.editor.add_copy(|tree, root| tree.import(root, element.node), kind, element.id());
        if is_moving {
            self.editor.remove_children(node, &["audioBlockFormat"]);
        }
        for block in self
            .editor
            .document()
            .element(node)
            .blocks()
            .map(|block| block.node.id)
            .collect::<Vec<_>>()
        {
            for name in ["lstart", "lduration"] {
                self.editor.tree().remove_attribute(block, name);
            }
        }
        Some(node)
    }

    /// A block without times lasts from its frame's start until another comes.
    fn take_block(
        &mut self,
        channel: NodeId,
        block: Element<'_>,
        span: Option<Range<Time>>,
        frame_start: Time,
    ) {
        let moves = self.moves.entry(channel).or_default();
        let is_like =
            |known: NodeId| is_same(self.editor.document().element(known).node, block.node, false);
        let span = match (span, moves.last_mut()) {
            (None, Some(last)) if is_like(last.node) => {
                last.span.end = Time::NEVER;
                return;
            }
            (None, last) => last.map_or(Time::ZERO, |_| frame_start)..Time::NEVER,
            (Some(span), Some(TimedBlock { span: last, .. }))
                if span.start < last.start || span.start == last.start && span.end <= last.end =>
            {
                return;
            }
            (Some(span), _) => span,
        };
        if let Some(last) = moves.last_mut() {
            last.span.end = last.span.end.min(span.start);
        }
        let still = moves
            .len()
            .checked_sub(2)
            .is_some_and(|index| moves[index..].iter().all(|known| is_like(known.node)));
        match moves.last_mut() {
            Some(last)
                if still && last.span.end == span.start && block.attribute("rtime").is_none() =>
            {
                last.span.end = span.end
            }
            _ => moves
                .push(TimedBlock { node: self.editor.tree().import(channel, block.node), span }),
        }
    }

    /// The document for audio of this length, if that is known.
    pub fn finish(mut self, length: Option<Time>) -> Document {
        let length = length.unwrap_or(self.end);
        let Offset { time: offset, is_steady } = self.offset.unwrap_or_default();
        let is_shifted = offset != Time::ZERO || !is_steady;
        let objects = self.editor.document().elements(Kind::Object).filter(|object| {
            is_shifted && object.attribute("start").or(object.attribute("duration")).is_some()
        });
        for (node, span) in
            objects.map(|object| (object.node.id, object.span())).collect::<Vec<_>>()
        {
            let [start, end] = if is_steady {
                [span.start + offset, span.end + offset]
            } else {
                [Time::ZERO, length]
            }
            .map(|time| time.clamp(Time::ZERO, length));
            self.editor.set_span(node, "start", start..end);
        }
        let players = self
            .editor
            .document()
            .players()
            .into_iter()
            .map(|(channel, object)| (channel.node.id, object.span()))
            .collect::<BTreeMap<_, _>>();
        for (channel, moves) in std::mem::take(&mut self.moves) {
            let object = players.get(&channel).cloned().unwrap_or(Time::ZERO..Time::NEVER);
            let first = moves
                .partition_point(|block| block.span.end < object.start)
                .min(moves.len().saturating_sub(1));
            let count = moves.len();
            self.editor.remove_children(channel, &["audioBlockFormat"]);
            for (number, TimedBlock { node: block, span }) in
                (1..).zip(moves.into_iter().skip(first))
            {
                let read = self.editor.document().element(block);
                let is_timed = ["rtime", "duration", "lstart", "lduration"]
                    .iter()
                    .any(|name| read.attribute(name).is_some());
                if number > 1 && !is_timed && read.child("jumpPosition").is_none() {
                    // Without a jump, the object would take until the next block to reach its position.
                    self.editor.tree().add_leaf(block, "jumpPosition", 1);
                }
                for name in ["lstart", "lduration", "initializeBlock"] {
                    self.editor.tree().remove_attribute(block, name);
                }
                let is_open = span.end.seconds() > Time::NEVER.seconds() / 2.0;
                let [start, end] = [span.start, if is_open { length } else { span.end }]
                    .map(|time| time.clamp(object.start, object.end) - object.start);
                if count > 1 || !is_open {
                    self.editor.set_span(block, "rtime", start..end.max(start));
                }
                self.editor.number_block(channel, block, number);
                self.editor.tree().adopt(channel, block);
            }
        }
        self.editor.finish()
    }
}

/// Whether two elements hold the same, and if `with_attributes` have the same attributes.
fn is_same(a: Node<'_>, b: Node<'_>, with_attributes: bool) -> bool {
    (a.name(), a.text(), a.children().count()) == (b.name(), b.text(), b.children().count())
        && (!with_attributes || a.attributes().eq(b.attributes()))
        && a.children().zip(b.children()).all(|(a, b)| is_same(a, b, true))
}
